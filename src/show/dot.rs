//! The language of Graphviz.

use std::io::{self, Write};

use super::drawing::{Drawing, Outline};

/// Graphviz reads backslash escapes, and HTML entities too.
fn escaped(text: &str) -> String {
    text.replace('\\', r"\\")
        .replace('"', "\\\"")
        .replace('&', "&amp;")
}

pub(super) fn write(drawing: &Drawing, out: &mut dyn Write) -> io::Result<()> {
    if drawing.is_tree {
        writeln!(
            out,
            "digraph tree {{\n  ordering=out;\n  edge [arrowhead=none];"
        )?;
    } else {
        writeln!(out, "digraph automaton {{\n  rankdir=LR;")?;
    }
    for (index, vertex) in drawing.vertices.iter().enumerate() {
        let outline = match vertex.outline {
            Outline::Circle => "circle",
            Outline::DoubleCircle => "doublecircle",
            Outline::Box => "box",
        };
        let lines: Vec<String> = vertex.lines.iter().map(|line| escaped(line)).collect();
        writeln!(
            out,
            "  n{index} [shape={outline}, label=\"{}\"];",
            lines.join(r"\n")
        )?;
        if vertex.is_start {
            writeln!(
                out,
                "  start{index} [shape=point, style=invis];\n  start{index} -> n{index};"
            )?;
        }
    }
    for edge in &drawing.edges {
        let label = if edge.label.is_empty() {
            String::new()
        } else {
            format!(" [label=\"{}\"]", escaped(&edge.label))
        };
        writeln!(out, "  n{} -> n{}{label};", edge.from, edge.to)?;
    }
    writeln!(out, "}}")
}
