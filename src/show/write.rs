//! What can be written, and as what.

use std::io::{self, Write};

use thiserror::Error;

use super::drawing::Drawing;
use super::labelled::Labelled;
use super::picture::{jff, svg, tikz};
use super::table::Transitions;
use super::tree::Tree;
use super::{dot, json, markdown, mermaid, text};
use crate::charset::Universe;
use crate::limits::MAX_DRAWN_STATES;
use crate::pattern::Diagram;

/// How an automaton is written out.
///
/// ```
/// let graph = kleene::Regex::new("ab*")?.automaton(kleene::Format::Dot)?;
/// assert!(graph.starts_with("digraph"));
/// # Ok::<(), kleene::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// `States:` and `Transitions:`. It can be loaded again.
    #[default]
    Text,
    /// The language of Graphviz.
    Dot,
    /// A picture, of at most 50 states.
    Svg,
    /// A Mermaid flowchart, of at most 500 edges and 50,000 characters.
    Mermaid,
    /// JSON with a `version`. It can be loaded again.
    Json,
}

/// The library's formats, and those that only the command has.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum FileFormat {
    #[default]
    Text,
    Json,
    Table,
    Dot,
    Mermaid,
    Svg,
    Tikz,
    Jff,
}

impl From<Format> for FileFormat {
    fn from(format: Format) -> Self {
        match format {
            Format::Text => Self::Text,
            Format::Dot => Self::Dot,
            Format::Svg => Self::Svg,
            Format::Mermaid => Self::Mermaid,
            Format::Json => Self::Json,
        }
    }
}

/// All but `Io` come before any output.
#[derive(Debug, Error)]
pub(crate) enum WriteError {
    #[error("{0} nodes are past the limit of {MAX_DRAWN_STATES} for a picture")]
    TooLargeToDraw(usize),
    #[error("{0} edges are past Mermaid's limit of {limit}", limit = mermaid::MAX_EDGES)]
    MermaidEdges(usize),
    #[error("{0} characters are past Mermaid's limit of {limit}", limit = mermaid::MAX_LENGTH)]
    MermaidLength(usize),
    #[error("a tree has no transition table")]
    TableOfTree,
    #[error("the text of a node is too long for Graphviz to lay out")]
    DotBreadth,
    #[error("JFLAP needs a transition for each symbol, and a class has {0}, past the limit of {limit}", limit = jff::MAX_CLASS)]
    JffClass(usize),
    #[error("a JFLAP file cannot hold {0}")]
    NotInJff(String),
    #[error(transparent)]
    Io(#[from] io::Error),
}

pub(crate) enum Subject {
    Automaton(Diagram),
    Tree(Tree),
}

impl Subject {
    pub fn write(
        &self,
        format: FileFormat,
        universe: &Universe,
        out: &mut dyn Write,
    ) -> Result<(), WriteError> {
        let drawing = match self {
            Self::Automaton(diagram) => {
                let automaton = Labelled::new(diagram, universe);
                match format {
                    FileFormat::Text => return Ok(text::write(&automaton, out)?),
                    FileFormat::Json => return Ok(json::write(&automaton, out)?),
                    FileFormat::Table => {
                        let table = Transitions::new(diagram, universe);
                        return Ok(markdown::write_table(table.head(), table.rows(), out)?);
                    }
                    FileFormat::Jff => return write_jff(&automaton, universe, out),
                    _ => Drawing::of_automaton(&automaton),
                }
            }
            Self::Tree(tree) => match format {
                FileFormat::Text => return Ok(text::write_tree(tree, out)?),
                FileFormat::Json => return Ok(json::write_tree(tree, out)?),
                FileFormat::Table => return Err(WriteError::TableOfTree),
                FileFormat::Jff => return Err(WriteError::NotInJff("a tree".into())),
                _ => Drawing::of_tree(tree),
            },
        };
        match format {
            FileFormat::Svg | FileFormat::Tikz if drawing.vertices.len() > MAX_DRAWN_STATES => {
                Err(WriteError::TooLargeToDraw(drawing.vertices.len()))
            }
            FileFormat::Svg => Ok(svg::write(&drawing, out)?),
            FileFormat::Tikz => Ok(tikz::write(&drawing, out)?),
            FileFormat::Mermaid => write_mermaid(&drawing.with_meanings_inside(), out),
            _ => write_dot(drawing.with_meanings_inside(), out),
        }
    }
}

fn write_jff(
    automaton: &Labelled,
    universe: &Universe,
    out: &mut dyn Write,
) -> Result<(), WriteError> {
    let file = jff::file(automaton, universe).map_err(|obstacle| match obstacle {
        jff::Obstacle::Class(symbols) => WriteError::JffClass(symbols),
        jff::Obstacle::Other(what) => WriteError::NotInJff(what),
    })?;
    Ok(out.write_all(file.as_bytes())?)
}

fn write_mermaid(drawing: &Drawing, out: &mut dyn Write) -> Result<(), WriteError> {
    let edges = mermaid::edges(drawing);
    if edges > mermaid::MAX_EDGES {
        return Err(WriteError::MermaidEdges(edges));
    }
    let mut chart = Vec::new();
    mermaid::write(drawing, &mut chart)?;
    let length = mermaid::length(&chart);
    if length > mermaid::MAX_LENGTH {
        return Err(WriteError::MermaidLength(length));
    }
    Ok(out.write_all(&chart)?)
}

fn write_dot(mut drawing: Drawing, out: &mut dyn Write) -> Result<(), WriteError> {
    if !dot::make_room(&mut drawing) {
        return Err(WriteError::DotBreadth);
    }
    Ok(dot::write(&drawing, out)?)
}
