//! Pictures in SVG, drawn as a textbook would.

use std::fmt;
use std::io::{self, Write};

use unicode_width::UnicodeWidthStr;

use super::layout::{Point, Room, Route, arrange};
use crate::show::drawing::{Drawing, Edge, Outline, Vertex};

/// The measures of a monospaced font of 14 pixels.
const SYMBOL_WIDTH: f64 = 8.5;
const LINE_HEIGHT: f64 = 17.0;
const MARGIN: f64 = 12.0;
const START_ARROW: f64 = 30.0;
const LOOP_HEIGHT: f64 = 30.0;
/// Between the two rings of a final state.
const RING_GAP: f64 = 4.0;

impl fmt::Display for Point {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:.1},{:.1}", self.x, self.y)
    }
}

impl Point {
    fn moved(self, x: f64, y: f64) -> Self {
        Self {
            x: self.x + x,
            y: self.y + y,
        }
    }

    fn towards(self, other: Self, distance: f64) -> Self {
        let share = distance / diagonal(other.x - self.x, other.y - self.y);
        self.moved((other.x - self.x) * share, (other.y - self.y) * share)
    }

    fn swapped(self) -> Self {
        Self {
            x: self.y,
            y: self.x,
        }
    }
}

/// Unlike `hypot`, this needs no maths library, whose loading would slow every start.
fn diagonal(x: f64, y: f64) -> f64 {
    (x * x + y * y).sqrt()
}

fn text_width(text: &str) -> f64 {
    text.width() as f64 * SYMBOL_WIDTH
}

impl Vertex {
    /// The width and the height of its box.
    fn extent(&self) -> Point {
        Point {
            x: self
                .lines
                .iter()
                .map(|line| text_width(line))
                .fold(0.0, f64::max)
                + 14.0,
            y: self.lines.len() as f64 * LINE_HEIGHT + 8.0,
        }
    }

    fn radius(&self) -> f64 {
        let Point { x, y } = self.extent();
        (diagonal(x - 8.0, y - 8.0) / 2.0).max(18.0)
            + if self.outline == Outline::DoubleCircle {
                RING_GAP
            } else {
                0.0
            }
    }

    fn room(&self, own_loop: Option<&Edge>) -> Room {
        if self.outline == Outline::Box {
            return Room {
                length: self.extent().y,
                above: self.extent().x / 2.0,
                below: self.extent().x / 2.0,
            };
        }
        let radius = self.radius();
        let length = 2.0 * radius + if self.is_start { START_ARROW } else { 0.0 };
        match own_loop {
            Some(edge) => Room {
                length: length.max(text_width(&edge.label)),
                above: radius + LOOP_HEIGHT + LINE_HEIGHT,
                below: radius,
            },
            None => Room {
                length,
                above: radius,
                below: radius,
            },
        }
    }
}

pub(in crate::show) fn write(drawing: &Drawing, out: &mut dyn Write) -> io::Result<()> {
    let Drawing {
        vertices, is_tree, ..
    } = drawing;
    let (loops, edges): (Vec<&Edge>, Vec<&Edge>) =
        drawing.edges.iter().partition(|edge| edge.from == edge.to);
    let rooms: Vec<Room> = vertices
        .iter()
        .enumerate()
        .map(|(index, vertex)| vertex.room(loops.iter().copied().find(|edge| edge.from == index)))
        .collect();
    let label_room = |edge: &Edge| {
        if *is_tree {
            Room::default()
        } else {
            Room {
                length: text_width(&edge.label),
                above: LINE_HEIGHT,
                below: 0.0,
            }
        }
    };
    let ends: Vec<_> = edges
        .iter()
        .map(|edge| (edge.from, edge.to, label_room(edge)))
        .collect();
    let starts: Vec<usize> = (0..vertices.len())
        .filter(|&index| vertices[index].is_start)
        .collect();
    let layout = arrange(&rooms, &ends, &starts);
    let turned = |point: Point| if *is_tree { point.swapped() } else { point };
    let centre = |index: usize| turned(layout.nodes[index]);

    let left = MARGIN + if *is_tree { 0.0 } else { START_ARROW / 2.0 };
    let Point {
        x: width,
        y: height,
    } = turned(layout.size).moved(left + MARGIN, 2.0 * MARGIN);
    writeln!(
        out,
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width:.0}" height="{height:.0}" viewBox="0 0 {width:.0} {height:.0}">"#
    )?;
    writeln!(
        out,
        r#"<rect class="paper" width="{width:.0}" height="{height:.0}" fill="white"/>"#
    )?;
    writeln!(
        out,
        r#"<g transform="translate({left},{MARGIN})" font-family="monospace" font-size="14" text-anchor="middle">"#
    )?;
    for (edge, route) in edges.iter().zip(&layout.routes) {
        let (from, to) = (
            (centre(edge.from), &vertices[edge.from]),
            (centre(edge.to), &vertices[edge.to]),
        );
        open_edge(edge, out)?;
        if *is_tree {
            let path = format!(
                "M{} L{}",
                from.0.moved(0.0, from.1.extent().y / 2.0),
                to.0.moved(0.0, -to.1.extent().y / 2.0)
            );
            writeln!(out, r#"<path d="{path}" stroke="black"/>"#)?;
        } else {
            let (path, end) = curve((from.0, from.1.radius()), route, (to.0, to.1.radius()));
            write_arrow(&path, end, out)?;
            write_text(route.label.moved(0.0, -5.0), &edge.label, out)?;
        }
        writeln!(out, "</g>")?;
    }
    for edge in loops {
        let (centre, radius) = (centre(edge.from), vertices[edge.from].radius());
        let [from, to] =
            [-9.0, 9.0].map(|x: f64| centre.moved(x, -(radius * radius - x * x).sqrt()));
        open_edge(edge, out)?;
        write_arrow(
            &format!(
                "M{from} C{} {} {to}",
                from.moved(-16.0, -1.3 * LOOP_HEIGHT),
                to.moved(16.0, -1.3 * LOOP_HEIGHT)
            ),
            [to.moved(16.0, -1.3 * LOOP_HEIGHT), to],
            out,
        )?;
        write_text(
            centre.moved(0.0, -radius - LOOP_HEIGHT - 3.0),
            &edge.label,
            out,
        )?;
        writeln!(out, "</g>")?;
    }
    for (index, vertex) in vertices.iter().enumerate() {
        if vertex.is_start {
            let tip = centre(index).moved(-vertex.radius(), 0.0);
            let tail = tip.moved(-START_ARROW, 0.0);
            writeln!(out, r#"<g class="start">"#)?;
            write_arrow(&format!("M{tail} L{tip}"), [tail, tip], out)?;
            writeln!(out, "</g>")?;
        }
        writeln!(out, r#"<g class="state" data-state="{index}">"#)?;
        write_vertex(centre(index), vertex, out)?;
        writeln!(out, "</g>")?;
    }
    writeln!(out, "</g>\n</svg>")
}

/// A path from the rim of one circle to that of another, level through each stretch of its route.
fn curve(
    (from, from_radius): (Point, f64),
    route: &Route,
    (to, to_radius): (Point, f64),
) -> (String, [Point; 2]) {
    let points = route.stretches.as_flattened();
    // Each end bends once, about a point level with its stretch.
    let bend = |centre: Point, radius: f64, stretch: Point| {
        let clearance = ((stretch.x - centre.x).abs() - radius).max(0.0);
        let reach =
            clearance / 2.0 + ((stretch.y - centre.y).abs() - radius).clamp(0.0, radius * 0.7);
        let bend = stretch.moved(reach.copysign(centre.x - stretch.x), 0.0);
        (centre.towards(bend, radius), bend)
    };
    let ((start, first_bend), (end, last_bend)) = (
        bend(from, from_radius, points[0]),
        bend(to, to_radius, points[points.len() - 1]),
    );
    let mut path = format!("M{start} Q{first_bend} {} L{}", points[0], points[1]);
    for pair in route.stretches.windows(2) {
        let ([_, left], [entered, exited]) = (pair[0], pair[1]);
        let middle = (left.x + entered.x) / 2.0;
        path += &format!(
            " C{} {} {entered} L{exited}",
            Point { x: middle, ..left },
            Point {
                x: middle,
                ..entered
            }
        );
    }
    (format!("{path} Q{last_bend} {end}"), [last_bend, end])
}

fn open_edge(Edge { from, to, .. }: &Edge, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, r#"<g class="edge" data-from="{from}" data-to="{to}">"#)
}

fn write_arrow(path: &str, [behind, tip]: [Point; 2], out: &mut dyn Write) -> io::Result<()> {
    let base = tip.towards(behind, 10.0);
    let [left, right] =
        [0.4, -0.4].map(|side| base.moved(side * (tip.y - base.y), side * (base.x - tip.x)));
    writeln!(out, r#"<path d="{path}" fill="none" stroke="black"/>"#)?;
    writeln!(out, r#"<path class="head" d="M{tip} L{left} L{right} z"/>"#)
}

fn write_text(Point { x, y }: Point, text: &str, out: &mut dyn Write) -> io::Result<()> {
    let text = text
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace(['\u{FFFE}', '\u{FFFF}'], "\u{FFFD}")
        .replace(' ', "\u{A0}");
    writeln!(out, r#"<text x="{x:.1}" y="{y:.1}">{text}</text>"#)
}

fn write_vertex(centre: Point, vertex: &Vertex, out: &mut dyn Write) -> io::Result<()> {
    let (Point { x, y }, radius) = (centre, vertex.radius());
    let mut circle = |radius: f64| {
        writeln!(
            out,
            r#"<circle cx="{x:.1}" cy="{y:.1}" r="{radius:.1}" fill="white" stroke="black"/>"#
        )
    };
    match vertex.outline {
        Outline::Circle => circle(radius)?,
        Outline::DoubleCircle => [radius, radius - RING_GAP]
            .into_iter()
            .try_for_each(circle)?,
        Outline::Box => {
            let Point {
                x: width,
                y: height,
            } = vertex.extent();
            let (x, y) = (x - width / 2.0, y - height / 2.0);
            writeln!(
                out,
                r#"<rect x="{x:.1}" y="{y:.1}" width="{width:.1}" height="{height:.1}" rx="5" fill="white" stroke="black"/>"#
            )?;
        }
    }
    let first_baseline = 5.0 - (vertex.lines.len() - 1) as f64 * LINE_HEIGHT / 2.0;
    vertex.lines.iter().zip(0..).try_for_each(|(line, row)| {
        write_text(
            centre.moved(0.0, first_baseline + f64::from(row) * LINE_HEIGHT),
            line,
            out,
        )
    })
}
