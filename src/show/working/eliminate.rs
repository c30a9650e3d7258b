//! The working of state elimination: the arrows that change as each state goes.

use super::{Part, Working};
use crate::analysis::{Detour, Elimination};
use crate::charset::Universe;
use crate::limits::{Budget, LimitError};
use crate::pattern::{Diagram, unlike};
use crate::syntax::Syntax;

impl Working {
    /// From the automaton to an expression in `syntax`, or in `extended` if that cannot write it.
    pub fn of_elimination(
        automaton: &Diagram,
        universe: &Universe,
        syntax: Syntax,
        budget: &Budget,
    ) -> Result<Self, LimitError> {
        let Elimination {
            arrows,
            removals,
            result,
        } = Elimination::of(automaton, universe, syntax, budget)?;
        let mut names = Vec::from_iter(automaton.nodes.iter().map(|node| node.name.clone()));
        let [entry, exit] =
            ["start", "end"].map(|name| unlike(name, names.iter().map(String::as_str)));

        let mut working = Self::default();
        working.automaton("The automaton", automaton, universe, budget)?;
        working.heading("Arrows that carry expressions");
        working.sentence(format!("A new state, {entry}, leads to each start state, and each final state leads to another, {exit}."));
        names.extend([entry.clone(), exit.clone()]);
        let rows = arrows
            .into_iter()
            .map(|(from, to, text)| vec![names[from].clone(), names[to].clone(), text]);
        working.table(["From", "To", "Expression"], rows, budget)?;

        for (state, detours) in removals {
            let name = &names[state];
            working.heading(format!("Remove {name}"));
            if detours.is_empty() {
                working.sentence("No way leads through it.");
                continue;
            }
            let row = |Detour {
                           from,
                           to,
                           before,
                           through,
                           after,
                       }| {
                vec![
                    names[from].clone(),
                    names[to].clone(),
                    before,
                    through,
                    after,
                ]
            };
            let head = ["From", "To", "Was", &format!("Through {name}"), "Becomes"];
            working.table(head, detours.into_iter().map(row), budget)?;
        }
        working.conclude(format!("What is left, from {entry} to {exit}"), result);
        Ok(working)
    }

    /// Ends with an expression under a heading.
    pub fn conclude(&mut self, heading: impl Into<String>, expression: String) {
        self.heading(heading);
        self.parts.push(Part::Expression(expression));
    }
}
