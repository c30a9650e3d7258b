//! What a result must keep of its input besides the whole lines: how slow a backtracking engine is
//! on it, and the lines that a search for it finds.

use std::array;

use crate::analysis::{Attack, CostlyLine, Engine, Frame, Growth};
use crate::limits::Budget;
use crate::pattern::{Extent, Language};
use crate::syntax::{Ast, Dialect, Syntax, parse};

/// Engines differ in whether `\w` and its like know only ASCII, and a result must suit both kinds.
const IS_ASCII: [bool; 2] = [true, false];

/// Whether a result starts with `^`, and whether it ends with `$`.
pub(super) type Anchoring = [bool; 2];

/// How a result backtracks worse than it may.
#[derive(Debug)]
pub(crate) enum Excess {
    Class(Attack),
    /// Its counts hide what would be exponential, as in `([a-z]+ ?){1,10}`.
    Counts(CostlyLine),
    Undecided,
}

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
    allows_costly_counts: bool,
    /// Those worth trying, from the shortest.
    pub anchorings: &'static [Anchoring],
    /// The lines that a search for the input finds, if that depends on its assertions.
    pub searched: Option<Language>,
}

impl Safety {
    /// `steps` are for each judgement of the input. Where they do not decide, the least that it can be counts.
    pub fn of(language: &Language, syntax: Syntax, steps: u64, budget: &Budget) -> Self {
        let engine = |extent, is_ascii| Engine {
            frame: Frame { extent, is_ascii },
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
            array::from_fn(|kind| {
                let engine = engine(extent, IS_ASCII[kind]);
                let judgement = budget.attempt(steps, |it| engine.judge(&trees[kind], it));
                judgement.growth().min(most)
            })
        };
        let mut ceilings = vec![Ceiling {
            engine: engine(Extent::WholeLine, true),
            growths: growths(language.extent),
        }];
        let has_costly_counts = |[tree, _]: &[Ast; 2]| {
            let engine = engine(language.extent, true);
            let line = budget.attempt(steps, |it| engine.costly_line(Growth::Polynomial, tree, it));
            !matches!(line, Ok(None))
        };
        let allows_costly_counts = ceilings[0].growths.contains(&Growth::Exponential)
            || trees.as_ref().is_some_and(has_costly_counts);

        let serves_search = is_one_expression
            && syntax.has_classes()
            && !(language.invert || language.reverse || language.extent == Extent::WholeWords)
            && !list.has_tree(|tree| tree.has_lookaround() || tree.has_keep());
        ceilings.extend(serves_search.then(|| Ceiling {
            engine: engine(Extent::Anywhere, true),
            growths: growths(Extent::Anywhere),
        }));
        let has_assertion = serves_search && list.has_tree(|tree| tree.has_assertion(|_| true));
        Self {
            syntax,
            ceilings,
            allows_costly_counts,
            anchorings: match language.extent {
                // Without `^`, a search would read the leading `.*` anew from every start.
                Extent::Anywhere if serves_search => &[[true, false], [true, true]],
                _ if has_assertion => &[[false, false], [true, false], [false, true], [true, true]],
                _ => &[[false, false]],
            },
            searched: has_assertion.then(|| Language {
                extent: Extent::Anywhere,
                ..language.clone()
            }),
        }
    }

    /// What can be asked of a term that has not been given its anchors yet.
    pub fn before_anchors(&self) -> Self {
        let mut safety = self.clone();
        if safety.anchorings.len() > 1 {
            safety.ceilings.truncate(1);
        }
        safety
    }

    pub fn excess(&self, text: &str, budget: &Budget) -> Option<Excess> {
        let read = |is_ascii| {
            let dialect = Dialect {
                is_ascii,
                ..self.syntax.into()
            };
            parse(text, dialect).ok()
        };
        let [Some(ascii), Some(unicode)] = &IS_ASCII.map(read) else {
            return Some(Excess::Undecided);
        };
        for Ceiling { engine, growths } in &self.ceilings {
            let mut trials = Vec::from_iter([ascii, unicode].into_iter().zip(growths));
            trials.dedup();
            for (tree, &allowed) in trials {
                let judgement = engine.judge_beyond(allowed, tree, budget);
                if let Some(attack) = judgement.attack {
                    return Some(Excess::Class(attack));
                } else if judgement.doubt.is_some() {
                    return Some(Excess::Undecided);
                }
            }
        }
        if self.allows_costly_counts {
            return None;
        }
        // The class is what is promised, so counts that are too large to try pass.
        let line = (self.ceilings[0].engine).costly_line(Growth::Polynomial, ascii, budget);
        line.ok()?.map(Excess::Counts)
    }
}
