//! Every kernel held against the oracle.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Oracle;
use crate::kernels::{Bitmap, Isa, Lines};
use crate::limits::DEFAULT_MEMORY;
use crate::locate::{Finders, Preference, SpanFinder};
use crate::pattern::Language;
use crate::select::{Compiled, Matcher, Stats};
use crate::tuning::Tuning;

/// Between them these lead a few bytes of input through every kernel.
pub(crate) fn tunings() -> [Tuning; 8] {
    let eager = Tuning {
        min_table_bytes: 0,
        min_planned_bytes: 0,
        min_sliced_bytes: 0,
        sieve_bias: 0.0,
        ..Tuning::default()
    };
    let unplanned = Tuning {
        min_planned_bytes: usize::MAX,
        ..eager
    };
    [
        Tuning {
            min_table_bytes: usize::MAX,
            ..eager
        },
        unplanned,
        Tuning {
            cache_bytes: Some(0),
            ..unplanned
        },
        Tuning {
            free_transitions: 0,
            min_sliced_bytes: usize::MAX,
            ..unplanned
        },
        Tuning {
            lane_form: Some(0),
            ..eager
        },
        Tuning {
            lane_form: Some(1),
            ..eager
        },
        Tuning {
            sieve_bias: 100.0,
            ..eager
        },
        Tuning {
            sieve_bias: 100.0,
            bytes_per_look: 1,
            min_listed_words: 1,
            max_word_automaton: 0,
            ..eager
        },
    ]
}

/// Panics unless each tuning, on each instruction set, selects from `blocks` what the oracle does.
pub(crate) fn check_engines(language: &Language, blocks: &[Vec<u8>], tunings: &[Tuning]) -> Stats {
    let (oracle, mut verdicts, mut stats) = (
        Oracle::new(language),
        FxHashMap::default(),
        Stats::default(),
    );
    for (isa, &tuning) in Isa::available()
        .into_iter()
        .flat_map(|isa| tunings.iter().map(move |tuning| (isa, tuning)))
    {
        let compiled =
            Compiled::new(language, DEFAULT_MEMORY, isa, tuning).expect("the language is small");
        let (mut matcher, mut lines, mut selected) = (
            Matcher::new(Arc::new(compiled)),
            Lines::new(language.line_end, isa),
            Bitmap::default(),
        );
        for block in blocks {
            lines.fill(block);
            matcher.select(&lines, &mut selected);
            let (mut start, mut count) = (0, 0);
            for line in block.split_inclusive(|&byte| byte == language.line_end.byte()) {
                let content = language.line_end.content(&line[..line.len() - 1]);
                let mut is_new = false;
                let expected = *verdicts.entry(content).or_insert_with(|| {
                    is_new = true;
                    oracle.accepts(content)
                });
                (start, count) = (start + line.len(), count + usize::from(expected));
                let agrees = selected.get(start - 1) == expected
                    && (!is_new || matcher.is_match(content) == expected);
                assert!(
                    agrees,
                    "{language} on \"{}\" should be {expected}; {isa:?}, {tuning:?}\n{}",
                    line.escape_ascii(),
                    matcher.stats()
                );
            }
            assert_eq!(
                selected.count(isa),
                count,
                "{language} marks bytes that end no line; {isa:?}, {tuning:?}"
            );
        }
        stats.merge(matcher.stats());
    }
    stats
}

/// Panics unless both ways of finding matches agree with the oracle.
pub(crate) fn check_spans<'a>(language: &Language, lines: impl Iterator<Item = &'a [u8]> + Clone) {
    let oracle = Oracle::new(language);
    for preference in [Preference::Longest, Preference::Shortest] {
        let mut finder = SpanFinder::new(
            Finders::new(language, preference, DEFAULT_MEMORY).expect("the language is small"),
        );
        for (line, overrun_budget) in lines
            .clone()
            .flat_map(|line| [(line, 0), (line, usize::MAX)])
        {
            let mut spans = Vec::new();
            finder.find_within(line, overrun_budget, |span| spans.push(span));
            assert_eq!(
                spans,
                oracle.spans(line, preference),
                "{language} in \"{}\"; {preference:?}, {overrun_budget}",
                line.escape_ascii()
            );
        }
    }
}

/// As the flags that would give it.
impl std::fmt::Display for Language {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        for (index, operand) in self.operands().enumerate() {
            let flag = if index == Self::MAIN {
                "-e"
            } else if self.formula().wants(index) {
                "--and"
            } else {
                "--not"
            };
            write!(
                f,
                "{flag} {:?} ",
                Vec::from_iter(operand.expressions.texts())
            )?;
        }
        let flags = [
            ("-i ", self.main.expressions.dialect().ignore_case),
            ("-v ", self.invert),
            ("--reverse ", self.reverse),
        ];
        write!(
            f,
            "{}({:?}, {:?})",
            String::from_iter(flags.iter().filter(|flag| flag.1).map(|flag| flag.0)),
            self.extent,
            self.line_end
        )
    }
}
