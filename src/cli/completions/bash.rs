//! Completions for bash, which need no other package.

use super::flags::{self, letters_with_value, replaces_expression};
use crate::cli::catalogue::{Flag, Kind};

pub(in crate::cli) fn script() -> String {
    let flags = flags::all();
    let names = Vec::from_iter(flags.iter().flat_map(|flag| flag.names.clone()));
    include_str!("script.bash")
        .replace(
            "@CASES@\n",
            &String::from_iter(flags.iter().filter_map(case)),
        )
        .replace("@LETTERS@", &letters_with_value(&flags))
        .replace("@NAMES@", &names.join(" "))
}

fn case(flag: &Flag) -> Option<String> {
    let mut facts = Vec::new();
    match flag.value.as_ref().map(|value| &value.kind) {
        Some(Kind::Path) => facts.push("offer=files".into()),
        Some(Kind::OneOf(choices)) => facts.push(format!("choices='{}'", choices.join(" "))),
        Some(Kind::Other) | None => {}
    }
    if flag.takes_next_word() {
        facts.push("awaits_value=1".into());
    }
    if replaces_expression(flag) {
        facts.push("bare=files".into());
    }
    let names = flag.names.join("|");
    (!facts.is_empty()).then(|| format!("        {names}) {} ;;\n", facts.join(" ")))
}
