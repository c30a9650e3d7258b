//! What the command writes: lines as grep prints them, rows and messages for programs, and excerpts with
//! carets.

mod excerpt;
mod json;
mod lines;
mod names;
mod output;
mod pen;
mod printer;
mod quote;
mod record;
mod renderer;
mod rows;
mod style;
mod text;
mod window;

pub(crate) use excerpt::{beginning, excerpt};
pub(crate) use json::Messages;
pub(crate) use names::Names;
pub(crate) use output::{Output, Status, say};
pub(crate) use printer::Printer;
pub(crate) use quote::quoted;
pub(crate) use renderer::Form;
pub(crate) use rows::{Column, RowFormat, Rows};
pub(crate) use style::Settings;
pub(crate) use text::{TextForm, Unit};
