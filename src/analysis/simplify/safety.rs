//! What a result must keep of its input besides the whole lines: how slow a backtracking engine is
//! on it, and the lines that a search for it finds.

use crate::analysis::{Engine, Growth, Judgement};
use crate::limits::Budget;
use crate::pattern::{Extent, Language};
use crate::syntax::{Ast, Dialect, Syntax, parse};

/// Engines differ in whether `\w` and its like know only ASCII, and a result must suit both kinds.
const IS_ASCII: [bool; 2] = [true, false];

/// The worst that a result may be, for each of `IS_ASCII`.
#[derive(Clone)]
struct Ceiling {
    engine: Engine,
    growths: [Growth; 2],
}

#[derive(Clone)]
pub(super) struct Safety {
    syntax: Syntax,
    /// For whole lines, and then for a search if the result must serve for that.
    ceilings: Vec<Ceiling>,
    /// The lines that a search for the input finds, if the result may need anchors to serve for that.
    pub searched: Option<Language>,
}

impl Safety {
    /// `steps` are for each judgement of the input. Where they do not decide, the least that it can be counts.
    pub fn of(language: &Language, syntax: Syntax, steps: u64, budget: &Budget) -> Self {
        let engine = |extent| Engine {
            extent,
            universe: language.universe(),
        };
        let list = &language.main.expressions;
        let is_one_expression = list.len() == 1
            && language.main.automata.is_empty()
            && language.operands().count() == 1;
        let trees = is_one_expression.then(|| [list.ascii_tree(0), list.tree(0).into_owned()]);
        let growths = |extent| {
            let Some(trees) = &trees else {
                return [Growth::Polynomial; 2];
            };
            // A complement has nothing of the input in it.
            let most = match language.invert {
                true => Growth::Polynomial,
                false => Growth::Exponential,
            };
            let judge = |tree| budget.attempt(steps, |budget| engine(extent).judge(tree, budget));
            trees.each_ref().map(|tree| judge(tree).growth().min(most))
        };
        let mut ceilings = vec![Ceiling {
            engine: engine(Extent::WholeLine),
            growths: growths(language.extent),
        }];

        let serves_search = is_one_expression
            && (syntax.is_extended() || syntax == Syntax::Basic)
            && !(language.invert || language.reverse || language.extent == Extent::WholeWords)
            && !list.has_tree(|tree| tree.has_lookaround() || tree.has_keep());
        ceilings.extend(serves_search.then(|| Ceiling {
            engine: engine(Extent::Anywhere),
            growths: growths(Extent::Anywhere),
        }));
        let may_need_anchors = serves_search
            && (language.extent == Extent::Anywhere
                || list.has_tree(|tree| tree.has_assertion(|_| true)));
        Self {
            syntax,
            ceilings,
            searched: may_need_anchors.then(|| Language {
                extent: Extent::Anywhere,
                ..language.clone()
            }),
        }
    }

    /// What can be asked of a term that has not been given its anchors yet.
    pub fn before_anchors(&self) -> Self {
        let mut safety = self.clone();
        if safety.searched.take().is_some() {
            safety.ceilings.truncate(1);
        }
        safety
    }

    /// A judgement of `text` that is worse than allowed, or has a doubt.
    pub fn excess(&self, text: &str, budget: &Budget) -> Option<Judgement> {
        let read = |is_ascii| {
            let dialect = Dialect {
                is_ascii,
                ..self.syntax.into()
            };
            parse(text, dialect).ok()
        };
        let trees: [Option<Ast>; 2] = IS_ASCII.map(read);
        self.ceilings.iter().find_map(|ceiling| {
            let mut trials = Vec::from_iter(trees.iter().zip(ceiling.growths));
            trials.dedup();
            let mut judgements = trials.into_iter().filter_map(|(tree, allowed)| {
                Some(ceiling.engine.judge_beyond(allowed, tree.as_ref()?, budget))
            });
            judgements.find(|judgement| *judgement != Judgement::default())
        })
    }
}
