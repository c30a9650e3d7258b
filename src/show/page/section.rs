//! One stage on the page: its picture beside its table, and below them the working.

use std::io::{self, Write};
use std::sync::Arc;

use serde_json::Value;

use super::markup::Escaped;
use super::picture::Picture;
use super::topic::Topic;
use crate::show::working::{Part, Table};

pub(crate) struct Section {
    pub(super) topic: Topic,
    pub(super) picture: Option<Arc<Picture>>,
    /// That of an automaton, with a row for each state of the picture.
    pub(super) table: Option<Table>,
    /// What the script steps through, if the picture lights up.
    pub(super) moves: Option<Value>,
    /// What is left out, and why.
    pub(super) notes: Vec<String>,
    pub(super) working: Vec<Part>,
}

impl Section {
    pub(super) fn new(topic: Topic) -> Self {
        Self {
            topic,
            picture: None,
            table: None,
            moves: None,
            notes: Vec::new(),
            working: Vec::new(),
        }
    }

    /// Does the slow part of `write` ahead of it.
    pub fn draw(&self) {
        if let Some(picture) = &self.picture {
            picture.svg();
        }
    }

    pub(super) fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let Topic {
            id,
            name,
            heading,
            about,
        } = self.topic;
        let (stage, caption) = match self.moves {
            Some(_) => (
                format!(" data-stage='{id}'"),
                format!("<figcaption hidden><b>{name}</b> <span class='now'></span></figcaption>"),
            ),
            None => Default::default(),
        };
        writeln!(out, "<section id='{id}'{stage}>")?;
        writeln!(out, "<h2>{heading}</h2>\n<p>{about}</p>")?;
        for note in &self.notes {
            writeln!(out, "<p class='note'>{note}</p>")?;
        }
        writeln!(out, "<div class='exhibit'>")?;
        if let Some(picture) = &self.picture {
            writeln!(out, "<figure>{caption}")?;
            writeln!(
                out,
                "<div class='picture' role='img' aria-label='{heading}'>"
            )?;
            writeln!(out, "{}</div>\n</figure>", picture.svg())?;
        }
        if let Some(table) = &self.table {
            write_table(table, |state| format!(" data-state='{state}'"), out)?;
        }
        write_working(&self.working, out)?;
        writeln!(out, "</div>\n</section>")
    }
}

/// Each heading starts a step. Steps stand side by side where there is room.
fn write_working(parts: &[Part], out: &mut dyn Write) -> io::Result<()> {
    write!(out, "<div class='working'>")?;
    for step in parts.chunk_by(|_, next| !matches!(next, Part::Heading(_))) {
        writeln!(out, "<div class='step'>")?;
        for part in step {
            match part {
                Part::Heading(text) => writeln!(out, "<h3>{}</h3>", Escaped(text))?,
                Part::Sentence(text) => writeln!(out, "<p>{}</p>", Escaped(text))?,
                Part::Expression(text) => writeln!(out, "<code>{}</code>", Escaped(text))?,
                Part::Table(table) => write_table(table, |_| String::new(), out)?,
            }
        }
        writeln!(out, "</div>")?;
    }
    writeln!(out, "</div>")
}

/// `attributes` gives those of each row.
fn write_table(
    Table { head, rows }: &Table,
    attributes: impl Fn(usize) -> String,
    out: &mut dyn Write,
) -> io::Result<()> {
    let cells = |tag: &str, cells: &[String]| {
        let cell = |text: &String| format!("<{tag}>{}</{tag}>", Escaped(text));
        String::from_iter(cells.iter().map(cell))
    };
    writeln!(out, "<div class='table'><table>")?;
    writeln!(out, "<thead><tr>{}</tr></thead>", cells("th", head))?;
    for (index, row) in rows.iter().enumerate() {
        writeln!(out, "<tr{}>{}</tr>", attributes(index), cells("td", row))?;
    }
    writeln!(out, "</table></div>")
}
