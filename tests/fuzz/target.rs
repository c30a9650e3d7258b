//! One binary for all targets, so that it is built once. `FUZZ_TARGET` names the one to run.

#![no_main]

use std::sync::LazyLock;

use kleene::fuzzing;

type Target = fn(&[u8]) -> Option<()>;

static TARGET: LazyLock<Target> = LazyLock::new(|| match std::env::var("FUZZ_TARGET").as_deref() {
    Ok("parser") => fuzzing::parser,
    Ok("expression") => fuzzing::expression,
    Ok("automaton") => fuzzing::automaton,
    Ok("kernels") => fuzzing::kernels,
    _ => panic!("set FUZZ_TARGET to parser, expression, automaton or kernels"),
});

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    TARGET(data);
});
