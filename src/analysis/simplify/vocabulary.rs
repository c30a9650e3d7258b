//! A set of symbols, written so that other tools read it as we do.
//!
//! They differ on much inside brackets. For GNU grep a backslash there is a symbol, and a range
//! beyond ASCII an error. For ripgrep a `[` opens an inner class, and `[:alpha:]` is ASCII. So such
//! forms are used only as the input had them, or where nothing else will do.

use rustc_hash::FxHashSet;

use crate::charset::{CharSet, Universe, unicode};
use crate::pattern::Language;
use crate::syntax::label::{Notation, item};
use crate::syntax::{Entry, Kind, Syntax, parse};

/// A longer list in brackets is no help to anyone.
const MAX_LISTED: usize = 200;
/// Of the symbols that brackets cannot hold, so many may be branches beside them.
const MAX_APART: usize = 6;
/// The only new ranges. No locale puts other symbols among these.
const PLAIN_RANGES: [(char, char); 3] = [('0', '9'), ('A', 'Z'), ('a', 'z')];
const COMMON_ESCAPES: [&str; 4] = [r"\w", r"\W", r"\s", r"\S"];

/// What is wrong with a spelling. Later is worse.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum SpellingFlaw {
    #[default]
    None,
    /// It has `\w`, `\s` or a complement of those, which the input lacked.
    NewEscape,
    /// It has a new `\p{…}`, which `grep -E` reads as plain text.
    NewProperty,
    /// It has a bracket that tools read differently.
    OddBracket,
    Unwritable,
}

/// The branches of a union. No two share a symbol, which would make it ambiguous.
pub(super) type Branches = Vec<String>;
type Class = (String, CharSet);

/// For a syntax that has classes.
#[derive(Clone, Default)]
pub(super) struct Vocabulary {
    syntax: Syntax,
    /// The brackets and class escapes of the input, the greatest first.
    classes: Vec<Class>,
    /// What its brackets held: `[:alpha:]`, `а-я`.
    parts: Vec<Class>,
    /// Whether a tab was typed as such. GNU grep has no `\t`.
    keeps_tab: bool,
}

impl Vocabulary {
    /// That of no input.
    pub fn new(syntax: Syntax) -> Self {
        Self {
            syntax,
            ..Self::default()
        }
    }

    pub fn of(language: &Language, syntax: Syntax) -> Self {
        let (mut vocabulary, mut seen) = (Self::new(syntax), FxHashSet::default());
        for list in language.operands().map(|operand| &operand.expressions) {
            vocabulary.keeps_tab |= list.texts().any(|text| text.contains('\t'));
            for (text, entry) in list.texts().zip(list.entries()) {
                let Entry::Tree(tree) = entry else { continue };
                let classes = tree.nodes().filter(|it| matches!(it.kind, Kind::Class(_)));
                for typed in classes.map(|class| &text[class.span.range()]) {
                    if seen.insert(typed) {
                        vocabulary.learn(typed);
                    }
                }
            }
        }
        for known in [&mut vocabulary.classes, &mut vocabulary.parts] {
            known.sort_by_cached_key(|(text, set)| (!set.len(), text.len(), text.clone()));
            known.dedup();
        }
        vocabulary
    }

    /// Each form is read anew, since flags may have changed what it meant.
    fn learn(&mut self, typed: &str) {
        if typed.chars().any(|symbol| self.must_escape(symbol)) {
            return;
        }
        let symbols = Vec::from_iter(typed.chars());
        let escapes = (symbols.split(|&symbol| symbol == '\\').skip(1))
            .take_while(|_| !typed.contains(r"\\"))
            .filter_map(|after| after.first().filter(|&&letter| "dDsSwW".contains(letter)))
            .map(|letter| format!(r"\{letter}"));
        let classes = Vec::from_iter(
            escapes
                .chain([typed.into()])
                .filter_map(|it| self.class(it)),
        );
        self.classes.extend(classes);

        let names = unicode::POSIX_CLASSES.map(|name| format!("[:{name}:]"));
        let names = names.into_iter().filter(|name| typed.contains(name));
        let is_plain_end = |end: &char| !r"[]^-".contains(*end);
        let ranges = (symbols.array_windows().filter(|_| !typed.contains('\\')))
            .filter(|[first, dash, last]| {
                *dash == '-' && [first, last].into_iter().all(is_plain_end)
            })
            .filter(|&&[first, _, last]| {
                !(PLAIN_RANGES.iter()).any(|plain| plain.0 <= first && last <= plain.1)
            })
            .map(String::from_iter);
        let parts = names.chain(ranges).filter_map(|part| {
            let (_, set) = self.class(format!("[{part}]"))?;
            Some((part, set))
        });
        self.parts.extend(Vec::from_iter(parts));
    }

    fn class(&self, text: String) -> Option<Class> {
        let set = parse(&text, self.syntax.into()).ok()?.symbols()?;
        Some((text, set))
    }

    pub fn must_escape(&self, symbol: char) -> bool {
        match self.syntax.is_extended() {
            true => unicode::is_invisible(symbol) && !(symbol == '\t' && self.keeps_tab),
            false => symbol == '\n',
        }
    }

    /// The shortest of the spellings with the least flaw. `None` if the syntax has none.
    pub fn write(&self, set: &CharSet, universe: &Universe) -> Option<(Branches, SpellingFlaw)> {
        let others = universe.complement(set);
        if others.is_empty() {
            return Some((vec![".".into()], SpellingFlaw::None));
        }
        let negated = (self.bracket(&others, "[^", universe)).map(|bracket| vec![bracket]);
        let with = |classes: &[Class]| self.union(set, classes, universe);
        // A union needs a bar between its branches, and as a rule parentheses.
        let length = |branches: &Branches| {
            let own: usize = branches.iter().map(|it| it.chars().count() + 1).sum();
            own + if branches.len() > 1 { 2 } else { 0 }
        };
        let familiar = [with(&[]), negated, with(&self.classes)];
        if let Some(branches) = familiar.into_iter().flatten().min_by_key(length) {
            return Some((branches, SpellingFlaw::None));
        }
        let escapes = COMMON_ESCAPES.map(|escape| Vec::from_iter(self.class(escape.into())));
        match (escapes.iter().filter_map(|escape| with(escape))).min_by_key(length) {
            Some(branches) => Some((branches, SpellingFlaw::NewEscape)),
            None => self.as_label(set, universe),
        }
    }

    /// Those of `classes` that fit, then a bracket, then what that cannot hold.
    fn union(&self, set: &CharSet, classes: &[Class], universe: &Universe) -> Option<Branches> {
        let (mut branches, rest) = taken(set, classes, universe);
        let (_, listed) = taken(&rest, &self.parts, universe);
        if listed.len() > MAX_LISTED {
            return None;
        }
        let apart = CharSet::from_iter(listed.symbols().filter(|&it| !self.may_list(it)));
        let rest = rest.difference(&apart);
        match rest.only() {
            _ if apart.len() > MAX_APART => return None,
            Some(symbol) => branches.push(self.symbol(symbol, universe)?),
            None if rest.is_empty() => {}
            None => branches.push(self.bracket(&rest, "[", universe)?),
        }
        for symbol in apart.symbols() {
            branches.push(self.symbol(symbol, universe)?);
        }
        Some(branches)
    }

    fn may_list(&self, symbol: char) -> bool {
        symbol != '[' && !self.must_escape(symbol)
    }

    fn symbol(&self, symbol: char, universe: &Universe) -> Option<String> {
        if self.must_escape(symbol) {
            let escaped = item(&CharSet::single(symbol), universe, Notation::Extended);
            return self
                .syntax
                .is_extended()
                .then(|| match escaped.starts_with('\\') {
                    true => escaped,
                    false => format!(r"\x{{{:X}}}", symbol as u32),
                });
        }
        Some(format!("{}{symbol}", self.syntax.escape_for(symbol)))
    }

    fn bracket(&self, set: &CharSet, opening: &str, universe: &Universe) -> Option<String> {
        let (parts, mut rest) = taken(set, &self.parts, universe);
        if rest.len() > MAX_LISTED || !rest.symbols().all(|symbol| self.may_list(symbol)) {
            return None;
        }
        let mut inside = String::new();
        // These three are symbols only in certain places.
        let [close, caret, dash] =
            [']', '^', '-'].map(|it| String::from_iter(rest.contains(it).then_some(it)));
        rest = rest.difference(&CharSet::from_iter("]^-".chars()));
        let mut symbols = rest.symbols().peekable();
        while let Some(first) = symbols.next() {
            let plain = PLAIN_RANGES
                .iter()
                .find(|it| (it.0..=it.1).contains(&first));
            let run = plain
                .into_iter()
                .flat_map(|plain| (first..=plain.1).skip(1));
            let run = Vec::from_iter(run.map_while(|next| symbols.next_if_eq(&next)));
            match run[..] {
                [_, .., last] => inside.extend([first, '-', last]),
                // Twice it is an escape for some tools and a repetition for others, and the same set for both.
                _ if first == '\\' => inside.push_str(r"\\"),
                _ => inside.extend([first].iter().chain(&run)),
            }
        }
        inside.insert_str(0, &parts.concat());
        Some(match close.is_empty() && inside.is_empty() {
            true => format!("{opening}{dash}{caret}]"),
            false => format!("{opening}{close}{inside}{caret}{dash}]"),
        })
    }

    /// The last resort. Basic brackets hold no escapes, so there some sets cannot be written at all.
    fn as_label(&self, set: &CharSet, universe: &Universe) -> Option<(Branches, SpellingFlaw)> {
        if self.syntax.is_extended() {
            let text = item(set, universe, Notation::Extended);
            let flaw = match text.contains('[') {
                true => SpellingFlaw::OddBracket,
                false => SpellingFlaw::NewProperty,
            };
            return Some((vec![text], flaw));
        }
        let is_right = |text: &String| {
            let tree = parse(text, self.syntax.into()).ok();
            (tree.and_then(|tree| tree.single_symbols()))
                .is_some_and(|it| universe.cut(&it) == *set)
        };
        let text = item(set, universe, Notation::Posix);
        let as_union = (text.strip_prefix('(').and_then(|it| it.strip_suffix(')')))
            .map(|branches| format!(r"\({}\)", branches.replace('|', r"\|")));
        let text = [text].into_iter().chain(as_union).find(is_right)?;
        Some((vec![text], SpellingFlaw::OddBracket))
    }
}

/// Takes out of `set` each class in turn that lies within what is left. Returns their texts, and the rest.
fn taken(set: &CharSet, classes: &[Class], universe: &Universe) -> (Vec<String>, CharSet) {
    let (mut texts, mut rest) = (Vec::new(), set.clone());
    let mut room = rest.union(universe.outside());
    for (text, class) in classes {
        if class.is_subset(&room) && !universe.has_none_in(class) {
            texts.push(text.clone());
            rest = rest.difference(class);
            room = rest.union(universe.outside());
        }
    }
    (texts, rest)
}
