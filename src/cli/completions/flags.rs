//! The flags as every shell completes them.

use crate::cli::catalogue::{self, Flag, Kind};
use crate::input::type_list;

pub(super) fn all() -> Vec<Flag> {
    let mut flags = catalogue::flags();
    // clap is not told the types, since every run would pay for their table.
    let types = flags.iter_mut().find(|flag| flag.id == "types");
    if let Some(value) = types.and_then(|flag| flag.value.as_mut()) {
        let list = type_list();
        let names = list.lines().filter_map(|line| line.split_once(':'));
        value.kind = Kind::OneOf(names.map(|(name, _)| name.into()).collect());
    }
    flags
}

/// Whether the first bare word is a file once `flag` is given.
pub(super) fn replaces_expression(flag: &Flag) -> bool {
    matches!(flag.id.as_str(), "regexp" | "file" | "load" | "files")
}

/// The letters that end a cluster of short flags, since the rest of the word is their value.
pub(super) fn letters_with_value(flags: &[Flag]) -> String {
    let valued = flags.iter().filter(|flag| flag.takes_next_word());
    valued.filter_map(Flag::short).collect()
}

/// Its help up to the first aside, to fit a menu.
pub(super) fn summary(flag: &Flag) -> &str {
    flag.help.split("; ").next().unwrap_or_default()
}
