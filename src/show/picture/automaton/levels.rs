//! The level of each block: as near to those that it joins as their order and their room allow.
//!
//! Blocks are tied to each other, and the forces in the ties are found by projected Gauss–Seidel,
//! as in a physics engine. A tie that pulls equally hard at any distance makes chains exactly
//! straight. A weak spring beside it centres a state between its branches.

use rustc_hash::FxHashMap;

use super::blocks::Blocks;

/// The steps of all ties together. A large picture gets fewer each, and is less straight.
const EFFORT: usize = 1_000_000;
const MAX_STEPS: usize = 800;
const SWEEPS: usize = 3;
/// The pull between neighbouring states, in pixels a step. All others are shares of it.
const PULL: f64 = 12.0;
/// The length at which a spring pulls as hard as the tie beside it.
const SPRING_LENGTH: f64 = 150.0;

/// It wants `lower` to be `distance` below `upper`, and pushes them apart with `force`.
#[derive(Clone, Copy)]
struct Tie {
    upper: usize,
    lower: usize,
    distance: f64,
    force: f64,
    limits: (f64, f64),
    /// By how much it gives way for each unit of force.
    softness: f64,
}

impl Tie {
    fn push(&self, force: f64, levels: &mut [f64]) {
        levels[self.upper] -= force;
        levels[self.lower] += force;
    }
}

/// `room` tells what a block takes above and below its level in a column.
pub(super) fn levels(
    blocks: &Blocks,
    order: &[usize],
    room: impl Fn(usize, usize) -> [f64; 2],
) -> Vec<f64> {
    let mut distances = vec![FxHashMap::default(); order.len()];
    for (index, column) in blocks.columns(order).iter().enumerate() {
        for &[upper, lower] in column.array_windows() {
            let ([_, below], [above, _]) = (room(upper, index), room(lower, index));
            let distance = distances[upper].entry(lower).or_insert(0.0);
            *distance = (below + above).max(*distance);
        }
    }
    let mut props = Vec::new();
    for &upper in order {
        let mut below = Vec::from_iter(distances[upper].drain());
        below.sort_by_key(|&(lower, _)| lower);
        props.extend(below.into_iter().map(|(lower, distance)| Tie {
            upper,
            lower,
            distance,
            force: 0.0,
            limits: (0.0, f64::INFINITY),
            softness: 0.0,
        }));
    }

    let mut levels = centred(order.len(), &props);
    let mut ties = pulls(blocks);
    ties.extend(&props);
    for _ in 0..MAX_STEPS.min(EFFORT / ties.len().max(1)) {
        step(&mut ties, &mut levels);
    }
    // The forces only come near their balance, and the room must be exact.
    for prop in &props {
        levels[prop.lower] = levels[prop.lower].max(levels[prop.upper] + prop.distance);
    }
    levels
}

/// Halfway between all blocks packed against a ceiling and against a floor.
fn centred(count: usize, props: &[Tie]) -> Vec<f64> {
    let (mut hanging, mut standing) = (vec![0.0_f64; count], vec![0.0_f64; count]);
    for (down, up) in props.iter().zip(props.iter().rev()) {
        hanging[down.lower] = hanging[down.lower].max(hanging[down.upper] + down.distance);
        standing[up.upper] = standing[up.upper].min(standing[up.lower] - up.distance);
    }
    hanging
        .into_iter()
        .zip(standing)
        .map(|(a, b)| a.midpoint(b))
        .collect()
}

fn pulls(blocks: &Blocks) -> Vec<Tie> {
    let mut ties = Vec::new();
    for track in &blocks.tracks {
        let (direct, through_track) = match track.span {
            1 => (PULL, PULL / 8.0),
            _ => (PULL / 32.0, PULL / 16.0),
        };
        for (upper, lower, pull) in [
            (track.from, track.to, direct),
            (track.from, track.block, through_track),
            (track.block, track.to, through_track),
        ] {
            let tie = |limit: f64, softness| Tie {
                upper,
                lower,
                distance: 0.0,
                force: 0.0,
                limits: (-limit, limit),
                softness,
            };
            ties.extend([tie(pull, 0.0), tie(pull, SPRING_LENGTH / pull)]);
        }
    }
    ties
}

fn step(ties: &mut [Tie], levels: &mut [f64]) {
    for tie in &*ties {
        tie.push(tie.force, levels);
    }
    for _ in 0..SWEEPS {
        for tie in &mut *ties {
            let excess =
                levels[tie.lower] - levels[tie.upper] - tie.distance + tie.softness * tie.force;
            let force =
                (tie.force - excess / (2.0 + tie.softness)).clamp(tie.limits.0, tie.limits.1);
            tie.push(force - tie.force, levels);
            tie.force = force;
        }
    }
}
