//! Text with one byte for each symbol. ASCII stays as it is, and any other symbol becomes a byte
//! beyond ASCII that names its class.

use crate::charset::{Alphabet, CharSet, LineEnd, utf8};

const FIRST_CLASS: u8 = 0x80;
/// The symbols of up to three bytes.
const LISTED_SYMBOLS: usize = 0x1_0000;

#[derive(Debug)]
pub(super) struct Narrowing {
    alphabet: Alphabet,
    listed: Box<[u8; LISTED_SYMBOLS]>,
}

impl Narrowing {
    /// `None` if the sets tell more kinds of symbols apart than there are bytes for.
    pub fn new(sets: &[CharSet], line_end: LineEnd) -> Option<Self> {
        let beyond_ascii = CharSet::range(FIRST_CLASS.into(), char::MAX);
        let sets = Vec::from_iter(sets.iter().map(|set| set.intersection(&beyond_ascii)));
        let alphabet = Alphabet::new(&sets, &line_end.universe());
        let mut listed = vec![0; LISTED_SYMBOLS];
        for class in alphabet.ids() {
            let byte = FIRST_CLASS.checked_add(class.try_into().ok()?)?;
            for &(first, last) in alphabet.symbols(class).ranges() {
                let within = |code: usize| code.min(LISTED_SYMBOLS);
                listed[within(first as usize)..within(last as usize + 1)].fill(byte);
            }
        }
        let listed = listed.try_into().expect("it has that length");
        Some(Self { alphabet, listed })
    }

    /// Whether `byte` stands for members of `set`, which is the one with this number.
    pub fn has(&self, number: usize, set: &CharSet, byte: u8) -> bool {
        match byte.checked_sub(FIRST_CLASS) {
            Some(class) => self.alphabet.contains(number as u32, class.into()),
            None => set.contains(byte.into()),
        }
    }

    /// Narrows the first `length` bytes of `text` into `out`, and returns how many that makes. They
    /// must end in ASCII, and both slices must be eight bytes longer.
    pub fn write(&self, text: &[u8], length: usize, out: &mut [u8]) -> usize {
        let (mut at, mut written) = (0, 0);
        while at < length {
            let eight: [u8; 8] = *text[at..].first_chunk().expect("the text is padded");
            let bits = |index: usize, count: usize| usize::from(eight[index]) & ((1 << count) - 1);
            let (byte, read) = match eight {
                [..0x80, ..] => {
                    let top_bits = u64::from_le_bytes(eight) & u64::from_ne_bytes([0x80; 8]);
                    let ascii = (top_bits.trailing_zeros() as usize / 8).min(length - at);
                    out[written..written + 8].copy_from_slice(&eight);
                    (at, written) = (at + ascii, written + ascii);
                    continue;
                }
                [0xC2..=0xDF, 0x80..0xC0, ..] => (self.listed[bits(0, 5) << 6 | bits(1, 6)], 2),
                // After 0xE0 and 0xED, not every continuation is allowed.
                [0xE1..=0xEC | 0xEE..=0xEF, 0x80..0xC0, 0x80..0xC0, ..] => (
                    self.listed[bits(0, 4) << 12 | bits(1, 6) << 6 | bits(2, 6)],
                    3,
                ),
                _ => {
                    let (symbol, read) = utf8::first_symbol(&eight);
                    let listed = self.listed.get(symbol as usize).copied();
                    let searched = || FIRST_CLASS + self.alphabet.class_of(symbol) as u8;
                    (listed.unwrap_or_else(searched), read)
                }
            };
            out[written] = byte;
            (at, written) = (at + read, written + 1);
        }
        written
    }
}
