//! The first bytes of whatever a tree matches, as a set for each offset. That of `a(b|cd)e` is `a`, `[bc]`,
//! `[de]`, and ends there because a match may.

use std::char::REPLACEMENT_CHARACTER;

use crate::charset::CharSet;
use crate::kernels::{ByteSet, Stencil};
use crate::syntax::{Ast, Kind, Repeat};

/// The symbols of one, two, three and four bytes.
const BY_LENGTH: [(char, char); char::MAX_LEN_UTF8] = [
    ('\0', '\x7F'),
    ('\u{80}', '\u{7FF}'),
    ('\u{800}', '\u{FFFF}'),
    ('\u{10000}', char::MAX),
];
/// More symbols of one length than this are not spelled out: any bytes beyond ASCII stand for them.
const MAX_SPELLED: usize = 128;
/// Nested repeats multiply the visits, and a long list gives an outline that anything fits.
const MAX_VISITS: usize = 4_000;

/// The bytes that may stand at each place of a symbol of `set` that is `length` bytes long, if it has one.
pub(super) fn spell(set: &CharSet, length: usize) -> Option<Vec<ByteSet>> {
    let (least, greatest) = BY_LENGTH[length - 1];
    let ranges = &set.ranges()[set.ranges().partition_point(|range| range.1 < least)..];
    let ranges = ranges.iter().take_while(|range| range.0 <= greatest);
    let mut symbols = ranges
        .flat_map(|range| range.0.max(least)..=range.1.min(greatest))
        .peekable();
    symbols.peek()?;
    let mut places = vec![ByteSet::default(); length];
    for symbol in symbols.by_ref().take(MAX_SPELLED) {
        for (place, byte) in places
            .iter_mut()
            .zip(symbol.encode_utf8(&mut [0; 4]).bytes())
        {
            place.insert(byte);
        }
    }
    if symbols.next().is_some() {
        places.fill(ByteSet::BEYOND_ASCII);
    }
    Some(places)
}

/// A bit for each offset at which the next symbol may start. One more stands for all that are out of reach.
type Offsets = u32;
const WITHIN_REACH: Offsets = (1 << Stencil::REACH) - 1;

#[derive(Clone, Debug, Default)]
pub(super) struct Outline {
    sets: [ByteSet; Stencil::REACH],
    /// Where a match may end.
    ends: Offsets,
    visits: usize,
}

impl Outline {
    /// Adds the matches of these factors in a row.
    pub fn add(&mut self, factors: &[&Ast]) {
        self.ends |= factors
            .iter()
            .fold(1, |offsets, factor| self.read(factor, offsets));
    }

    /// Adds matches of which nothing is known.
    pub fn add_anything(&mut self) {
        self.ends |= self.give_up(1);
    }

    /// The sets that every match is long enough for. Perhaps only those that are not empty count.
    pub fn sets(&self, takes_empty: bool) -> &[ByteSet] {
        let length = (self.ends.trailing_zeros() as usize).min(Stencil::REACH);
        &self.sets[..length.max(usize::from(!takes_empty))]
    }

    /// The bytes in every match of the tree, if that is one number and within reach.
    pub fn width(tree: &Ast) -> Option<usize> {
        let ends = Self::default().read(tree, 1);
        (ends.is_power_of_two() && ends & WITHIN_REACH != 0).then(|| ends.trailing_zeros() as usize)
    }

    fn give_up(&mut self, offsets: Offsets) -> Offsets {
        self.sets[offsets.trailing_zeros() as usize..].fill(ByteSet::ALL);
        Offsets::MAX << offsets.trailing_zeros()
    }

    fn read(&mut self, tree: &Ast, offsets: Offsets) -> Offsets {
        self.visits += 1;
        if offsets & WITHIN_REACH == 0 {
            return offsets;
        } else if self.visits > MAX_VISITS {
            return self.give_up(offsets);
        }
        let children = tree.children().iter();
        match &tree.kind {
            Kind::Empty | Kind::Keep | Kind::Assertion(_) | Kind::Look(..) => offsets,
            Kind::Nothing => 0,
            Kind::Concat(_) | Kind::Group(..) | Kind::Atomic(..) => {
                children.fold(offsets, |offsets, factor| self.read(factor, offsets))
            }
            Kind::Union(_) => children.fold(0, |ends, branch| ends | self.read(branch, offsets)),
            Kind::Repeat(operand, repeat, _) => self.read_repeat(operand, *repeat, offsets),
            Kind::Symbol { .. } | Kind::Class(_) => {
                self.read_symbol(&tree.symbols().unwrap_or_default(), offsets)
            }
        }
    }

    fn read_repeat(
        &mut self,
        operand: &Ast,
        Repeat { min, max }: Repeat,
        mut offsets: Offsets,
    ) -> Offsets {
        for pass in 0..max.unwrap_or(u32::MAX) {
            let after = self.read(operand, offsets) | if pass < min { 0 } else { offsets };
            if std::mem::replace(&mut offsets, after) == after {
                break;
            }
        }
        offsets
    }

    fn read_symbol(&mut self, set: &CharSet, offsets: Offsets) -> Offsets {
        let mut ends = offsets & !WITHIN_REACH;
        for length in 1..=char::MAX_LEN_UTF8 {
            let mut places = spell(set, length);
            // It also stands for up to three bytes that are not UTF-8.
            if length < char::MAX_LEN_UTF8 && set.contains(REPLACEMENT_CHARACTER) {
                for place in places.get_or_insert_with(|| vec![ByteSet::default(); length]) {
                    place.add(&ByteSet::BEYOND_ASCII);
                }
            }
            let Some(places) = places else { continue };
            for offset in (0..Stencil::REACH).filter(|offset| offsets >> offset & 1 == 1) {
                for (set, place) in self.sets[offset..].iter_mut().zip(&places) {
                    set.add(place);
                }
                ends |= 1 << (offset + length).min(Stencil::REACH);
            }
        }
        ends
    }
}
