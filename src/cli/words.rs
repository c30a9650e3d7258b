//! The words of the command line, rewritten where clap would not read them as grep does.
//!
//! | Typed | Rewritten | Why |
//! |---|---|---|
//! | `-n3` | `--context=3 -n` | clap has no `-NUM` |
//! | `-f -p`, `--load --` | `-f=-p`, `--load=--` | the next word is the value, whatever it looks like |
//! | `-e=x` | `-e==x` | clap drops one `=`, and this one belongs to the expression |

use std::ffi::{OsStr, OsString};

use clap::{Arg, Command};
use clap_lex::{RawArgs, ShortFlags};

use super::spelling::{Spellings, usual_name};

pub(super) fn rewritten(
    words: impl Iterator<Item = OsString>,
    command: &Command,
) -> (Vec<OsString>, Spellings) {
    let mut spellings = Spellings::default();
    let words = RawArgs::new(words);
    let cursor = &mut words.cursor();
    let program = words.next_os(cursor);
    let mut rewritten = Vec::from_iter(program.map(OsStr::to_owned));
    while let Some(word) = words.next(cursor) {
        let mut spelled = word.to_value_os().to_owned();
        let mut wants_value = false;
        if word.is_escape() {
            rewritten.push(spelled);
            rewritten.extend(words.remaining(cursor).map(OsStr::to_owned));
            break;
        } else if let Some((Ok(long), value)) = word.to_long() {
            if let Some(flag) = command.get_arguments().find(|flag| has_long(flag, long)) {
                spellings.note(usual_name(flag), format!("--{long}"));
                wants_value = value.is_none() && takes_next_word(flag);
            }
        } else if let Some(shorts) = word.to_short() {
            let cluster = Cluster::read(shorts, command);
            if !cluster.context.is_empty() {
                rewritten.push(format!("--context={}", cluster.context).into());
                spellings.note("-C".into(), format!("-{}", cluster.context));
            }
            if cluster.rest == "-" {
                continue;
            }
            spelled = cluster.rest;
            wants_value = cluster.wants_value;
        }
        if wants_value && let Some(value) = words.next_os(cursor) {
            spelled.push("=");
            spelled.push(value);
        }
        rewritten.push(spelled);
    }
    (rewritten, spellings)
}

fn has_long(flag: &Arg, long: &str) -> bool {
    flag.get_long() == Some(long)
        || flag
            .get_all_aliases()
            .is_some_and(|all| all.contains(&long))
}

fn takes_next_word(flag: &Arg) -> bool {
    flag.get_action().takes_values() && !flag.is_require_equals_set()
}

/// A word of short flags, such as `-n3ie=x`.
struct Cluster {
    /// The last run of digits among the flags, if any.
    context: String,
    /// The word without its digits.
    rest: OsString,
    /// Whether it ends in a flag that still needs its value.
    wants_value: bool,
}

impl Cluster {
    fn read(mut shorts: ShortFlags, command: &Command) -> Self {
        let mut cluster = Self {
            context: String::new(),
            rest: "-".into(),
            wants_value: false,
        };
        let mut follows_digit = false;
        while let Some(short) = shorts.next_flag() {
            match short {
                Ok(digit @ '0'..='9') => {
                    if !follows_digit {
                        cluster.context.clear();
                    }
                    cluster.context.push(digit);
                }
                Ok(short) => {
                    cluster.rest.push(short.to_string());
                    let mut flags = command.get_arguments();
                    if flags.any(|flag| flag.get_short() == Some(short) && takes_next_word(flag)) {
                        cluster.attach(short, shorts.next_value_os());
                    }
                }
                Err(not_utf8) => cluster.rest.push(not_utf8),
            }
            follows_digit = matches!(short, Ok('0'..='9'));
        }
        cluster
    }

    fn attach(&mut self, short: char, value: Option<&OsStr>) {
        let value = value.unwrap_or_default();
        self.wants_value = value.is_empty();
        if short == 'e' && !value.is_empty() {
            self.rest.push("=");
        }
        self.rest.push(value);
    }
}
