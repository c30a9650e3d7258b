//! One step of Pike's machine: the subset step, but with the threads kept in the order in which a
//! backtracking engine would try them, and with a note of where each came from.
//!
//! A thread is the state that its last symbol led to. Moves on nothing are followed only once the
//! next symbol is known, so a step also tells whether a match ends just before that symbol. Where that
//! hangs on more of the line, as after `a(?=bc)`, the step asks.
//!
//! The choice among matches is only in which threads are dropped when one accepts:
//!
//! | Preference | Dropped, beside all that started later |
//! |---|---|
//! | `Longest` | If its rule is lazy, the threads of that rule after it |
//! | `First` | All after it |
//! | `Shortest` | All that started with it |

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::machine::{Machine, Preference};
use super::margin::{Context, FAILS, HOLDS};
use crate::charset::ClassId;
use crate::nfa::{On, StateId, Tag};
use crate::pattern::RuleId;

/// A place in a list of threads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Item {
    Thread(StateId),
    /// The threads after it started later than those before it.
    Gap,
    /// A match may start here, in this context. If it `seeks`, one may also at each later place.
    Entry {
        before: Context,
        seeks: bool,
    },
}

impl Item {
    const ENTRY: u32 = 1 << 31;
    const SEEKS: u32 = 1 << 30;
    const GAP: u32 = u32::MAX;

    /// As a list stores it. No NFA within the limits has so many states that this is ambiguous.
    pub fn code(self) -> u32 {
        match self {
            Self::Thread(state) => state,
            Self::Gap => Self::GAP,
            Self::Entry { before, seeks } => {
                Self::ENTRY | (u32::from(seeks) * Self::SEEKS) | before
            }
        }
    }

    pub fn of(code: u32) -> Self {
        match code {
            ..Self::ENTRY => Self::Thread(code),
            Self::GAP => Self::Gap,
            _ => Self::Entry {
                before: code & !(Self::ENTRY | Self::SEEKS),
                seeks: code & Self::SEEKS != 0,
            },
        }
    }
}

/// What a thread remembers is a place in each slot: one for its start, one for `\K`, and two for each group. A slot holds
/// its place plus one, or `UNSET`. Places only grow, so the last to be set is the greatest.
pub(super) const START_SLOT: u32 = 0;
pub(super) const KEEP_SLOT: u32 = 1;
pub(super) const UNSET: usize = 0;

#[inline(always)]
pub(super) fn slots_of(group: u32) -> [u32; 2] {
    [2 * group, 2 * group + 1]
}

/// Where a thread came from.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Origin {
    /// An index in the list before the step, or `NEW`.
    pub parent: u32,
    /// Of `Step::slots`, those that it set on the way.
    pub slots: Range<u32>,
}

impl Origin {
    pub const NEW: u32 = u32::MAX;
}

/// What came of a step.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Step {
    /// The codes of the new list, and the origin of each.
    pub items: Vec<u32>,
    pub origins: Vec<Origin>,
    /// The best match that ends before the symbol.
    pub accepted: Option<(RuleId, Origin)>,
    pub slots: Vec<u32>,
    /// Each context that it asked about, in order, and whether the rest of the line allowed it.
    pub asked: Vec<(Context, bool)>,
}

/// Tells whether the rest of the line allows a match to end in a context.
pub(super) type Ask<'a> = dyn FnMut(Context) -> bool + 'a;

impl Step {
    /// Whether each thread stays where it was in the list, and sets no slot.
    pub fn is_quiet(&self) -> bool {
        let stays =
            |(index, origin): (u32, &Origin)| origin.parent == index && origin.slots.is_empty();
        (0..).zip(&self.origins).all(stays)
    }

    fn push_marker(&mut self, marker: Item) {
        self.origins.push(Origin {
            parent: self.items.len() as u32,
            slots: 0..0,
        });
        self.items.push(marker.code());
    }

    fn truncate(&mut self, length: usize) {
        self.items.truncate(length);
        self.origins.truncate(length);
    }

    fn origin(&mut self, parent: u32, slots: &[u32]) -> Origin {
        let first = self.slots.len() as u32;
        self.slots.extend(slots);
        Origin {
            parent,
            slots: first..self.slots.len() as u32,
        }
    }
}

/// A state that a thread has reached without reading, and has yet to visit.
#[derive(Debug)]
struct Way {
    state: StateId,
    /// How many of the loops around it are in a pass that has read nothing.
    empty_passes: u32,
    slot_count: usize,
    rule: RuleId,
}

/// What the tags of a state say of where a way goes next.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Crossed {
    /// The end of a pass that has read nothing. As in Perl, that is the last of its loop.
    EmptyPass,
    MatchEnd,
    Other,
}

/// Room for taking steps.
#[derive(Debug, Default)]
pub(super) struct Stepper {
    pub step: Step,
    /// How many states have been visited in all.
    pub work: usize,
    /// For each state, the last step that visited it, and the last that left a thread there.
    stamps: Vec<[u64; 2]>,
    stamp: u64,
    visited_in_empty_passes: FxHashSet<(StateId, u32)>,
    ways: Vec<Way>,
    /// The slots that were set on the way to the state in hand.
    slots: Vec<u32>,
    /// The threads in states below this are dropped.
    cut: StateId,
}

impl Stepper {
    pub fn take(&mut self, machine: &Machine, list: &[u32], class: ClassId, ask: &mut Ask) {
        self.stamps.resize(machine.nfa.len(), [0; 2]);
        (self.stamp, self.cut) = (self.stamp + 1, 0);
        self.visited_in_empty_passes.clear();
        self.step.truncate(0);
        self.step.slots.clear();
        self.step.accepted = None;
        self.step.asked.clear();
        // Where the new threads begin that started together with the item in hand.
        let mut peers = 0;
        for (index, item) in (0..).zip(list.iter().copied().map(Item::of)) {
            match item {
                Item::Gap if self.step.accepted.is_some() => break,
                Item::Gap => peers = self.add_gap(machine, peers),
                Item::Thread(state) => {
                    self.follow(machine, state, index, class, ask);
                    if machine.preference == Preference::Shortest && self.step.accepted.is_some() {
                        self.step.truncate(peers);
                        break;
                    }
                }
                Item::Entry { before, seeks } => {
                    for start in machine.nfa.empty_moves(machine.before.state_of(before)) {
                        self.follow(machine, start, Origin::NEW, class, ask);
                    }
                    if seeks && self.step.accepted.is_none() && class != machine.edge() {
                        self.add_gap(machine, peers);
                        self.step.push_marker(Item::Entry {
                            before: machine.before.next(before, class),
                            seeks,
                        });
                    }
                }
            }
        }
        if self.step.items.last() == Some(&Item::Gap.code()) {
            self.step.truncate(self.step.items.len() - 1);
        }
        if machine.preference == Preference::Any {
            self.forget_order();
        }
    }

    /// Ends the threads from `peers` on, and returns where the next begin.
    fn add_gap(&mut self, machine: &Machine, peers: usize) -> usize {
        let is_needed = matches!(
            machine.preference,
            Preference::Longest | Preference::Shortest
        );
        if is_needed && self.step.items.len() > peers {
            self.step.push_marker(Item::Gap);
        }
        self.step.items.len()
    }

    /// Lists with the same threads are then one state.
    fn forget_order(&mut self) {
        if self.step.accepted.is_some() {
            self.step.items.clear();
        }
        self.step.items.sort_unstable();
        self.step.origins.clear();
    }

    /// Follows the moves on nothing from `root`, depth first, and then those on `class`.
    fn follow(
        &mut self,
        machine: &Machine,
        root: StateId,
        parent: u32,
        class: ClassId,
        ask: &mut Ask,
    ) {
        let Machine { nfa, alphabet, .. } = machine;
        self.work += 1;
        if root < self.cut {
            return;
        }
        self.slots.clear();
        self.slots
            .extend((parent == Origin::NEW).then_some(START_SLOT));
        self.ways.push(Way {
            state: root,
            empty_passes: 0,
            slot_count: self.slots.len(),
            rule: 0,
        });
        while let Some(mut way) = self.ways.pop() {
            if !self.is_first_visit(&way) {
                continue;
            }
            let crossed = self.cross_tags(machine, &mut way);
            if crossed == Crossed::MatchEnd {
                if self.may_end(machine, way.state, class, ask) {
                    self.accept(machine, &way, parent);
                }
                continue;
            }
            let must_leave_loop = crossed == Crossed::EmptyPass;
            for (set, to) in nfa.symbol_moves(way.state) {
                let landed = &mut self.stamps[to as usize][1];
                if alphabet.contains(set, class)
                    && std::mem::replace(landed, self.stamp) != self.stamp
                {
                    let origin = self.step.origin(parent, &self.slots);
                    self.step.items.push(Item::Thread(to).code());
                    self.step.origins.push(origin);
                }
            }
            for step in nfa.moves(way.state).iter().rev() {
                if step.on == On::Nothing && !(must_leave_loop && nfa.starts_pass(step.to)) {
                    self.ways.push(Way {
                        state: step.to,
                        ..way
                    });
                }
            }
        }
    }

    fn may_end(&mut self, machine: &Machine, end: StateId, class: ClassId, ask: &mut Ask) -> bool {
        let Some(rest) = machine.nfa.empty_moves(end).next() else {
            return false;
        };
        let context = machine.after.context_of(rest);
        match machine.after.next(context, class) {
            FAILS => false,
            HOLDS => true,
            _ => {
                let is_allowed = ask(context);
                self.step.asked.push((context, is_allowed));
                is_allowed
            }
        }
    }

    fn is_first_visit(&mut self, way: &Way) -> bool {
        self.work += 1;
        match way.empty_passes {
            0 => {
                std::mem::replace(&mut self.stamps[way.state as usize][0], self.stamp) != self.stamp
            }
            passes => self.visited_in_empty_passes.insert((way.state, passes)),
        }
    }

    fn cross_tags(&mut self, machine: &Machine, way: &mut Way) -> Crossed {
        let mut crossed = Crossed::Other;
        self.slots.truncate(way.slot_count);
        for tag in machine.nfa.tags(way.state) {
            match tag {
                Tag::Open(group) | Tag::Close(group) if group > machine.groups => {}
                Tag::Open(group) => self.slots.push(slots_of(group)[0]),
                Tag::Close(group) => self.slots.push(slots_of(group)[1]),
                Tag::Keep => self.slots.push(KEEP_SLOT),
                Tag::Rule(rule) => way.rule = rule,
                Tag::PassStart => way.empty_passes += 1,
                Tag::PassEnd if way.empty_passes == 0 => {}
                Tag::PassEnd => {
                    way.empty_passes -= 1;
                    crossed = Crossed::EmptyPass;
                }
                Tag::MatchEnd => crossed = Crossed::MatchEnd,
            }
        }
        way.slot_count = self.slots.len();
        crossed
    }

    fn accept(&mut self, machine: &Machine, way: &Way, parent: u32) {
        if self.step.accepted.is_none() {
            self.step.accepted = Some((way.rule, self.step.origin(parent, &self.slots)));
        }
        // The states of a rule lie before its last one, and after those of earlier rules.
        self.cut = match machine.preference {
            Preference::First | Preference::Any => StateId::MAX,
            Preference::Longest if machine.is_lazy(way.rule) => way.state,
            _ => return,
        };
        self.ways.clear();
    }
}
