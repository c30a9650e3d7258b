//! The stages of the construction: what each shows, and the working that leads to it.

use super::table::shown_classes;
use super::{Subject, Tree, Working};
use crate::charset::Universe;
use crate::dfa::{Followpos, Method, Naming, View};
use crate::limits::{Budget, LimitError};
use crate::nfa::hold_expanded;
use crate::observer::Observer;
use crate::pattern::{Arrow, Diagram, Language};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Stage {
    Ast,
    Nfa,
    Subsets,
    Followpos,
    #[default]
    Dfa,
    Min,
}

/// How a stage is built and shown. The language must have the stage, by this method.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Staging {
    pub method: Method,
    /// Whether a DFA gets a trap, if it needs one.
    pub complete: bool,
    pub letters: bool,
    /// Whether the working is wanted. In that, states that would be sets or numbers get letters.
    pub steps: bool,
    /// Whether a numbered state must know what it is made of: the states that it merges, or those of a loaded NFA.
    pub merges: bool,
}

pub(crate) struct Exhibit {
    pub subject: Subject,
    /// The way to the subject. It is empty unless steps were asked for, and the stage has any.
    pub working: Working,
}

impl Exhibit {
    /// The working, and last the table of the DFA that it comes to.
    pub fn concluded(
        mut self,
        stage: Stage,
        universe: &Universe,
        budget: &Budget,
    ) -> Result<Working, LimitError> {
        if let Subject::Automaton(dfa) = &self.subject {
            let heading = if stage == Stage::Min {
                "The minimal DFA"
            } else {
                "The DFA"
            };
            self.working.automaton(heading, dfa, universe, budget)?;
        }
        Ok(self.working)
    }
}

impl Staging {
    pub fn exhibit(
        self,
        stage: Stage,
        language: &Language,
        budget: &Budget,
    ) -> Result<Exhibit, LimitError> {
        let (universe, mut working) = (&language.universe(), Working::default());
        let subject = match stage {
            Stage::Ast => {
                hold_expanded(&language.main.expressions, budget)?;
                Subject::Tree(Tree::of_ast(&language.tree(), universe))
            }
            Stage::Followpos => Subject::Tree(self.followpos(language, &mut working, budget)?),
            Stage::Nfa => Subject::Automaton(self.nfa(language, budget)?),
            Stage::Subsets | Stage::Dfa | Stage::Min => {
                let view = self.worked_view(stage, language, &mut working, budget)?;
                let mut diagram = view.diagram(budget)?;
                let numbers_sets = view
                    .query()
                    .is_some_and(|(_, naming)| naming.numbers_loaded_sets());
                if self.merges && numbers_sets {
                    for (state, node) in (0..).zip(&mut diagram.nodes) {
                        node.meaning = Some(view.meaning(state).into());
                    }
                }
                Subject::Automaton(diagram)
            }
        };
        Ok(Exhibit { subject, working })
    }

    /// The DFA of `Stage::Subsets`, `Dfa` or `Min`.
    pub fn view(
        self,
        stage: Stage,
        language: &Language,
        budget: &Budget,
    ) -> Result<View, LimitError> {
        self.worked_view(stage, language, &mut Working::default(), budget)
    }

    /// Where state elimination starts: a loaded automaton as it is, and else the minimal DFA.
    pub fn to_eliminate(self, language: &Language, budget: &Budget) -> Result<Diagram, LimitError> {
        match language.only_automaton() {
            Some(_) => self.nfa(language, budget),
            None => Self {
                steps: false,
                ..self
            }
            .view(Stage::Min, language, budget)?
            .diagram(budget),
        }
    }

    fn followpos(
        self,
        language: &Language,
        working: &mut Working,
        budget: &Budget,
    ) -> Result<Tree, LimitError> {
        hold_expanded(&language.main.expressions, budget)?;
        let mut observer = Observer::when(self.steps, budget);
        let Followpos { nodes, table, .. } = Followpos::of(
            &language.tree(),
            &language.universe(),
            true,
            &mut observer,
            budget,
        )?;
        match self.steps {
            true => working.add_followpos(observer.into_steps()?, table, budget),
            false => Ok(Tree::with_followpos(nodes, table)),
        }
    }

    fn nfa(self, language: &Language, budget: &Budget) -> Result<Diagram, LimitError> {
        // A node of the diagram with its two arrows, beside the NFA itself.
        const BYTES_PER_STATE: usize = 200;
        let (query, naming) = Naming::for_closures(language, budget)?;
        budget.hold(BYTES_PER_STATE * query.nfa.len(), "the NFA")?;
        let mut diagram = query.nfa.diagram(|state| naming.state_name(state));
        let (universe, sets) = (language.universe(), &diagram.sets);
        if universe.is_narrowed() {
            let can_be_taken = |arrow: &Arrow| {
                arrow
                    .label
                    .is_none_or(|set| !universe.has_none_in(&sets[set as usize]))
            };
            diagram.arrows.retain(can_be_taken);
        }
        if self.letters {
            diagram.name_by_letters();
        }
        Ok(diagram)
    }

    fn worked_view(
        self,
        stage: Stage,
        language: &Language,
        working: &mut Working,
        budget: &Budget,
    ) -> Result<View, LimitError> {
        let mut observer = Observer::when(self.steps && stage != Stage::Min, budget);
        let mut view = match stage {
            Stage::Min => self.minimal(language, working, budget)?,
            Stage::Subsets => View::observed_query(
                Naming::for_closures(language, budget)?,
                &mut observer,
                budget,
            )?,
            _ if self.method == Method::Thompson && !self.letters && !self.steps => View::of_query(
                Naming::quickened(Naming::for_dfa(language, budget)?),
                budget,
            )?,
            _ => View::observed(language, self.method, &mut observer, budget)?,
        };
        view.is_lettered = self.letters || (observer.is_present() && !view.has_own_names());
        if self.complete {
            view.complete(&Vec::from_iter(view.alphabet().ids()), budget)?;
        }
        if observer.is_present() {
            working.add_subsets(&view, &observer.into_steps()?, budget)?;
        }
        Ok(view)
    }

    fn minimal(
        self,
        language: &Language,
        working: &mut Working,
        budget: &Budget,
    ) -> Result<View, LimitError> {
        let is_textbook = self.letters || self.steps;
        if !is_textbook && !self.merges && self.method == Method::Thompson {
            return View::minimal(language, budget);
        }
        let mut source = match self.method {
            Method::Followpos => View::of(language, self.method, budget)?,
            Method::Thompson => match Naming::for_dfa(language, budget)? {
                // A textbook minimizes the DFA whose states are whole closures.
                (_, Naming::Positions | Naming::Numbers(_))
                    if is_textbook && !language.has_formula() =>
                {
                    View::of_query(Naming::for_closures(language, budget)?, budget)?
                }
                named if is_textbook => View::of_query(named, budget)?,
                named => View::of_query(Naming::quickened(named), budget)?,
            },
        };
        source.is_lettered = is_textbook && !source.has_own_names();
        if !self.steps {
            return Ok(source.minimized(&mut Observer::absent()));
        }
        source.complete(
            &shown_classes(source.alphabet(), source.dfa().classes_read()),
            budget,
        )?;
        let mut observer = Observer::new(budget);
        let minimal = source.minimized(&mut observer);
        let source = minimal.source().expect("it was just minimized");
        working.add_minimizing(source, observer.into_steps()?, budget)?;
        Ok(minimal)
    }
}
