//! An atomic group as lookahead. A backtracking engine takes the second way of a choice only if the first
//! cannot reach the end of the group, so that is made the condition for taking it:
//!
//! ```text
//! (?>(?:a|ab)c)  is  (?:a|(?!ac)ab)c        (?>a*)  is  a*(?!a)
//! ```
//!
//! Each such guard starts at some state of one plain copy of the group.

use rustc_hash::FxHashMap;

use super::fragment::Fragment;
use super::lookaround::{Bodies, Body};
use super::{Move, On, StateId, Tag, WHAT};
use crate::limits::{Budget, LimitError};
use crate::syntax::Side;

/// A state is copied three times, and hashed.
const STEPS_PER_STATE: usize = 100;
/// With the room that its list grows into, and its place in the finished graph.
const BYTES_PER_EDGE: usize = 3 * size_of::<(StateId, Move)>();

/// The group with only its first way through. It reads at most `longest` symbols. If it looks `Behind`, it
/// will be read backwards, and so its guards are lookbehind.
pub(super) fn guarded(
    group: &Fragment,
    side: Side,
    longest: usize,
    bodies: &mut Bodies,
    budget: &Budget,
) -> Result<Fragment, LimitError> {
    let mut group = without_empty_cycles(group, budget)?;
    let graph = group.graph();
    let (first, history) = bodies.add_states(&group, side == Side::Behind);
    budget.hold(BYTES_PER_EDGE * bodies.edge_count(), WHAT)?;
    let exit = first + group.exit;
    group.edges.clear();
    for state in graph.states() {
        let moves = graph.moves(state);
        // A choice within an inner atomic group has its guards already.
        if moves.len() < 2 || moves.iter().any(|step| step.on != On::Nothing) {
            group.edges.extend(moves.iter().map(|&step| (state, step)));
            continue;
        }
        let mut from = state;
        for (index, [taken, next]) in moves.array_windows().enumerate() {
            budget.spend(STEPS_PER_STATE * history.lookbehinds.len(), WHAT)?;
            let (start, end) = match side {
                Side::Ahead => (first + taken.to, exit),
                Side::Behind => (exit, first + taken.to),
            };
            let history = history.clone();
            let id = bodies.add(
                Body {
                    side,
                    start,
                    end,
                    history,
                },
                longest,
            );
            let others = if index + 2 == moves.len() {
                next.to
            } else {
                group.state()
            };
            let guard = Move::new(
                On::Look {
                    id,
                    is_negated: true,
                },
                others,
            );
            group.edges.extend([(from, *taken), (from, guard)]);
            from = others;
        }
    }
    Ok(group)
}

/// As in Perl, a pass that reads nothing is the last of its loop. Otherwise the first way of `(?:a*)*` would
/// go round for ever. So a new state is an old one, with how many of the loops around it have read nothing.
fn without_empty_cycles(group: &Fragment, budget: &Budget) -> Result<Fragment, LimitError> {
    let graph = group.graph();
    let mut copies = vec![(Fragment::ENTRY, 0), (group.exit, 0)];
    let mut ids: FxHashMap<(StateId, u32), StateId> = copies.iter().copied().zip(0..).collect();
    let mut acyclic = Fragment {
        exit: 1,
        ..Fragment::default()
    };
    while let Some(&(state, mut empty_passes)) = copies.get(acyclic.state_count as usize) {
        budget.spend(STEPS_PER_STATE, WHAT)?;
        let (from, mut must_leave_loop) = (acyclic.state(), false);
        for tag in graph.tags(state) {
            match tag {
                Tag::PassStart => empty_passes += 1,
                Tag::PassEnd if empty_passes == 0 => {}
                Tag::PassEnd => (empty_passes, must_leave_loop) = (empty_passes - 1, true),
                _ => acyclic.tags.push((from, tag)),
            }
        }
        for &step in graph.moves(state) {
            if must_leave_loop && graph.starts_pass(step.to) {
                continue;
            }
            let reads = matches!(step.on, On::Symbols(_));
            let copy = (step.to, if reads { 0 } else { empty_passes });
            let to = *ids.entry(copy).or_insert_with(|| {
                copies.push(copy);
                copies.len() as StateId - 1
            });
            acyclic.edges.push((from, Move { to, ..step }));
        }
    }
    Ok(acyclic)
}
