//! Between matches a DFA mostly rests in its start state. Finding the next byte that wakes it is
//! much faster than stepping there, since the tests do not wait for each other.

use memchr::memrchr3;

use crate::dfa::LazyDfa;
use crate::syntax::Neighbours;

#[derive(Debug)]
pub(super) enum Wakers {
    /// Only these bytes, which need not differ.
    Few([u8; 3]),
    /// For each byte, whether it leaves the DFA at rest.
    Many(Box<[bool; 256]>),
}

impl Wakers {
    /// `None` if ordinary text would wake it too often.
    pub fn of(dfa: &mut LazyDfa) -> Option<Self> {
        let query = dfa.query().clone();
        let mut is_idle = |symbol: char| {
            let mut rest = dfa.start(Neighbours::OTHER);
            dfa.step_keeping(&mut rest, symbol) == rest
        };
        let idle: [bool; 256] =
            std::array::from_fn(|byte| byte < 128 && is_idle(byte as u8 as char));
        let mut others = query
            .alphabet
            .ids()
            .filter_map(|class| {
                query
                    .alphabet
                    .symbols(class)
                    .ranges()
                    .last()
                    .map(|range| range.1)
            })
            .filter(|last| !last.is_ascii());
        let wakers: Vec<u8> = (0..128).filter(|&byte| !idle[usize::from(byte)]).collect();
        if (1..=3).contains(&wakers.len()) && others.all(is_idle) {
            return Some(Self::Few(std::array::from_fn(|index| {
                wakers[index % wakers.len()]
            })));
        }
        (wakers
            .iter()
            .filter(|byte| byte.is_ascii_lowercase())
            .count()
            <= 6)
            .then(|| Self::Many(Box::new(idle)))
    }

    /// The length of `text` without the bytes at its end that wake nothing.
    #[inline]
    pub fn skip_back(&self, text: &[u8]) -> usize {
        match *self {
            Self::Few([a, b, c]) => memrchr3(a, b, c, text),
            Self::Many(ref idle) => {
                let is_idle = |byte: &u8| idle[usize::from(*byte)];
                let eights =
                    text.as_rchunks::<8>().1.iter().rev().take_while(|eight| {
                        eight.iter().fold(true, |all, byte| all & is_idle(byte))
                    });
                text[..text.len() - 8 * eights.count()]
                    .iter()
                    .rposition(|byte| !is_idle(byte))
            }
        }
        .map_or(0, |last| last + 1)
    }
}
