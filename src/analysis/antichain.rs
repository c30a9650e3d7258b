//! The nodes that the search for a witness has met, kept so that those which are hopeless can be told: the
//! antichains of De Wulf, Doyen, Henzinger and Raskin.

use rustc_hash::FxHashMap;

use crate::charset::ClassId;
use crate::dfa::Determinizer;
use crate::nfa::{StateId, SubsetId};

/// Pruning only saves work, so a long list of subsets need not be read to its start.
const SUBSETS_TRIED: usize = 16;

pub(super) type TupleId = u32;

#[derive(Clone, Copy)]
pub(super) struct Node {
    pub tuple: TupleId,
    pub subset: SubsetId,
    pub depth: u32,
    /// The index of the node before, and the class read since.
    pub source: Option<(u32, ClassId)>,
}

#[derive(Default)]
pub(super) struct Antichain {
    depths: FxHashMap<(TupleId, SubsetId), u32>,
    /// Each subset is filed under one of its members, which any larger subset has too.
    by_member: FxHashMap<(TupleId, StateId), Vec<(SubsetId, u32)>>,
}

impl Antichain {
    pub fn len(&self) -> usize {
        self.depths.len()
    }

    pub fn insert(&mut self, node: Node, subsets: &Determinizer) {
        let Node {
            tuple,
            subset,
            depth,
            ..
        } = node;
        self.depths.insert((tuple, subset), depth);
        let crowd = |member: &&StateId| self.by_member.get(&(tuple, **member)).map_or(0, Vec::len);
        if let Some(&member) = subsets.subset(subset).iter().rev().min_by_key(crowd) {
            self.by_member
                .entry((tuple, member))
                .or_default()
                .push((subset, depth));
        }
    }

    pub fn covers(&self, node: Node, subsets: &Determinizer, steps: &mut usize) -> bool {
        let Node {
            tuple,
            subset,
            depth,
            ..
        } = node;
        if [subset, Determinizer::DEAD].iter().any(|&known| {
            self.depths
                .get(&(tuple, known))
                .is_some_and(|&since| since <= depth)
        }) {
            return true;
        }
        let members = subsets.subset(subset);
        *steps += 4 * members.len();
        let lists = members
            .iter()
            .filter_map(|&member| self.by_member.get(&(tuple, member)));
        lists
            .flat_map(|list| list.iter().rev().take(SUBSETS_TRIED))
            .any(|&(known, since)| {
                let (smaller, mut larger) = (subsets.subset(known), members.iter());
                *steps += 4 + members.len() / 2;
                since <= depth
                    && smaller.len() < members.len()
                    && smaller
                        .iter()
                        .all(|state| larger.find(|&other| other >= state) == Some(state))
            })
    }
}
