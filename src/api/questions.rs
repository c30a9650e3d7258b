//! What a `Regex` can tell of its language, as opposed to a text.

use std::fmt;

use super::Regex;
use super::error::{Error, past_limit};
use crate::analysis::{self, Goal};
use crate::charset::LineEnd;
use crate::dfa::{Method, View, minimal_diagram};
use crate::limits::Budget;
use crate::pattern::{Diagram, Language};
use crate::show::Subject;
use crate::system::on_deep_stack;
use crate::{Format, Relation, Syntax};

/// How two languages relate, with the shortest strings that show it.
///
/// ```
/// use kleene::{Regex, Relation};
///
/// let comparison = Regex::new("a+")?.compare(&Regex::new("a|b")?)?;
/// assert_eq!(comparison.relation, Relation::Overlap);
/// let strings = [comparison.only_first, comparison.only_second, comparison.both];
/// assert_eq!(strings.map(Option::unwrap), ["aa", "b", "a"]);
/// # Ok::<(), kleene::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Comparison {
    /// How the first stands to the second.
    pub relation: Relation,
    /// A string of the first that the second lacks.
    pub only_first: Option<String>,
    /// A string of the second that the first lacks.
    pub only_second: Option<String>,
    /// A string of both, unless they are equal.
    pub both: Option<String>,
}

impl Regex {
    /// The DFA, as `regex -a` prints it.
    ///
    /// ```
    /// use kleene::{Format, Regex};
    ///
    /// let text = Regex::new("ab")?.automaton(Format::Text)?;
    /// assert_eq!(text, "States:\n{1} (S)\n{2}\n{3} (F)\nTransitions:\n{1}, a -> {2}\n{2}, b -> {3}\n");
    /// # Ok::<(), kleene::Error>(())
    /// ```
    pub fn automaton(&self, format: Format) -> Result<String, Error> {
        let automaton = self.on_budget(|language, budget| {
            View::of(language, Method::Thompson, budget)?.diagram(budget)
        });
        written(automaton?, format)
    }

    /// The minimal DFA. Equal languages give the same text.
    ///
    /// ```
    /// use kleene::{Format, Regex};
    ///
    /// let text = Regex::new("(a*b*)*")?.minimal_automaton(Format::Text)?;
    /// assert_eq!(text, "States:\n1 (S) (F)\nTransitions:\n1, [ab] -> 1\n");
    /// # Ok::<(), kleene::Error>(())
    /// ```
    pub fn minimal_automaton(&self, format: Format) -> Result<String, Error> {
        written(self.on_budget(minimal_diagram)?, format)
    }

    /// How this language relates to `other`.
    ///
    /// ```
    /// use kleene::{Regex, Relation};
    ///
    /// let comparison = Regex::new("a(ba)*")?.compare(&Regex::new("(ab)+a")?)?;
    /// assert_eq!(comparison.relation, Relation::Superset);
    /// assert_eq!(comparison.only_first.as_deref(), Some("a"));
    /// # Ok::<(), kleene::Error>(())
    /// ```
    pub fn compare(&self, other: &Regex) -> Result<Comparison, Error> {
        let comparison = self.on_budget(|language, budget| {
            analysis::compare(language, &other.rules().language, budget)
        })?;
        let analysis::Comparison {
            relation,
            only_first,
            only_second,
            both,
        } = comparison;
        Ok(Comparison {
            relation: relation.map_err(past_limit)?,
            only_first,
            only_second,
            both,
        })
    }

    /// A short expression for which [`Regex::new`] gives this language. A later release may find a
    /// different one.
    ///
    /// ```
    /// assert_eq!(kleene::Regex::new("cat|cats|bat|bats")?.simplify()?, "[bc]ats?");
    /// # Ok::<(), kleene::Error>(())
    /// ```
    pub fn simplify(&self) -> Result<String, Error> {
        self.on_budget(|language, budget| {
            analysis::simplify(language, Syntax::Extended, Goal::Length, budget)
        })
        .map(|result| result.text)
    }

    /// Runs work that walks the trees, and that the limit may end.
    fn on_budget<T: Send, E: fmt::Display>(
        &self,
        work: impl FnOnce(&Language, &Budget) -> Result<T, E> + Send,
    ) -> Result<T, Error> {
        let rules = self.rules();
        on_deep_stack(|| work(&rules.language, &Budget::new(rules.memory)).map_err(past_limit))
    }
}

fn written(automaton: Diagram, format: Format) -> Result<String, Error> {
    let mut text = Vec::new();
    Subject::Automaton(automaton)
        .write(format.into(), &LineEnd::default().universe(), &mut text)
        .map_err(past_limit)?;
    Ok(String::from_utf8_lossy(&text).into_owned())
}
