//! Every kernel held against the oracle.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Oracle;
use crate::kernels::{Bitmap, Isa, Lines};
use crate::limits::DEFAULT_MEMORY;
use crate::pattern::Language;
use crate::select::{Compiled, Matcher};
use crate::tuning::Tuning;

/// The lines in so much of a block are also asked about one at a time.
const ASKED_BYTES: usize = 1 << 10;

/// Panics unless each tuning, on each instruction set, selects from `blocks` what the oracle does.
/// Returns what `--stats` would say of each.
pub(crate) fn check_engines(language: &Language, blocks: &[Vec<u8>], tunings: &[Tuning]) -> String {
    let (oracle, mut verdicts, mut stats) =
        (Oracle::new(language), FxHashMap::default(), String::new());
    for (isa, &tuning) in Isa::available()
        .into_iter()
        .flat_map(|isa| tunings.iter().map(move |tuning| (isa, tuning)))
    {
        let matcher_of = |tuning| {
            let compiled = Compiled::new(language, DEFAULT_MEMORY, isa, tuning);
            Matcher::new(Arc::new(compiled.expect("the language is small")))
        };
        // So that a plan is made within those lines.
        let for_single_lines = Tuning {
            sample_bytes: tuning.sample_bytes.min(ASKED_BYTES / 8),
            ..tuning
        };
        let (mut matcher, mut asked, mut lines, mut selected) = (
            matcher_of(tuning),
            matcher_of(for_single_lines),
            Lines::new(language.line_end, isa),
            Bitmap::default(),
        );
        for block in blocks {
            lines.fill(block);
            matcher.select(&lines, &mut selected);
            let (mut start, mut count) = (0, 0);
            for line in block.split_inclusive(|&byte| byte == language.line_end.byte()) {
                let content = language.line_end.content(&line[..line.len() - 1]);
                let expected =
                    *(verdicts.entry(content)).or_insert_with(|| oracle.accepts(content));
                (start, count) = (start + line.len(), count + usize::from(expected));
                let agrees = selected.get(start - 1) == expected
                    && (start > ASKED_BYTES || asked.is_match(content) == expected);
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
        stats += &matcher.stats().to_string();
    }
    stats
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
