//! Which kernels the planner takes, on inputs that would mislead it.

use std::sync::Arc;

use fastrand::Rng;

use super::{Compiled, Matcher};
use crate::kernels::{Bitmap, Isa, Lines};
use crate::limits::DEFAULT_MEMORY;
use crate::pattern::{Extent, Language};
use crate::testing::language_of;
use crate::tuning::Tuning;

/// What the kernels did on these blocks, with nothing forced.
fn stats_after(language: &Language, blocks: &[&[u8]]) -> String {
    let compiled = Compiled::new(language, DEFAULT_MEMORY, Isa::best(), Tuning::default());
    let mut matcher = Matcher::new(Arc::new(compiled.unwrap()));
    let mut lines = Lines::new(language.line_end, Isa::best());
    for block in blocks {
        lines.fill(block);
        matcher.select(&lines, &mut Bitmap::default());
    }
    matcher.stats().to_string()
}

#[test]
fn a_dfa_that_does_not_repay_its_learning_is_left() {
    // The streams are the cheapest on paper, but their table has a state for nearly every symbol.
    let mut rng = Rng::with_seed(16);
    let mut text = |length: usize| String::from_iter((0..length).map(|_| rng.char('一'..'丿')));
    let words = Vec::from_iter(
        (0..300)
            .map(|index| text(2 + index % 3))
            .chain(["A".into()]),
    );
    let block = String::from_iter((0..2_000).map(|_| text(30) + "\n")).into_bytes();
    let language = Language {
        extent: Extent::Anywhere,
        ..language_of(&words)
    };
    let stats = stats_after(&language, &[&block]);
    assert!(
        stats.contains(&format!("sieve: {} bytes; hashed", block.len())),
        "{stats}"
    );
}

#[test]
fn bit_streams_that_fail_beyond_the_sample_are_left() {
    let block = format!("x{}c\n", "ab".repeat(20_000)).repeat(6);
    let stats = stats_after(&language_of(&["x(ab)*c"]), &[block.as_bytes(); 8]);
    let once = format!("bit-streams: {} bytes", block.len());
    assert!(
        stats.contains(&once) || !Isa::best().abilities().has_vectors,
        "{stats}"
    );
}

#[test]
fn a_common_needle_is_sought_in_long_lines() {
    let language = Language {
        extent: Extent::Anywhere,
        ..language_of(&["я"])
    };
    let block = format!("{}\n", "моя твоя ".repeat(2_000)).repeat(8);
    let stats = stats_after(&language, &[block.as_bytes()]);
    assert!(
        stats.contains("compares, exact") || !Isa::best().abilities().has_vectors,
        "{stats}"
    );
}

#[test]
fn a_flood_of_candidates_is_walked_instead() {
    let language = Language {
        extent: Extent::Anywhere,
        ..language_of(&["a".repeat(20) + "b"])
    };
    let flood = format!("{}\n", "a".repeat(99)).repeat(1_000) + "b\n";
    let stats = stats_after(&language, &[&b"b-b\n".repeat(20_000), flood.as_bytes()]);
    // The first stretches are too short to hold a flood, and 79 lines end within them.
    let walked = format!("bit-streams: {} bytes", flood.len() - 79 * 100);
    assert!(
        stats.contains(&walked) || !Isa::best().abilities().has_vectors,
        "{stats}"
    );
}
