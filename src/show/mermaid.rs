//! Mermaid flowcharts. Its state diagrams have no double circles.

use std::io::{self, Write};

use super::drawing::{Drawing, Outline};

/// Mermaid's `maxEdges` and `maxTextSize`. Only the page that shows a chart can raise them.
pub(super) const MAX_EDGES: usize = 500;
pub(super) const MAX_LENGTH: usize = 50_000;

/// The arrow into a start state is an edge to Mermaid.
pub(super) fn edges(drawing: &Drawing) -> usize {
    let starts = drawing.vertices.iter().filter(|vertex| vertex.is_start);
    drawing.edges.len() + starts.count()
}

/// As JavaScript counts it.
pub(super) fn length(chart: &[u8]) -> usize {
    String::from_utf8_lossy(chart).encode_utf16().count()
}

/// Whether the two halves make a phrase that Mermaid acts on wherever it stands: a statement, the
/// placeholders that it keeps entities in, or an attribute that it rewrites in the finished SVG.
fn is_phrase(before: &str, after: &str) -> bool {
    let is_direction = || {
        let word =
            after.trim_start_matches(|symbol: char| symbol.is_whitespace() || symbol == '\u{FEFF}');
        word.len() < after.len() && matches!(word.get(..2), Some("TB" | "TD" | "BT" | "LR" | "RL"))
    };
    (before.ends_with("direction") && is_direction())
        || [("ﬂ", "°"), ("¶", "ß"), ("marker-end=\"", "url(")]
            .iter()
            .any(|(head, tail)| before.ends_with(head) && after.starts_with(tail))
}

/// Mermaid reads HTML and Markdown even between quotes, so most punctuation becomes an entity.
/// Entities do not hide a phrase from its last pass, so that is cut by an empty element.
fn escaped(text: &str) -> String {
    let mut escaped = String::new();
    for (at, symbol) in text.char_indices() {
        if is_phrase(&text[..at], &text[at..]) {
            escaped += "<b></b>";
        }
        if symbol.is_ascii_punctuation() && !"{},=?^/".contains(symbol) {
            escaped += &format!("#{};", u32::from(symbol));
        } else {
            escaped.push(symbol);
        }
    }
    escaped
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
