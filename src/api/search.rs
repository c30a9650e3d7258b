//! The matches in a text, for any number of threads. A filter finds the lines that have one, and a
//! locator the matches in those.

use std::collections::VecDeque;
use std::convert::Infallible;
use std::ops::Range;
use std::sync::Arc;

use super::error::{Error, past_limit};
use super::filter::Filter;
use super::rules::Rules;
use crate::locate::{
    Classifier, Classifiers, Locating, Locator, Locators, Match, Preference, Progress, Text, Which,
};
use crate::pattern::{Extent, Language};
use crate::system::Pool;

/// So a batch takes about as much memory as its line. Each may read the line again, and this also bounds
/// how many there are.
const BYTES_PER_HELD_MATCH: usize = 64;

pub(super) struct Search {
    filter: Arc<Filter>,
    /// Those that are about whole lines, which a filter that searches cannot hold.
    conditions: Option<Filter>,
    locators: Locators,
    /// If the locators must be told which rules match a line.
    classifiers: Option<Arc<Classifiers>>,
    first_batch: usize,
    rooms: Pool<(Locator, Option<Classifier>)>,
}

impl Search {
    /// `filter` is that of the `rules`. The groups with numbers up to `groups` are tracked.
    pub fn new(rules: &Rules, filter: &Arc<Filter>, groups: u32) -> Result<Self, Error> {
        let (given, memory, isa, tuning) = (&rules.language, rules.memory, rules.isa, rules.tuning);
        let language = &Language {
            extent: Extent::Anywhere,
            ..given.of_operand(given.main.clone())
        };
        let filter_of = |language| Filter::new(&Rules { language, ..*rules });
        let (filter, conditions) = match given.extent {
            Extent::Anywhere => (filter.clone(), None),
            _ => (
                Arc::new(filter_of(language.clone())?),
                given
                    .has_formula()
                    .then(|| filter_of(given.conditions()))
                    .transpose()?,
            ),
        };
        let wanted = Locating {
            preference: Preference::of(language.main.expressions.dialect().syntax),
            groups,
            needs_rule: groups > 0,
            takes_empty: true,
            only_first: false,
        };
        let locators = Locators::new(language, wanted, memory, isa, tuning).map_err(past_limit)?;
        let classifiers = || Classifiers::new(language, Which::All, memory, isa, tuning);
        let classifiers = locators.needs_rules().then(classifiers).transpose();
        Ok(Self {
            filter,
            conditions,
            locators,
            classifiers: classifiers.map_err(past_limit)?.map(Arc::new),
            first_batch: tuning.matches_at_a_time,
            rooms: Pool::default(),
        })
    }

    /// The lines that have a match. An empty text is one line here, so that `a*` is found in it.
    pub fn lines(&self, text: &str) -> impl Iterator<Item = Range<usize>> {
        let empty = (text.is_empty() && self.filter.is_match(b"")).then_some(0..0);
        let text = text.as_bytes();
        let lines = empty.into_iter().chain(self.filter.lines(text));
        lines.filter(|line| {
            (self.conditions.as_ref()).is_none_or(|it| it.is_match(&text[line.clone()]))
        })
    }

    /// Gives `take` the next matches of such a line, but at `most` so many.
    pub fn each(
        &self,
        text: &str,
        line: Range<usize>,
        progress: &mut Progress,
        mut most: usize,
        mut take: impl FnMut(Match),
    ) {
        let new = || {
            let classifier = self.classifiers.clone().map(Classifier::new);
            (Locator::new(self.locators.clone()), classifier)
        };
        let line = Text {
            onwards: &text.as_bytes()[line.start..],
            length: line.len(),
        };
        self.rooms.with(new, |(locator, classifier)| {
            locator.see(text.as_bytes());
            locator.only_first = most == 1;
            if let Some(classifier) = classifier {
                locator.expect(classifier.rules(line));
            }
            let Ok(()) = locator.each_after::<Infallible>(line, progress, |found| {
                take(found);
                most -= 1;
                Ok(most > 0)
            });
        });
    }

    /// What `keep` makes of the first match, given where its line starts.
    pub fn first<T>(&self, text: &str, keep: impl Fn(usize, Match) -> T) -> Option<T> {
        self.lines(text).find_map(|line| {
            let (start, mut first) = (line.start, None);
            self.each(text, line, &mut Progress::default(), 1, |found| {
                first = Some(keep(start, found))
            });
            first
        })
    }

    /// The same for every match. They are found in batches, which grow within a line.
    pub fn all<T>(&self, text: &str, keep: impl Fn(usize, Match) -> T) -> impl Iterator<Item = T> {
        let (mut lines, mut ready, mut unfinished) = (self.lines(text), VecDeque::new(), None);
        std::iter::from_fn(move || {
            while ready.is_empty() {
                let next_line = || Some((lines.next()?, Progress::default(), self.first_batch));
                let (line, mut progress, most) = unfinished.take().or_else(next_line)?;
                self.each(text, line.clone(), &mut progress, most, |found| {
                    ready.push_back(keep(line.start, found))
                });
                if ready.len() == most {
                    let largest = most.max(line.len() / BYTES_PER_HELD_MATCH);
                    unfinished = Some((line, progress, largest.min(2 * most)));
                }
            }
            ready.pop_front()
        })
    }
}
