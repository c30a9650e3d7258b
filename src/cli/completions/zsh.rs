//! Completions for zsh, as the specifications that its `_arguments` takes.

use super::flags::{self, replaces_expression, summary};
use crate::cli::catalogue::{Flag, Kind};

pub(in crate::cli) fn script() -> String {
    let mut lines = String::new();
    for flag in flags::all() {
        for name in &flag.names {
            let quoted = specification(&flag, name).replace('\'', r"'\''");
            lines += &format!("        '{quoted}'\n");
        }
    }
    include_str!("script.zsh").replace("@FLAGS@\n", &lines)
}

/// Every flag may be repeated, hence the `*`.
fn specification(flag: &Flag, name: &str) -> String {
    let excluded = if replaces_expression(flag) { "(1)" } else { "" };
    let help = (summary(flag).replace('\\', r"\\")).replace(']', r"\]");
    let Some(value) = &flag.value else {
        return format!("{excluded}*{name}[{help}]");
    };
    let (joint, colons) = match (value.is_optional, name.starts_with("--")) {
        (true, _) => ("=-", "::"),
        (false, true) => ("=", ":"),
        (false, false) => ("+", ":"),
    };
    let action = match &value.kind {
        Kind::Path => "_files".into(),
        Kind::OneOf(choices) => format!("({})", choices.join(" ")),
        Kind::Other => " ".into(),
    };
    let label = &value.name;
    format!("{excluded}*{name}{joint}[{help}]{colons}{label}:{action}")
}
