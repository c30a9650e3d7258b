//! Every flag, and every pair of flags, as far as the choice of a mode.

use super::catalogue::{self, Flag, Kind};
use super::invocation::Invocation;
use super::mode::resolve;

/// All but those that the parser answers itself.
fn flags() -> impl Iterator<Item = Flag> {
    (catalogue::flags().into_iter()).filter(|flag| !matches!(&*flag.id, "help" | "version"))
}

/// By its longest name, with a value that is valid and is no default.
fn typed(flag: &Flag) -> String {
    let name = flag.names.last().unwrap();
    match flag.value.as_ref().map(|value| &value.kind) {
        None => name.clone(),
        Some(_) if name == "--encoding" => format!("{name}=utf-8"),
        Some(Kind::OneOf(choices)) => format!("{name}={}", choices.get(1).unwrap_or(&choices[0])),
        Some(_) => format!("{name}=1"),
    }
}

fn refusal(words: &str) -> Option<String> {
    let words = ["regex"].into_iter().chain(words.split_whitespace());
    let (args, invocation) = Invocation::parse(words.map(Into::into)).unwrap();
    let error = resolve(args, &invocation).err()?;
    Some(invocation.respelled(error).to_string())
}

#[test]
fn every_flag_is_taken_by_some_mode_and_noticed_if_left() {
    for flag in flags().filter(|flag| !matches!(&*flag.id, "generate" | "files" | "type_list")) {
        let typed = typed(&flag);
        let is_taken = |mode: &&str| refusal(&format!("-ex {typed} {mode}")).is_none();
        let modes = ["", "-o", "-r", "-a", "--simplify", "--examples=1"];
        assert!(modes.iter().any(is_taken), "{typed}");

        let left = refusal(&format!("--generate=man {typed} x")).unwrap();
        let name = flag.names.last().unwrap();
        assert!(left.starts_with(&format!("{name} ")), "{typed}: {left}");
    }
}

#[test]
fn a_pair_is_refused_by_the_names_that_were_typed() {
    let typed = Vec::from_iter(flags().map(|flag| typed(&flag)));
    for (index, first) in typed.iter().enumerate() {
        for second in &typed[index + 1..] {
            let words = format!("{first} {second} x");
            let Some(message) = refusal(&words) else {
                continue;
            };
            // What a flag needs, and any advice, are other flags.
            let fault = message.split([';', ':']).next().unwrap();
            let fault = fault.split(" needs ").next().unwrap();
            let named = Vec::from_iter(fault.split([' ', '=']).filter(|it| it.starts_with('-')));
            let was_typed = |name: &&str| words.split([' ', '=']).any(|word| word == *name);
            assert!(
                !named.is_empty() && named.iter().all(was_typed),
                "{words}: {message}"
            );
        }
    }
}
