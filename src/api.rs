//! The public face of the library. All of it is promised for good, so it is small.

use std::fmt;
use std::sync::{Arc, Mutex, PoisonError};

use crate::analysis::{self, Goal};
use crate::charset::LineEnd;
use crate::dfa::{Method, View, minimal_diagram};
use crate::kernels::Isa;
use crate::limits::{Budget, DEFAULT_MEMORY};
use crate::pattern::{Diagram, Extent, Language, Operand};
use crate::select::{Compiled, Matcher};
use crate::show::{self, Subject};
use crate::syntax::{Dialect, ErrorKind, ExpressionList, Origin};
use crate::system::on_deep_stack;
use crate::tuning::Tuning;
use crate::{Format, Relation, Syntax};

/// An expression with so few operators is too shallow to need its own stack, which takes a thread.
const SHALLOW_OPERATORS: usize = 16;

/// How an expression is read.
///
/// ```
/// use kleene::{Options, Regex, Syntax};
///
/// let mut options = Options::default();
/// options.syntax = Syntax::Fixed;
/// options.ignore_case = true;
/// options.search = true;
/// assert!(Regex::with_options("c++", &options)?.is_match("I write C++ daily"));
/// # Ok::<(), kleene::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The notation.
    pub syntax: Syntax,
    /// Whether case is ignored, by simple case folding.
    pub ignore_case: bool,
    /// Whether a match anywhere in a line is enough. By default it must be the whole line.
    pub search: bool,
}

/// Why there is no result. The wording of a message may change.
///
/// ```
/// use kleene::{Error, Regex};
///
/// let error = Regex::new("ab(cd").unwrap_err();
/// assert!(matches!(error, Error::Syntax { column: 3, .. }));
/// assert_eq!(error.to_string(), "column 3: unclosed '('");
/// ```
#[derive(Clone, Debug, thiserror::Error, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// An expression is malformed.
    #[error("column {column}: {message}")]
    #[non_exhaustive]
    Syntax {
        /// Counted in symbols, from 1.
        column: usize,
        /// The cause.
        message: String,
    },
    /// A saved automaton is malformed.
    #[error("line {line}: {message}")]
    #[non_exhaustive]
    Load {
        /// Counted from 1.
        line: usize,
        /// The cause.
        message: String,
    },
    /// The work would take too much memory or too many steps.
    #[error("{message}")]
    #[non_exhaustive]
    Limit {
        /// Which limit.
        message: String,
    },
}

fn past_limit(cause: impl fmt::Display) -> Error {
    Error::Limit {
        message: cause.to_string(),
    }
}

/// How two languages relate, with the shortest strings that show it.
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

/// A regular language of lines. Threads may share one, but they take turns to match; a clone has
/// its own cache, and is cheap.
pub struct Regex {
    language: Language,
    compiled: Arc<Compiled>,
    matcher: Mutex<Matcher>,
}

impl Clone for Regex {
    fn clone(&self) -> Self {
        Self::of_compiled(self.language.clone(), self.compiled.clone())
    }
}

impl fmt::Debug for Regex {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Regex")
            .field(&Vec::from_iter(self.language.main.expressions.texts()))
            .finish()
    }
}

impl Regex {
    /// The lines that match `expression` as a whole. A newline in it separates alternatives.
    pub fn new(expression: &str) -> Result<Self, Error> {
        Self::with_options(expression, &Options::default())
    }

    /// The same, read as `options` say.
    pub fn with_options(expression: &str, options: &Options) -> Result<Self, Error> {
        let operators = expression.bytes().filter(|byte| b"(|*+?{\n".contains(byte));
        if operators.count() <= SHALLOW_OPERATORS {
            Self::parsed(expression, options)
        } else {
            on_deep_stack(|| Self::parsed(expression, options))
        }
    }

    fn parsed(expression: &str, options: &Options) -> Result<Self, Error> {
        let mut list = ExpressionList::new(Dialect {
            syntax: options.syntax,
            ignore_case: options.ignore_case,
            ..Dialect::default()
        });
        for text in expression.split('\n') {
            list.push(text, &Origin::default(), DEFAULT_MEMORY)
                .map_err(|error| match error.kind {
                    ErrorKind::Limit(limit) => past_limit(limit),
                    kind => Error::Syntax {
                        column: error.span.column(text.as_bytes()),
                        message: kind.to_string(),
                    },
                })?;
        }
        Self::of_operand(
            list.into(),
            if options.search {
                Extent::Anywhere
            } else {
                Extent::WholeLine
            },
        )
    }

    /// The language of a saved automaton: the text or JSON format, a JFLAP file, or a list of triples.
    ///
    /// ```
    /// let regex = kleene::Regex::load("(((1 a 2) (2 b 1)) (1) (1))")?;
    /// assert_eq!(regex.simplify()?, "(ab)*");
    /// # Ok::<(), kleene::Error>(())
    /// ```
    pub fn load(saved: &str) -> Result<Self, Error> {
        // Labels are expressions too.
        let loaded = on_deep_stack(|| {
            show::load(
                saved.trim_start_matches('\u{FEFF}'),
                Dialect::default(),
                &Budget::default(),
            )
        });
        let (automaton, _) = loaded.map_err(|error| Error::Load {
            line: error.line,
            message: error.cause,
        })?;
        Self::of_operand(automaton.into(), Extent::WholeLine)
    }

    fn of_operand(operand: Operand, extent: Extent) -> Result<Self, Error> {
        let language = Language {
            main: Arc::new(operand),
            extent,
            ..Language::default()
        };
        let compiled = Compiled::new(&language, DEFAULT_MEMORY, Isa::best(), Tuning::default())
            .map_err(past_limit)?;
        Ok(Self::of_compiled(language, Arc::new(compiled)))
    }

    fn of_compiled(language: Language, compiled: Arc<Compiled>) -> Self {
        Self {
            matcher: Mutex::new(Matcher::new(compiled.clone())),
            compiled,
            language,
        }
    }

    /// Whether `line`, given without its ending, is in the language; text with an LF never is.
    /// Bytes that are not UTF-8 count as U+FFFD. The time is linear in the length of the line.
    pub fn is_match(&self, line: impl AsRef<[u8]>) -> bool {
        let line = line.as_ref();
        !line.contains(&b'\n')
            && self
                .matcher
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
                .is_match(line)
    }

    /// The DFA, as `regex -a` prints it.
    pub fn automaton(&self, format: Format) -> Result<String, Error> {
        let automaton =
            on_budget(|budget| View::of(&self.language, Method::Thompson, budget)?.diagram(budget));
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
        written(
            on_budget(|budget| minimal_diagram(&self.language, budget))?,
            format,
        )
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
        let comparison =
            on_budget(|budget| analysis::compare(&self.language, &other.language, budget))?;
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
    pub fn simplify(&self) -> Result<String, Error> {
        on_budget(|budget| {
            analysis::simplify(&self.language, Syntax::Extended, Goal::Length, budget)
        })
        .map(|result| result.text)
    }
}

/// Runs work that walks the trees, and that a limit may end.
fn on_budget<T: Send, E: fmt::Display>(
    work: impl FnOnce(&Budget) -> Result<T, E> + Send,
) -> Result<T, Error> {
    on_deep_stack(|| work(&Budget::default()).map_err(past_limit))
}

fn written(automaton: Diagram, format: Format) -> Result<String, Error> {
    let mut text = Vec::new();
    Subject::Automaton(automaton)
        .write(format.into(), &LineEnd::default().universe(), &mut text)
        .map_err(past_limit)?;
    Ok(String::from_utf8_lossy(&text).into_owned())
}
