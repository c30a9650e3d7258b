//! The states and the tracks of edges as blocks, each of which lies level across some columns.

use crate::show::drawing::Drawing;

pub(super) const LEFT: usize = 0;
pub(super) const RIGHT: usize = 1;

pub(super) struct Block {
    /// The first and the last.
    pub columns: [usize; 2],
    /// The blocks that it joins on the left and on the right: a state's tracks, a track's states.
    pub joins: [Vec<usize>; 2],
}

pub(super) struct Track {
    pub block: usize,
    /// An index of the drawing's edges.
    pub edge: usize,
    pub from: usize,
    pub to: usize,
    pub is_backward: bool,
    /// By how many ranks its states differ.
    pub span: usize,
}

pub(super) struct Blocks {
    /// The states first, under their own numbers.
    pub all: Vec<Block>,
    /// One for each edge that is no loop.
    pub tracks: Vec<Track>,
}

impl Blocks {
    pub fn new(drawing: &Drawing, ranks: &[usize]) -> Self {
        let state = |rank: &usize| Block {
            columns: [2 * rank; 2],
            joins: Default::default(),
        };
        let (mut all, mut tracks) = (Vec::from_iter(ranks.iter().map(state)), Vec::new());
        let ends = drawing.edges.iter().map(|edge| (edge.from, edge.to));
        for (edge, (from, to)) in ends.enumerate().filter(|(_, (from, to))| from != to) {
            let (block, is_backward) = (all.len(), ranks[from] > ranks[to]);
            let (left, right) = if is_backward { (to, from) } else { (from, to) };
            all[left].joins[RIGHT].push(block);
            all[right].joins[LEFT].push(block);
            all.push(Block {
                columns: [2 * ranks[left] + 1, 2 * ranks[right] - 1],
                joins: [vec![left], vec![right]],
            });
            let span = ranks[right] - ranks[left];
            tracks.push(Track {
                block,
                edge,
                from,
                to,
                is_backward,
                span,
            });
        }
        Self { all, tracks }
    }

    pub fn states(&self) -> usize {
        self.all.len() - self.tracks.len()
    }

    pub fn column_count(&self) -> usize {
        let ends = self.all.iter().map(|block| block.columns[RIGHT] + 1);
        ends.max().unwrap_or(0)
    }

    /// The blocks of each column, in the given order.
    pub fn columns(&self, order: &[usize]) -> Vec<Vec<usize>> {
        let mut columns = vec![Vec::new(); self.column_count()];
        for &block in order {
            let [first, last] = self.all[block].columns;
            for column in &mut columns[first..=last] {
                column.push(block);
            }
        }
        columns
    }

    /// What a block leads to in the column beside one of its own: itself, unless it ends there.
    pub fn beside<'a>(&'a self, block: &'a usize, column: usize, side: usize) -> &'a [usize] {
        let Block { columns, joins } = &self.all[*block];
        if columns[side] == column {
            &joins[side]
        } else {
            std::slice::from_ref(block)
        }
    }
}
