//! The classes of an alphabet: symbols that no set of an automaton tells apart share a class, so
//! a table needs a column for each class instead of one for each of a million symbols.

use std::ops::Range;
use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use super::set::{predecessor, successor};
use super::{CharSet, Universe};

pub(crate) type ClassId = u32;
pub(crate) type SetId = u32;

/// The symbols of one and two bytes.
const LOW_SYMBOLS: usize = 0x800;

/// Distinct sets, numbered in the order they came.
#[derive(Clone, Debug, Default)]
pub(crate) struct SetTable {
    sets: Vec<CharSet>,
    ids: FxHashMap<CharSet, SetId>,
    /// By the address of its ranges, the id of each set in `sets`. A count may ask for `\w` a million
    /// times, and hashing its ranges each time would take longer than all else.
    ids_by_address: FxHashMap<usize, SetId>,
}

impl SetTable {
    pub fn intern(&mut self, set: &CharSet) -> SetId {
        let address = set.ranges().as_ptr().addr();
        if let Some(&id) = self
            .ids_by_address
            .get(&address)
            .or_else(|| self.ids.get(set))
        {
            return id;
        }
        let id = self.sets.len() as SetId;
        self.sets.push(set.clone());
        self.ids.insert(set.clone(), id);
        self.ids_by_address.insert(address, id);
        id
    }

    pub fn get(&self, id: SetId) -> &CharSet {
        &self.sets[id as usize]
    }

    pub fn into_sets(self) -> Vec<CharSet> {
        self.sets
    }
}

/// Classes are numbered by their least symbol. Together they are the universe.
#[derive(Clone, Debug)]
pub(crate) struct Alphabet {
    universe: Universe,
    /// The first symbol of each interval that no set begins or ends within, and its class.
    starts: Vec<char>,
    interval_classes: Vec<ClassId>,
    /// The classes of the low symbols, which need no search.
    low_classes: Vec<ClassId>,
    classes: Vec<CharSet>,
    sets: Vec<Members>,
}

/// The classes that make up one set.
#[derive(Clone, Debug)]
struct Members {
    set: CharSet,
    first_64: u64,
    all: OnceLock<Box<[ClassId]>>,
}

impl Alphabet {
    pub fn new(sets: &[CharSet], universe: &Universe) -> Self {
        let splitters = || sets.iter().chain([universe.outside()]);
        let edges = splitters()
            .flat_map(|set| set.ranges())
            .flat_map(|range| [Some(range.0), successor(range.1)]);
        let mut starts: Vec<char> = edges.flatten().chain(['\0']).collect();
        starts.sort_unstable();
        starts.dedup();

        let groups = refine(&starts, splitters());
        let mut numbers = FxHashMap::default();
        let mut ranges: Vec<Vec<(char, char)>> = Vec::new();
        let mut interval_classes = vec![0; starts.len()];
        for index in intervals(&starts, universe.symbols()).flatten() {
            let first = starts[index];
            let class = *numbers.entry(groups[index]).or_insert(ranges.len());
            ranges.resize(ranges.len().max(class + 1), Vec::new());
            let last = starts.get(index + 1).and_then(|&next| predecessor(next));
            ranges[class].push((first, last.unwrap_or(char::MAX)));
            interval_classes[index] = class as ClassId;
        }
        for outside in intervals(&starts, universe.outside()) {
            interval_classes[outside].fill(ranges.len() as ClassId);
        }

        let mut low_classes = Vec::with_capacity(LOW_SYMBOLS);
        for (index, &class) in interval_classes.iter().enumerate() {
            low_classes.resize(
                starts
                    .get(index + 1)
                    .map_or(LOW_SYMBOLS, |&next| (next as usize).min(LOW_SYMBOLS)),
                class,
            );
        }
        let members = |set: &CharSet| {
            let inside = ranges
                .iter()
                .take(64)
                .enumerate()
                .filter(|(_, class)| set.contains(class[0].0));
            Members {
                set: set.clone(),
                first_64: inside.map(|(class, _)| 1 << class).sum(),
                all: OnceLock::new(),
            }
        };
        let sets = sets.iter().map(members).collect();
        let classes = ranges.into_iter().map(CharSet::from_ranges).collect();
        Self {
            universe: universe.clone(),
            starts,
            interval_classes,
            low_classes,
            classes,
            sets,
        }
    }

    pub fn universe(&self) -> &Universe {
        &self.universe
    }

    pub fn len(&self) -> usize {
        self.classes.len()
    }

    pub fn ids(&self) -> Range<ClassId> {
        0..self.len() as ClassId
    }

    /// Outside the universe this is `len()`, which no set contains.
    #[inline]
    pub fn class_of(&self, symbol: char) -> ClassId {
        match self.low_classes.get(symbol as usize) {
            Some(&class) => class,
            None => self.interval_classes[interval_of(&self.starts, symbol)],
        }
    }

    /// The class of `first..=last`, if they lie in one interval.
    pub(super) fn class_of_range(&self, first: char, last: char) -> Option<ClassId> {
        let interval = interval_of(&self.starts, first);
        self.starts
            .get(interval + 1)
            .is_none_or(|&next| last < next)
            .then(|| self.interval_classes[interval])
    }

    /// Fills `out` with the classes of the symbols from `first` on, which must have no surrogate between.
    pub(super) fn classes_from(&self, first: char, out: &mut [ClassId]) {
        let (mut interval, mut filled) = (interval_of(&self.starts, first), 0);
        while filled < out.len() {
            let end = self.starts.get(interval + 1).map_or(out.len(), |&next| {
                out.len().min(next as usize - first as usize)
            });
            out[filled..end].fill(self.interval_classes[interval]);
            (interval, filled) = (interval + 1, end);
        }
    }

    pub fn symbols(&self, class: ClassId) -> &CharSet {
        &self.classes[class as usize]
    }

    pub fn union(&self, classes: &[ClassId]) -> CharSet {
        CharSet::union_of(classes.iter().map(|&class| self.symbols(class)))
    }

    #[inline]
    pub fn contains(&self, set: SetId, class: ClassId) -> bool {
        let members = &self.sets[set as usize];
        if class < 64 {
            return members.first_64 >> class & 1 == 1;
        }
        self.classes
            .get(class as usize)
            .and_then(CharSet::first)
            .is_some_and(|symbol| members.set.contains(symbol))
    }

    /// The classes of a set, ascending.
    #[inline]
    pub fn classes_in(&self, set: SetId) -> &[ClassId] {
        let members = &self.sets[set as usize];
        members.all.get_or_init(|| {
            let classes = intervals(&self.starts, &members.set)
                .flatten()
                .map(|index| self.interval_classes[index]);
            let mut classes: Vec<_> = classes.filter(|class| self.ids().contains(class)).collect();
            classes.sort_unstable();
            classes.dedup();
            classes.into()
        })
    }
}

fn interval_of(starts: &[char], symbol: char) -> usize {
    starts.partition_point(|&start| start <= symbol) - 1
}

/// The intervals of each range of `set`.
fn intervals<'a>(starts: &'a [char], set: &'a CharSet) -> impl Iterator<Item = Range<usize>> + 'a {
    set.ranges()
        .iter()
        .map(|range| interval_of(starts, range.0)..interval_of(starts, range.1) + 1)
}

/// Numbers the intervals so that two share a number when every set treats them alike.
fn refine<'a>(starts: &[char], sets: impl Iterator<Item = &'a CharSet>) -> Vec<usize> {
    let mut groups = vec![0; starts.len()];
    // For each group, the last set that split it and the group that it split off.
    let mut splits: Vec<Option<(usize, usize)>> = vec![None];
    for (number, set) in sets.enumerate() {
        // A set and its complement split alike, so walk the smaller.
        let mut smaller = Vec::from_iter(intervals(starts, set));
        if 2 * smaller.iter().map(Range::len).sum::<usize>() > starts.len() {
            smaller = intervals(starts, &set.complement()).collect();
        }
        for index in smaller.into_iter().flatten() {
            let group = &mut groups[index];
            *group = match splits[*group] {
                Some((splitter, part)) if splitter == number => part,
                _ => {
                    splits[*group] = Some((number, splits.len()));
                    splits.push(None);
                    splits.len() - 1
                }
            };
        }
    }
    groups
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn classes_agree_with_their_sets_however_many_there_are() {
        let mut rng = fastrand::Rng::with_seed(1);
        // They lie on both sides of `LOW_SYMBOLS`, and make more classes than a word has bits.
        let symbols = '\u{7B0}'..='\u{850}';
        for set_count in [1, 3, 12, 40] {
            let mut random_set =
                |size| CharSet::from_iter((0..size).map(|_| rng.char(symbols.clone())));
            let universe = Universe::of(random_set(10).complement());
            let sets =
                Vec::from_iter((0..set_count).map(|index| random_set(10 + 60 * (index % 4))));
            let alphabet = Alphabet::new(&sets, &universe);
            for symbol in symbols.clone() {
                let class = alphabet.class_of(symbol);
                for (id, set) in (0..).zip(&sets) {
                    let is_inside = set.contains(symbol) && universe.symbols().contains(symbol);
                    assert_eq!(alphabet.contains(id, class), is_inside);
                    assert_eq!(alphabet.classes_in(id).contains(&class), is_inside);
                }
            }
        }
    }
}
