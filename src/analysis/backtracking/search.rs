//! The search for the slowest line of a program.

use super::ambiguity::{Ambiguity, Growth};
use super::futures::Futures;
use super::graph::Components;
use super::positions::{Letter, Positions, Stance};
use super::program::Program;
use super::tried::{Label, tried_moves};
use crate::charset::Universe;
use crate::limits::{Budget, LimitError};

/// Each round of the search takes in this many times more futures than the one before.
const WIDENING: usize = 4;
/// With more copies of a period folded into n, it would take a far greater n to see the growth.
const MAX_FOLDED: usize = 4;

/// The lines `prefix + pump * n + suffix`, and how the steps on them grow with n.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Attack {
    pub growth: Growth,
    pub prefix: String,
    pub pump: String,
    pub suffix: String,
}

impl Attack {
    pub fn line(&self, repeats: usize) -> String {
        [&*self.prefix, &self.pump.repeat(repeats), &self.suffix].concat()
    }
}

pub(super) struct Search<'a> {
    positions: Positions,
    components: Components,
    budget: &'a Budget,
}

impl<'a> Search<'a> {
    pub fn new(
        program: &Program,
        universe: &Universe,
        budget: &'a Budget,
    ) -> Result<Self, LimitError> {
        let positions = Positions::new(program, universe, budget)?;
        Ok(Self {
            components: positions.graph.components(),
            positions,
            budget,
        })
    }

    /// The growth, or `known` if it is no worse than that. If it is worse, `attack` shows it.
    ///
    /// The bleakest future gives a bound. Most expressions that are not linear reach it in one of the first real futures,
    /// and only the others need them all.
    pub fn run(
        &self,
        stance: Stance,
        mut known: Growth,
        attack: &mut Option<Attack>,
    ) -> Result<Growth, LimitError> {
        let bleakest = Futures::bleakest(&self.positions, stance);
        let Some(bound) = self.worse_than(known, &bleakest, stance)? else {
            return Ok(known);
        };
        let (mut futures, mut more) = (Futures::new(&self.positions, stance), 1);
        while known < bound.growth && !futures.are_all_known() {
            futures.grow(more, self.budget)?;
            more *= WIDENING;
            if let Some(found) = self.worse_than(known, &futures, stance)? {
                known = found.growth;
                *attack = Some(found);
            }
        }
        Ok(known)
    }

    fn worse_than(
        &self,
        known: Growth,
        futures: &Futures,
        stance: Stance,
    ) -> Result<Option<Attack>, LimitError> {
        let matters = |state| self.components.leads_to_cycle(state);
        let tried = tried_moves(&self.positions, futures, stance, matters, self.budget)?;
        let may_fail = |(state, future)| !futures.succeeds(state, future);
        let pump = Ambiguity::new(&tried, may_fail, self.budget).worse_than(known)?;
        let symbol = |letter: Letter| self.positions.symbols[letter as usize];
        Ok(pump.map(|pump| {
            let before = tried.path_to(pump.start);
            let (_, future) = before.end;
            let (prefix, period) = shortened(&before.labels, &pump.labels);
            Attack {
                growth: pump.growth,
                prefix: prefix.iter().map(|it| symbol(it.0)).collect(),
                pump: period.iter().map(|it| symbol(it.0)).collect(),
                suffix: futures.example(future).into_iter().map(symbol).collect(),
            }
        }))
    }
}

/// `"xa" + "aa" * n` as `"x" + "a" * n`. The labels hold the futures, so the lines in between are as slow.
fn shortened<'a>(mut prefix: &'a [Label], pump: &'a [Label]) -> (&'a [Label], &'a [Label]) {
    let mut periods = (2..=MAX_FOLDED)
        .rev()
        .map(|copies| (&pump[..pump.len() / copies], copies));
    let period = (periods.find(|&(period, copies)| period.repeat(copies) == pump))
        .map_or(pump, |(period, _)| period);
    for _ in 0..MAX_FOLDED {
        prefix = prefix.strip_suffix(period).unwrap_or(prefix);
    }
    (prefix, period)
}
