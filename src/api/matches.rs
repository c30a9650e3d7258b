//! A match, and its groups.

use std::fmt;
use std::ops::{Index, Range};
use std::sync::Arc;

use crate::locate::{self, Groups};
use crate::pattern::RuleId;

/// A part of a text that matched. Its places are in bytes, from the start of the text.
///
/// ```
/// let found = kleene::Regex::new(r"\d+")?.find("née 1815").unwrap();
/// assert_eq!((found.as_str(), found.start(), found.end()), ("1815", 5, 9));
/// assert_eq!(found.range(), 5..9);
/// # Ok::<(), kleene::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Match<'t> {
    start: usize,
    text: &'t str,
}

impl<'t> Match<'t> {
    /// A part of the line that starts at `line`.
    pub(super) fn new(text: &'t str, line: usize, part: Range<usize>) -> Self {
        Self {
            start: line + part.start,
            text: &text[line..][part],
        }
    }

    /// What matched.
    ///
    /// ```
    /// assert_eq!(kleene::Regex::new("b+")?.find("abbc").unwrap().as_str(), "bb");
    /// # Ok::<(), kleene::Error>(())
    /// ```
    pub fn as_str(&self) -> &'t str {
        self.text
    }

    /// The place of its first byte.
    ///
    /// ```
    /// assert_eq!(kleene::Regex::new("b+")?.find("abbc").unwrap().start(), 1);
    /// # Ok::<(), kleene::Error>(())
    /// ```
    pub fn start(&self) -> usize {
        self.start
    }

    /// The place after its last byte.
    ///
    /// ```
    /// assert_eq!(kleene::Regex::new("b+")?.find("abbc").unwrap().end(), 3);
    /// # Ok::<(), kleene::Error>(())
    /// ```
    pub fn end(&self) -> usize {
        self.start + self.text.len()
    }

    /// From its start to its end.
    ///
    /// ```
    /// assert_eq!(kleene::Regex::new("b+")?.find("abbc").unwrap().range(), 1..3);
    /// # Ok::<(), kleene::Error>(())
    /// ```
    pub fn range(&self) -> Range<usize> {
        self.start..self.end()
    }
}

/// The groups of a match. Indexing by a number or a name gives the text of one, and panics where
/// [`get`](Self::get) or [`name`](Self::name) would give `None`.
///
/// ```
/// let date = kleene::Regex::new(r"(?<year>\d{4})-(\d\d)")?.captures("since 2026-03").unwrap();
/// assert_eq!([&date[0], &date["year"], &date[2]], ["2026-03", "2026", "03"]);
/// # Ok::<(), kleene::Error>(())
/// ```
#[derive(Clone)]
pub struct Captures<'t> {
    /// By their numbers.
    matches: Vec<Option<Match<'t>>>,
    /// Each line of an expression names its own groups.
    rule: RuleId,
    groups: Arc<Groups>,
}

impl<'t> Captures<'t> {
    /// `found` is in the line that starts at `line`.
    pub(super) fn new(
        text: &'t str,
        line: usize,
        found: locate::Match,
        groups: &Arc<Groups>,
    ) -> Self {
        let group = |number| Some(Match::new(text, line, found.span(number)?));
        Self {
            matches: (0..=groups.count_in(found.rule)).map(group).collect(),
            rule: found.rule,
            groups: groups.clone(),
        }
    }

    /// The group with this number, if it took part. Group 0 is the match. A repeated group holds its last
    /// pass, and one inside lookaround is never reported.
    ///
    /// ```
    /// let groups = kleene::Regex::new("(a)|(b)")?.captures("cb").unwrap();
    /// assert_eq!(groups.get(1), None);
    /// assert_eq!(groups.get(2).unwrap().range(), 1..2);
    /// # Ok::<(), kleene::Error>(())
    /// ```
    pub fn get(&self, number: usize) -> Option<Match<'t>> {
        *self.matches.get(number)?
    }

    /// The same by name. Of several groups with that name, it is the first that took part.
    ///
    /// ```
    /// let regex = kleene::Regex::new(r"(?<sum>\d+)€|\$(?<sum>\d+)")?;
    /// assert_eq!(regex.captures("for $12").unwrap().name("sum").unwrap().as_str(), "12");
    /// # Ok::<(), kleene::Error>(())
    /// ```
    pub fn name(&self, name: &str) -> Option<Match<'t>> {
        let groups = self.groups.of_rule(self.rule).iter();
        let mut named = groups.filter(|group| group.name.as_deref() == Some(name));
        named.find_map(|group| self.get(group.number as usize))
    }
}

impl fmt::Debug for Captures<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Captures").field(&self.matches).finish()
    }
}

impl Index<usize> for Captures<'_> {
    type Output = str;

    #[track_caller]
    fn index(&self, number: usize) -> &str {
        match self.get(number) {
            Some(group) => group.as_str(),
            None => panic!("no group {number} took part in the match"),
        }
    }
}

impl Index<&str> for Captures<'_> {
    type Output = str;

    #[track_caller]
    fn index(&self, name: &str) -> &str {
        match self.name(name) {
            Some(group) => group.as_str(),
            None => panic!("no group '{name}' took part in the match"),
        }
    }
}
