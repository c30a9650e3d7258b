//! Terms as text in one syntax, and how long that text is.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::fold::{Piece, Ruler, fold};
use super::term::{EMPTY, NOTHING, Root, Term, Terms};
use crate::charset::{CharSet, Universe, unicode};
use crate::syntax::label::{Notation, item, with_nuls_closed};
use crate::syntax::{Assertion, Repeat, Syntax, parse};

/// The length of what the syntax cannot write. Sums of lengths saturate.
pub(super) const UNWRITABLE: u64 = u64::MAX;
/// A syntax without classes lists their symbols, but not those of `.`.
const MAX_LISTED_SYMBOLS: usize = 1_000;

/// Where a term stands, which decides whether it needs parentheses.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Binding {
    Branch,
    Factor,
    Operand,
}

/// Text is measured and written by the same code, through this.
trait Out {
    fn text(&mut self, text: Option<&str>);
    fn term(&mut self, speller: &mut Speller, term: Term);
    fn times(&mut self, count: u32, write: impl FnMut(&mut Self));
}

impl Out for u64 {
    fn text(&mut self, text: Option<&str>) {
        *self = self.saturating_add(text.map_or(UNWRITABLE, |text| text.chars().count() as u64));
    }

    fn term(&mut self, speller: &mut Speller, term: Term) {
        *self = self.saturating_add(speller.length(term));
    }

    fn times(&mut self, count: u32, mut write: impl FnMut(&mut Self)) {
        let mut once = 0;
        write(&mut once);
        *self = self.saturating_add(once.saturating_mul(count.into()));
    }
}

impl Out for String {
    fn text(&mut self, text: Option<&str>) {
        self.extend(text);
    }

    fn term(&mut self, speller: &mut Speller, term: Term) {
        speller.write(term, self);
    }

    fn times(&mut self, count: u32, mut write: impl FnMut(&mut Self)) {
        for _ in 0..count {
            write(self);
        }
    }
}

#[derive(Clone, Default)]
struct Known {
    pieces: Option<Rc<[Piece]>>,
    length: Option<u64>,
}

pub(super) struct Speller {
    pub terms: Terms,
    syntax: Syntax,
    notation: Notation,
    known: Vec<Known>,
    /// The text of each set, if it has one, and how tightly that binds.
    sets: FxHashMap<Term, (Option<Rc<str>>, Binding)>,
}

impl Ruler for Speller {
    fn terms(&mut self) -> &mut Terms {
        &mut self.terms
    }

    fn pieces(&mut self, term: Term) -> Rc<[Piece]> {
        self.known(term).pieces.clone().unwrap_or_else(|| {
            let pieces = fold(self, term);
            self.known(term).pieces.insert(pieces).clone()
        })
    }

    fn piece_length(&mut self, piece: Piece) -> u64 {
        let mut length = 0;
        self.write_piece(piece, &mut length);
        length
    }
}

impl Speller {
    pub fn new(terms: Terms, syntax: Syntax, notation: Notation) -> Self {
        Self {
            terms,
            syntax,
            notation,
            known: Vec::new(),
            sets: FxHashMap::default(),
        }
    }

    pub fn spell(&mut self, term: Term) -> String {
        let mut text = String::new();
        self.write(term, &mut text);
        if self.syntax.is_extended() {
            with_nuls_closed(&text)
        } else {
            text
        }
    }

    fn known(&mut self, term: Term) -> &mut Known {
        self.known
            .resize(self.known.len().max(term.0 as usize + 1), Known::default());
        &mut self.known[term.0 as usize]
    }

    pub fn length(&mut self, term: Term) -> u64 {
        self.known(term).length.unwrap_or_else(|| {
            let mut length = 0;
            self.write(term, &mut length);
            *self.known(term).length.insert(length)
        })
    }

    /// Whether the syntax has classes, and repeats other than the star.
    fn has_classes(&self) -> bool {
        self.syntax.is_extended() || self.syntax == Syntax::Basic
    }

    /// Of an operator's two spellings, the one for this syntax.
    fn either<T>(&self, usual: T, basic: T) -> T {
        if self.syntax == Syntax::Basic {
            basic
        } else {
            usual
        }
    }

    fn bar(&self) -> Option<&'static str> {
        match self.syntax {
            Syntax::Basic => Some(r"\|"),
            Syntax::Textbook => Some("+"),
            Syntax::Fixed => None,
            _ => Some("|"),
        }
    }

    fn write(&mut self, term: Term, out: &mut impl Out) {
        match (self.terms.root(term).clone(), self.syntax) {
            (_, Syntax::Textbook) if term == EMPTY => out.text(Some("ε")),
            (_, Syntax::Textbook) if term == NOTHING => out.text(Some("∅")),
            _ if term == NOTHING => out.text(self.has_classes().then(|| self.either(".^", r".\`"))),
            (Root::Set(_), _) => out.text(self.set(term).0.as_deref()),
            (Root::Assertion(assertion), _) => out.text(self.assertion(assertion)),
            (Root::Union(branches), _) => {
                for (index, &branch) in branches.iter().enumerate() {
                    out.text(if index > 0 { self.bar() } else { Some("") });
                    out.term(self, branch);
                }
            }
            _ => {
                for &piece in self.pieces(term).iter() {
                    self.write_piece(piece, out);
                }
            }
        }
    }

    fn assertion(&self, assertion: Assertion) -> Option<&'static str> {
        match (assertion, self.syntax) {
            (Assertion::WordStart | Assertion::WordEnd, Syntax::Perl) => None,
            // Within a branch, `^` and `$` would be symbols.
            (Assertion::LineStart, Syntax::Basic) => Some(r"\`"),
            (Assertion::LineEnd, Syntax::Basic) => Some(r"\'"),
            _ => self.has_classes().then(|| assertion.spelling()),
        }
    }

    fn write_bound(&mut self, term: Term, place: Binding, out: &mut impl Out) {
        let own = match self.terms.root(term) {
            Root::Union(_) => Binding::Branch,
            Root::Set(_) => self.set(term).1,
            // A repeat of a repeat is grouped too: POSIX leaves `a**` open, and `a+?` is lazy.
            _ => Binding::Factor,
        };
        let [opening, closing] = if own < place {
            self.either(["(", ")"], [r"\(", r"\)"])
        } else {
            ["", ""]
        };
        out.text(Some(opening));
        out.term(self, term);
        out.text(Some(closing));
    }

    /// With a count, or as copies, whichever is shorter.
    fn write_piece(&mut self, piece: Piece, out: &mut impl Out) {
        self.terms.work += 10;
        let is_counted = self.has_classes() && piece.1.copies() > 1 && {
            let (mut counted, mut copied) = (0, 0);
            self.write_counted(piece, &mut counted);
            self.write_copies(piece, &mut copied);
            counted < copied
        };
        if is_counted {
            self.write_counted(piece, out)
        } else {
            self.write_copies(piece, out)
        }
    }

    fn write_counted(&mut self, (operand, repeat): Piece, out: &mut impl Out) {
        self.write_bound(operand, Binding::Operand, out);
        match repeat {
            _ if self.syntax == Syntax::Fixed => out.text(None),
            Repeat::STAR => out.text(Some("*")),
            Repeat::PLUS => out.text(Some(self.either("+", r"\+"))),
            Repeat::OPTIONAL => out.text(Some(self.either("?", r"\?"))),
            _ if self.syntax == Syntax::Basic => {
                out.text(Some(&format!(r"\{repeat}").replace('}', r"\}")))
            }
            _ => out.text(Some(&repeat.to_string())),
        }
    }

    fn write_copies(&mut self, (operand, Repeat { min, max }): Piece, out: &mut impl Out) {
        let has_plus = self.has_classes() && max.is_none() && min > 0;
        out.times(min - u32::from(has_plus), |out| {
            self.write_bound(operand, Binding::Factor, out)
        });
        match max {
            None => self.write_counted(
                (operand, if has_plus { Repeat::PLUS } else { Repeat::STAR }),
                out,
            ),
            Some(max) if max == min => {}
            Some(max) if self.has_classes() => out.times(max - min, |out| {
                self.write_counted((operand, Repeat::OPTIONAL), out)
            }),
            Some(max) => out.times(max - min, |out| {
                out.text(Some("("));
                out.term(self, operand);
                out.text(self.bar());
                out.term(self, EMPTY);
                out.text(Some(")"));
            }),
        }
    }

    fn set(&mut self, term: Term) -> (Option<Rc<str>>, Binding) {
        if let Some(known) = self.sets.get(&term) {
            return known.clone();
        }
        let alphabet = &self.terms.alphabet;
        let set = alphabet.union(self.terms.classes(term).unwrap_or_default());
        let universe = alphabet.universe().whole();
        let text = if self.syntax.is_extended() {
            Some(self.class(&set, universe))
        } else if self.syntax == Syntax::Basic && set.only().is_none() {
            basic_class(&set, universe)
        } else {
            self.listed(&set)
        };
        self.terms.work += 2_000 * set.ranges().len() as u64
            + 20 * self.terms.classes(term).map_or(0, <[_]>::len) as u64;
        let binding = if self.has_classes() || set.only().is_some() {
            Binding::Operand
        } else {
            Binding::Branch
        };
        let spelling = (text.map(Rc::from), binding);
        self.sets.entry(term).or_insert(spelling).clone()
    }

    fn class(&self, set: &CharSet, universe: &Universe) -> String {
        match self.notation {
            Notation::Extended if *set == unicode::digit() => r"\d".into(),
            Notation::Extended if universe.complement(set) == unicode::digit() => r"\D".into(),
            notation => item(set, universe, notation),
        }
    }

    /// An LF would end the expression.
    fn listed(&self, set: &CharSet) -> Option<String> {
        if set.len() > MAX_LISTED_SYMBOLS || set.contains('\n') {
            return None;
        }
        let escaped = |symbol: char| match self.syntax.is_special(symbol) {
            true => format!("\\{symbol}"),
            false => symbol.into(),
        };
        let symbols: Vec<String> = set.symbols().map(escaped).collect();
        Some(symbols.join(if symbols.len() > 1 { self.bar()? } else { "" }))
    }
}

/// Basic brackets hold no escapes, so some sets are a union of them, and some cannot be written.
fn basic_class(set: &CharSet, universe: &Universe) -> Option<String> {
    let is_right = |text: &String| {
        let read = parse(text, Syntax::Basic.into())
            .ok()
            .and_then(|tree| tree.single_symbols());
        read.is_some_and(|read| universe.cut(&read) == *set)
    };
    let text = item(set, universe, Notation::Posix);
    let as_union = (text.strip_prefix('(').and_then(|it| it.strip_suffix(')')))
        .map(|branches| format!(r"\({}\)", branches.replace('|', r"\|")));
    [text].into_iter().chain(as_union).find(is_right)
}
