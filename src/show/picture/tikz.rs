//! Pictures as LaTeX documents, in the words of TikZ's `automata` library. Edges name their states,
//! so a line or an arc follows a state that is moved by hand.

use std::io::{self, Write};

use super::figure::{Body, Course, Figure, HEAD_LENGTH, LOOP_SPREAD, Link, RING_GAP, START_ARROW};
use super::geometry::{Curve, Point};
use super::layout::lay_out;
use super::tex::{columns, escaped};
use super::text::Text;
use crate::show::drawing::{Drawing, Edge, Outline, Vertex};

/// In centimetres. It makes a column of text as wide as one of the typewriter font at 10 points.
const PIXEL: f64 = 0.022;
/// In points, as TikZ has it.
const LINE_WIDTH: f64 = 0.4;
/// A larger picture is shrunk to this many centimetres. TeX counts to 575, and adds lengths.
const MAX_SIDE: f64 = 250.0;
/// In centimetres. To bend an edge, TikZ multiplies its length by 16.
const MAX_BEND: f64 = 30.0;
/// The columns of all text together that TeX's memory is sure to hold.
const MAX_COLUMNS: usize = 100_000;

const PREAMBLE: &str = r"\documentclass[tikz, border=8pt]{standalone}
\usetikzlibrary{automata, arrows.meta}
\begin{document}
\begin{tikzpicture}[
  font=\fontsize{10}{10.6}\ttfamily, align=center, inner sep=0pt,";

pub(in crate::show) fn write(drawing: &Drawing, out: &mut dyn Write) -> io::Result<()> {
    let figure = lay_out(&abridged(drawing), columns);
    let Point {
        x: width,
        y: height,
    } = figure.paper.half * (2.0 * PIXEL);
    let scale = (MAX_SIDE / width.max(height)).min(1.0);
    writeln!(out, "{PREAMBLE}")?;
    if scale < 1.0 {
        writeln!(
            out,
            "  every node/.style={{scale={scale:.4}}}, line width={:.4}pt,",
            LINE_WIDTH * scale
        )?;
    }
    let origin = figure.bodies.first().map_or(Point::default(), Body::centre);
    let mut tikz = Tikz { out, origin, scale };
    if drawing.is_tree {
        tikz.tree(&figure)?;
    } else {
        tikz.automaton(&figure)?;
    }
    writeln!(out, "\\end{{tikzpicture}}\n\\end{{document}}")
}

/// If there is more text than TeX can hold, the longest texts end in `...`.
fn abridged(
    Drawing {
        vertices,
        edges,
        is_tree,
    }: &Drawing,
) -> Drawing {
    let share = MAX_COLUMNS / (2 * vertices.len() + edges.len()).max(1);
    let cut = |text: &str, share: usize| {
        let mut used = 0;
        let end = text.find(|symbol| {
            used += columns(symbol);
            used > share
        });
        end.map_or_else(|| text.into(), |end| format!("{}...", &text[..end]))
    };
    let vertex = |vertex: &Vertex| {
        let name = vertex.lines.concat();
        let short = cut(&name, share);
        Vertex {
            lines: if short == name {
                vertex.lines.clone()
            } else {
                vec![short]
            },
            meaning: vertex.meaning.as_ref().map(|meaning| cut(meaning, share)),
            ..*vertex
        }
    };
    let edge = |edge: &Edge| Edge {
        label: cut(&edge.label, share),
        ..*edge
    };
    Drawing {
        vertices: vertices.iter().map(vertex).collect(),
        edges: edges.iter().map(edge).collect(),
        is_tree: *is_tree,
    }
}

struct Tikz<'a> {
    out: &'a mut dyn Write,
    origin: Point,
    /// Nodes are scaled by TikZ, but it would choke on coordinates before it scaled them.
    scale: f64,
}

impl Tikz<'_> {
    fn is_shrunk(&self) -> bool {
        self.scale < 1.0
    }

    /// In centimetres, with as many digits as tell the pixels apart.
    fn length(&self, pixels: f64) -> f64 {
        let digits = if self.is_shrunk() { 4 } else { 2 };
        let rounded = format!("{:.digits$}", pixels * PIXEL * self.scale);
        // Adding zero drops the sign of a negative zero.
        rounded.parse::<f64>().unwrap_or_default() + 0.0
    }

    /// TikZ has `y` growing upwards.
    fn place(&self, at: Point) -> String {
        let Point { x, y } = at - self.origin;
        format!("({}, {})", self.length(x), self.length(-y))
    }

    fn tree(&mut self, figure: &Figure) -> io::Result<()> {
        writeln!(self.out, "  box/.style={{draw, rounded corners=3pt}}]")?;
        for (index, body) in figure.bodies.iter().enumerate() {
            let Point {
                x: width,
                y: height,
            } = body.frame.half * (2.0 * PIXEL);
            let style = format!("box, minimum width={width:.2}cm, minimum height={height:.2}cm");
            self.node(&style, index, body)?;
        }
        for Link { from, to, .. } in &figure.links {
            writeln!(self.out, r"  \draw (q{from}.south) -- (q{to}.north);")?;
        }
        Ok(())
    }

    fn automaton(&mut self, figure: &Figure) -> io::Result<()> {
        let size = |radius: f64| format!("minimum size={:.2}cm", 2.0 * radius * PIXEL);
        let usual = figure
            .bodies
            .iter()
            .map(Body::radius)
            .reduce(f64::min)
            .unwrap_or(0.0);
        let [arrow, head, rings] =
            [START_ARROW, HEAD_LENGTH, RING_GAP / 2.0].map(|pixels| self.length(pixels));
        writeln!(
            self.out,
            "  ->, >={{Stealth[length={head}cm]}}, initial text=, initial distance={arrow}cm,"
        )?;
        writeln!(
            self.out,
            "  accepting/.append style={{double distance={rings}cm}},"
        )?;
        writeln!(self.out, "  every state/.style={{{}}}]", size(usual))?;
        for (index, body) in figure.bodies.iter().enumerate() {
            let mut style = vec!["state".into()];
            style.extend(body.is_start.then(|| "initial".into()));
            style.extend((body.outline == Outline::DoubleCircle).then(|| "accepting".into()));
            style.extend((body.radius() > usual).then(|| size(body.radius())));
            self.node(&style.join(", "), index, body)?;
        }
        for link in &figure.links {
            self.edge(link, &figure.bodies[link.from])?;
        }
        for entry in &figure.key {
            let [corner, _] = entry.frame.corners();
            writeln!(
                self.out,
                r"  \node[below right, align=left] at {} {};",
                self.place(corner),
                braced(entry)
            )?;
        }
        Ok(())
    }

    fn node(&mut self, style: &str, index: usize, body: &Body) -> io::Result<()> {
        writeln!(
            self.out,
            r"  \node[{style}] (q{index}) at {} {};",
            self.place(body.centre()),
            braced(&body.name)
        )
    }

    fn edge(&mut self, link: &Link, source: &Body) -> io::Result<()> {
        let (style, curve) = match link.course {
            _ if self.is_shrunk() => return self.edge_by_points(link),
            Course::Track(_) => return self.edge_by_points(link),
            Course::Bend(0.0, curve) => (String::new(), curve),
            Course::Bend(_, curve)
                if self.length(curve.start().distance(curve.end())) > MAX_BEND =>
            {
                return self.edge_by_points(link);
            }
            Course::Bend(degrees @ 0.0.., curve) => (format!("[bend left={degrees}]"), curve),
            Course::Bend(degrees, curve) => (format!("[bend right={}]", -degrees), curve),
            Course::Loop(curve @ Curve([start, handle, ..])) => {
                let is_above = start.y < source.centre().y;
                let axis = if is_above { 90.0 } else { 270.0 };
                let (out, back) = (axis + LOOP_SPREAD, axis - LOOP_SPREAD);
                let distance = self.length(start.distance(handle));
                let style = format!("[out={out}, in={back}, distance={distance}cm]");
                (style, curve)
            }
        };
        let (from, to, label) = (link.from, link.to, braced(&link.label));
        let shift = self.place(self.origin + link.label.frame.centre - curve.at(0.5));
        writeln!(
            self.out,
            r"  \path (q{from}) edge{style} node[shift={{{shift}}}] {label} (q{to});"
        )
    }

    fn edge_by_points(&mut self, link: &Link) -> io::Result<()> {
        let curves = link.course.curves();
        // To find the rim of a shrunk node, TikZ undoes the scale, and overflows.
        let [from, to] = if self.is_shrunk() {
            [curves[0].start(), link.course.last().end()].map(|end| self.place(end))
        } else {
            [link.from, link.to].map(|state| format!("(q{state})"))
        };
        let (path, label) = (self.path(&curves), braced(&link.label));
        let place = self.place(link.label.frame.centre);
        writeln!(
            self.out,
            "  \\draw {from}{path} {to}\n    node at {place} {label};"
        )
    }

    /// All but its two ends.
    fn path(&self, curves: &[Curve]) -> String {
        let mut path = String::new();
        for (index, curve) in curves.iter().enumerate() {
            let [start, first, second, _] = curve.0.map(|at| self.place(at));
            if index > 0 {
                path += &format!(" {start}");
            }
            path += &if curve.is_line() {
                " --".into()
            } else {
                format!("\n    .. controls {first} and {second} ..")
            };
        }
        path
    }
}

/// A line gets braces of its own, or the `\\` before it would take a `[` or a `*` for itself.
fn braced(text: &Text) -> String {
    let lines = Vec::from_iter(
        text.lines
            .iter()
            .map(|line| format!("{{{}}}", escaped(line))),
    );
    match &lines[..] {
        [line] => line.clone(),
        _ => format!("{{{}}}", lines.join("\\\\\n    ")),
    }
}
