//! A set of Unicode scalar values, kept as sorted ranges that neither touch nor overlap.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

/// Cheap to clone: `\w` has some 800 ranges and may stand in a list thousands of times.
#[derive(Clone, Debug, Default, PartialOrd, Ord)]
pub(crate) struct CharSet {
    ranges: Arc<[(char, char)]>,
}

pub(super) fn successor(symbol: char) -> Option<char> {
    (symbol..=char::MAX).nth(1)
}

pub(super) fn predecessor(symbol: char) -> Option<char> {
    ('\0'..symbol).next_back()
}

impl CharSet {
    pub fn all() -> Self {
        Self::range('\0', char::MAX)
    }

    pub fn single(symbol: char) -> Self {
        Self::range(symbol, symbol)
    }

    pub fn range(first: char, last: char) -> Self {
        Self {
            ranges: Arc::new([(first, last)]),
        }
    }

    pub fn from_ranges(ranges: impl IntoIterator<Item = (char, char)>) -> Self {
        let mut ranges: Vec<_> = ranges.into_iter().collect();
        ranges.sort();
        ranges.dedup_by(|next, kept| {
            let joins = successor(kept.1).is_none_or(|after| next.0 <= after);
            if joins {
                kept.1 = kept.1.max(next.1);
            }
            joins
        });
        Self {
            ranges: ranges.into(),
        }
    }

    pub fn union_of<'a>(sets: impl IntoIterator<Item = &'a CharSet>) -> Self {
        Self::from_ranges(sets.into_iter().flat_map(|set| set.ranges.iter().copied()))
    }

    pub fn ranges(&self) -> &[(char, char)] {
        &self.ranges
    }

    pub fn symbols(&self) -> impl Iterator<Item = char> + '_ {
        self.ranges.iter().flat_map(|&(first, last)| first..=last)
    }

    pub fn is_empty(&self) -> bool {
        self.ranges.is_empty()
    }

    pub fn len(&self) -> usize {
        self.ranges
            .iter()
            .map(|&(first, last)| (first..=last).size_hint().0)
            .sum()
    }

    pub fn first(&self) -> Option<char> {
        self.ranges.first().map(|range| range.0)
    }

    /// The symbol, if the set holds exactly one.
    pub fn only(&self) -> Option<char> {
        match *self.ranges {
            [(first, last)] if first == last => Some(first),
            _ => None,
        }
    }

    pub fn contains(&self, symbol: char) -> bool {
        self.covers(symbol, symbol)
    }

    pub fn covers(&self, first: char, last: char) -> bool {
        let index = self.ranges.partition_point(|range| range.1 < first);
        self.ranges
            .get(index)
            .is_some_and(|range| range.0 <= first && last <= range.1)
    }

    pub fn is_subset(&self, other: &Self) -> bool {
        self.ranges
            .iter()
            .all(|&(first, last)| other.covers(first, last))
    }

    pub fn union(&self, other: &Self) -> Self {
        Self::union_of([self, other])
    }

    pub fn complement(&self) -> Self {
        let mut gaps = Vec::with_capacity(self.ranges.len() + 1);
        let mut from = Some('\0');
        for &(first, last) in self.ranges.iter() {
            gaps.extend(from.zip(predecessor(first)));
            from = successor(last);
        }
        gaps.extend(from.map(|from| (from, char::MAX)));
        Self {
            ranges: gaps.into(),
        }
    }

    pub fn intersection(&self, other: &Self) -> Self {
        let mut common = Vec::new();
        for &(first, last) in self.ranges.iter() {
            let from = other.ranges.partition_point(|range| range.1 < first);
            let overlapping = other.ranges[from..]
                .iter()
                .take_while(|range| range.0 <= last);
            common.extend(overlapping.map(|range| (range.0.max(first), range.1.min(last))));
        }
        Self {
            ranges: common.into(),
        }
    }

    pub fn difference(&self, other: &Self) -> Self {
        self.intersection(&other.complement())
    }
}

impl FromIterator<char> for CharSet {
    fn from_iter<I: IntoIterator<Item = char>>(symbols: I) -> Self {
        Self::from_ranges(symbols.into_iter().map(|symbol| (symbol, symbol)))
    }
}

impl PartialEq for CharSet {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.ranges, &other.ranges) || self.ranges == other.ranges
    }
}

impl Eq for CharSet {}

impl Hash for CharSet {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.ranges.hash(hasher);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn surrogates_are_no_gap() {
        let set: CharSet = ['\u{D7FF}', '\u{E000}'].into_iter().collect();
        assert_eq!((set.ranges().len(), set.len()), (1, 2));
        assert_eq!(CharSet::all().len(), 0x11_0000 - 0x800);
        assert_eq!(set.complement().union(&set), CharSet::all());
    }

    #[test]
    fn operations_agree_with_membership() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..200 {
            let [a, b]: [CharSet; 2] =
                std::array::from_fn(|_| (0..8).map(|_| rng.char('\0'..='\x10')).collect());
            for symbol in '\0'..='\x12' {
                let (in_a, in_b) = (a.contains(symbol), b.contains(symbol));
                assert_eq!(a.union(&b).contains(symbol), in_a || in_b);
                assert_eq!(a.intersection(&b).contains(symbol), in_a && in_b);
                assert_eq!(a.difference(&b).contains(symbol), in_a && !in_b);
            }
            assert_eq!(a.is_subset(&b), a.difference(&b).is_empty());
        }
    }
}
