//! Classes by their spelling. A list repeats the same few, and Unicode's are costly to build.

use rustc_hash::FxHashMap;

use super::{Dialect, ErrorKind};
use crate::charset::CharSet;

#[derive(Clone, Debug, Default)]
pub(super) struct ClassCache {
    /// By whether case is ignored, and by whether classes are ASCII.
    sets: [[FxHashMap<Box<str>, CharSet>; 2]; 2],
    pub bytes: usize,
}

impl ClassCache {
    /// The class spelled `spelling`. Its `members` have their other cases already, since case is folded
    /// before a class is negated.
    pub fn class(
        &mut self,
        spelling: &str,
        dialect: Dialect,
        is_negated: bool,
        members: impl FnOnce() -> Result<CharSet, ErrorKind>,
    ) -> Result<CharSet, ErrorKind> {
        let sets = &mut self.sets[usize::from(dialect.ignore_case)][usize::from(dialect.is_ascii)];
        if let Some(set) = sets.get(spelling) {
            return Ok(set.clone());
        }
        let set = members()?;
        let set = if is_negated { set.complement() } else { set };
        self.bytes += spelling.len() + size_of_val(set.ranges());
        sets.insert(spelling.into(), set.clone());
        Ok(set)
    }
}
