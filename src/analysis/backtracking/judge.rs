//! The class of an expression, between the bounds that its lookaround leaves.

use super::ambiguity::Growth;
use super::positions::Stance;
use super::program::{Frame, Program};
use super::search::{Attack, Search};
use crate::charset::Universe;
use crate::limits::{Budget, LimitError};
use crate::syntax::{Ast, Kind, Side};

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

/// How expressions are run.
#[derive(Clone)]
pub(crate) struct Engine {
    pub frame: Frame,
    pub universe: Universe,
}

impl Engine {
    /// The tree must be as it was typed.
    pub fn judge(&self, tree: &Ast, budget: &Budget) -> Judgement {
        self.judge_beyond(Growth::Linear, tree, budget)
    }

    /// Looks only for what is worse than `allowed`.
    pub fn judge_beyond(&self, allowed: Growth, tree: &Ast, budget: &Budget) -> Judgement {
        let mut attack = None;
        // Without a loop the steps from each start are bounded, whatever looks around.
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
        let program = Program::new(tree, self.frame, &[], budget)?;
        let search = Search::new(&program, &self.universe, budget)?;
        let least = search.run(Stance::Best, allowed, attack)?;
        let mut worst = None;
        if !program.is_certain() && least < Growth::Exponential {
            search.run(Stance::Worst, least, &mut worst)?;
        }
        Ok(worst.map(|worst| Doubt::Lookaround(Some(worst))))
    }
}

fn is_unbounded_lookbehind(node: &Ast) -> bool {
    matches!(&node.kind, Kind::Look(body, look) if look.side == Side::Behind && body.star_height() > 0)
}
