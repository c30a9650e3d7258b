//! What is put in the place of a match.

use std::io::{self, Write};

use thiserror::Error;

use super::groups::{GroupError, Groups, Reference};
use super::locator::Match;
use crate::charset::utf8;

#[derive(Debug, Error)]
pub(crate) enum TemplateError {
    #[error("no rule has the group '{0}'; write '$$' for a '$', and '${{name}}' to end a name")]
    NoSuchGroup(String),
    #[error(transparent)]
    Group(GroupError),
    #[error("unclosed '${{'")]
    Unclosed,
}

/// Each group with the text before it, and the text after the last.
#[derive(Clone, Debug, Default)]
pub(crate) struct Template {
    groups: Vec<(Vec<u8>, Reference)>,
    last_text: Vec<u8>,
}

impl Template {
    /// A `$` or a `\` that starts nothing is itself.
    pub fn parse(mut text: &[u8], groups: &Groups) -> Result<Self, TemplateError> {
        let mut template = Self::default();
        while let [first, ..] = *text {
            let length = match split_reference(text)? {
                Some((key, length)) => {
                    let typed = || String::from_utf8_lossy(&text[..length]).into_owned();
                    let group = groups.find(&String::from_utf8_lossy(key));
                    let group = group.map_err(|error| match error {
                        GroupError::Missing(_) => TemplateError::NoSuchGroup(typed()),
                        other => TemplateError::Group(other),
                    })?;
                    template
                        .groups
                        .push((std::mem::take(&mut template.last_text), group));
                    length
                }
                None => {
                    let (byte, length) = match text {
                        [b'$', b'$', ..] | [b'\\', b'\\', ..] => (first, 2),
                        [b'\\', b't', ..] => (b'\t', 2),
                        [b'\\', b'n', ..] => (b'\n', 2),
                        _ => (first, 1),
                    };
                    template.last_text.push(byte);
                    length
                }
            };
            text = &text[length..];
        }
        Ok(template)
    }

    pub fn highest_group(&self) -> u32 {
        self.groups
            .iter()
            .map(|(_, group)| group.highest())
            .max()
            .unwrap_or(0)
    }

    /// How many bytes it would `write`.
    pub fn length(&self, found: &Match) -> usize {
        let of_part = |(text, group): &(Vec<u8>, Reference)| {
            text.len() + group.of(found).map_or(0, <[u8]>::len)
        };
        self.groups.iter().map(of_part).sum::<usize>() + self.last_text.len()
    }

    #[inline(always)]
    pub fn write(&self, found: &Match, out: &mut impl Write) -> io::Result<()> {
        for (text, group) in &self.groups {
            out.write_all(text)?;
            out.write_all(group.of(found).unwrap_or_default())?;
        }
        out.write_all(&self.last_text)
    }
}

/// If `text` starts by referring to a group: its number or name, and the length of the reference.
fn split_reference(text: &[u8]) -> Result<Option<(&[u8], usize)>, TemplateError> {
    let run = |belongs: fn(&char) -> bool| {
        let length: usize = utf8::symbols(&text[1..])
            .take_while(belongs)
            .map(char::len_utf8)
            .sum();
        (length > 0).then(|| (&text[1..=length], 1 + length))
    };
    Ok(match text {
        [b'\\', b'0'..=b'9', ..] => Some((&text[1..2], 2)),
        [b'$', b'0'..=b'9', ..] => run(char::is_ascii_digit),
        [b'$', b'{', ..] => {
            let close = memchr::memchr(b'}', text).ok_or(TemplateError::Unclosed)?;
            Some((&text[2..close], close + 1))
        }
        [b'$', ..] => run(|&symbol| symbol.is_alphanumeric() || symbol == '_'),
        _ => None,
    })
}
