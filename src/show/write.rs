//! What can be written, and as what.

use std::io::{self, Write};

use thiserror::Error;

use super::drawing::Drawing;
use super::labelled::Labelled;
use super::tree::Tree;
use super::{dot, json, mermaid, svg, text};
use crate::charset::Universe;
use crate::limits::MAX_DRAWN_STATES;
use crate::pattern::Diagram;

/// How an automaton is written out.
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
    /// A Mermaid flowchart.
    Mermaid,
    /// JSON with a `version`. It can be loaded again.
    Json,
}

#[derive(Debug, Error)]
pub(crate) enum WriteError {
    #[error("{0} nodes are past the limit of {MAX_DRAWN_STATES} for svg")]
    TooLargeToDraw(usize),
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
        format: Format,
        universe: &Universe,
        out: &mut dyn Write,
    ) -> Result<(), WriteError> {
        let drawing = match self {
            Self::Automaton(diagram) => {
                let automaton = Labelled::new(diagram, universe);
                match format {
                    Format::Text => return Ok(text::write(&automaton, out)?),
                    Format::Json => return Ok(json::write(&automaton, out)?),
                    _ => Drawing::of_automaton(&automaton),
                }
            }
            Self::Tree(tree) => match format {
                Format::Text => return Ok(text::write_tree(tree, out)?),
                Format::Json => return Ok(json::write_tree(tree, out)?),
                _ => Drawing::of_tree(tree),
            },
        };
        Ok(match format {
            Format::Svg if drawing.vertices.len() > MAX_DRAWN_STATES => {
                return Err(WriteError::TooLargeToDraw(drawing.vertices.len()));
            }
            Format::Svg => svg::write(&drawing, out),
            Format::Mermaid => mermaid::write(&drawing, out),
            _ => dot::write(&drawing, out),
        }?)
    }
}
