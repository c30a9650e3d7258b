//! What the kernels did, for `--stats`.

use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kernel {
    Sieve,
    Lanes,
    Streams,
    ByteDfa,
    ShiftAnd,
    LazyDfa,
}

const NAMES: [&str; 6] = [
    "sieve",
    "lanes",
    "streams",
    "byte-dfa",
    "shift-and",
    "lazy-dfa",
];

#[derive(Clone, Debug, Default)]
pub(crate) struct Stats {
    /// For each kernel: the bytes it was given, and what it was like when last used.
    kernels: [(u64, String); 6],
}

impl Stats {
    pub(super) fn count(&mut self, kernel: Kernel, bytes: usize) {
        self.kernels[kernel as usize].0 += bytes as u64;
    }

    pub(super) fn describe(&mut self, kernel: Kernel, description: String) {
        self.kernels[kernel as usize].1 = description;
    }

    #[cfg(test)]
    pub(super) fn ran(&self, kernel: Kernel) -> bool {
        self.kernels[kernel as usize].0 > 0
    }

    /// Adds another thread's. The description is that of the thread that did more.
    pub fn merge(&mut self, other: Stats) {
        for (own, other) in self.kernels.iter_mut().zip(other.kernels) {
            let bytes = own.0 + other.0;
            *own = (bytes, own.clone().max(other).1);
        }
    }
}

impl fmt::Display for Stats {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (name, (bytes, description)) in NAMES
            .iter()
            .zip(&self.kernels)
            .filter(|(_, kernel)| kernel.0 > 0)
        {
            let separator = if description.is_empty() { "" } else { "; " };
            writeln!(f, "kernel {name}: {bytes} bytes{separator}{description}")?;
        }
        Ok(())
    }
}
