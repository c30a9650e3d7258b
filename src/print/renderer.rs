//! What is made of each line. It depends on no other line, so any thread can make it.

use std::ffi::OsStr;
use std::io;
use std::sync::Arc;

use super::json::Messages;
use super::names::Names;
use super::record::Record;
use super::rows::Rows;
use super::style::Style;
use super::text::TextForm;
use crate::scan::{Line, LineWrite, Matches, Render};
use crate::search::RenderNamed;

#[derive(Clone, Debug)]
pub(crate) enum Form {
    Text(TextForm),
    /// Under `--passthru`, the lines that are not selected stay as they are.
    Rows(Rows),
    Messages(Messages),
    /// The name of each rule that matches, on a line of its own, to be tallied.
    Rules(Names),
}

impl Default for Form {
    fn default() -> Self {
        Self::Text(TextForm::default())
    }
}

impl Form {
    #[inline(always)]
    pub fn line(
        &self,
        style: &Style,
        line: &Line,
        matches: &mut Matches,
        out: &mut impl LineWrite,
    ) -> io::Result<()> {
        match self {
            Self::Text(form) if line.holds_lines() => {
                Record { form, style, line }.write(matches, out)
            }
            Self::Text(text) => text.line(style, line, matches, out),
            Self::Rows(_) if !line.is_selected => {
                out.write_all(line.bytes)?;
                out.end_line()
            }
            Self::Rows(rows) => rows.line(style, line, matches, out),
            Self::Messages(messages) => messages.line(&style.name, line, matches, out),
            Self::Rules(names) => matches.rules(line).iter().try_for_each(|&rule| {
                style.prefix(line, 0, None, b':', out)?;
                out.write_all(names.get(rule))?;
                out.write_all(&[line.terminator()])?;
                out.end_line()
            }),
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Renderer {
    pub style: Style,
    pub form: Arc<Form>,
}

impl Render for Renderer {
    #[inline(always)]
    fn line(&self, line: &Line, matches: &mut Matches, out: &mut impl LineWrite) -> io::Result<()> {
        self.form.line(&self.style, line, matches, out)
    }
}

impl RenderNamed for Renderer {
    fn set_name(&mut self, name: &OsStr) {
        name.as_encoded_bytes().clone_into(&mut self.style.name);
    }
}
