//! Likely misreads, judged from the start of an input. Each hint names its cause and its fix.

use std::sync::Arc;

use memchr::{memchr, memchr_iter, memrchr};

use super::options::Options;
use crate::charset::{LineEnd, unicode, utf8};
use crate::pattern::Language;
use crate::scan::Program;
use crate::select::{Compiled, Matcher};
use crate::syntax::Origin;
use crate::tuning::Tuning;

const UNMARKED_UTF16: &str = "this looks like UTF-16 without a byte-order mark";
const CR_ENDS: &str =
    r"lines end in CR alone, so all is read as one line; convert them with tr '\r' '\n'";

/// From a line and the part of it that was matched, to what might have been matched instead.
type Change<'a> = dyn Fn(&[u8], &[u8]) -> Vec<u8> + 'a;

/// The first bytes of an input.
#[derive(Debug)]
pub(super) struct Sample {
    bytes: Vec<u8>,
    capacity: usize,
}

impl Sample {
    pub fn new(capacity: usize) -> Self {
        Self {
            bytes: Vec::new(),
            capacity,
        }
    }

    pub fn len(&self) -> usize {
        self.bytes.len()
    }

    pub fn is_full(&self) -> bool {
        self.len() == self.capacity
    }

    pub fn add(&mut self, text: &[u8]) {
        let length = text.len().min(self.capacity - self.len());
        self.bytes.extend_from_slice(&text[..length]);
    }

    /// The sample, if it is UTF-8 but for a symbol that it was cut in.
    fn text(&self) -> Option<&str> {
        let valid = encoding_rs::Encoding::utf8_valid_up_to(&self.bytes);
        let is_whole = valid == self.bytes.len()
            || (self.is_full() && valid + char::MAX_LEN_UTF8 > self.bytes.len());
        is_whole.then(|| str::from_utf8(&self.bytes[..valid]).ok())?
    }

    /// The whole lines that count, without their terminators.
    fn lines(&self, line_end: LineEnd, skip: u64) -> impl Iterator<Item = &[u8]> {
        let terminator = line_end.byte();
        let whole = if self.is_full() {
            memrchr(terminator, &self.bytes).map_or(0, |end| end + 1)
        } else {
            self.bytes.len()
        };
        let lines = self.bytes[..whole]
            .split_inclusive(move |&byte| byte == terminator)
            .skip(skip.min(whole as u64) as usize);
        lines.map(move |line| line.strip_suffix(&[terminator]).unwrap_or(line))
    }
}

/// What a sample is held against.
pub(super) struct Judge {
    pub language: Language,
    pub program: Program,
    pub options: Options,
}

impl Judge {
    /// What is wrong with the input whether lines are selected or not.
    pub fn misread(&self, sample: &Sample) -> Option<String> {
        let (language, decoding) = (&self.language, self.options.input.decoding);
        let is_undecoded = decoding.encoding.is_none() && !decoding.as_is;
        if let Some(order) =
            utf16_order(&sample.bytes).filter(|_| is_undecoded && language.line_end != LineEnd::Nul)
        {
            return Some(format!("{UNMARKED_UTF16}; pass --encoding utf-16{order}"));
        }
        if language.line_end == LineEnd::LfOrCrlf && has_only_cr_ends(&sample.bytes) {
            return Some(CR_ENDS.into());
        }
        if !language
            .operands()
            .any(|operand| operand.spells_non_ascii())
        {
            return None;
        }
        match sample.text() {
            None if is_undecoded => {
                Some("this is not UTF-8; name its encoding, as in --encoding windows-1252".into())
            }
            Some(text) if !self.program.options.normalize && unicode::nfc(text) != text => Some(
                "this is not in NFC, so an accent may be a symbol of its own; pass --normalize"
                    .into(),
            ),
            _ => None,
        }
    }

    /// Why no line was selected, if a small change would select one.
    pub fn near_miss(&self, sample: &Sample) -> Option<String> {
        if self.program.has_records() {
            return None;
        }
        let (language, options) = (&self.language, &self.program.options);
        let compile = || {
            Compiled::new(
                language,
                options.memory,
                self.program.isa,
                Tuning::default(),
            )
        };
        let compiled = (self.program.compiled.clone()).or_else(|| compile().ok().map(Arc::new));
        let mut matcher = Matcher::new(compiled?);
        let mut selects_changed = |change: &Change| {
            sample.lines(language.line_end, options.skip).any(|line| {
                let content = self.program.content(line);
                let changed = change(line, content);
                changed != content && matcher.is_match(&changed)
            })
        };
        let replaced = |content: &[u8], old: &[char], new: &str| {
            String::from_utf8_lossy(content)
                .replace(old, new)
                .into_bytes()
        };
        let spells_decomposed = |text: &str| unicode::nfc(text) != text;
        let expressions = &language.main.expressions;
        let padding_of = |index: usize| {
            expressions
                .text(index)
                .strip_prefix(expressions.text(index).trim_end())
                .filter(|padding| !padding.is_empty())
        };
        let padded = (0..expressions.len())
            .find_map(|index| Some((expressions.origin(index), padding_of(index)?)));
        if let Some((
            Origin {
                file: Some(file),
                line,
            },
            padding,
        )) = padded
            && selects_changed(&|_, content| [content, padding.as_bytes()].concat())
        {
            return Some(format!(
                "no line was selected, but some would be if expressions did not end in white space, as {file}:{line} does"
            ));
        }
        let hint = if selects_changed(&|_, content| content[utf8::trimmed(content)].to_vec()) {
            "no line was selected, but some would be without the white space at their ends; pass --trim"
        } else if !options.trim && selects_changed(&|line, _| line.to_vec()) {
            "no line was selected, but some would be with the CR of their CRLF; pass --keep-cr"
        } else if !sample.bytes.is_ascii()
            && selects_changed(&|_, content| {
                replaced(content, &['\u{A0}', '\u{2007}', '\u{202F}'], " ")
            })
        {
            r"no line was selected, but some differ only by a no-break space; write '\s' to match either space"
        } else if expressions.spells_non_ascii()
            && selects_changed(&|_, content| replaced(content, &[' '], "\u{A0}"))
        {
            r"no line was selected, but the expression has a no-break space where some have a plain one; write '\s' for either"
        } else if expressions.spells_non_ascii()
            && !sample.bytes.is_ascii()
            && !options.normalize
            && expressions.texts().any(spells_decomposed)
        {
            "no line was selected, and the expression is not in NFC; pass --normalize"
        } else {
            return None;
        };
        Some(hint.into())
    }
}

/// A likely misread of a list of expressions.
pub(crate) fn misread_list(list: &[u8]) -> Option<String> {
    let bytes = &list[..list.len().min(Options::default().sample_bytes)];
    let utf16 =
        utf16_order(bytes).map(|order| format!("{UNMARKED_UTF16}; pass --encoding utf-16{order}"));
    utf16.or_else(|| has_only_cr_ends(bytes).then(|| CR_ENDS.into()))
}

fn has_only_cr_ends(bytes: &[u8]) -> bool {
    match memchr(b'\n', bytes) {
        None => memchr(b'\r', bytes).is_some(),
        // An editor may have added an LF at the very end.
        Some(first) => {
            first + 1 == bytes.len()
                && memchr_iter(b'\r', LineEnd::LfOrCrlf.content(&bytes[..first])).count() >= 2
        }
    }
}

/// UTF-16 has its zero bytes all on one side: beside each Latin letter, and beside each LF.
fn utf16_order(bytes: &[u8]) -> Option<&'static str> {
    memchr(0, bytes)?;
    let units = bytes.as_chunks::<2>().0;
    let zeros = |side: usize| units.iter().filter(|unit| unit[side] == 0).count();
    let fits = |high: usize| {
        let line_feeds = units
            .iter()
            .filter(|unit| unit[high] == 0 && unit[1 - high] == b'\n')
            .count();
        let has_wide_ends = line_feeds > 0 && 2 * line_feeds > memchr_iter(b'\n', bytes).count();
        zeros(high) >= 2
            && zeros(high) >= 4 * zeros(1 - high)
            && (has_wide_ends || 2 * zeros(high) > units.len())
    };
    [(1, "le"), (0, "be")]
        .into_iter()
        .find(|&(high, _)| fits(high))
        .map(|(_, order)| order)
}
