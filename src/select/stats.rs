//! What the kernels did, for `--stats`.

use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Stage {
    Sieve,
    Lanes,
    Streams,
    Lazy,
    Bits,
    Symbols,
}

const NAMES: [&str; 6] = ["sieve", "lanes", "streams", "lazy", "bits", "symbols"];

#[derive(Clone, Debug, Default)]
pub(crate) struct Stats {
    /// For each stage: the bytes it was given, and what it was like when last used.
    stages: [(u64, String); 6],
}

impl Stats {
    pub(super) fn count(&mut self, stage: Stage, bytes: usize) {
        self.stages[stage as usize].0 += bytes as u64;
    }

    pub(super) fn describe(&mut self, stage: Stage, description: String) {
        self.stages[stage as usize].1 = description;
    }

    #[cfg(test)]
    pub(super) fn ran(&self, stage: Stage) -> bool {
        self.stages[stage as usize].0 > 0
    }

    /// Adds another thread's. The description is that of the thread that did more.
    pub fn merge(&mut self, other: Stats) {
        for (own, other) in self.stages.iter_mut().zip(other.stages) {
            let bytes = own.0 + other.0;
            *own = (bytes, own.clone().max(other).1);
        }
    }
}

impl fmt::Display for Stats {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (name, (bytes, description)) in NAMES
            .iter()
            .zip(&self.stages)
            .filter(|(_, stage)| stage.0 > 0)
        {
            let separator = if description.is_empty() { "" } else { "; " };
            writeln!(f, "kernel {name}: {bytes} bytes{separator}{description}")?;
        }
        Ok(())
    }
}
