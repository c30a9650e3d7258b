//! What lies above what, with few crossings: global sifting, after Bachmaier, Brandenburg, Brunner
//! and Hübner. All blocks are in one list, and each in turn moves to its best place in it.

use super::blocks::{Blocks, LEFT, RIGHT};

const MAX_ATTEMPTS: usize = 60;
/// How many exchanges of two blocks are weighed before the best order so far is taken.
const EFFORT: usize = 1_000_000;

/// The blocks from top to bottom, and how many crossings that leaves.
pub(super) fn untangled(blocks: &Blocks) -> (Vec<usize>, usize) {
    let mut rounds_left = EFFORT / blocks.all.len().pow(2).max(1);
    let mut best = (Vec::new(), usize::MAX);
    for attempt in 0..MAX_ATTEMPTS {
        let mut order = first_guess(blocks, attempt);
        let mut is_improving = true;
        while is_improving && rounds_left > 0 {
            let gains = (0..order.len()).map(|block| sift(blocks, &mut order, block));
            is_improving = gains.sum::<isize>() > 0;
            rounds_left -= 1;
        }
        let count = crossings(blocks, &order);
        if count < best.1 {
            best = (order, count);
        }
        if count == 0 || rounds_left == 0 {
            break;
        }
    }
    best
}

/// The first attempt is a textbook's: states by number, long edges forward over them, and long
/// edges back under them. Later ones shuffle the states and toss a coin for each edge's side.
fn first_guess(blocks: &Blocks, attempt: usize) -> Vec<usize> {
    let states = blocks.states();
    let random =
        |block: usize| (attempt > 0).then(|| scrambled(attempt * blocks.all.len() + block));
    let height = |state| random(state).map_or(state, |number| number % states) as f64;
    let mut heights = Vec::from_iter((0..states).map(height));
    for track in &blocks.tracks {
        let toss = random(track.block).filter(|_| track.span > 1);
        let is_below = toss.map_or(track.is_backward, |number| number % 2 == 0);
        let side = if is_below { 1.0 } else { -1.0 };
        heights.push(if track.span > 1 && attempt.is_multiple_of(2) {
            side * (states * track.span) as f64
        } else {
            f64::midpoint(heights[track.from], heights[track.to]) + side / 4.0
        });
    }
    let mut order = Vec::from_iter(0..heights.len());
    order.sort_by(|&a, &b| heights[a].total_cmp(&heights[b]));
    order
}

/// By Fibonacci hashing of its square, the same on every platform.
fn scrambled(number: usize) -> usize {
    const GOLDEN_RATIO: u64 = 0x9E37_79B9_7F4A_7C15;
    ((number as u64).pow(2).wrapping_mul(GOLDEN_RATIO) >> u32::BITS) as usize
}

fn places(order: &[usize]) -> Vec<usize> {
    let mut places = vec![0; order.len()];
    for (place, &block) in order.iter().enumerate() {
        places[block] = place;
    }
    places
}

/// Moves a block to where it causes fewest crossings, and returns how many that saves.
fn sift(blocks: &Blocks, order: &mut Vec<usize>, block: usize) -> isize {
    let mut places = places(order);
    let home = places[block];
    order[..=home].rotate_right(1);
    for &other in &order[1..=home] {
        places[other] += 1;
    }
    places[block] = 0;
    let mut costs = vec![0];
    for (place, &other) in order[1..].iter().enumerate() {
        costs.push(costs[place] + cost_of_exchange(blocks, &places, block, other));
        places.swap(block, other);
    }
    let best = (0..costs.len())
        .min_by_key(|&place| (costs[place], place.abs_diff(home)))
        .unwrap_or(home);
    order.remove(0);
    order.insert(best, block);
    costs[home] - costs[best]
}

/// How many more crossings there are once `upper` is below `lower`. They can change only at the
/// two ends of the columns that these share.
fn cost_of_exchange(blocks: &Blocks, places: &[usize], upper: usize, lower: usize) -> isize {
    let (a, b) = (blocks.all[upper].columns, blocks.all[lower].columns);
    let shared = [a[LEFT].max(b[LEFT]), a[RIGHT].min(b[RIGHT])];
    let mut cost = 0;
    if shared[LEFT] <= shared[RIGHT] {
        for side in [LEFT, RIGHT] {
            for &high in blocks.beside(&upper, shared[side], side) {
                for &low in blocks.beside(&lower, shared[side], side) {
                    cost += places[low].cmp(&places[high]) as isize;
                }
            }
        }
    }
    cost
}

fn crossings(blocks: &Blocks, order: &[usize]) -> usize {
    let (places, mut count) = (places(order), 0);
    for (index, column) in blocks.columns(order).iter().enumerate() {
        let mut earlier_ends = Vec::new();
        for block in column {
            let mut ends = Vec::from_iter(
                blocks
                    .beside(block, index, RIGHT)
                    .iter()
                    .map(|&next| places[next]),
            );
            ends.sort_unstable();
            for end in ends {
                let uncrossed = earlier_ends.partition_point(|&other| other <= end);
                count += earlier_ends.len() - uncrossed;
                earlier_ends.insert(uncrossed, end);
            }
        }
    }
    count
}
