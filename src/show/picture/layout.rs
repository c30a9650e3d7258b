//! From a drawing to a figure.

use super::figure::Figure;
use super::text::Font;
use super::{automaton, tree};
use crate::show::drawing::Drawing;

pub(super) fn lay_out(drawing: &Drawing, font: Font) -> Figure {
    let arrange = if drawing.is_tree {
        tree::arrange
    } else {
        automaton::arrange
    };
    let (bodies, links) = arrange(drawing, font);
    Figure::new(bodies, links, drawing, font)
}
