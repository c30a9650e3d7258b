//! The library's counterpart of the command's flags.

use crate::Syntax;
use crate::limits::DEFAULT_MEMORY;

/// How an expression is read, and what else a line must meet.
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
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The notation.
    pub syntax: Syntax,
    /// Whether case is ignored, by simple case folding.
    pub ignore_case: bool,
    /// Whether a match anywhere in a line is enough. By default it must be the whole line.
    pub search: bool,
    /// Expressions that a line must match too, as a whole unless `search` is set. They have no matches
    /// or groups of their own, and `find` and the like pass over the lines that fail them.
    ///
    /// ```
    /// let mut options = kleene::Options::default();
    /// options.and = vec![".{8,}".into(), r".*\d.*".into()];
    /// let password = kleene::Regex::with_options(r"\w+", &options)?;
    /// assert!(password.is_match("swordfish7") && !password.is_match("swordfish"));
    /// # Ok::<(), kleene::Error>(())
    /// ```
    pub and: Vec<String>,
    /// The same, for expressions that a line must not match.
    ///
    /// ```
    /// let mut options = kleene::Options::default();
    /// options.not.push("if|else".into());
    /// let name = kleene::Regex::with_options("[a-z]+", &options)?;
    /// assert!(name.is_match("iffy") && !name.is_match("if"));
    /// # Ok::<(), kleene::Error>(())
    /// ```
    pub not: Vec<String>,
    /// The bytes that the expressions or one automaton may take, by default 1 GiB. It also bounds the
    /// steps of building one, and each cache that a thread fills as it matches. Matching never fails.
    ///
    /// ```
    /// use kleene::{Error, Options, Regex};
    ///
    /// let mut options = Options::default();
    /// options.size_limit = 1 << 20;
    /// assert!(Regex::with_options("a{1000}", &options).is_ok());
    /// assert!(matches!(Regex::with_options("(a{1000}b){1000}", &options), Err(Error::Limit { .. })));
    /// # Ok::<(), kleene::Error>(())
    /// ```
    pub size_limit: usize,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            syntax: Syntax::default(),
            ignore_case: false,
            search: false,
            and: Vec::new(),
            not: Vec::new(),
            size_limit: DEFAULT_MEMORY.0,
        }
    }
}
