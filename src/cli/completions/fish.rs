//! Completions for fish.

use super::flags::{self, letters_with_value, replaces_expression, summary};
use crate::cli::catalogue::{Flag, Kind};

pub(in crate::cli) fn script() -> String {
    let flags = flags::all();
    include_str!("script.fish")
        .replace("@TAKES_NEXT_WORD@", &pattern(&flags, Flag::takes_next_word))
        .replace(
            "@REPLACES_EXPRESSION@",
            &pattern(&flags, replaces_expression),
        )
        .replace("@FLAGS@\n", &String::from_iter(flags.iter().map(rule)))
}

/// Matches a word up to the end of a flag that is `wanted`, alone or in a cluster.
fn pattern(flags: &[Flag], wanted: fn(&Flag) -> bool) -> String {
    let chosen = || flags.iter().filter(|flag| wanted(flag));
    let longs = Vec::from_iter(chosen().flat_map(Flag::longs)).join("|");
    let shorts = String::from_iter(chosen().filter_map(Flag::short));
    let enders = letters_with_value(flags);
    format!("^(--({longs})(?![^=])|-[^-{enders}]*[{shorts}])")
}

fn rule(flag: &Flag) -> String {
    let mut rule = String::from("complete -c regex");
    rule.extend(flag.short().map(|short| format!(" -s {short}")));
    rule.extend(flag.longs().map(|long| format!(" -l {long}")));
    if flag.takes_next_word() {
        rule += " -r";
    }
    match flag.value.as_ref().map(|value| &value.kind) {
        Some(Kind::Path) => rule += " -F",
        Some(Kind::OneOf(choices)) => rule += &format!(" -f -a '{}'", choices.join(" ")),
        Some(Kind::Other) => rule += " -f",
        None => {}
    }
    let help = (summary(flag).replace('\\', r"\\")).replace('\'', r"\'");
    format!("{rule} -d '{help}'\n")
}
