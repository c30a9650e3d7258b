//! The set of a move, cut into pieces whose symbols are all alike to whatever watches them.

use rustc_hash::FxHashMap;

use crate::charset::{CharSet, SetId, SetTable, unicode};

pub(super) struct Pieces {
    /// The sets of the NFA under their own numbers, and then all that is made of them.
    sets: SetTable,
    word: Option<SetId>,
    /// Of a set, the symbols within another and those outside it, unless there are none.
    halves: FxHashMap<(SetId, SetId), [Option<SetId>; 2]>,
    unions: FxHashMap<Vec<SetId>, SetId>,
    /// How many sets and ranges have been handled, since that was last taken.
    pub work: usize,
}

impl Pieces {
    /// The sets must differ.
    pub fn new(sets: &[CharSet]) -> Self {
        let mut table = SetTable::default();
        for set in sets {
            table.intern(set);
        }
        Self {
            sets: table,
            word: None,
            halves: FxHashMap::default(),
            unions: FxHashMap::default(),
            work: 0,
        }
    }

    pub fn get(&self, id: SetId) -> &CharSet {
        self.sets.get(id)
    }

    pub fn word(&mut self) -> SetId {
        *self
            .word
            .get_or_insert_with(|| self.sets.intern(unicode::word()))
    }

    /// No piece lies partly within one of the `others`.
    pub fn cut(&mut self, set: SetId, others: &[SetId]) -> Vec<SetId> {
        let mut pieces = vec![set];
        if self.get(set).only().is_none() {
            for &other in others {
                self.work += pieces.len();
                let halves = pieces.iter().flat_map(|&piece| self.halves(piece, other));
                pieces = halves.flatten().collect();
            }
        }
        pieces
    }

    fn halves(&mut self, set: SetId, other: SetId) -> [Option<SetId>; 2] {
        *self.halves.entry((set, other)).or_insert_with(|| {
            let (set, other) = (self.sets.get(set), self.sets.get(other));
            self.work += set.ranges().len() + other.ranges().len();
            [set.intersection(other), set.difference(other)]
                .map(|half| (!half.is_empty()).then(|| self.sets.intern(&half)))
        })
    }

    pub fn union(&mut self, pieces: Vec<SetId>) -> SetId {
        if let [only] = pieces[..] {
            return only;
        }
        *self.unions.entry(pieces).or_insert_with_key(|pieces| {
            let sets = pieces.iter().map(|&piece| self.sets.get(piece));
            self.work += sets.clone().map(|set| set.ranges().len()).sum::<usize>();
            let union = CharSet::union_of(sets);
            self.sets.intern(&union)
        })
    }
}
