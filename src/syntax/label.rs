//! A set of symbols as one short item of an extended expression: `a`, `[0-9]`, `[^\Wa]`, `.`.

use std::sync::LazyLock;

use super::escape::CONTROLS;
use super::{Dialect, Syntax, parse};
use crate::charset::{CharSet, Universe, unicode};

/// Sets with fewer ranges are written as ranges, without a look at Unicode's tables.
const RANGES_WORTH_A_NAME: usize = 5;

/// The named classes that labels draw on, beside the scripts. Of equally short ones the first wins.
static NAMED: LazyLock<Vec<(String, CharSet)>> = LazyLock::new(|| {
    let categories =
        "L M N P S Z C Lu Ll Lt Lm Lo Mn Mc Me Nd Nl No Pc Pd Ps Pe Pi Pf Po Sm Sc Sk So Zs Cf Cn";
    let perl = [r"\w", r"\W", r"\s", r"\S"]
        .map(String::from)
        .into_iter()
        .filter_map(named);
    let posix = unicode::POSIX_CLASSES
        .iter()
        .filter_map(|name| Some((format!("[:{name}:]"), unicode::posix(name)?)));
    let all = perl
        .chain(categories.split(' ').flat_map(property))
        .chain(posix);
    all.filter(|(_, set)| set.ranges().len() >= RANGES_WORTH_A_NAME)
        .collect()
});

fn named(spelling: String) -> Option<(String, CharSet)> {
    let set = parse(&spelling, Dialect::default()).ok()?.symbols()?;
    Some((spelling, set))
}

fn property(name: &str) -> impl Iterator<Item = (String, CharSet)> + use<> {
    let name = if name.len() == 1 {
        name.to_owned()
    } else {
        format!("{{{name}}}")
    };
    [format!(r"\p{name}"), format!(r"\P{name}")]
        .into_iter()
        .filter_map(named)
}

/// Which spellings a reader of the result knows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Notation {
    /// Ours: escapes for what is invisible, and `\w`, `\pL` and their like.
    Extended,
    /// Only what `grep -E` reads the same way.
    Posix,
}

/// The label of a transition on `set`. It needs no alphabet to be read back.
pub(crate) fn label(set: &CharSet, universe: &Universe) -> String {
    let set = universe.cut(set);
    match set.only() {
        // Bare, the one would vanish between the spaces around it and the other mean no symbol.
        Some(symbol @ (' ' | 'ε')) => format!("[{symbol}]"),
        _ => item(&set, universe.whole(), Notation::Extended),
    }
}

/// The shortest way to write `set` inside an expression.
pub(crate) fn item(set: &CharSet, universe: &Universe, notation: Notation) -> String {
    let members = universe.cut(set);
    let others = universe.complement(set);
    if others.is_empty() {
        return ".".into();
    } else if let Some(symbol) = members.only() {
        let backslash = Syntax::Extended.escape_for(symbol);
        return format!("{backslash}{}", spell(symbol, notation));
    }
    let writer = Writer { universe, notation };
    let candidates = [(&members, "["), (&others, "[^")]
        .into_iter()
        .filter(|(listed, _)| !listed.is_empty());
    // A NUL cannot be passed to grep, and POSIX has no escape for it.
    let passable =
        candidates.filter(|(listed, _)| notation != Notation::Posix || !listed.contains('\0'));
    let spellings = passable.map(|(listed, opening)| writer.bracket(listed, opening));
    let halves = nearest_class(&members, universe)
        .map(|class| [members.intersection(class), members.difference(class)]);
    let union = halves.map(|halves| {
        format!(
            "({})",
            halves.map(|half| item(&half, universe, notation)).join("|")
        )
    });
    spellings
        .chain(union)
        .min_by_key(|spelling| spelling.chars().count())
        .unwrap_or_else(|| r"[^\s\S]".into())
}

/// Items in a row as an expression, where `\0` would take the digits after it.
pub(crate) fn with_nuls_closed(items: &str) -> String {
    let (mut text, mut rest) = (String::new(), items);
    while let Some((before, escape)) = rest.split_once('\\') {
        let length = escape.chars().next().map_or(0, char::len_utf8);
        let is_open = matches!(escape.as_bytes(), [b'0', b'0'..=b'9', ..]);
        text.extend([
            before,
            "\\",
            if is_open { "x00" } else { &escape[..length] },
        ]);
        rest = &escape[length..];
    }
    text + rest
}

/// A named class that has a few symbols more than `set` and also a few less. Brackets can make
/// exceptions only one way, so such a set is written as a union: `([^\Wa]|-)`.
fn nearest_class(set: &CharSet, universe: &Universe) -> Option<&'static CharSet> {
    let size = Some(set.ranges().len()).filter(|&size| size > 4 * RANGES_WORTH_A_NAME)?;
    let alike = NAMED
        .iter()
        .map(|(_, class)| class)
        .filter(|class| class.ranges().len().abs_diff(size) < size / 4);
    let exceptions = |class: &CharSet| {
        [set.difference(class), universe.cut(&class.difference(set))]
            .map(|part| part.ranges().len())
    };
    let (class, [added, removed]) = alike
        .map(|class| (class, exceptions(class)))
        .min_by_key(|(_, [added, removed])| added + removed)?;
    (added > 0 && removed > 0 && added + removed < size / 4).then_some(class)
}

fn spell(symbol: char, notation: Notation) -> String {
    if symbol == ' '
        || unicode::is_visible(symbol)
        || (notation == Notation::Posix && !matches!(symbol, '\0' | '\n'))
    {
        symbol.into()
    } else if let Some((letter, _)) = CONTROLS.iter().find(|control| control.1 == symbol) {
        format!("\\{letter}")
    } else if symbol <= '\u{FF}' {
        format!("\\x{:02X}", symbol as u32)
    } else {
        format!("\\x{{{:X}}}", symbol as u32)
    }
}

/// The fewest ranges that cover `set` within `allowed`.
fn covering(set: &CharSet, allowed: &CharSet) -> Vec<(char, char)> {
    let mut ranges = set.ranges().to_vec();
    ranges.dedup_by(|next, kept| {
        let joins = allowed.covers(kept.0, next.1);
        if joins {
            kept.1 = next.1;
        }
        joins
    });
    ranges
}

struct Writer<'a> {
    universe: &'a Universe,
    notation: Notation,
}

impl Writer<'_> {
    /// Lists `set` after `opening`, taking named classes for as long as one shortens the list.
    fn bracket(&self, set: &CharSet, opening: &str) -> String {
        // A range or a class may include what no line holds.
        let allowed = set.union(self.universe.outside());
        let classes = if set.ranges().len() >= RANGES_WORTH_A_NAME {
            self.classes_within(&allowed)
        } else {
            Vec::new()
        };
        let (mut names, mut rest) = (String::new(), set.clone());
        let mut best = self.list(&names, &rest, &allowed);
        // About how long a list is, without the cost of writing it.
        let estimate =
            |(name, rest): &(&String, CharSet)| name.len() + 3 * covering(rest, &allowed).len();
        while let Some((name, less)) = classes
            .iter()
            .map(|(name, class)| (name, rest.difference(class)))
            .min_by_key(estimate)
        {
            (names, rest) = (names + name, less);
            match self.list(&names, &rest, &allowed) {
                shorter if shorter.chars().count() < best.chars().count() => best = shorter,
                _ => break,
            }
        }
        let is_one_escape = classes
            .iter()
            .any(|(name, _)| *name == best && name.starts_with('\\'));
        if is_one_escape && opening == "[" {
            best
        } else {
            format!("{opening}{best}]")
        }
    }

    fn classes_within(&self, allowed: &CharSet) -> Vec<(String, CharSet)> {
        // A script, or its complement, that fits is one found at the edges of the set's ranges.
        let complement = allowed.complement();
        let samples = [allowed, &complement]
            .map(|set| set.ranges().iter().step_by(set.ranges().len() / 8 + 1));
        let mut scripts: Vec<_> = samples
            .into_iter()
            .flatten()
            .filter_map(|range| unicode::script_name(range.0))
            .collect();
        scripts.sort_unstable();
        scripts.dedup();
        let classes = NAMED
            .iter()
            .cloned()
            .chain(scripts.into_iter().flat_map(property));
        let readable = classes
            .filter(|(name, _)| self.notation == Notation::Extended || name.starts_with('['));
        readable
            .filter(|(_, class)| class.is_subset(allowed))
            .collect()
    }

    /// The inside of a bracket expression: `names`, and ranges that cover `set` within `allowed`.
    fn list(&self, names: &str, set: &CharSet, allowed: &CharSet) -> String {
        // ']', '-' and '^' are symbols only in certain places, so none may end or start a range.
        let mut loose = String::new();
        let mut text = String::from(names);
        for (first, last) in covering(set, allowed) {
            let mut range = first..=last;
            while !range.is_empty()
                && (matches!(range.start(), ']' | '-')
                    || (*range.start() == '^' && text.is_empty()))
            {
                loose.extend(range.next());
            }
            while !range.is_empty() && matches!(range.end(), ']' | '-') {
                loose.extend(range.next_back());
            }
            let spelled = |symbol: char| {
                if symbol == '\\' {
                    r"\\".into()
                } else {
                    spell(symbol, self.notation)
                }
            };
            if range.size_hint().0 >= 3 {
                text += &format!("{}-{}", spelled(*range.start()), spelled(*range.end()));
            } else {
                text.extend(range.map(spelled));
            }
        }
        let [close, caret, dash] =
            ["]", "^", "-"].map(|symbol| if loose.contains(symbol) { symbol } else { "" });
        if close.is_empty() && text.is_empty() {
            format!("{dash}{caret}")
        } else {
            format!("{close}{text}{caret}{dash}")
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn lines() -> Universe {
        crate::charset::LineEnd::Lf.universe()
    }

    fn set_of(text: &str) -> CharSet {
        parse(
            text,
            Dialect {
                is_label: true,
                ..Dialect::default()
            },
        )
        .unwrap()
        .single_symbols()
        .unwrap()
        .intersection(lines().symbols())
    }

    #[test]
    fn short_labels_print_as_themselves() {
        let labels = r"a \* \t [ε] [0-9] . - ] [ab] [a-c] [^a] \w \W \s [^\Wa] \pL \p{Greek} [\w-] [-^] []a] [^\W\pL] \x{301} [[:alpha:]] ([^\Wa]|[.-])";
        for text in labels.split(' ').chain(["[ ]"]) {
            assert_eq!(label(&set_of(text), &lines()), text);
        }
    }

    #[test]
    fn every_label_parses_to_its_set() {
        let mut rng = fastrand::Rng::with_seed(4);
        let pool: Vec<char> = "\0\t\x0B +,-./07:=[\\]^_`abcε\u{301}\u{10FFFF}"
            .chars()
            .collect();
        for round in 0..600 {
            let set: CharSet = (0..rng.usize(1..9))
                .map(|_| pool[rng.usize(..pool.len())])
                .collect();
            let set = if round % 20 == 0 {
                set.union(&set_of(r"\pN"))
            } else {
                set
            };
            for set in [lines().complement(&set), set] {
                assert_eq!(
                    set_of(&label(&set, &lines())),
                    set,
                    "{}",
                    label(&set, &lines())
                );
                assert_eq!(set_of(&item(&set, &lines(), Notation::Posix)), set);
            }
        }
    }
}
