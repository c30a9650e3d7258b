//! A layered layout, after Sugiyama, Tagawa and Toda.
//!
//! Nodes stand in every second layer, so that all edges but those that close cycles point forward.
//! An edge has a slot in each layer that it crosses, and one of these holds its label. Slots are
//! ordered to cut crossings, then pulled towards their neighbours. Layers follow each other along
//! `x`; a caller that wants them downwards swaps the axes.

use std::ops::Range;

const GAP_ALONG: f64 = 20.0;
const GAP_ACROSS: f64 = 14.0;
const SWEEPS: usize = 24;
/// How much harder the slots of an edge are to push off their common level than a node is to move.
const STIFFNESS: f64 = 20.0;

/// The room that something takes around its point.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Room {
    pub length: f64,
    pub above: f64,
    pub below: f64,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Point {
    pub x: f64,
    pub y: f64,
}

/// The level stretches that an edge passes through, from its source on, and where its label goes.
pub(super) struct Route {
    pub stretches: Vec<[Point; 2]>,
    pub label: Point,
}

pub(super) struct Layout {
    pub nodes: Vec<Point>,
    pub routes: Vec<Route>,
    pub size: Point,
}

#[derive(Default)]
struct Slot {
    layer: usize,
    room: Room,
    /// In the layer before, and in the layer after.
    neighbours: [Vec<usize>; 2],
    /// All the slots of its edge, if it has one.
    chain: Range<usize>,
    y: f64,
}

/// No edge may be a loop. The `roots` come first if they can.
pub(super) fn arrange(nodes: &[Room], edges: &[(usize, usize, Room)], roots: &[usize]) -> Layout {
    let ranks = ranks(nodes.len(), edges, roots);
    let mut slots: Vec<Slot> = nodes
        .iter()
        .zip(&ranks)
        .map(|(&room, rank)| Slot {
            layer: 2 * rank,
            room,
            ..Slot::default()
        })
        .collect();
    let chains: Vec<(Vec<usize>, usize)> = edges
        .iter()
        .map(|&(from, to, label)| add_chain(&mut slots, from, to, label))
        .collect();
    let mut layers = vec![Vec::new(); slots.iter().map(|slot| slot.layer + 1).max().unwrap_or(0)];
    slots
        .iter()
        .enumerate()
        .for_each(|(index, slot)| layers[slot.layer].push(index));
    order(&mut slots, &mut layers);
    settle(&mut slots, &layers);

    let top = slots
        .iter()
        .map(|slot| slot.y - slot.room.above)
        .fold(f64::INFINITY, f64::min);
    slots.iter_mut().for_each(|slot| slot.y -= top);
    let mut next_x = 0.0;
    let spans = layers.iter().map(|layer| {
        let (start, length) = (
            next_x,
            layer
                .iter()
                .map(|&slot| slots[slot].room.length)
                .fold(0.0, f64::max),
        );
        next_x += length + GAP_ALONG;
        [start, start + length]
    });
    let spans: Vec<[f64; 2]> = spans.collect();
    let centre = |slot: usize| Point {
        x: spans[slots[slot].layer].iter().sum::<f64>() / 2.0,
        y: slots[slot].y,
    };
    let routes = chains
        .iter()
        .zip(edges)
        .map(|((chain, label), &(from, to, _))| {
            let mut stretches: Vec<[Point; 2]> = chain
                .iter()
                .map(|&slot| {
                    spans[slots[slot].layer].map(|x| Point {
                        x,
                        y: slots[slot].y,
                    })
                })
                .collect();
            if ranks[from] > ranks[to] {
                stretches.as_flattened_mut().reverse();
            }
            Route {
                stretches,
                label: centre(*label),
            }
        });
    let size = Point {
        x: (next_x - GAP_ALONG).max(0.0),
        y: slots
            .iter()
            .map(|slot| slot.y + slot.room.below)
            .fold(0.0, f64::max),
    };
    Layout {
        nodes: (0..nodes.len()).map(centre).collect(),
        routes: routes.collect(),
        size,
    }
}

/// For each node, the longest path to it once a depth-first search has turned the cycles open.
fn ranks(count: usize, edges: &[(usize, usize, Room)], roots: &[usize]) -> Vec<usize> {
    fn visit(
        node: usize,
        edges: &[(usize, usize, Room)],
        is_seen: &mut [bool],
        finished: &mut Vec<usize>,
    ) {
        if !std::mem::replace(&mut is_seen[node], true) {
            edges
                .iter()
                .filter(|edge| edge.0 == node)
                .for_each(|edge| visit(edge.1, edges, is_seen, finished));
            finished.push(node);
        }
    }
    let (mut is_seen, mut finished) = (vec![false; count], Vec::new());
    roots
        .iter()
        .copied()
        .chain(0..count)
        .for_each(|root| visit(root, edges, &mut is_seen, &mut finished));
    let mut ranks: Vec<Option<usize>> = vec![None; count];
    for &node in finished.iter().rev() {
        let neighbours = edges
            .iter()
            .filter(|edge| edge.0 == node || edge.1 == node)
            .map(|edge| edge.0 + edge.1 - node);
        ranks[node] = Some(
            neighbours
                .filter_map(|other| ranks[other])
                .max()
                .map_or(0, |rank| rank + 1),
        );
    }
    ranks.into_iter().flatten().collect()
}

/// Returns the new slots from left to right, and the one with the label.
fn add_chain(slots: &mut Vec<Slot>, from: usize, to: usize, label: Room) -> (Vec<usize>, usize) {
    let (left, right) = if slots[from].layer < slots[to].layer {
        (from, to)
    } else {
        (to, from)
    };
    let first = slots.len();
    let layers = slots[left].layer + 1..slots[right].layer;
    let labelled = first + layers.len() / 4 * 2;
    let chain = first..first + layers.len();
    slots.extend(layers.map(|layer| Slot {
        layer,
        chain: chain.clone(),
        ..Slot::default()
    }));
    slots[labelled].room = label;
    let chain: Vec<usize> = chain.collect();
    for pair in [&[left], &chain[..], &[right]].concat().windows(2) {
        slots[pair[0]].neighbours[1].push(pair[1]);
        slots[pair[1]].neighbours[0].push(pair[0]);
    }
    (chain, labelled)
}

fn mean_y(slots: &[Slot], among: impl Iterator<Item = usize>) -> Option<f64> {
    let (sum, count) = among.fold((0.0, 0.0), |(sum, count), slot| {
        (sum + slots[slot].y, count + 1.0)
    });
    (count > 0.0).then(|| sum / count)
}

/// Sorts each layer by where its neighbours are, back and forth, and keeps the best order met.
fn order(slots: &mut [Slot], layers: &mut Vec<Vec<usize>>) {
    let number = |slots: &mut [Slot], layer: &[usize]| {
        layer
            .iter()
            .zip(0..)
            .for_each(|(&slot, place)| slots[slot].y = f64::from(place))
    };
    layers.iter().for_each(|layer| number(slots, layer));
    let mut best = (usize::MAX, Vec::new());
    for side in (0..SWEEPS).map(|sweep| sweep % 2) {
        for step in 0..layers.len() {
            let index = if side == 0 {
                step
            } else {
                layers.len() - 1 - step
            };
            let wish = |slot: usize| {
                mean_y(slots, slots[slot].neighbours[side].iter().copied()).unwrap_or(slots[slot].y)
            };
            layers[index].sort_by(|&a, &b| wish(a).total_cmp(&wish(b)));
            number(slots, &layers[index]);
        }
        let count = layers.iter().map(|layer| crossings(slots, layer)).sum();
        if count < best.0 {
            best = (count, layers.clone());
        }
    }
    *layers = best.1;
}

/// Among the edges from a layer to the next.
fn crossings(slots: &[Slot], layer: &[usize]) -> usize {
    let (mut earlier_ends, mut count) = (Vec::new(), 0);
    for &slot in layer {
        let ends = || slots[slot].neighbours[1].iter().map(|&next| slots[next].y);
        count += ends()
            .map(|end| earlier_ends.len() - earlier_ends.partition_point(|&other| other <= end))
            .sum::<usize>();
        ends().for_each(|end| {
            earlier_ends.insert(earlier_ends.partition_point(|&other| other <= end), end)
        });
    }
    count
}

/// Moves the slots as near to their neighbours as their order and their room allow, and then has
/// the long edges run level.
fn settle(slots: &mut [Slot], layers: &[Vec<usize>]) {
    slots.iter_mut().for_each(|slot| slot.y = 0.0);
    let there_and_back =
        |sweeps: usize| (0..sweeps).flat_map(|_| layers.iter().chain(layers.iter().rev()));
    for layer in there_and_back(2 * SWEEPS) {
        place(slots, layer, |slots, slot| {
            (
                mean_y(slots, slot.neighbours.iter().flatten().copied()).unwrap_or(slot.y),
                1.0,
            )
        });
    }
    for layer in there_and_back(SWEEPS) {
        place(slots, layer, |slots, slot| match slot.chain.len() {
            0 => (slot.y, 1.0),
            1 => (
                mean_y(slots, slot.neighbours.iter().flatten().copied()).unwrap_or(slot.y),
                1.0,
            ),
            _ => (
                mean_y(slots, slot.chain.clone()).unwrap_or(slot.y),
                STIFFNESS,
            ),
        });
    }
}

/// Puts a layer's slots, in their order and without overlap, nearest to where they `wish` to be,
/// which comes with a weight.
fn place(slots: &mut [Slot], layer: &[usize], wish: impl Fn(&[Slot], &Slot) -> (f64, f64)) {
    /// Slots that press on each other move as one.
    struct Pack {
        shift: f64,
        weight: f64,
        count: usize,
    }
    let (mut packs, mut offsets, mut offset) = (Vec::<Pack>::new(), Vec::new(), 0.0);
    for slot in layer.iter().map(|&slot| &slots[slot]) {
        offset += slot.room.above;
        offsets.push(offset);
        let (y, weight) = wish(slots, slot);
        let mut pack = Pack {
            shift: y - offset,
            weight,
            count: 1,
        };
        while let Some(above) = packs.pop_if(|above| above.shift > pack.shift) {
            let weight = above.weight + pack.weight;
            pack = Pack {
                shift: (above.shift * above.weight + pack.shift * pack.weight) / weight,
                weight,
                count: above.count + pack.count,
            };
        }
        packs.push(pack);
        offset += slot.room.below + GAP_ACROSS;
    }
    let shifts = packs
        .iter()
        .flat_map(|pack| std::iter::repeat_n(pack.shift, pack.count));
    layer
        .iter()
        .zip(offsets)
        .zip(shifts)
        .for_each(|((&slot, offset), shift)| slots[slot].y = offset + shift);
}
