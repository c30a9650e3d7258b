//! The manual page: the help, in roff.

use std::io::{self, Write};

use super::args::{ABOUT, DESCRIPTION, USAGE};
use super::catalogue::{self, Flag, Kind};
use super::help::SECTIONS;

/// The day of the page's last revision. That of the build would make the output differ between builds.
const REVISED: &str = "2026-12-31";
const SOURCE_WIDTH: usize = 78;

pub(super) fn write(out: &mut dyn Write) -> io::Result<()> {
    let version = env!("CARGO_PKG_VERSION");
    writeln!(
        out,
        r#".TH REGEX 1 {REVISED} "regex {version}" "User Commands""#
    )?;
    // A hyphen at the end of a line would seem to be part of a flag.
    writeln!(out, ".nh\n.ad l")?;
    writeln!(out, ".SH NAME\n{}", filled(&format!("regex - {ABOUT}")))?;
    writeln!(out, ".SH SYNOPSIS\n.nf")?;
    for form in USAGE.lines() {
        writeln!(out, "{}", escaped(form.trim_start()))?;
    }
    writeln!(out, ".fi\n.SH DESCRIPTION\n{}", filled(DESCRIPTION))?;
    writeln!(out, ".SH OPTIONS")?;
    for group in catalogue::flags().chunk_by(|one, next| one.heading == next.heading) {
        writeln!(out, ".SS {}", escaped(&group[0].heading))?;
        for flag in group {
            write_entry(&synopsis(flag), &description(flag), out)?;
        }
    }
    for (heading, entries) in SECTIONS {
        writeln!(out, ".SH {}", heading.to_uppercase())?;
        for (term, meaning) in *entries {
            write_entry(&bold(term), meaning, out)?;
        }
    }
    Ok(())
}

fn write_entry(roff_term: &str, text: &str, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, ".TP\n{roff_term}\n{}", filled(text))
}

fn synopsis(flag: &Flag) -> String {
    let names = Vec::from_iter(flag.names.iter().map(|name| bold(name))).join(", ");
    match &flag.value {
        Some(value) if value.is_optional => format!(r"{names}[=\fI{}\fR]", value.name),
        Some(value) => format!(r"{names} \fI{}\fR", value.name),
        None => names,
    }
}

fn description(flag: &Flag) -> String {
    let mut text = format!("{}.", flag.help);
    if let Some(value) = &flag.value {
        if let Kind::OneOf(choices) = &value.kind {
            text += &format!(" Values: {}.", choices.join(", "));
        }
        if let Some(default) = &value.default {
            text += &format!(" The default is {default}.");
        }
    }
    text
}

fn bold(text: &str) -> String {
    format!(r"\fB{}\fR", escaped(text))
}

/// In lines of the length that roff's linters want.
fn filled(text: &str) -> String {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split_whitespace().map(escaped) {
        match lines.last_mut() {
            Some(line) if line.len() + word.len() < SOURCE_WIDTH => *line += &format!(" {word}"),
            // It would be read as a request.
            _ if word.starts_with('.') => lines.push(format!(r"\&{word}")),
            _ => lines.push(word),
        }
    }
    lines.join("\n")
}

/// Left alone, these symbols would be dropped or typeset, and a command could not be pasted.
fn escaped(text: &str) -> String {
    String::from_iter(text.chars().map(|symbol| match symbol {
        '\\' => r"\e".into(),
        '-' => r"\-".into(),
        '\'' => r"\(aq".into(),
        '`' => r"\(ga".into(),
        '^' => r"\(ha".into(),
        '~' => r"\(ti".into(),
        _ if symbol.is_ascii() => symbol.to_string(),
        _ => format!(r"\[u{:04X}]", u32::from(symbol)),
    }))
}
