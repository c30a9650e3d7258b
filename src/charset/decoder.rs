//! The transducer from bytes to classes of symbols. It owns the two things that make a byte
//! differ from a symbol: UTF-8, broken or not, and a CR that may turn out to end its line.
//!
//! Its states are the nodes of the UTF-8 trie, with nodes that lead to the same classes merged.

use std::char::REPLACEMENT_CHARACTER;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::{Alphabet, CharSet, ClassId, Universe};

/// How lines end.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum LineEnd {
    #[default]
    LfOrCrlf,
    Lf,
    Nul,
    /// The lines are records, which hold LF, and were given this ASCII byte to end them.
    Chosen(u8),
}

impl LineEnd {
    pub fn byte(self) -> u8 {
        match self {
            Self::LfOrCrlf | Self::Lf => b'\n',
            Self::Nul => 0,
            Self::Chosen(byte) => byte,
        }
    }

    pub fn symbol(self) -> char {
        self.byte() as char
    }

    /// Every symbol but the terminator.
    pub fn universe(self) -> Universe {
        Universe::of(CharSet::single(self.symbol()).complement())
    }

    /// `line`, which comes without its terminator, less the CR of a CRLF.
    #[inline]
    pub fn content(self, line: &[u8]) -> &[u8] {
        match (self, line) {
            (Self::LfOrCrlf, [content @ .., b'\r']) => content,
            _ => line,
        }
    }
}

pub(crate) type DecoderState = u32;

/// What a byte amounts to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Decoded {
    Symbol(ClassId),
    Pending(DecoderState),
    EndOfLine,
}

/// A `Decoded` within a sequence, or an invalid byte, as one number. Those hash fast.
type Code = u32;
const PENDING: Code = 1 << 31;
const INVALID: Code = Code::MAX;

/// What each of the 64 continuation bytes leads to.
type Node = [Code; 64];

fn decoded(code: Code) -> Decoded {
    if code < PENDING {
        Decoded::Symbol(code)
    } else {
        Decoded::Pending(code - PENDING)
    }
}

#[derive(Debug)]
pub(crate) struct Decoder {
    first: [Decoded; 256],
    nodes: Vec<Node>,
    carriage_return: ClassId,
    replacement: ClassId,
}

impl Decoder {
    /// Between symbols.
    pub const READY: DecoderState = 0;
    const AFTER_CR: DecoderState = 1;
    const FIRST_NODE: DecoderState = 2;

    pub fn new(alphabet: &Alphabet, line_end: LineEnd) -> Self {
        let replacement = alphabet.class_of(REPLACEMENT_CHARACTER);
        let mut trie = Trie {
            alphabet,
            nodes: Vec::new(),
            ids: FxHashMap::default(),
            uniform: FxHashMap::default(),
        };
        let first = std::array::from_fn(|byte| match byte as u8 {
            byte if byte == line_end.byte() => Decoded::EndOfLine,
            b'\r' if line_end == LineEnd::LfOrCrlf => Decoded::Pending(Self::AFTER_CR),
            byte @ 0..0x80 => Decoded::Symbol(alphabet.class_of(byte as char)),
            lead @ 0xC2..0xE0 => decoded(trie.node(u32::from(lead & 0x1F), 1, 0..64)),
            0xE0 => decoded(trie.node(0, 2, 0x20..64)),
            0xED => decoded(trie.node(0xD, 2, 0..0x20)),
            lead @ 0xE1..0xF0 => decoded(trie.node(u32::from(lead & 0xF), 2, 0..64)),
            0xF0 => decoded(trie.node(0, 3, 0x10..64)),
            lead @ 0xF1..0xF4 => decoded(trie.node(u32::from(lead & 7), 3, 0..64)),
            0xF4 => decoded(trie.node(4, 3, 0..0x10)),
            _ => Decoded::Symbol(replacement),
        });
        Self {
            first,
            nodes: trie.nodes,
            carriage_return: alphabet.class_of('\r'),
            replacement,
        }
    }

    /// Reads a byte. The first result is a symbol that was pending and that this byte shows to be
    /// complete: a CR that ends no line, or a cut sequence.
    pub fn step(&self, state: DecoderState, byte: u8) -> (Option<ClassId>, Decoded) {
        let afresh = self.first[byte as usize];
        match state {
            Self::READY => (None, afresh),
            Self::AFTER_CR => (
                (afresh != Decoded::EndOfLine).then_some(self.carriage_return),
                afresh,
            ),
            _ => {
                let node = &self.nodes[(state - Self::FIRST_NODE) as usize];
                match node.get(byte.wrapping_sub(0x80) as usize) {
                    Some(&code) if code != INVALID => (None, decoded(code)),
                    _ => (Some(self.replacement), afresh),
                }
            }
        }
    }

    /// Numbers the bytes from 0 so that those the decoder never tells apart share a number.
    pub fn byte_classes(&self) -> [u8; 256] {
        let mut numbers = FxHashMap::default();
        std::array::from_fn(|byte| {
            let continuation = byte.wrapping_sub(0x80);
            let column: Vec<_> = self
                .nodes
                .iter()
                .map_while(|node| node.get(continuation).copied())
                .collect();
            let fresh = numbers.len();
            *numbers.entry((self.first[byte], column)).or_insert(fresh) as u8
        })
    }
}

struct Trie<'a> {
    alphabet: &'a Alphabet,
    nodes: Vec<Node>,
    ids: FxHashMap<Node, Code>,
    /// Nodes below which every symbol is of one class: most of Unicode, in any alphabet.
    uniform: FxHashMap<(ClassId, u32), Code>,
}

impl Trie<'_> {
    /// The node for the code points that start with the bits `prefix` and lack `missing` bytes.
    fn node(&mut self, prefix: u32, missing: u32, valid: Range<u32>) -> Code {
        let symbol =
            |code: u32| char::from_u32(code).expect("`valid` leaves out all but scalar values");
        let (first, end) = (prefix << (6 * missing), (prefix + 1) << (6 * missing));
        let class = (valid == (0..64))
            .then(|| self.alphabet.class_of_range(symbol(first), symbol(end - 1)))
            .flatten();
        if let Some(&known) = class.and_then(|class| self.uniform.get(&(class, missing))) {
            return known;
        }
        let mut node = [INVALID; 64];
        if missing == 1 {
            self.alphabet.classes_from(symbol(first), &mut node);
        } else {
            for bits in valid {
                node[bits as usize] = self.node(prefix << 6 | bits, missing - 1, 0..64);
            }
        }
        let id = *self.ids.entry(node).or_insert_with(|| {
            self.nodes.push(node);
            PENDING + Decoder::FIRST_NODE + self.nodes.len() as u32 - 1
        });
        self.uniform
            .extend(class.map(|class| ((class, missing), id)));
        id
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::charset::{CharSet, unicode};

    #[test]
    fn agrees_with_lossy_decoding() {
        let sets = [
            unicode::word().clone(),
            CharSet::single('\r'),
            CharSet::single(REPLACEMENT_CHARACTER),
        ];
        let alphabet = Alphabet::new(&sets, &LineEnd::Lf.universe());
        let decoder = Decoder::new(&alphabet, LineEnd::LfOrCrlf);
        let mut rng = fastrand::Rng::with_seed(3);
        for _ in 0..20_000 {
            let line = crate::testing::awkward_bytes(&mut rng, 8);
            let (mut state, mut classes) = (Decoder::READY, Vec::new());
            for &byte in line.iter().chain(b"\n") {
                let (pending, decoded) = decoder.step(state, byte);
                classes.extend(pending);
                state = if let Decoded::Pending(next) = decoded {
                    next
                } else {
                    Decoder::READY
                };
                if let Decoded::Symbol(class) = decoded {
                    classes.push(class);
                }
            }
            let text = String::from_utf8_lossy(LineEnd::LfOrCrlf.content(&line));
            assert_eq!(
                classes,
                text.chars()
                    .map(|symbol| alphabet.class_of(symbol))
                    .collect::<Vec<_>>(),
                "{line:x?}"
            );
        }
    }
}
