//! The layout of an automaton: layered, after Sugiyama, Tagawa and Toda, and then smoothed.
//!
//! States stand in every second column. Each edge runs on a level track of its own through the
//! columns between its states, and its label stands on that track:
//!
//! ```text
//!            ,-------- b --------.
//!     -> (0) --- a --- (1) - b - (2)
//!   column 0     1      2    3    4
//! ```
//!
//! `ranks` chooses the columns, `order` what lies above what, and `levels` how far. `tracks` draws
//! that plan, in which nothing can collide because everything has a room of its own. `smooth` then
//! trades a track for a line or an arc wherever it finds that one to be clear too.
//!
//! The crate `layout-rs` 0.1.3 draws automata worse: edges cut through labels, a loop starts under
//! its own arrowhead, and circles become ellipses.

mod blocks;
mod courses;
mod levels;
mod order;
mod ranks;
mod smooth;
mod stroke;
mod tracks;

use super::figure::{Body, Link};
use super::text::Font;
use crate::show::drawing::Drawing;
use blocks::Blocks;

/// In ranks, as the length of an edge is.
const CROSSING_COST: usize = 4;
const BACKWARD_COST: usize = 3;

pub(super) fn arrange(drawing: &Drawing, font: Font) -> (Vec<Body>, Vec<Link>) {
    let plan = |ranks: &Vec<usize>| {
        let blocks = Blocks::new(drawing, ranks);
        let (order, crossings) = order::untangled(&blocks);
        let edges = drawing.edges.iter().map(|edge| {
            let (from, to) = (ranks[edge.from], ranks[edge.to]);
            from.abs_diff(to) + BACKWARD_COST * usize::from(from > to)
        });
        (
            CROSSING_COST * crossings + edges.sum::<usize>(),
            blocks,
            order,
        )
    };
    let rankings = ranks::candidates(drawing);
    let plans = rankings.iter().map(plan);
    let (_, blocks, order) = plans.min_by_key(|plan| plan.0).expect("there is a ranking");
    let (bodies, mut links) = tracks::draw(drawing, font, &blocks, &order);
    smooth::smooth(&bodies, &mut links);
    (bodies, links)
}
