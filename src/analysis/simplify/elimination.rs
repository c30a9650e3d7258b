//! One state elimination with every step spelled out, for those who want the working.

use super::eliminate::{Eliminated, eliminate_observed};
use super::spell::{Speller, UNWRITABLE, sum};
use super::term::{EMPTY, NOTHING, Term, Terms};
use super::vocabulary::Vocabulary;
use crate::charset::{Alphabet, Universe};
use crate::limits::{Budget, LimitError};
use crate::observer::{Observer, WORKING};
use crate::pattern::Diagram;
use crate::syntax::Syntax;

/// States are indexes of the automaton's nodes. After those come the new start and the new end.
#[derive(Default)]
pub(crate) struct Elimination {
    /// From, to and the expression, before any state is removed.
    pub arrows: Vec<(usize, usize, String)>,
    pub removals: Vec<(usize, Vec<Detour>)>,
    pub result: String,
}

/// An arrow that gains the way through a removed state.
pub(crate) struct Detour {
    pub from: usize,
    pub to: usize,
    pub before: String,
    pub through: String,
    pub after: String,
}

impl Elimination {
    /// It is written in `extended` if `syntax` cannot write some part.
    pub fn of(
        automaton: &Diagram,
        universe: &Universe,
        syntax: Syntax,
        budget: &Budget,
    ) -> Result<Self, LimitError> {
        let terms = Terms::new(Alphabet::new(&automaton.sets, universe));
        let mut speller = Speller::new(terms, syntax, Vocabulary::new(syntax));
        let mut observer = Observer::new(budget);
        let result = eliminate_observed(
            &mut speller,
            automaton,
            false,
            None,
            budget.steps_left() / 4,
            &mut observer,
        )
        .ok_or(LimitError::Steps {
            what: WORKING,
            limit: budget.memory(),
        })?;
        let steps = observer.into_steps()?;

        let terms = steps
            .iter()
            .flat_map(Eliminated::terms)
            .copied()
            .chain([result]);
        let length = terms
            .filter(|&term| term != NOTHING)
            .map(|term| speller.length(term))
            .fold(0, sum);
        if length == UNWRITABLE && syntax != Syntax::Extended {
            return Self::of(automaton, universe, Syntax::Extended, budget);
        }
        // The text can be exponential in the number of states.
        let bytes = usize::try_from(length)
            .unwrap_or(usize::MAX)
            .saturating_mul(size_of::<char>());
        budget.hold(bytes, WORKING)?;
        budget.spend(bytes, WORKING)?;

        let mut spell = |term: Term| match term {
            EMPTY => "ε".into(),
            NOTHING => "∅".into(),
            _ => speller.spell(term),
        };
        let mut elimination = Self {
            result: spell(result),
            ..Self::default()
        };
        for step in steps {
            match step {
                Eliminated::Arrow(from, to, term) => {
                    elimination.arrows.push((from, to, spell(term)))
                }
                Eliminated::State(state) => elimination.removals.push((state, Vec::new())),
                Eliminated::Detour(from, to, terms) => {
                    let [before, through, after] = terms.map(&mut spell);
                    let (_, detours) = elimination
                        .removals
                        .last_mut()
                        .expect("a state comes before its detours");
                    detours.push(Detour {
                        from,
                        to,
                        before,
                        through,
                        after,
                    });
                }
            }
        }
        Ok(elimination)
    }
}
