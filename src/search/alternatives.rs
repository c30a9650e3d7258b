//! Languages that the user may have meant, each a flag or two away. While no line has matched, they
//! filter every block too, and one that matches becomes a hint.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use super::basic::read_as_basic;
use super::options::Hinting;
use crate::kernels::Bitmap;
use crate::pattern::{Extent, Language};
use crate::scan::{Block, Program};
use crate::select::{Compiled, Matcher};
use crate::tuning::Tuning;

/// What would have to be passed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Change {
    Search,
    Basic,
    BasicSearch,
}

impl Change {
    /// Those with fewer flags come first.
    const ALL: [Self; 3] = [Self::Search, Self::Basic, Self::BasicSearch];

    fn flag_count(self) -> usize {
        match self {
            Self::Search | Self::Basic => 1,
            Self::BasicSearch => 2,
        }
    }

    /// Whether it makes the one that was `known` needless.
    pub fn improves_on(self, known: Option<Self>) -> bool {
        known.is_none_or(|known| self.flag_count() < known.flag_count())
    }

    /// `lines` says which lines would match, as in "some".
    pub fn hint(self, lines: &str, invert: bool) -> String {
        let so = if invert { ", so -v left none out" } else { "" };
        match self {
            Self::Search => format!(
                "no line has matched as a whole{so}, but {lines} hold a match; pass -S to search within lines"
            ),
            Self::Basic => format!(
                "no line has matched{so}, but {lines} would in the basic syntax of plain grep; pass -G"
            ),
            Self::BasicSearch => format!(
                "no line has matched{so}, but {lines} hold a match in the basic syntax of plain grep; pass -G and -S"
            ),
        }
    }
}

struct Alternative {
    change: Change,
    /// Made when first needed, which most searches never do. `None` if the change is of no use.
    compiled: OnceLock<Option<Arc<Compiled>>>,
}

/// What all threads share.
pub(super) struct Alternatives {
    language: Language,
    /// That language under `-G`, if it is another.
    basic: OnceLock<Option<Language>>,
    program: Program,
    list: Vec<Alternative>,
}

impl Alternatives {
    pub fn new(language: &Language, program: &Program, hinting: Hinting) -> Self {
        let is_offered = |change: &Change| match (hinting, change) {
            (Hinting::None | Hinting::Input, _) => false,
            (Hinting::InputAndFlags { extent, .. }, Change::Search) => extent,
            (Hinting::InputAndFlags { syntax, .. }, Change::Basic) => syntax,
            (Hinting::InputAndFlags { extent, syntax }, Change::BasicSearch) => extent && syntax,
        };
        let offered = Change::ALL.into_iter().filter(is_offered);
        Self {
            language: language.clone(),
            basic: OnceLock::new(),
            program: program.clone(),
            list: Vec::from_iter(offered.map(|change| Alternative {
                change,
                compiled: OnceLock::new(),
            })),
        }
    }

    /// How many, from the first, could still improve on what is `known`.
    pub fn worth_watching(&self, known: Option<Change>) -> usize {
        let may_serve = |it: &Alternative| {
            it.change.improves_on(known) && it.compiled.get().is_none_or(Option::is_some)
        };
        let last = self.list.iter().rposition(may_serve);
        last.map_or(0, |index| index + 1)
    }

    /// Without `-v`, since the question is what matches.
    fn compile(&self, change: Change) -> Option<Arc<Compiled>> {
        let Program { isa, options, .. } = &self.program;
        let basic = || read_as_basic(&self.language, options.memory);
        let mut language = match change {
            Change::Search => self.language.clone(),
            Change::Basic | Change::BasicSearch => self.basic.get_or_init(basic).clone()?,
        };
        language.invert = false;
        if change != Change::Basic {
            language.extent = Extent::Anywhere;
        }
        let compiled = Compiled::new(&language, options.memory, *isa, Tuning::default());
        let compiled = Arc::new(compiled.ok()?);
        // A search for `\s*` is found in any line at all, which is no news.
        let mut matcher = Matcher::new(compiled.clone());
        let is_vacuous = [&b""[..], b"\x01"]
            .iter()
            .all(|line| matcher.is_match(line));
        (!is_vacuous).then_some(compiled)
    }
}

/// One thread's filters for the alternatives.
#[derive(Default)]
pub(super) struct Lookout {
    matchers: [Option<Matcher>; Change::ALL.len()],
    matched: Bitmap,
}

impl Lookout {
    /// Of the first `watched` alternatives, one that matches any of these `lines` of the block. The
    /// fewest flags win and then the first line, so the hint does not depend on where blocks end.
    pub fn look(
        &mut self,
        alternatives: &Alternatives,
        watched: usize,
        block: &Block,
        mut lines: Range<usize>,
    ) -> Option<Change> {
        let mut best: Option<Change> = None;
        for (alternative, matcher) in alternatives.list[..watched].iter().zip(&mut self.matchers) {
            let change = alternative.change;
            if lines.is_empty() || best.is_some_and(|best| best.improves_on(Some(change))) {
                break;
            }
            let compile = || alternatives.compile(change);
            let Some(compiled) = alternative.compiled.get_or_init(compile) else {
                continue;
            };
            let matcher = matcher.get_or_insert_with(|| Matcher::new(compiled.clone()));
            block.select(matcher, &mut self.matched);
            if let Some(end) = self.matched.ones_within(lines.clone()).next() {
                best = Some(change);
                lines.end = end;
            }
        }
        best
    }
}
