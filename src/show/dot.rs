//! The language of Graphviz.

use std::f64::consts::SQRT_2;
use std::io::{self, Write};
use std::slice;

use super::drawing::{Drawing, Outline, Vertex};

/// Older releases of Graphviz scan no more bytes of a string than this between two backslashes.
const MAX_RUN: usize = 16_381;
/// They also keep the distance between neighbours in 16 bits. The rest is for gaps and margins.
const MAX_POINTS: f64 = 65_000.0;
const LINE_POINTS: f64 = 15.0;

/// The inside of a string. Graphviz reads backslash escapes, and HTML entities too. It copies
/// U+FFFE and U+FFFF into its SVG, which XML forbids.
fn escaped(lines: &[String]) -> String {
    let mut text = String::new();
    for (index, line) in lines.iter().enumerate() {
        text += if index > 0 { r"\n" } else { "" };
        for symbol in line.chars() {
            match symbol {
                '\\' | '"' => text.extend(['\\', symbol]),
                '&' => text += "&amp;",
                '\u{FFFE}' | '\u{FFFF}' => text.push(char::REPLACEMENT_CHARACTER),
                _ => text.push(symbol),
            }
        }
    }
    if text.len() > MAX_RUN {
        continued(&text)
    } else {
        text
    }
}

/// Ends each long run with a backslash and a newline, which stand for nothing.
fn continued(escaped: &str) -> String {
    let mut text = String::new();
    let mut run = 0;
    for symbol in escaped.chars() {
        run += symbol.len_utf8();
        if matches!(symbol, '\\' | '"') {
            run = 0;
        } else if run > MAX_RUN {
            text += "\\\n";
            run = symbol.len_utf8();
        }
        text.push(symbol);
    }
    text
}

/// The most points that a vertex takes of its rank, in DejaVu Serif, the widest default font.
fn breadth(vertex: &Vertex) -> f64 {
    let points = |symbol| match symbol {
        ',' => 4.5,
        '0'..='9' | 'a'..='z' if !matches!(symbol, 'm' | 'w') => 9.0,
        ' '..='~' => 14.3,
        _ => 21.0,
    };
    let widths = vertex
        .lines
        .iter()
        .map(|line| line.chars().map(points).sum());
    let width = widths.fold(0.0, f64::max);
    match vertex.outline {
        Outline::Box => width,
        _ => width.max(vertex.lines.len() as f64 * LINE_POINTS) * SQRT_2,
    }
}

/// Whether two vertices may be too broad to stand side by side.
fn is_crowded(drawing: &Drawing) -> bool {
    let mut broadest = [0.0; 2];
    // Nothing stands beside the root of a tree.
    let vertices = drawing.vertices.iter().skip(drawing.is_tree.into());
    for breadth in vertices.map(breadth) {
        broadest = [
            breadth.max(broadest[0]),
            breadth.clamp(broadest[1], broadest[0]),
        ];
    }
    broadest[0].midpoint(broadest[1]) > MAX_POINTS && !drawing.is_chain()
}

/// Breaks the text of huge vertices into squares, if `dot` needs that. False if it is not enough.
pub(super) fn make_room(drawing: &mut Drawing) -> bool {
    if !is_crowded(drawing) {
        return true;
    }
    for vertex in &mut drawing.vertices {
        if breadth(vertex) > MAX_POINTS {
            let lines = vertex.lines.iter().map(|line| Vec::from_iter(line.chars()));
            let lines: Vec<Vec<char>> = lines.collect();
            let columns = lines.iter().map(Vec::len).sum::<usize>().isqrt();
            let pieces = lines.iter().flat_map(|line| line.chunks(columns));
            vertex.lines = pieces.map(String::from_iter).collect();
        }
    }
    !is_crowded(drawing)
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
        let label = escaped(&vertex.lines);
        writeln!(out, "  n{index} [shape={outline}, label=\"{label}\"];")?;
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
            format!(" [label=\"{}\"]", escaped(slice::from_ref(&edge.label)))
        };
        writeln!(out, "  n{} -> n{}{label};", edge.from, edge.to)?;
    }
    writeln!(out, "}}")
}
