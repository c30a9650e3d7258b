//! What may be required of the rest of a line. Each requirement is kept once, in a normal form, so that
//! there are finitely many and equal ones mostly have one number.

use rustc_hash::FxHashSet;

use crate::nfa::{StateId, SubsetTable};
use crate::syntax::Neighbours;

pub(super) type ConditionId = u32;
pub(super) type ThreadsId = u32;

/// A state of a lookaround's body, and the condition that the lookaround within that has put on it.
pub(super) type Thread = [u32; 2];
/// The state of a thread that has read its whole body. It matches if its condition holds.
pub(super) const DONE: StateId = StateId::MAX;

/// A condition on nothing but the kind of the next symbol has the number of that set of kinds.
pub(super) const FALSE: ConditionId = Neighbours::NONE.0 as ConditionId;
pub(super) const TRUE: ConditionId = Neighbours::ANY.0 as ConditionId;
pub(super) const NO_THREADS: ThreadsId = 0;

pub(super) struct Condition {
    pub next: Neighbours,
    /// None of these may match.
    pub forbidden: ThreadsId,
    /// In each of these sets, one must.
    pub required: Vec<ThreadsId>,
}

#[derive(Default)]
pub(super) struct Conditions<'a> {
    /// Those of the bodies. Without them `(?<!#.{0,40})` would remember where each of the last `#` stood.
    originals: &'a [Option<StateId>],
    conditions: SubsetTable,
    thread_sets: SubsetTable,
    /// Whether each condition holds, and whether each set has a match, if the line ends here.
    holds_at_end: Vec<bool>,
    matches_at_end: Vec<bool>,
    /// How many threads have been compared, since that was last taken.
    pub work: usize,
}

impl<'a> Conditions<'a> {
    pub fn new(originals: &'a [Option<StateId>]) -> Self {
        let mut all = Self {
            originals,
            ..Self::default()
        };
        all.set_of(Vec::new());
        for kinds in FALSE..=TRUE {
            all.store(Neighbours(kinds as u8), NO_THREADS, &[]);
        }
        all
    }

    pub fn bytes(&self) -> usize {
        self.conditions.bytes() + self.thread_sets.bytes()
    }

    pub fn has_threads(id: ConditionId) -> bool {
        id > TRUE
    }

    pub fn holds_at_end(&self, id: ConditionId) -> bool {
        self.holds_at_end[id as usize]
    }

    pub fn get(&self, id: ConditionId) -> Condition {
        let stored = self.conditions.get(id);
        Condition {
            next: Neighbours(stored[0] as u8),
            forbidden: stored[1],
            required: stored[2..].to_vec(),
        }
    }

    /// They ascend, so those that are `DONE` come last.
    pub fn threads(&self, id: ThreadsId) -> &[Thread] {
        self.thread_sets.get(id).as_chunks().0
    }

    pub fn set_of(&mut self, mut threads: Vec<Thread>) -> ThreadsId {
        self.work += threads.len();
        threads.sort_unstable();
        threads.dedup();
        // A thread without a condition matches whenever another in its state does.
        let all = threads.clone();
        threads.retain(|&[state, own]| own == TRUE || all.binary_search(&[state, TRUE]).is_err());
        let mut earlier = FxHashSet::default();
        threads.retain(|&[state, own]| {
            (self.original_of(state))
                .is_none_or(|it| !earlier.contains(&[it, TRUE]) && earlier.insert([it, own]))
        });
        let (id, is_new) = self.thread_sets.intern(threads.as_flattened());
        if is_new {
            let matches = |&[state, own]: &Thread| state == DONE && self.holds_at_end(own);
            self.matches_at_end.push(threads.iter().any(matches));
        }
        id
    }

    /// The condition, and that the next symbol be of these `kinds`.
    #[inline]
    pub fn narrowed(&mut self, id: ConditionId, kinds: Neighbours) -> ConditionId {
        if !Self::has_threads(id) {
            return id & ConditionId::from(kinds.0);
        }
        let mut condition = self.get(id);
        condition.next = condition.next & kinds;
        self.intern(condition)
    }

    /// The condition, and that one of the `threads` match, or that none do.
    pub fn with(&mut self, id: ConditionId, threads: ThreadsId, is_negated: bool) -> ConditionId {
        let mut condition = self.get(id);
        if is_negated {
            let both = [self.threads(condition.forbidden), self.threads(threads)].concat();
            condition.forbidden = self.set_of(both);
        } else {
            condition.required.push(threads);
        }
        self.intern(condition)
    }

    pub fn intern(
        &mut self,
        Condition {
            next,
            forbidden,
            mut required,
        }: Condition,
    ) -> ConditionId {
        if next == Neighbours::NONE || self.has_matched(forbidden) {
            return FALSE;
        }
        required.retain(|&set| !self.has_matched(set));
        for set in required.iter_mut().filter(|_| forbidden != NO_THREADS) {
            let allowed = self
                .threads(*set)
                .iter()
                .filter(|&&it| !self.covers(forbidden, it));
            *set = self.set_of(allowed.copied().collect());
        }
        required.sort_unstable();
        required.dedup();
        if required.contains(&NO_THREADS) {
            return FALSE;
        }
        let required = self.strictest(&required);
        let id = self.store(next, forbidden, &required);
        match next {
            Neighbours::EDGE if self.holds_at_end(id) => Neighbours::EDGE.0.into(),
            Neighbours::EDGE => FALSE,
            _ => id,
        }
    }

    /// Without the sets that have a match whenever another has.
    fn strictest(&mut self, sets: &[ThreadsId]) -> Vec<ThreadsId> {
        self.work += sets.len().pow(2);
        let implies = |other: ThreadsId, set: ThreadsId| {
            other != set && self.threads(other).iter().all(|&it| self.covers(set, it))
        };
        let is_needed = |&&set: &&ThreadsId| !sets.iter().any(|&other| implies(other, set));
        sets.iter().filter(is_needed).copied().collect()
    }

    /// Whether the set has a match whenever the thread is one.
    fn covers(&self, set: ThreadsId, [state, condition]: Thread) -> bool {
        let has = |condition| self.threads(set).binary_search(&[state, condition]).is_ok();
        let Some(original) = self.original_of(state) else {
            return has(condition) || has(TRUE);
        };
        let threads = self.threads(set);
        let onwards = &threads[threads.partition_point(|it| it[0] < original)..];
        (onwards.iter().take_while(|it| it[0] <= state)).any(|&[other, own]| {
            self.original_of(other) == Some(original) && (own == condition || own == TRUE)
        })
    }

    fn original_of(&self, state: StateId) -> Option<StateId> {
        *self.originals.get(state as usize)?
    }

    fn has_matched(&self, set: ThreadsId) -> bool {
        self.threads(set).last() == Some(&[DONE, TRUE])
    }

    fn store(
        &mut self,
        next: Neighbours,
        forbidden: ThreadsId,
        required: &[ThreadsId],
    ) -> ConditionId {
        let (id, is_new) =
            (self.conditions).intern(&[&[next.0.into(), forbidden], required].concat());
        if is_new {
            let matches = |set: &ThreadsId| self.matches_at_end[*set as usize];
            let holds = next.meets(Neighbours::EDGE)
                && !matches(&forbidden)
                && required.iter().all(matches);
            self.holds_at_end.push(holds);
        }
        id
    }
}
