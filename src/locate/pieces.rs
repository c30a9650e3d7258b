//! The plain words that a pattern needs in a row, such as the two of `user .* logged in`. Looking for each
//! after the one before is faster than any DFA, and if only `.*` stands between them it decides alone.

use super::text::Text;
use crate::kernels::{Compare, Isa, Stencil};
use crate::pattern::{Extent, Pattern};
use crate::select::WordList;
use crate::syntax::{Ast, Kind};

#[derive(Debug)]
pub(super) struct Pieces {
    words: Vec<(Box<[u8]>, Stencil)>,
    /// Whether a line that holds them matches.
    pub is_exact: bool,
}

impl Pieces {
    pub fn of(pattern: Pattern) -> Self {
        let (tree, setting) = (pattern.to_tree(), pattern.setting);
        let mut pieces = Self {
            words: Vec::new(),
            is_exact: tree.is_some() && setting.extent == Extent::Anywhere,
        };
        let letter = |factor: &Ast| match factor.kind {
            Kind::Symbol {
                symbol,
                ignore_case: false,
            } => Some(symbol)
                .filter(|symbol| WordList::is_plain(symbol.encode_utf8(&mut [0; 4]), setting)),
            _ => None,
        };
        let factors = tree.as_deref().map_or(&[][..], Ast::factors);
        for run in factors.chunk_by(|a, b| letter(a).and(letter(b)).is_some()) {
            match run.iter().map(letter).collect::<Option<String>>() {
                Some(word) => pieces
                    .words
                    .push((word.as_bytes().into(), stencil_of(word.as_bytes()))),
                None => pieces.is_exact &= setting.takes_anything(&run[0]),
            }
        }
        pieces
    }

    #[inline(always)]
    pub fn are_in(&self, isa: Isa, text: Text) -> bool {
        let mut from = 0;
        for (word, stencil) in &self.words {
            let limit = text.beyond().saturating_sub(word.len());
            loop {
                let Some((places, _)) = stencil.find(isa, text.onwards, from, limit) else {
                    return false;
                };
                if word.len() <= Stencil::COMPARES || text.onwards[places.start..].starts_with(word)
                {
                    from = places.start + word.len();
                    break;
                }
                from = places.start + 1;
            }
        }
        true
    }
}

/// It compares bytes that are spread evenly, and so all those of a short word.
fn stencil_of(word: &[u8]) -> Stencil {
    let last = word.len().min(Stencil::REACH) - 1;
    Stencil::Compares(std::array::from_fn(|index| {
        let offset = index * last / (Stencil::COMPARES - 1);
        Compare {
            offset: offset as u8,
            mask: u8::MAX,
            value: word[offset],
        }
    }))
}
