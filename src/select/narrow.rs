//! Text with one byte for each symbol. ASCII stays as it is, and any other symbol becomes a byte
//! beyond ASCII that names its class.

use crate::charset::{Alphabet, CharSet, LineEnd, utf8};

const FIRST_CLASS: u8 = 0x80;
/// The symbols of up to three bytes.
const LISTED_SYMBOLS: usize = 0x1_0000;
const FIRST_OF_THREE_BYTES: u16 = 0x800;
/// For ASCII and the surrogates, which only broken sequences spell.
const UNLISTED: u8 = 0;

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
        let mut listed = vec![UNLISTED; LISTED_SYMBOLS];
        for class in alphabet.ids() {
            let byte = FIRST_CLASS.checked_add(class.try_into().ok()?)?;
            for &(first, last) in alphabet.symbols(class).ranges() {
                let within = |code: usize| code.min(LISTED_SYMBOLS);
                listed[within(first as usize)..within(last as usize + 1)].fill(byte);
            }
        }
        listed[..FIRST_CLASS.into()].fill(UNLISTED);
        listed[0xD800..0xE000].fill(UNLISTED);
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
    /// must end in ASCII, and both slices must be eight bytes longer. Counts the symbols that take a search.
    #[inline(never)]
    pub fn write(&self, text: &[u8], length: usize, out: &mut [u8], searches: &mut usize) -> usize {
        let (mut at, mut written) = (0, 0);
        while at < length {
            let word = u64::from_le_bytes(text[at..at + 8].try_into().expect("they are eight"));
            if word & 0x80 == 0 {
                let top_bits = word & u64::from_ne_bytes([0x80; 8]);
                let ascii = (top_bits.trailing_zeros() as usize / 8).min(length - at);
                out[written..written + 8].copy_from_slice(&word.to_le_bytes());
                (at, written) = (at + ascii, written + ascii);
                continue;
            }
            let (code, read) = listed_code(word);
            let (byte, read) = match self.listed[usize::from(code)] {
                UNLISTED => {
                    *searches += 1;
                    self.look_up(&text[at..])
                }
                byte => (byte, read),
            };
            out[written] = byte;
            (at, written) = (at + read, written + 1);
        }
        written
    }

    /// The byte for the first symbol of `text`, and its length.
    #[cold]
    fn look_up(&self, text: &[u8]) -> (u8, usize) {
        let (symbol, length) = utf8::first_symbol(text);
        (FIRST_CLASS + self.alphabet.class_of(symbol) as u8, length)
    }
}

/// The code of the sequence of two or three bytes in the low end of `word`, and its length. For anything
/// else the code is not listed.
#[inline(always)]
fn listed_code(word: u64) -> (u16, usize) {
    if word & 0xC0_E0 == 0x80_C0 {
        return (((word & 0x1F) << 6 | word >> 8 & 0x3F) as u16, 2);
    }
    let code = ((word & 0xF) << 12 | (word >> 8 & 0x3F) << 6 | word >> 16 & 0x3F) as u16;
    let is_sequence = word & 0xC0_C0_F0 == 0x80_80_E0 && code >= FIRST_OF_THREE_BYTES;
    (if is_sequence { code } else { 0 }, 3)
}
