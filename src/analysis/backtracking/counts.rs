//! Counts that bound the steps, but only at a great number, as in `(a|a){1,30}`.
//!
//! They are tried as loops, all together and then each alone. If that gives a slow line, the moves of
//! the real expression are counted on it. Other lines are not tried, so a costly count can be missed.

use super::ambiguity::Growth;
use super::judge::Engine;
use super::positions::{Positions, Stance};
use super::program::Program;
use super::search::{Attack, Search};
use crate::limits::{Budget, LimitError};
use crate::syntax::{Ast, Kind};

const LEAST_SUSPECT_COUNT: u32 = 3;
/// The repeats of a pump that are tried. Such a line is still one that people type.
const TRIED_REPEATS: [usize; 8] = [10, 15, 20, 25, 30, 50, 100, 200];
/// About a tenth of a second in Python.
const MANY_MOVES: u64 = 1_000_000;

/// A line that takes a million moves or more, if no lookaround stops the engine.
#[derive(Clone, Debug)]
pub(crate) struct CostlyLine {
    pub attack: Attack,
    pub repeats: usize,
}

impl Engine {
    /// Only a line counts on which the expression would be worse than `allowed` if its counts were loops.
    pub fn costly_line(
        &self,
        allowed: Growth,
        tree: &Ast,
        budget: &Budget,
    ) -> Result<Option<CostlyLine>, LimitError> {
        let counts = Vec::from_iter(tree.nodes().filter(|node| offers_choices(node)));
        // One symbol's count alone adds no more than a factor.
        let singles = (counts.chunks(1)).filter(|it| counts.len() > 1 && !repeats_a_leaf(it[0]));
        let all = Some(&counts[..]).filter(|all| !all.is_empty());
        let mut real = None;
        for unbounded in all.into_iter().chain(singles) {
            let program = Program::new(tree, self.frame, unbounded, budget)?;
            let mut found = None;
            Search::new(&program, &self.universe, budget)?.run(
                Stance::Worst,
                allowed,
                &mut found,
            )?;
            let Some(attack) = found else { continue };
            let real = match &real {
                Some(real) => real,
                None => {
                    let program = Program::new(tree, self.frame, &[], budget)?;
                    real.insert(Positions::new(&program, &self.universe, budget)?)
                }
            };
            for repeats in TRIED_REPEATS {
                if real.count_moves(&attack.line(repeats), budget)? >= MANY_MOVES {
                    return Ok(Some(CostlyLine { attack, repeats }));
                }
            }
        }
        Ok(None)
    }
}

/// `\d{1,9}` and `(a|b){9}` do, and `\d{9}` does not.
fn offers_choices(node: &Ast) -> bool {
    matches!(node.kind, Kind::Repeat(_, repeat, _) if repeat.copies() >= LEAST_SUSPECT_COUNT
        && (!repeats_a_leaf(node) || repeat.max.is_some_and(|max| max > repeat.min)))
}

fn repeats_a_leaf(repeat: &Ast) -> bool {
    repeat.children()[0].children().is_empty()
}
