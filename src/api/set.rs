//! A list of rules, which says which of them match.

use std::fmt;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;

use memchr::memchr;

use super::Options;
use super::error::{Error, past_limit};
use super::filter::Filter;
use super::rules::Rules;
use crate::locate::{Classifier, Classifiers, Text, Which};
use crate::system::Pool;

/// A list of rules that tells which of them match a line, in one pass for all. Threads share it as they
/// do a [`Regex`](crate::Regex).
///
/// ```
/// let set = kleene::RegexSet::new([r"\d+", "[a-z]+", r"\w+"])?;
/// assert_eq!(set.matches("42"), [0, 2]);
/// # Ok::<(), kleene::Error>(())
/// ```
#[derive(Clone)]
pub struct RegexSet(Arc<Shared>);

struct Shared {
    /// For each line of each expression, the index of that expression.
    indexes: Vec<usize>,
    classifiers: Arc<Classifiers>,
    /// For `Options::and` and `not`, of which a classifier knows nothing.
    filter: Option<Filter>,
    rooms: Pool<Classifier>,
}

// As for `Regex`.
impl UnwindSafe for RegexSet {}
impl RefUnwindSafe for RegexSet {}

impl fmt::Debug for RegexSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("RegexSet").finish_non_exhaustive()
    }
}

impl RegexSet {
    /// Each rule is read as by [`Regex::new`](crate::Regex::new), so it must match a line as a whole.
    ///
    /// ```
    /// let error = kleene::RegexSet::new(["a", "b("]).unwrap_err();
    /// assert_eq!(error.to_string(), "column 2: unclosed '(', in the expression 'b('");
    /// ```
    pub fn new(rules: impl IntoIterator<Item: AsRef<str>>) -> Result<Self, Error> {
        Self::with_options(rules, &Options::default())
    }

    /// The same, read as `options` say. No rule matches a line that fails their `and` or `not`.
    ///
    /// ```
    /// let mut options = kleene::Options::default();
    /// options.search = true;
    /// let set = kleene::RegexSet::with_options(["timeout", "disk", r"\d+ms"], &options)?;
    /// assert_eq!(set.matches("timeout after 30ms"), [0, 2]);
    /// # Ok::<(), kleene::Error>(())
    /// ```
    pub fn with_options(
        rules: impl IntoIterator<Item: AsRef<str>>,
        options: &Options,
    ) -> Result<Self, Error> {
        let rules = Vec::from_iter(rules);
        let texts = Vec::from_iter(rules.iter().map(AsRef::as_ref));
        let for_lines = |(index, text): (usize, &&str)| vec![index; text.split('\n').count()];
        let indexes = Vec::from_iter(texts.iter().enumerate().flat_map(for_lines));
        Rules::compile(&texts, options, |rules| Self::of(&rules, indexes))
    }

    pub(super) fn of(rules: &Rules, indexes: Vec<usize>) -> Result<Self, Error> {
        let language = &rules.language;
        let classifiers =
            Classifiers::new(language, Which::All, rules.memory, rules.isa, rules.tuning)
                .map_err(past_limit)?;
        if rules.is_deep {
            classifiers.build_all();
        }
        let filter = language.has_formula().then(|| Filter::new(rules));
        Ok(Self(Arc::new(Shared {
            indexes,
            classifiers: Arc::new(classifiers),
            filter: filter.transpose()?,
            rooms: Pool::default(),
        })))
    }

    /// Whether any rule matches `line`, which is read as by [`Regex::is_match`](crate::Regex::is_match).
    ///
    /// ```
    /// let set = kleene::RegexSet::new(["yes", "no"])?;
    /// assert!(set.is_match("no") && !set.is_match("not"));
    /// # Ok::<(), kleene::Error>(())
    /// ```
    pub fn is_match(&self, line: impl AsRef<[u8]>) -> bool {
        !self.matches(line).is_empty()
    }

    /// The indexes of the rules that match it, ascending.
    ///
    /// ```
    /// let set = kleene::RegexSet::new(["a.*", ".*z"])?;
    /// assert_eq!(set.matches("quiz"), [1]);
    /// assert!(set.matches("queue").is_empty());
    /// # Ok::<(), kleene::Error>(())
    /// ```
    pub fn matches(&self, line: impl AsRef<[u8]>) -> Vec<usize> {
        self.0.matches(line.as_ref())
    }
}

impl Shared {
    fn matches(&self, line: &[u8]) -> Vec<usize> {
        let is_barred = (self.filter.as_ref()).is_some_and(|filter| !filter.is_match(line));
        if is_barred || memchr(b'\n', line).is_some() {
            return Vec::new();
        }
        let text = Text {
            onwards: line,
            length: line.len(),
        };
        let new = || Classifier::new(self.classifiers.clone());
        let mut indexes = self.rooms.with(new, |classifier| {
            let rules = classifier.rules(text).iter();
            Vec::from_iter(rules.map(|&rule| self.indexes[rule as usize]))
        });
        indexes.dedup();
        indexes
    }
}
