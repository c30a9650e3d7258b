//! One thread's matcher: it hands a block down the kernels of its plan until every line is decided.

use std::sync::Arc;

use super::byte_dfa::ByteDfa;
use super::plan::Plan;
use super::sieve::Sieve;
use super::stats::Kernel;
use super::words::WordScratch;
use super::{Compiled, Stats};
use crate::charset::LineEnd;
use crate::dfa::LazyDfa;
use crate::kernels::{Bitmap, Lines};
use crate::nfa::Query;

/// A block larger than this holds a line so long that a copy would cost much memory.
const MAX_COPIED_BYTES: usize = 4 << 20;

#[derive(Debug)]
pub(crate) struct Matcher {
    compiled: Arc<Compiled>,
    plan: Plan,
    symbols: Option<LazyDfa>,
    bytes: Option<ByteDfa>,
    /// The bytes of all blocks so far, and those of them that the sieve did not decide.
    seen: usize,
    walked: usize,
    spare_bitmaps: Vec<Bitmap>,
    spare_lines: Vec<Lines>,
    word_scratch: WordScratch,
    stats: Stats,
}

impl Matcher {
    pub fn new(compiled: Arc<Compiled>) -> Self {
        let mut plan = Plan::default();
        let mut stats = Stats::default();
        if let (None, Some(words)) = (&compiled.query, &compiled.words) {
            stats.describe(
                Kernel::Sieve,
                plan.sieve
                    .insert(Sieve::of_words(words.clone(), true))
                    .describe(),
            );
        }
        let (spare_bitmaps, spare_lines, word_scratch) = Default::default();
        Self {
            compiled,
            plan,
            symbols: None,
            bytes: None,
            seen: 0,
            walked: 0,
            spare_bitmaps,
            spare_lines,
            word_scratch,
            stats,
        }
    }

    pub fn stats(&self) -> Stats {
        let mut stats = self.stats.clone();
        if let Some(dfa) = &self.bytes {
            let table = format!(
                "{} states, {} columns, {} KiB",
                dfa.states(),
                dfa.columns(),
                dfa.bytes().div_ceil(1024)
            );
            stats.describe(Kernel::Streams, table.clone());
            stats.describe(
                Kernel::ByteDfa,
                format!("{table}, {} transitions learned", dfa.learned),
            );
        }
        stats
    }

    /// Whether the language holds `content`, all of which is symbols, even a CR at its end.
    pub fn is_match(&mut self, content: &[u8]) -> bool {
        let accepts = if let Some(query) = &self.compiled.query {
            self.symbols
                .get_or_insert_with(|| LazyDfa::new(query.clone()))
                .accepts(content)
        } else {
            let line_end = self.compiled.language.line_end;
            let ending: &[u8] = if line_end == LineEnd::LfOrCrlf {
                b"\r\n"
            } else {
                &[line_end.byte()]
            };
            let (mut line, mut accepted) = (self.spare_block(), Bitmap::default());
            line.fill(&[content, ending].concat());
            self.decide(Kernel::Sieve, &line, &mut accepted);
            self.spare_lines.push(line);
            accepted.next(0).is_some()
        };
        accepts != self.compiled.invert
    }

    /// Marks in `selected` the ends of the lines that are in the language.
    pub fn select(&mut self, lines: &Lines, selected: &mut Bitmap) {
        self.seen += lines.len();
        match self.compiled.query.clone() {
            Some(query) if self.seen < self.compiled.tuning.min_table_bytes => {
                self.stats.count(Kernel::LazyDfa, lines.len());
                selected.reset(lines.len());
                let dfa = self.symbols.get_or_insert_with(|| LazyDfa::new(query));
                lines
                    .ranges()
                    .for_each(|line| selected.set_if(line.end, dfa.accepts(lines.content(line))));
            }
            query => {
                query.inspect(|query| self.prepare(query, lines));
                let leaked = self.decide(Kernel::Sieve, lines, selected);
                self.plan.observe(leaked, lines);
            }
        }
        if self.compiled.invert {
            selected.combine(&lines.ends, lines.isa, |accepted, ends| accepted ^ ends);
        }
    }

    fn prepare(&mut self, query: &Arc<Query>, lines: &Lines) {
        let tuning = &self.compiled.tuning;
        let dfa = self.bytes.get_or_insert_with(|| {
            ByteDfa::new(
                query.clone(),
                lines.line_end,
                tuning.cache_bytes.unwrap_or(query.cache_bytes()),
            )
        });
        if self.plan.is_due(self.seen, tuning) && lines.len() >= tuning.min_sliced_bytes.max(1) {
            self.plan
                .review(&self.compiled, dfa, lines, self.seen, self.walked);
            if let Some(sieve) = &self.plan.sieve {
                self.stats.describe(Kernel::Sieve, sieve.describe());
            }
            if let Some(lanes) = &self.plan.lanes {
                self.stats
                    .describe(Kernel::Lanes, lanes.description.clone());
            }
        }
    }

    fn spare_block(&mut self) -> Lines {
        self.spare_lines
            .pop()
            .unwrap_or_else(|| Lines::new(self.compiled.language.line_end, self.compiled.isa))
    }

    /// Decides every line, with the kernels from `first` on. Returns how many bytes the first that
    /// ran left to the others.
    fn decide(&mut self, first: Kernel, lines: &Lines, accepted: &mut Bitmap) -> usize {
        let mut undecided = self.spare_bitmaps.pop().unwrap_or_default();
        let (next, count) = self.run_kernel(first, lines, accepted, &mut undecided);
        let mut leaked = 0;
        if count > 0 && (next == Kernel::ByteDfa || count < 8 || lines.len() > MAX_COPIED_BYTES) {
            leaked = self.decide_singly(lines, &undecided, accepted);
        } else if count > 0 {
            let (mut rest, mut rest_accepted) = (
                self.spare_block(),
                self.spare_bitmaps.pop().unwrap_or_default(),
            );
            rest.fill_from(lines, &undecided, count);
            self.decide(next, &rest, &mut rest_accepted);
            rest.mark_originals(&rest_accepted, &undecided, accepted);
            leaked = rest.len();
            self.spare_lines.push(rest);
            self.spare_bitmaps.push(rest_accepted);
        }
        self.spare_bitmaps.push(undecided);
        leaked
    }

    /// Runs the first kernel that suits. Returns the stage after it, and how many lines it left.
    fn run_kernel(
        &mut self,
        first: Kernel,
        lines: &Lines,
        accepted: &mut Bitmap,
        undecided: &mut Bitmap,
    ) -> (Kernel, usize) {
        if let (Kernel::Sieve, Some(sieve)) = (first, &self.plan.sieve) {
            self.stats.count(Kernel::Sieve, lines.len());
            let confirmer = self.bytes.as_mut().filter(|_| self.plan.confirms_hits);
            sieve.find(
                lines,
                &mut self.word_scratch,
                confirmer,
                accepted,
                undecided,
            );
            return (
                Kernel::Lanes,
                if sieve.is_exact {
                    0
                } else {
                    undecided.count(lines.isa)
                },
            );
        }
        let (tuning, isa, line_count) = (
            &self.compiled.tuning,
            lines.isa,
            lines.ends.count(lines.isa),
        );
        if first != Kernel::Streams {
            self.walked += lines.len();
        }
        let (ran, next) = match (&self.plan.lanes, &self.bytes) {
            (Some(lanes), _)
                if first != Kernel::Streams
                    && tuning.wants_slices(lines, line_count, isa.abilities().lanes) =>
            {
                lanes.walk(lines, accepted);
                (Kernel::Lanes, Kernel::Streams)
            }
            (_, Some(dfa)) if tuning.wants_slices(lines, line_count, 12) => {
                dfa.walk_streams(lines, accepted);
                (Kernel::Streams, Kernel::ByteDfa)
            }
            _ => {
                accepted.reset(lines.len());
                undecided.clone_from(&lines.ends);
                return (Kernel::ByteDfa, line_count);
            }
        };
        self.stats.count(ran, lines.len());
        // A walk marks the end of a line that it accepts, and any other byte of one that it cannot decide.
        let marks = accepted.words.iter().zip(&lines.ends.words);
        if isa.tuned(|| marks.fold(0, |strays, (marks, ends)| strays | marks & !ends)) == 0 {
            return (next, 0);
        }
        undecided.words.clone_from(&accepted.words);
        undecided.carry_to(&lines.ends, isa);
        accepted.combine(&lines.ends, isa, |marks, ends| marks & ends);
        (next, undecided.count(isa))
    }

    /// Decides the `undecided` lines one at a time, where they lie. Returns their length.
    fn decide_singly(&mut self, lines: &Lines, undecided: &Bitmap, accepted: &mut Bitmap) -> usize {
        let Some(dfa) = &mut self.bytes else {
            unreachable!("only an automaton leaves lines undecided")
        };
        let compiled = &*self.compiled;
        let mut total = 0;
        for line in undecided.ones().map(|end| lines.range_to(end)) {
            total += line.len() + 1;
            let mut allowance = 0;
            let accepts = loop {
                let before = std::mem::replace(
                    &mut allowance,
                    compiled
                        .tuning
                        .transition_allowance(compiled, dfa, self.walked),
                );
                if (dfa.learned >= allowance || before == allowance)
                    && let Some(bits) = compiled.shift_and()
                {
                    self.stats.count(Kernel::ShiftAnd, line.len() + 1);
                    break bits.accepts(lines.content(line.clone()));
                }
                if let Some(accepts) = dfa.accepts(&lines.bytes()[line.clone()], allowance) {
                    self.stats.count(Kernel::ByteDfa, line.len() + 1);
                    break accepts;
                }
            };
            accepted.set_if(line.end, accepts);
        }
        total
    }
}
