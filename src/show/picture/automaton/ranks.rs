//! How far from the left each state stands. No edge but a loop joins two states of one rank.

use crate::show::drawing::Drawing;

/// Depth first keeps the parts of a Thompson NFA in sequence. Breadth first keeps a DFA short.
pub(super) fn candidates(drawing: &Drawing) -> Vec<Vec<usize>> {
    let mut successors = vec![Vec::new(); drawing.vertices.len()];
    for edge in &drawing.edges {
        successors[edge.from].push(edge.to);
    }
    let mut roots = Vec::from_iter(0..successors.len());
    roots.sort_by_key(|&state| !drawing.vertices[state].is_start);
    let sequences = [
        depth_first(&successors, &roots),
        breadth_first(&successors, &roots),
    ];
    let mut rankings = Vec::from_iter(sequences.iter().map(|sequence| ranks(drawing, sequence)));
    rankings.dedup();
    rankings
}

/// In reverse postorder, so that only the edges that close cycles point back.
fn depth_first(successors: &[Vec<usize>], roots: &[usize]) -> Vec<usize> {
    fn visit(
        state: usize,
        successors: &[Vec<usize>],
        is_seen: &mut [bool],
        finished: &mut Vec<usize>,
    ) {
        if !std::mem::replace(&mut is_seen[state], true) {
            for &next in &successors[state] {
                visit(next, successors, is_seen, finished);
            }
            finished.push(state);
        }
    }
    let (mut is_seen, mut finished) = (vec![false; successors.len()], Vec::new());
    for &root in roots {
        visit(root, successors, &mut is_seen, &mut finished);
    }
    finished.reverse();
    finished
}

fn breadth_first(successors: &[Vec<usize>], roots: &[usize]) -> Vec<usize> {
    let (mut sequence, mut done) = (Vec::new(), 0);
    for root in roots {
        let mut found = std::slice::from_ref(root);
        loop {
            for state in found {
                if !sequence.contains(state) {
                    sequence.push(*state);
                }
            }
            let Some(&state) = sequence.get(done) else {
                break;
            };
            (found, done) = (&successors[state], done + 1);
        }
    }
    sequence
}

/// Each state stands right after its last neighbour that is earlier in the sequence, or, if it has
/// more neighbours that are later, right before the first of those.
fn ranks(drawing: &Drawing, sequence: &[usize]) -> Vec<usize> {
    let mut neighbours = vec![Vec::new(); sequence.len()];
    for edge in drawing.edges.iter().filter(|edge| edge.from != edge.to) {
        neighbours[edge.from].push(edge.to);
        neighbours[edge.to].push(edge.from);
    }
    let mut ranks = vec![None; sequence.len()];
    for &state in sequence {
        let last = neighbours[state]
            .iter()
            .filter_map(|&other| ranks[other])
            .max();
        ranks[state] = Some(last.map_or(0, |rank: usize| rank + 1));
    }
    let mut ranks = Vec::from_iter(ranks.into_iter().flatten());
    for &state in sequence
        .iter()
        .rev()
        .filter(|&&state| !drawing.vertices[state].is_start)
    {
        let (later, earlier): (Vec<usize>, Vec<usize>) = neighbours[state]
            .iter()
            .map(|&other| ranks[other])
            .partition(|&rank| rank > ranks[state]);
        if let Some(first) = later.iter().min().filter(|_| later.len() > earlier.len()) {
            ranks[state] = first - 1;
        }
    }
    ranks
}
