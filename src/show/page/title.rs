//! The language in words: `a.*` or `b+`, but not `ab`, ignoring case.

use crate::pattern::{Extent, Language, Operand};
use crate::show::labelled::caption;

/// The rest of a list are only counted.
const SHOWN_RULES: usize = 5;

pub(super) enum Phrase<'a> {
    /// An expression, or the file of an automaton.
    Rule(&'a str),
    Words(String),
}

pub(super) fn title(language: &Language) -> Vec<Phrase<'_>> {
    let mut phrases = rules(&language.main);
    for (joint, operands) in [
        (", and ", &language.required),
        (", but not ", &language.excluded),
    ] {
        for operand in operands {
            phrases.push(Phrase::Words(joint.into()));
            phrases.extend(rules(operand));
        }
    }
    let dialect = language.main.expressions.dialect();
    let notes = [
        (dialect.ignore_case, "ignoring case"),
        (dialect.normalize, "normalized"),
        (
            language.extent == Extent::Anywhere,
            "anywhere in the string",
        ),
        (language.extent == Extent::WholeWords, "as whole words"),
        (language.reverse, "reversed"),
        (language.invert, "complemented"),
    ];
    let notes = notes.into_iter().filter(|&(applies, _)| applies);
    phrases.extend(notes.map(|(_, note)| Phrase::Words(format!(" · {note}"))));
    if let Some(alphabet) = language.alphabet {
        let symbols = caption(alphabet, &language.universe());
        phrases.push(Phrase::Words(format!(" · over {{{symbols}}}")));
    }
    phrases
}

fn rules(operand: &Operand) -> Vec<Phrase<'_>> {
    let files = operand.loaded.iter().map(|loaded| loaded.file.as_str());
    let mut rules = operand.expressions.texts().chain(files);
    let mut phrases = Vec::new();
    for rule in rules.by_ref().take(SHOWN_RULES) {
        if !phrases.is_empty() {
            phrases.push(Phrase::Words(" or ".into()));
        }
        phrases.push(Phrase::Rule(if rule.is_empty() { "ε" } else { rule }));
    }
    match rules.count() {
        0 if phrases.is_empty() => phrases.push(Phrase::Rule("∅")),
        0 => {}
        more => phrases.push(Phrase::Words(format!(" or {more} more"))),
    }
    phrases
}
