//! Mermaid flowcharts. Its state diagrams have no double circles.

use std::io::{self, Write};

use super::drawing::{Drawing, Outline};

/// Mermaid reads HTML and Markdown even between quotes, so most punctuation becomes an entity.
fn escaped(text: &str) -> String {
    let is_plain = |symbol: char| !symbol.is_ascii_punctuation() || "{},=?^/".contains(symbol);
    text.chars()
        .map(|symbol| {
            if is_plain(symbol) {
                symbol.into()
            } else {
                format!("#{};", symbol as u32)
            }
        })
        .collect()
}

pub(super) fn write(drawing: &Drawing, out: &mut dyn Write) -> io::Result<()> {
    writeln!(
        out,
        "flowchart {}",
        if drawing.is_tree { "TD" } else { "LR" }
    )?;
    for (index, vertex) in drawing.vertices.iter().enumerate() {
        let (opening, closing) = match vertex.outline {
            Outline::Circle => ("((", "))"),
            Outline::DoubleCircle => ("(((", ")))"),
            Outline::Box => ("[", "]"),
        };
        let lines: Vec<String> = vertex.lines.iter().map(|line| escaped(line)).collect();
        writeln!(
            out,
            "  n{index}{opening}\"{}\"{closing}",
            lines.join("<br>")
        )?;
        if vertex.is_start {
            writeln!(
                out,
                "  start{index}[\" \"] --> n{index}\n  style start{index} fill:none,stroke:none"
            )?;
        }
    }
    for edge in &drawing.edges {
        let link = if drawing.is_tree {
            "---".into()
        } else {
            format!("-->|\"{}\"|", escaped(&edge.label))
        };
        writeln!(out, "  n{} {link} n{}", edge.from, edge.to)?;
    }
    Ok(())
}
