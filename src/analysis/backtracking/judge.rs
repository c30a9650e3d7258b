//! The search for the slowest line of an expression.

use super::ambiguity::{Ambiguity, Growth};
use super::futures::Futures;
use super::graph::Components;
use super::positions::{Letter, Positions, Stance};
use super::program::Program;
use super::tried::{Label, tried_moves};
use crate::charset::Universe;
use crate::limits::{Budget, LimitError};
use crate::pattern::Extent;
use crate::syntax::{Ast, Kind, Look, Repeat, Side, Span};

/// Each round of the search takes in this many times more futures than the one before.
const WIDENING: usize = 4;
/// With more copies of a period folded into n, it would take a far greater n to see the growth.
const MAX_FOLDED: usize = 4;
/// A count of fewer passes cannot multiply the ways by much.
const LEAST_SUSPECT_COUNT: u32 = 4;
/// The repeats of a pump that a count is tried on. Such a line is still one that people type.
const TRIED_REPEATS: [usize; 8] = [10, 15, 20, 25, 30, 50, 100, 200];
/// About a tenth of a second in Python.
const MANY_MOVES: u64 = 1_000_000;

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

/// Why a slower line than the one found may exist.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Doubt {
    /// With the line that would be slowest if it stopped nothing, where that is known.
    Lookaround(Option<Attack>),
    Limit(LimitError),
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Judgement {
    /// `None` if no line was found to be worse than linear.
    pub attack: Option<Attack>,
    pub doubt: Option<Doubt>,
}

impl Judgement {
    /// If there is a doubt, the least that it can be.
    pub fn growth(&self) -> Growth {
        (self.attack.as_ref()).map_or(Growth::Linear, |attack| attack.growth)
    }
}

/// A count that bounds the steps, but only at a great number.
pub(crate) struct Caveat {
    pub count: Span,
    pub attack: Attack,
    pub repeats: usize,
    pub moves: u64,
}

/// How expressions are run.
#[derive(Clone)]
pub(crate) struct Engine {
    pub extent: Extent,
    pub universe: Universe,
}

impl Engine {
    /// The tree must be as it was typed.
    pub fn judge(&self, tree: &Ast, budget: &Budget) -> Judgement {
        self.judge_beyond(Growth::Linear, tree, budget)
    }

    /// Looks only for what is worse than `allowed`.
    pub fn judge_beyond(&self, allowed: Growth, tree: &Ast, budget: &Budget) -> Judgement {
        let is_unbounded_lookbehind = |node: &Ast| matches!(&node.kind, Kind::Look(body, Look { side: Side::Behind, .. }) if body.star_height() > 0);
        let mut attack = None;
        let doubt = if allowed == Growth::Exponential || tree.star_height() == 0 {
            None
        } else if tree.nodes().any(is_unbounded_lookbehind) {
            Some(Doubt::Lookaround(None))
        } else {
            (self.decide(allowed, tree, &mut attack, budget))
                .unwrap_or_else(|it| Some(Doubt::Limit(it)))
        };
        Judgement { attack, doubt }
    }

    /// What is in `attack` holds even if a limit is met later.
    fn decide(
        &self,
        allowed: Growth,
        tree: &Ast,
        attack: &mut Option<Attack>,
        budget: &Budget,
    ) -> Result<Option<Doubt>, LimitError> {
        let program = Program::new(tree, self.extent, None, budget)?;
        let search = Search::new(&program, &self.universe, budget)?;
        let least = search.run(Stance::Best, allowed, attack)?;
        let mut worst = None;
        if !program.is_certain() && least < Growth::Exponential {
            search.run(Stance::Worst, least, &mut worst)?;
        }
        Ok(worst.map(|worst| Doubt::Lookaround(Some(worst))))
    }

    /// Each count is tried as a loop. If that is exponential, the moves of the real expression are counted on its lines.
    pub fn costly_count(&self, tree: &Ast, budget: &Budget) -> Result<Option<Caveat>, LimitError> {
        let is_suspect = |node: &&Ast| {
            matches!(&node.kind, Kind::Repeat(operand, Repeat { max: Some(max), .. }, _)
                if *max >= LEAST_SUSPECT_COUNT && !operand.children().is_empty())
        };
        for count in tree.nodes().filter(is_suspect) {
            let program = Program::new(tree, self.extent, Some(count), budget)?;
            let mut found = None;
            let search = Search::new(&program, &self.universe, budget)?;
            search.run(Stance::Best, Growth::Polynomial, &mut found)?;
            let Some(attack) = found else { continue };
            let program = Program::new(tree, self.extent, None, budget)?;
            let positions = Positions::new(&program, &self.universe, budget)?;
            for repeats in TRIED_REPEATS {
                let moves = positions.count_moves(&attack.line(repeats), budget)?;
                if moves >= MANY_MOVES {
                    return Ok(Some(Caveat {
                        count: count.span,
                        attack,
                        repeats,
                        moves,
                    }));
                }
            }
        }
        Ok(None)
    }
}

struct Search<'a> {
    positions: Positions,
    components: Components,
    budget: &'a Budget,
}

impl<'a> Search<'a> {
    fn new(program: &Program, universe: &Universe, budget: &'a Budget) -> Result<Self, LimitError> {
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
    fn run(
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
