//! A `Regex`, and what it does with a text.

use std::borrow::Cow;
use std::fmt;
use std::ops::Range;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::{Arc, OnceLock};

use super::error::Error;
use super::filter::Filter;
use super::rules::Rules;
use super::search::Search;
use super::{Captures, Match, Options};
use crate::limits::{Budget, DEFAULT_MEMORY, Size};
use crate::locate::{Groups, Progress, Template};
use crate::pattern::Language;
use crate::show;
use crate::syntax::{Ast, Dialect};
use crate::system::on_deep_stack;

/// A regular language of lines. Threads may share one: each has its own caches, and none waits for
/// another. A clone is cheap.
///
/// ```
/// let regex = kleene::Regex::new(r"\d+")?;
/// std::thread::scope(|scope| {
///     scope.spawn(|| assert!(regex.is_match("12")));
///     scope.spawn(|| assert!(!regex.is_match("1x")));
/// });
/// # Ok::<(), kleene::Error>(())
/// ```
#[derive(Clone)]
pub struct Regex(Arc<Shared>);

struct Shared {
    rules: Rules,
    filter: Arc<Filter>,
    groups: Arc<Groups>,
    /// Without groups and with them. Many callers need neither, so each is made at its first use, unless
    /// it might pass the limit.
    searches: [OnceLock<Search>; 2],
}

// The caller's code never runs while a cache is in use, so no panic of that can leave one half changed.
impl UnwindSafe for Regex {}
impl RefUnwindSafe for Regex {}

impl fmt::Debug for Regex {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let texts = self.rules().language.main.expressions.texts();
        f.debug_tuple("Regex")
            .field(&Vec::from_iter(texts))
            .finish()
    }
}

impl Regex {
    /// The lines that match `expression` as a whole. A newline in it separates alternatives.
    ///
    /// ```
    /// let regex = kleene::Regex::new("yes\nno+")?;
    /// assert!(regex.is_match("noo") && !regex.is_match("eyes"));
    /// # Ok::<(), kleene::Error>(())
    /// ```
    pub fn new(expression: &str) -> Result<Self, Error> {
        Self::with_options(expression, &Options::default())
    }

    /// The same, read as `options` say.
    ///
    /// ```
    /// let mut options = kleene::Options::default();
    /// options.search = true;
    /// assert!(kleene::Regex::with_options("yes", &options)?.is_match("eyes"));
    /// # Ok::<(), kleene::Error>(())
    /// ```
    pub fn with_options(expression: &str, options: &Options) -> Result<Self, Error> {
        Rules::compile(&[expression], options, Self::of)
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
            message: error.cause.to_string(),
        })?;
        let language = Language::default().plainly(automaton.into());
        Self::of(Rules::of(language, DEFAULT_MEMORY))
    }

    pub(super) fn of(rules: Rules) -> Result<Self, Error> {
        let shared = Shared {
            filter: Arc::new(Filter::new(&rules)?),
            groups: Arc::new(Groups::of(&rules.language.main)),
            searches: Default::default(),
            rules,
        };
        // Only building it tells how large lookaround becomes. All else is in step with the expression.
        let Rules {
            language, memory, ..
        } = &shared.rules;
        let looks_around =
            (language.operands()).any(|it| it.expressions.has_tree(Ast::has_lookaround));
        if looks_around || memory.0 < DEFAULT_MEMORY.0 {
            for tracks_groups in [false, true] {
                shared.search(tracks_groups, *memory)?;
            }
        }
        Ok(Self(Arc::new(shared)))
    }

    pub(super) fn rules(&self) -> &Rules {
        &self.0.rules
    }

    fn search(&self, tracks_groups: bool) -> &Search {
        let search = self.0.search(tracks_groups, Size(usize::MAX));
        search.expect("there is no limit")
    }

    /// Whether `line`, given without its ending, is in the language; text with an LF never is.
    /// Bytes that are not UTF-8 count as U+FFFD. The time is linear in the length of the line.
    ///
    /// ```
    /// let regex = kleene::Regex::new("a.c")?;
    /// assert!(regex.is_match("aéc") && regex.is_match(b"a\xFFc"));
    /// assert!(!regex.is_match("abcd") && !regex.is_match("abc\n"));
    /// # Ok::<(), kleene::Error>(())
    /// ```
    pub fn is_match(&self, line: impl AsRef<[u8]>) -> bool {
        self.0.filter.is_match(line.as_ref())
    }

    /// Where the lines of `text` lie that are in the language, each without its LF or CRLF. This runs the
    /// command's kernels on many lines at once, so it is several times as fast as asking about each.
    ///
    /// ```
    /// let (regex, text) = (kleene::Regex::new(r"\d+")?, "12\r\nx\n345");
    /// let lines: Vec<&str> = regex.selected_lines(text).map(|line| &text[line]).collect();
    /// assert_eq!(lines, ["12", "345"]);
    /// assert_eq!(regex.selected_lines(b"\xFF\n7\n").count(), 1);
    /// # Ok::<(), kleene::Error>(())
    /// ```
    pub fn selected_lines<'a, T: AsRef<[u8]> + ?Sized>(
        &'a self,
        text: &'a T,
    ) -> impl Iterator<Item = Range<usize>> + use<'a, T> {
        self.0.filter.lines(text.as_ref())
    }

    /// The first match in `text`, which may have many lines. No match crosses the end of one, and `^` and
    /// `$` hold in each. An empty text is one line, but none starts after a last LF.
    ///
    /// As `regex -o` does, this and the methods after it search, whatever [`Options::search`] says; write
    /// `^…$` for a whole line. The match is the leftmost and then the longest. With
    /// [`Syntax::Perl`](crate::Syntax::Perl) it is the one that Perl finds, as it is for a line of the
    /// expression that has a lazy repeat.
    ///
    /// ```
    /// let regex = kleene::Regex::new("for|forest")?;
    /// assert_eq!(regex.find("a dark\nforest").unwrap().range(), 7..13);
    /// assert!(regex.find("a wood").is_none());
    /// # Ok::<(), kleene::Error>(())
    /// ```
    pub fn find<'t>(&self, text: &'t str) -> Option<Match<'t>> {
        let search = self.search(false);
        search.first(text, |line, found| {
            Match::new(text, line, found.start..found.end)
        })
    }

    /// Every match, from left to right. An empty one counts, except directly after another.
    ///
    /// ```
    /// let regex = kleene::Regex::new(r"\d+(?=ms)")?;
    /// let times: Vec<&str> = regex.find_iter("3ms 4s\n15ms").map(|found| found.as_str()).collect();
    /// assert_eq!(times, ["3", "15"]);
    /// # Ok::<(), kleene::Error>(())
    /// ```
    pub fn find_iter<'r, 't>(
        &'r self,
        text: &'t str,
    ) -> impl Iterator<Item = Match<'t>> + use<'r, 't> {
        let search = self.search(false);
        search.all(text, move |line, found| {
            Match::new(text, line, found.start..found.end)
        })
    }

    /// The groups of the first match.
    ///
    /// ```
    /// let pair = kleene::Regex::new(r"(\w+)=(?<value>\w*)")?.captures("set x=1").unwrap();
    /// assert_eq!((&pair[1], &pair["value"]), ("x", "1"));
    /// # Ok::<(), kleene::Error>(())
    /// ```
    pub fn captures<'t>(&self, text: &'t str) -> Option<Captures<'t>> {
        let (search, groups) = (self.search(true), &self.0.groups);
        search.first(text, |line, found| Captures::new(text, line, found, groups))
    }

    /// The groups of every match.
    ///
    /// ```
    /// let regex = kleene::Regex::new(r"(\w+)=\w*")?;
    /// let keys: Vec<String> = regex.captures_iter("x=1 y=2").map(|pair| pair[1].to_owned()).collect();
    /// assert_eq!(keys, ["x", "y"]);
    /// # Ok::<(), kleene::Error>(())
    /// ```
    pub fn captures_iter<'r, 't>(
        &'r self,
        text: &'t str,
    ) -> impl Iterator<Item = Captures<'t>> + use<'r, 't> {
        let (search, groups) = (self.search(true), &self.0.groups);
        search.all(text, move |line, found| {
            Captures::new(text, line, found, groups)
        })
    }

    /// `text` with its first match replaced. In `template`, `$0`, `$1`, `\1`, `$name` and `${name}` are
    /// groups, and `$$`, `\\`, `\t` and `\n` are symbols. A group that the expression lacks is an error.
    ///
    /// ```
    /// let regex = kleene::Regex::new(r"(\w+) (\w+)")?;
    /// assert_eq!(regex.replace("Ada Lovelace, Alan Turing", "$2 $1")?, "Lovelace Ada, Alan Turing");
    /// assert!(matches!(regex.replace("", "$3"), Err(kleene::Error::Template { .. })));
    /// # Ok::<(), kleene::Error>(())
    /// ```
    pub fn replace<'t>(&self, text: &'t str, template: &str) -> Result<Cow<'t, str>, Error> {
        self.replaced(text, template, 1)
    }

    /// The same for every match. All else stays as it is, the ends of lines too.
    ///
    /// ```
    /// let regex = kleene::Regex::new(r"(?<user>\w+)@\S+")?;
    /// assert_eq!(regex.replace_all("ada@x.org\r\nto al@y.org\n", "$user@…")?, "ada@…\r\nto al@…\n");
    /// # Ok::<(), kleene::Error>(())
    /// ```
    pub fn replace_all<'t>(&self, text: &'t str, template: &str) -> Result<Cow<'t, str>, Error> {
        self.replaced(text, template, usize::MAX)
    }

    /// `most` is 1, or no limit.
    fn replaced<'t>(
        &self,
        text: &'t str,
        template: &str,
        most: usize,
    ) -> Result<Cow<'t, str>, Error> {
        let template = Template::parse(template.as_bytes(), &self.0.groups);
        let template = template.map_err(|error| Error::Template {
            message: error.to_string(),
        })?;
        let search = self.search(template.highest_group() > 0);
        let (mut result, mut copied_to) = (Vec::new(), None);
        for line in search.lines(text) {
            search.each(
                text,
                line.clone(),
                &mut Progress::default(),
                most,
                |found| {
                    let before = copied_to.unwrap_or(0)..line.start + found.start;
                    result.extend(&text.as_bytes()[before]);
                    (template.write(&found, &mut result)).expect("it writes to memory");
                    copied_to = Some(line.start + found.end);
                },
            );
            if most == 1 && copied_to.is_some() {
                break;
            }
        }
        let Some(copied_to) = copied_to else {
            return Ok(text.into());
        };
        result.extend(&text.as_bytes()[copied_to..]);
        Ok(String::from_utf8(result)
            .expect("matches are whole symbols")
            .into())
    }
}

impl Shared {
    fn search(&self, tracks_groups: bool, memory: Size) -> Result<&Search, Error> {
        let tracks_groups = tracks_groups && !self.groups.is_empty();
        let search = &self.searches[usize::from(tracks_groups)];
        if let Some(search) = search.get() {
            return Ok(search);
        }
        let rules = Rules {
            memory,
            ..self.rules.clone()
        };
        let groups = if tracks_groups {
            self.groups.count()
        } else {
            0
        };
        let build = || Search::new(&rules, &self.filter, groups);
        let built = if rules.is_deep {
            on_deep_stack(build)
        } else {
            build()
        }?;
        Ok(search.get_or_init(|| built))
    }
}
