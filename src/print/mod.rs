//! What the command writes: lines as grep prints them, excerpts with carets, and messages.

mod excerpt;
mod lines;
mod output;
mod printer;
mod renderer;

pub(crate) use excerpt::{excerpt, visible};
pub(crate) use output::{Output, STANDARD_INPUT, Status, say};
pub(crate) use printer::Printer;
pub(crate) use renderer::{Renderer, Settings};
