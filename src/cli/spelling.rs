//! Messages call a flag by its usual name. Here it gets the one that was typed.

use clap::Arg;

/// The short name, if there is one.
pub(super) fn usual_name(flag: &Arg) -> String {
    match flag.get_short() {
        Some(short) => format!("-{short}"),
        None => format!("--{}", flag.get_long().unwrap_or_default()),
    }
}

/// Usual names, each with what was typed for it.
#[derive(Default)]
pub(super) struct Spellings(Vec<(String, String)>);

impl Spellings {
    pub fn note(&mut self, usual: String, typed: String) {
        self.0.push((usual, typed));
    }

    /// Only whole words change, so what a message quotes stays as it is.
    pub fn applied_to(&self, message: &str) -> String {
        let respelled = |word: &str| {
            let name = word.trim_end_matches([',', ':', ';']);
            match self.0.iter().rfind(|(usual, _)| usual == name) {
                Some((_, typed)) => word.replacen(name, typed, 1),
                None => word.into(),
            }
        };
        Vec::from_iter(message.split(' ').map(respelled)).join(" ")
    }
}
