//! Where the matches lie in a line, in time linear in its length.
//!
//! One backward pass marks every place where a match starts. From the first such place a forward
//! pass finds the match's end, and so on. That can overrun: to learn that a match is the longest it
//! may read to the end of the line, again and again. So overruns have a budget, and when it is spent
//! the NFA is run backwards once, with each of its states carrying the best end it could reach.

use std::ops::Range;
use std::sync::Arc;

use super::idle::Wakers;
use crate::charset::utf8;
use crate::dfa::LazyDfa;
use crate::kernels::Bitmap;
use crate::limits::{Budget, LimitError, Size};
use crate::nfa::{Query, Reads, StateId, compile};
use crate::pattern::{Need, Patterns};
use crate::syntax::Neighbours;
use crate::tuning::Tuning;

/// A shorter line may be read again as much as one of this length.
const SHORT_LINE: usize = 32;

/// Which of the non-empty matches from one place is taken.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Preference {
    #[default]
    Longest,
    Shortest,
}

/// What all threads share of a `SpanFinder`.
#[derive(Clone, Debug)]
pub(crate) struct Finders {
    /// Reads a match from its start.
    forward: Arc<Query>,
    /// Reads the line backwards from its end, and accepts where a match starts.
    backward: Arc<Query>,
    preference: Preference,
    tuning: Tuning,
}

impl Finders {
    /// `patterns` must keep `Need::Matches`.
    pub fn new(
        mut patterns: Patterns,
        preference: Preference,
        memory: Size,
        tuning: Tuning,
    ) -> Result<Self, LimitError> {
        debug_assert!(patterns.setting.need <= Need::Matches);
        let universe = patterns.setting.line_end.universe();
        let budget = Budget::new(memory);
        let query = |patterns: &Patterns, reads: Reads| {
            let nfa = compile(patterns, reads, &budget, &tuning)?;
            Ok(Arc::new(Query::union(vec![nfa], &universe)))
        };
        let forward = query(&patterns, Reads::Match)?;
        patterns.mirror();
        let backward = query(&patterns, Reads::ThroughMatch)?;
        Ok(Self {
            forward,
            backward,
            preference,
            tuning,
        })
    }
}

#[derive(Debug)]
pub(crate) struct SpanFinder {
    forward: LazyDfa,
    backward: LazyDfa,
    preference: Preference,
    /// Whether the symbol before a match may matter.
    looks_behind: bool,
    wakers: Option<Wakers>,
    starts: Bitmap,
    max_rereads: usize,
}

#[inline]
fn before(line: &[u8], at: usize) -> Neighbours {
    if at == 0 {
        Neighbours::EDGE
    } else {
        Neighbours::of(utf8::last_symbol(&line[..at]).0)
    }
}

#[inline]
fn after(line: &[u8], at: usize) -> Neighbours {
    if at == line.len() {
        Neighbours::EDGE
    } else {
        Neighbours::of(utf8::first_symbol(&line[at..]).0)
    }
}

#[inline]
fn allows(allowed: Neighbours, neighbour: impl FnOnce() -> Neighbours) -> bool {
    allowed != Neighbours::NONE && (allowed == Neighbours::ANY || allowed.meets(neighbour()))
}

#[inline]
fn depends_on_neighbour(allowed: Neighbours) -> bool {
    (1..Neighbours::ANY.0).contains(&allowed.0)
}

impl SpanFinder {
    pub fn new(
        Finders {
            forward,
            backward,
            preference,
            tuning,
        }: Finders,
    ) -> Self {
        let looks_behind = forward
            .nfa
            .starts
            .iter()
            .any(|&(_, before)| before != Neighbours::ANY);
        let mut backward = LazyDfa::new(backward, &tuning);
        let wakers = Wakers::of(&mut backward);
        Self {
            forward: LazyDfa::new(forward, &tuning),
            backward,
            preference,
            looks_behind,
            wakers,
            starts: Bitmap::default(),
            max_rereads: tuning.max_rereads,
        }
    }

    /// Reports the leftmost non-empty matches that do not overlap, from left to right.
    pub fn find(&mut self, line: &[u8], mut found: impl FnMut(Range<usize>)) {
        let mut overrun_budget = self.max_rereads * (line.len() + SHORT_LINE);
        self.mark_starts(line);
        let mut from = 0;
        while let Some(start) = self.starts.next(from) {
            let (end, reached) = self.match_from(line, start);
            let Some(budget) = overrun_budget.checked_sub(reached - end) else {
                return self.find_by_simulation(line, start, found);
            };
            overrun_budget = budget;
            if end > start {
                found(start..end);
            }
            from = end.max(start + 1);
        }
    }

    #[inline(never)]
    fn mark_starts(&mut self, line: &[u8]) {
        self.starts.reset(line.len());
        let (mut state, mut at) = (self.backward.start(Neighbours::EDGE), line.len());
        while at > 0 && !state.is_dead() {
            let rest = self
                .wakers
                .as_ref()
                .map(|_| self.backward.start(Neighbours::OTHER));
            // The marks of one word are gathered without a branch, which could not be predicted.
            let (mut marks, word) = (0, (at - 1) / 64);
            let (reached, steps) =
                self.backward
                    .glide(state, line[64 * word..at].iter().rev(), |next| {
                        let allowed = next.verdict().accepts_before;
                        marks = marks << 1 | u64::from(allowed == Neighbours::ANY);
                        !depends_on_neighbour(allowed) && Some(next) != rest
                    });
            (state, at) = (reached, at - steps);
            self.starts.words[word] |= marks << (at % 64);
            if steps == 0 {
                let (symbol, length) = utf8::last_symbol(&line[..at]);
                (state, at) = (self.backward.step(state, symbol), at - length);
            }
            // That step may have emptied the cache and voided `rest`, so it is not used below.
            if allows(state.verdict().accepts_before, || before(line, at)) {
                self.starts.set(at);
            } else if let Some(wakers) = &self.wakers
                && state.verdict().accepts_before == Neighbours::NONE
                && state == self.backward.start(Neighbours::OTHER)
            {
                at = wakers.skip_back(&line[..at]);
            }
        }
    }

    /// The end of the match at `start`, or `start` if it is empty, and how far the line was read.
    fn match_from(&mut self, line: &[u8], start: usize) -> (usize, usize) {
        let mut state = self.forward.start(if self.looks_behind {
            before(line, start)
        } else {
            Neighbours::EDGE
        });
        let (mut at, mut end, wants_longest) =
            (start, start, self.preference == Preference::Longest);
        while at < line.len() && !state.is_dead() && (wants_longest || end == start) {
            let steps;
            (state, steps) = self.forward.glide(state, line[at..].iter(), |next| {
                let allowed = next.verdict().accepts_before;
                at += 1;
                end = std::hint::select_unpredictable(allowed == Neighbours::ANY, at, end);
                !next.is_dead() && !depends_on_neighbour(allowed) && (wants_longest || end == start)
            });
            if steps == 0 {
                let (symbol, length) = utf8::first_symbol(&line[at..]);
                (state, at) = (self.forward.step(state, symbol), at + length);
            }
            if allows(state.verdict().accepts_before, || after(line, at)) {
                end = at;
            }
        }
        (end, at)
    }

    /// Finds the matches from `from` on. Of the threads that reach a state only the first is kept,
    /// so they are ordered by how much their ends are preferred.
    fn find_by_simulation(&self, line: &[u8], from: usize, mut found: impl FnMut(Range<usize>)) {
        let Query { nfa, alphabet, .. } = &**self.forward.query();
        let backwards = self.forward.query().backwards();
        let finals: Vec<StateId> = nfa
            .states()
            .filter(|&state| nfa.finals[state as usize] != Neighbours::NONE)
            .collect();
        let mut met_at = vec![usize::MAX; nfa.len()];
        let (mut threads, mut roots, mut pending) =
            (Vec::<(StateId, usize)>::new(), Vec::new(), Vec::new());
        let mut ends = vec![0; line.len() - from];
        let mut at = line.len();
        while at > from {
            let (symbol, length) = utf8::last_symbol(&line[..at]);
            let fresh = finals
                .iter()
                .filter(|&&state| nfa.finals[state as usize].meets(after(line, at)))
                .map(|&state| (state, at));
            match self.preference {
                Preference::Longest => roots.extend(fresh),
                Preference::Shortest => drop(roots.splice(..0, fresh)),
            }
            let mut close =
                |roots: &[(StateId, usize)], stamp: usize, threads: &mut Vec<(StateId, usize)>| {
                    threads.clear();
                    for &(root, end) in roots {
                        pending.push(root);
                        while let Some(state) = pending.pop() {
                            if std::mem::replace(&mut met_at[state as usize], stamp) != stamp {
                                threads.push((state, end));
                                pending.extend(backwards.empty_moves(state));
                            }
                        }
                    }
                };
            close(&roots, 2 * at, &mut threads);
            let class = alphabet.class_of(symbol);
            roots.clear();
            for &(state, end) in &threads {
                roots.extend(
                    backwards
                        .symbol_moves(state)
                        .filter(|&(set, _)| alphabet.contains(set, class))
                        .map(|(_, to)| (to, end)),
                );
            }
            at -= length;
            close(&roots, 2 * at + 1, &mut threads);
            let is_start = |state: StateId| {
                nfa.starts
                    .iter()
                    .any(|start| start.0 == state && start.1.meets(before(line, at)))
            };
            ends[at - from] = threads
                .iter()
                .find(|thread| is_start(thread.0))
                .map_or(0, |thread| thread.1);
        }
        while let Some(start) = (at..line.len()).find(|&start| ends[start - from] > 0) {
            at = ends[start - from];
            found(start..at);
        }
    }
}
