//! The ε-NFA itself.

use std::ops::Range;

use crate::charset::{CharSet, SetId, SetTable, Universe};
use crate::limits::LEAST_CACHE;
use crate::pattern::{Arrow, Diagram, Node, RuleId};
use crate::syntax::{Assertion, Span};
use crate::tuning::Tuning;

/// What a limit calls it.
pub(crate) const WHAT: &str = "the NFA";

pub(crate) type StateId = u32;
/// The number of the body of a lookaround.
pub(crate) type LookId = u32;

/// What a move reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum On {
    Nothing,
    Assertion(Assertion),
    Look { id: LookId, is_negated: bool },
    Symbols(SetId),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Move {
    pub on: On,
    pub to: StateId,
    /// The position of the leaf that Thompson's construction made this move from, else 0.
    pub position: u32,
}

impl Move {
    /// One that stands for no position.
    pub(super) fn new(on: On, to: StateId) -> Self {
        Self {
            on,
            to,
            position: 0,
        }
    }
}

/// What a run learns by entering a state, as in Laurikari's tagged NFA.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Tag {
    /// The group with this number starts here.
    Open(u32),
    Close(u32),
    /// The match is reported from here on.
    Keep,
    /// This rule has matched.
    Rule(RuleId),
    /// One pass of a loop starts here.
    PassStart,
    PassEnd,
    /// The match is over. The one move from here leads to the states that read the rest of the line.
    MatchEnd,
}

/// Where a position was written: in which rule, and where in its text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Site {
    pub rule: RuleId,
    pub span: Span,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Nfa {
    /// The moves of state `n` are `moves[offsets[n]..offsets[n + 1]]`.
    offsets: Vec<u32>,
    moves: Vec<Move>,
    pub starts: Vec<StateId>,
    /// For each state, whether a line may end in it.
    pub finals: Vec<bool>,
    /// Whether they must stay as they are, since the NFA is shown with its assertions resolved.
    pub(super) keeps_finals: bool,
    pub sets: Vec<CharSet>,
    /// The site of position 1, 2, and so on.
    pub sites: Vec<Site>,
    /// By state, and within one in the order that they are crossed.
    pub(super) tags: Vec<(StateId, Tag)>,
}

impl Nfa {
    /// Each state keeps its moves in the order given.
    pub(super) fn new(
        edges: &[(StateId, Move)],
        starts: Vec<StateId>,
        finals: Vec<bool>,
        sets: Vec<CharSet>,
    ) -> Self {
        let mut offsets = vec![0; finals.len() + 1];
        for &(from, _) in edges {
            offsets[from as usize] += 1;
        }
        for state in 1..offsets.len() {
            offsets[state] += offsets[state - 1];
        }
        let mut moves = vec![Move::new(On::Nothing, 0); edges.len()];
        for &(from, step) in edges.iter().rev() {
            offsets[from as usize] -= 1;
            moves[offsets[from as usize] as usize] = step;
        }
        Self {
            keeps_finals: false,
            offsets,
            moves,
            starts,
            finals,
            sets,
            sites: Vec::new(),
            tags: Vec::new(),
        }
    }

    /// Those of one state must be in the order that they are crossed.
    pub(super) fn with_tags(mut self, mut tags: Vec<(StateId, Tag)>) -> Self {
        tags.sort_by_key(|&(state, _)| state);
        self.tags = tags;
        self
    }

    pub fn len(&self) -> usize {
        self.finals.len()
    }

    /// What a lazily built DFA of it may hold. The working set of a list grows with the list.
    pub fn cache_bytes(&self, tuning: &Tuning) -> usize {
        const BYTES_PER_STATE: usize = 1 << 10;
        (LEAST_CACHE + BYTES_PER_STATE * self.len()).min(tuning.max_cache_bytes)
    }

    pub fn states(&self) -> Range<StateId> {
        0..self.len() as StateId
    }

    #[inline]
    pub fn moves(&self, state: StateId) -> &[Move] {
        &self.moves
            [self.offsets[state as usize] as usize..self.offsets[state as usize + 1] as usize]
    }

    #[inline]
    pub fn symbol_moves(&self, state: StateId) -> impl Iterator<Item = (SetId, StateId)> + '_ {
        self.moves(state).iter().filter_map(|step| match step.on {
            On::Symbols(set) => Some((set, step.to)),
            _ => None,
        })
    }

    #[inline]
    pub fn empty_moves(&self, state: StateId) -> impl DoubleEndedIterator<Item = StateId> + '_ {
        self.moves(state)
            .iter()
            .filter(|step| step.on == On::Nothing)
            .map(|step| step.to)
    }

    pub fn tags(&self, state: StateId) -> impl Iterator<Item = Tag> + '_ {
        let first = self.tags.partition_point(|&(tagged, _)| tagged < state);
        let own = self.tags[first..]
            .iter()
            .take_while(move |tag| tag.0 == state);
        own.map(|&(_, tag)| tag)
    }

    pub fn starts_pass(&self, state: StateId) -> bool {
        self.tags(state).any(|tag| tag == Tag::PassStart)
    }

    pub fn states_with(&self, tag: Tag) -> impl Iterator<Item = StateId> + '_ {
        let tagged = self.tags.iter().filter(move |it| it.1 == tag);
        tagged.map(|&(state, _)| state)
    }

    pub fn edges(&self) -> impl Iterator<Item = (StateId, Move)> + '_ {
        self.states()
            .flat_map(|from| self.moves(from).iter().map(move |&step| (from, step)))
    }

    #[inline]
    pub fn is_final(&self, state: StateId) -> bool {
        self.finals[state as usize]
    }

    pub fn assertions(&self) -> impl Iterator<Item = Assertion> + '_ {
        self.moves.iter().filter_map(|step| match step.on {
            On::Assertion(assertion) => Some(assertion),
            _ => None,
        })
    }

    /// The automata as one, each with the states after those of the one before.
    pub fn side_by_side(mut parts: Vec<Nfa>) -> Self {
        if parts.len() == 1 {
            return parts.remove(0);
        }
        let mut sets = SetTable::default();
        let mut all = Self {
            offsets: vec![0],
            ..Self::default()
        };
        for part in parts {
            let (first_state, first_move) = (all.len() as StateId, all.moves.len() as u32);
            let set_ids: Vec<SetId> = part.sets.iter().map(|set| sets.intern(set)).collect();
            all.offsets
                .extend(part.offsets[1..].iter().map(|offset| first_move + offset));
            all.moves.extend(part.moves.iter().map(|step| {
                let on = if let On::Symbols(set) = step.on {
                    On::Symbols(set_ids[set as usize])
                } else {
                    step.on
                };
                Move::new(on, first_state + step.to)
            }));
            all.starts
                .extend(part.starts.iter().map(|&state| first_state + state));
            all.tags.extend(
                part.tags
                    .iter()
                    .map(|&(state, tag)| (first_state + state, tag)),
            );
            all.finals.extend(part.finals);
        }
        Self {
            sets: sets.into_sets(),
            ..all
        }
    }

    /// It must have no assertions.
    pub fn diagram(&self, name: impl Fn(StateId) -> String) -> Diagram {
        let node = |state| Node {
            name: name(state),
            is_final: self.is_final(state),
            ..Node::default()
        };
        let arrow = |(from, Move { on, to, .. })| Arrow {
            from,
            label: match on {
                On::Symbols(set) => Some(set),
                _ => None,
            },
            to,
        };
        let mut diagram = Diagram {
            nodes: self.states().map(node).collect(),
            arrows: self.edges().map(arrow).collect(),
            sets: self.sets.clone(),
        };
        for &start in &self.starts {
            diagram.nodes[start as usize].is_start = true;
        }
        diagram.sort_arrows();
        diagram
    }

    /// Every move turned round; start and final states stay as they are.
    pub fn backwards(&self) -> Self {
        let edges: Vec<_> = self
            .edges()
            .map(|(from, step)| (step.to, Move { to: from, ..step }))
            .collect();
        Self::new(
            &edges,
            self.starts.clone(),
            self.finals.clone(),
            self.sets.clone(),
        )
    }

    /// The states that moves which are `passable` lead to from `roots`, and those.
    pub fn reachable(
        &self,
        roots: impl Iterator<Item = StateId>,
        passable: impl Fn(On) -> bool,
    ) -> Vec<bool> {
        let mut reached = vec![false; self.len()];
        let mut stack: Vec<StateId> = roots.collect();
        while let Some(state) = stack.pop() {
            if !std::mem::replace(&mut reached[state as usize], true) {
                stack.extend(
                    self.moves(state)
                        .iter()
                        .filter(|step| passable(step.on))
                        .map(|step| step.to),
                );
            }
        }
        reached
    }

    fn is_passable(&self, on: On, universe: &Universe) -> bool {
        !matches!(on, On::Symbols(set) if universe.has_none_in(&self.sets[set as usize]))
    }

    /// For each state, whether a start leads to it, and whether it leads to a final state.
    pub fn reached_and_live(&self, universe: &Universe) -> (Vec<bool>, Vec<bool>) {
        let passable = |on| self.is_passable(on, universe);
        let finals = self.states().filter(|&state| self.is_final(state));
        let reached = self.reachable(self.starts.iter().copied(), passable);
        (reached, self.backwards().reachable(finals, passable))
    }

    /// The same states, without the moves that lie on no path from a start to a final state.
    pub fn trimmed(self, universe: &Universe) -> Self {
        let (reached, live) = self.reached_and_live(universe);
        let edges: Vec<_> = self
            .edges()
            .filter(|(from, step)| {
                reached[*from as usize]
                    && self.is_passable(step.on, universe)
                    && live[step.to as usize]
            })
            .collect();
        let finals = self
            .finals
            .iter()
            .zip(reached)
            .map(|(&is_final, reached)| is_final && reached);
        Self {
            sites: self.sites,
            tags: self.tags,
            ..Self::new(&edges, self.starts, finals.collect(), self.sets)
        }
    }
}
