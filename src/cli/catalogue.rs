//! What clap knows of the flags, in the terms that completions and the manual page need.

use clap::{Arg, CommandFactory, ValueHint};

use super::args::Args;

pub(super) struct Flag {
    pub id: String,
    /// With their dashes, and the short one first.
    pub names: Vec<String>,
    pub heading: String,
    pub help: String,
    pub value: Option<Value>,
}

pub(super) struct Value {
    pub name: String,
    pub kind: Kind,
    /// Then it can only follow `=`, and the next word is not it.
    pub is_optional: bool,
    pub default: Option<String>,
}

pub(super) enum Kind {
    Path,
    OneOf(Vec<String>),
    /// An expression, a number or free text.
    Other,
}

pub(super) fn flags() -> Vec<Flag> {
    let command = Args::command();
    let flags = command.get_arguments().filter(|arg| !arg.is_positional());
    flags.map(Flag::of).collect()
}

impl Flag {
    fn of(arg: &Arg) -> Self {
        let shorts = arg.get_short().map(|short| format!("-{short}"));
        let longs = arg.get_long_and_visible_aliases().unwrap_or_default();
        Self {
            id: arg.get_id().to_string(),
            names: (shorts.into_iter())
                .chain(longs.iter().map(|long| format!("--{long}")))
                .collect(),
            heading: arg.get_help_heading().unwrap_or_default().into(),
            help: arg.get_help().map(ToString::to_string).unwrap_or_default(),
            value: arg.get_action().takes_values().then(|| Value::of(arg)),
        }
    }

    pub fn short(&self) -> Option<char> {
        self.names[0].chars().nth(1).filter(|&it| it != '-')
    }

    pub fn longs(&self) -> impl Iterator<Item = &str> {
        self.names.iter().filter_map(|it| it.strip_prefix("--"))
    }

    pub fn takes_next_word(&self) -> bool {
        self.value.as_ref().is_some_and(|it| !it.is_optional)
    }
}

impl Value {
    fn of(arg: &Arg) -> Self {
        let choices = arg.get_possible_values();
        let name = arg.get_value_names().and_then(<[_]>::first);
        Self {
            name: name.map(ToString::to_string).unwrap_or_default(),
            kind: match arg.get_value_hint() {
                ValueHint::AnyPath | ValueHint::FilePath | ValueHint::DirPath => Kind::Path,
                _ if choices.is_empty() => Kind::Other,
                _ => Kind::OneOf(choices.iter().map(|it| it.get_name().into()).collect()),
            },
            is_optional: arg.is_require_equals_set(),
            default: (arg.get_default_values().first()).map(|it| it.display().to_string()),
        }
    }
}
