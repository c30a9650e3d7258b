//! What the kernels did, for `--stats`.

use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kernel {
    Sieve,
    BitStreams,
    Lanes,
    Pairs,
    Streams,
    ByteDfa,
    ShiftAnd,
    LazyDfa,
}

const NAMES: [&str; 8] = [
    "sieve",
    "bit-streams",
    "lanes",
    "pairs",
    "streams",
    "byte-dfa",
    "shift-and",
    "lazy-dfa",
];

#[derive(Clone, Debug, Default)]
struct Use {
    bytes: u64,
    /// What the kernel is like in the end.
    description: String,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct PassStats([Use; NAMES.len()]);

impl PassStats {
    pub(super) fn count(&mut self, kernel: Kernel, bytes: usize) {
        self.0[kernel as usize].bytes += bytes as u64;
    }

    pub(super) fn has_run(&self, kernel: Kernel) -> bool {
        self.0[kernel as usize].bytes > 0
    }

    pub(super) fn describe(&mut self, kernel: Kernel, description: String) {
        self.0[kernel as usize].description = description;
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Stats(Vec<PassStats>);

impl FromIterator<PassStats> for Stats {
    fn from_iter<I: IntoIterator<Item = PassStats>>(passes: I) -> Self {
        Self(passes.into_iter().collect())
    }
}

impl Stats {
    /// Adds another thread's. The description is that of the thread that did more.
    pub fn merge(&mut self, other: Stats) {
        self.0
            .resize(self.0.len().max(other.0.len()), PassStats::default());
        let own = self.0.iter_mut().flat_map(|pass| &mut pass.0);
        for (own, other) in own.zip(other.0.into_iter().flat_map(|pass| pass.0)) {
            if other.bytes > own.bytes {
                own.description = other.description;
            }
            own.bytes += other.bytes;
        }
    }
}

impl fmt::Display for Stats {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let uses = self.0.iter().flat_map(|pass| NAMES.iter().zip(&pass.0));
        for (name, Use { bytes, description }) in uses.filter(|(_, used)| used.bytes > 0) {
            let separator = if description.is_empty() { "" } else { "; " };
            writeln!(f, "kernel {name}: {bytes} bytes{separator}{description}")?;
        }
        Ok(())
    }
}
