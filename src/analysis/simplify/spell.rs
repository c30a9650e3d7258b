//! Terms as text in one syntax, and how long that text is.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::fold::{Piece, Ruler, fold};
use super::term::{EMPTY, NOTHING, Root, Term, Terms};
use super::vocabulary::{SpellingFlaw, Vocabulary};
use crate::charset::CharSet;
use crate::syntax::label::with_nuls_closed;
use crate::syntax::{Assertion, Repeat, Syntax};

/// The length of what the syntax cannot write.
pub(super) const UNWRITABLE: u64 = u64::MAX;
/// Sums of other lengths stop here.
const GREATEST_LENGTH: u64 = UNWRITABLE - 1;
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

pub(super) fn sum(a: u64, b: u64) -> u64 {
    a.saturating_add(b).min(a.max(b).max(GREATEST_LENGTH))
}

impl Out for u64 {
    fn text(&mut self, text: Option<&str>) {
        *self = sum(
            *self,
            text.map_or(UNWRITABLE, |text| text.chars().count() as u64),
        );
    }

    fn term(&mut self, speller: &mut Speller, term: Term) {
        *self = sum(*self, speller.length(term));
    }

    fn times(&mut self, count: u32, mut write: impl FnMut(&mut Self)) {
        let mut once = 0;
        write(&mut once);
        let all = once.saturating_mul(count.into());
        *self = sum(*self, all.min(once.max(GREATEST_LENGTH)));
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
    flaw: Option<SpellingFlaw>,
}

/// How a set is written.
#[derive(Clone)]
struct Spelling {
    text: Option<Rc<str>>,
    binding: Binding,
    flaw: SpellingFlaw,
}

pub(super) struct Speller {
    pub terms: Terms,
    syntax: Syntax,
    vocabulary: Vocabulary,
    /// Whether `x{0,2}` is never written `x?x?`, which reads one `x` in two ways.
    pub avoids_ambiguity: bool,
    known: Vec<Known>,
    sets: FxHashMap<Term, Spelling>,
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
    pub fn new(terms: Terms, syntax: Syntax, vocabulary: Vocabulary) -> Self {
        Self {
            terms,
            syntax,
            vocabulary,
            avoids_ambiguity: false,
            known: Vec::new(),
            sets: FxHashMap::default(),
        }
    }

    pub fn spell(&mut self, term: Term) -> String {
        let mut text = String::new();
        self.write(term, &mut text);
        match self.syntax {
            Syntax::Extended | Syntax::Perl => with_nuls_closed(&text),
            Syntax::Basic => self.with_posix_anchors(term, text),
            _ => text,
        }
    }

    /// At the ends of a whole basic expression, `^` and `$` are anchors. They are shorter than was counted.
    fn with_posix_anchors(&self, term: Term, mut text: String) -> String {
        let factors = self.terms.factors(term);
        let is = |factor: Option<&Term>, anchor| {
            factor.is_some_and(|&it| *self.terms.root(it) == Root::Assertion(anchor))
        };
        if let Some(rest) =
            (text.strip_prefix(r"\`")).filter(|_| is(factors.first(), Assertion::LineStart))
        {
            text = format!("^{rest}");
        }
        if let Some(rest) =
            (text.strip_suffix(r"\'")).filter(|_| is(factors.last(), Assertion::LineEnd))
        {
            text = format!("{rest}$");
        }
        text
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

    /// The worst of any part.
    pub fn flaw(&mut self, term: Term) -> SpellingFlaw {
        self.known(term).flaw.unwrap_or_else(|| {
            let flaw = if self.length(term) == UNWRITABLE {
                SpellingFlaw::Unwritable
            } else if self.terms.classes(term).is_some() {
                self.set(term).flaw
            } else {
                let parts = self.terms.parts(term).to_vec().into_iter();
                (parts.map(|part| self.flaw(part)).max()).unwrap_or_default()
            };
            *self.known(term).flaw.insert(flaw)
        })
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
            _ if term == NOTHING => {
                out.text(self.syntax.has_classes().then(|| self.either(".^", r".\`")))
            }
            (Root::Set(_), _) => out.text(self.set(term).text.as_deref()),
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
            _ => self.syntax.has_classes().then(|| assertion.spelling()),
        }
    }

    fn write_bound(&mut self, term: Term, place: Binding, out: &mut impl Out) {
        let own = match self.terms.root(term) {
            Root::Union(_) => Binding::Branch,
            Root::Set(_) => self.set(term).binding,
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
        let is_counted = self.syntax.has_classes() && piece.1.copies() > 1 && {
            let (mut counted, mut copied) = (0, 0);
            self.write_counted(piece, &mut counted);
            self.write_copies(piece, &mut copied);
            let options = piece.1.max.map_or(0, |max| max - piece.1.min);
            counted < copied || (self.avoids_ambiguity && options > 1)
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
        let has_plus = self.syntax.has_classes() && max.is_none() && min > 0;
        out.times(min - u32::from(has_plus), |out| {
            self.write_bound(operand, Binding::Factor, out)
        });
        match max {
            None => self.write_counted(
                (operand, if has_plus { Repeat::PLUS } else { Repeat::STAR }),
                out,
            ),
            Some(max) if max == min => {}
            Some(max) if self.syntax.has_classes() => out.times(max - min, |out| {
                self.write_counted((operand, Repeat::OPTIONAL), out)
            }),
            Some(max) if self.avoids_ambiguity => {
                out.times(max - min - 1, |out| {
                    out.text(Some("("));
                    self.write_bound(operand, Binding::Factor, out);
                });
                self.write_option(operand, out);
                out.times(max - min - 1, |out| self.close_option(out));
            }
            Some(max) => out.times(max - min, |out| self.write_option(operand, out)),
        }
    }

    /// `(x|)`.
    fn write_option(&mut self, operand: Term, out: &mut impl Out) {
        out.text(Some("("));
        out.term(self, operand);
        self.close_option(out);
    }

    fn close_option(&mut self, out: &mut impl Out) {
        out.text(self.bar());
        out.term(self, EMPTY);
        out.text(Some(")"));
    }

    fn set(&mut self, term: Term) -> Spelling {
        if let Some(known) = self.sets.get(&term) {
            return known.clone();
        }
        let alphabet = &self.terms.alphabet;
        let set = alphabet.union(self.terms.classes(term).unwrap_or_default());
        let written = match self.syntax.has_classes() {
            true => self.vocabulary.write(&set, alphabet.universe().whole()),
            false => self
                .listed(&set)
                .map(|symbols| (symbols, SpellingFlaw::None)),
        };
        self.terms.work += 2_000 * set.ranges().len() as u64
            + 20 * self.terms.classes(term).map_or(0, <[_]>::len) as u64;
        let (branches, flaw) = written.unwrap_or((Vec::new(), SpellingFlaw::Unwritable));
        let (text, binding) = match &branches[..] {
            [] => (None, Binding::Operand),
            [only] => (Some(only.as_str().into()), Binding::Operand),
            _ => (
                self.bar().map(|bar| branches.join(bar).into()),
                Binding::Branch,
            ),
        };
        let spelling = Spelling {
            text,
            binding,
            flaw,
        };
        self.sets.entry(term).or_insert(spelling).clone()
    }

    /// An LF would end the expression.
    fn listed(&self, set: &CharSet) -> Option<Vec<String>> {
        let escaped = |symbol| format!("{}{symbol}", self.syntax.escape_for(symbol));
        (set.len() <= MAX_LISTED_SYMBOLS && !set.contains('\n'))
            .then(|| set.symbols().map(escaped).collect())
    }
}
