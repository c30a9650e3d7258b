//! A count needs no line whole. One that is very long is searched in parts as it is read: once a part
//! matches the rest is not wanted, and a part that does not is dropped if matches are short.

use std::sync::{Arc, OnceLock};

use super::options::Options;
use crate::charset::{unicode, utf8};
use crate::pattern::{Extent, Language, Need, Pattern};
use crate::syntax::Assertion;

/// What is still wanted of the start of a line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Wanted {
    /// It stands for the line, whatever follows.
    NoMore,
    /// The same, and where the line ends does not matter either.
    NotEvenItsEnd,
    /// The bytes from here on.
    From(usize),
    All,
}

/// How the lines of a language may be cut. Few inputs ever ask, so it is worked out when one does.
#[derive(Clone)]
pub(super) struct Cutting {
    language: Language,
    options: Options,
    rules: Arc<OnceLock<Option<Rules>>>,
}

#[derive(Clone, Copy)]
struct Rules {
    /// To these assertions a cut looks like any symbol that is not of a word, so it must be at one.
    minds_words: bool,
    /// More than the bytes in the longest match, if nothing else counts of what comes before its end.
    reach: Option<usize>,
}

impl Cutting {
    pub fn new(language: &Language, options: Options) -> Self {
        Self {
            language: language.clone(),
            options,
            rules: Arc::default(),
        }
    }

    /// `matches` tells whether a line matches, `-v` aside.
    pub fn judge(&self, start_of_line: &[u8], matches: impl FnOnce(&[u8]) -> bool) -> Wanted {
        let Some(Rules { minds_words, reach }) = *self.rules.get_or_init(|| self.find_rules())
        else {
            return Wanted::All;
        };
        let may_cut_at = |&byte: &u8| match minds_words {
            true => byte.is_ascii() && !unicode::is_word(byte.into()),
            false => !utf8::is_continuation(byte),
        };
        let last_cut = |end: usize| start_of_line[..end].iter().rposition(may_cut_at);
        let Some(end) = last_cut(start_of_line.len()) else {
            return Wanted::All;
        };
        if matches(&start_of_line[..end]) {
            // Under `-m` the input is left just after the last line.
            return self
                .options
                .max_count
                .map_or(Wanted::NotEvenItsEnd, |_| Wanted::NoMore);
        }
        // A match that has not been seen ends beyond `end`, or there with a CR that was taken for that
        // of a CRLF. A cut for words goes after its symbol, so that both sides of it look the same.
        let start = reach.and_then(|reach| last_cut(end.checked_sub(reach)?));
        start.map_or(Wanted::All, |start| {
            Wanted::From(start + usize::from(minds_words))
        })
    }

    fn find_rules(&self) -> Option<Rules> {
        let language = &self.language;
        if language.extent == Extent::WholeLine
            || !language.excluded.is_empty()
            || language.alphabet.is_some()
        {
            return None;
        }
        let operands = language.lower(Need::Lines).operands;
        let patterns = || operands.iter().flat_map(|patterns| patterns.iter());
        if patterns().any(Pattern::has_lookaround) {
            return None;
        }
        let has = |counts: fn(Assertion) -> bool| {
            patterns().any(|pattern| {
                pattern
                    .tree()
                    .is_some_and(|tree| tree.has_assertion(counts))
            })
        };
        let is_local =
            operands.len() == 1 && !self.options.trim && !has(|it| it == Assertion::LineStart);
        let longest = patterns().map(|pattern| *pattern.lengths().end()).max();
        let minds_words = language.extent == Extent::WholeWords || has(Assertion::is_about_words);
        let minds_end = has(|it| it == Assertion::LineEnd) || (minds_words && self.options.trim);
        (!minds_end).then(|| Rules {
            minds_words,
            reach: longest
                .filter(|_| is_local)
                .and_then(|it| it.checked_add(1)?.checked_mul(char::MAX_LEN_UTF8)),
        })
    }
}
