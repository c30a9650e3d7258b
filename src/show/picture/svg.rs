//! Pictures in SVG, plain enough to inline in a page: no ids, no transforms, and colours only as
//! attributes, which CSS overrides. Classes and `data-` attributes tell what each group is.

use std::io::{self, Write};

use unicode_width::UnicodeWidthChar;

use super::figure::{Body, Link, RING_GAP, arrowhead};
use super::geometry::{Curve, Point, point};
use super::layout::lay_out;
use super::text::{LINE_HEIGHT, Text};
use crate::show::drawing::{Drawing, Outline};

/// From the top of a line of text.
const BASELINE: f64 = 13.0;
const PAINT: &str = r#"fill="white" stroke="black""#;

/// A mark counts too, since a font that cannot combine it sets it apart.
pub(super) fn columns(symbol: char) -> usize {
    symbol.width().unwrap_or(1).max(1)
}

pub(in crate::show) fn write(drawing: &Drawing, out: &mut dyn Write) -> io::Result<()> {
    let figure = lay_out(drawing, columns);
    let Point {
        x: width,
        y: height,
    } = figure.paper.half * 2.0;
    let size = format!(r#"width="{width:.0}" height="{height:.0}""#);
    writeln!(
        out,
        r#"<svg xmlns="http://www.w3.org/2000/svg" {size} viewBox="0 0 {width:.0} {height:.0}">"#
    )?;
    writeln!(out, r#"<rect class="paper" {size} fill="white"/>"#)?;
    writeln!(
        out,
        r#"<g font-family="monospace" font-size="14" text-anchor="middle">"#
    )?;
    let [origin, _] = figure.paper.corners();
    let mut svg = Svg { out, origin };
    for link in &figure.links {
        svg.edge(link, !drawing.is_tree)?;
    }
    for (index, body) in figure.bodies.iter().enumerate() {
        svg.state(index, body)?;
    }
    svg.key(&figure.key)?;
    writeln!(out, "</g>\n</svg>")
}

struct Svg<'a> {
    out: &'a mut dyn Write,
    origin: Point,
}

impl Svg<'_> {
    fn pair(&self, at: Point) -> String {
        let Point { x, y } = at - self.origin;
        format!("{x:.1},{y:.1}")
    }

    fn edge(&mut self, link: &Link, has_head: bool) -> io::Result<()> {
        let Link {
            from,
            to,
            course,
            label,
        } = link;
        writeln!(
            self.out,
            r#"<g class="edge" data-from="{from}" data-to="{to}">"#
        )?;
        self.line(&course.curves())?;
        if has_head {
            self.head(course.last())?;
        }
        self.text(label, 0.0)?;
        writeln!(self.out, "</g>")
    }

    fn line(&mut self, curves: &[Curve]) -> io::Result<()> {
        let mut path = format!("M{}", self.pair(curves[0].start()));
        for curve in curves {
            let [_, first, second, end] = curve.0.map(|at| self.pair(at));
            path += &if curve.is_line() {
                format!(" L{end}")
            } else {
                format!(" C{first} {second} {end}")
            };
        }
        writeln!(self.out, r#"<path d="{path}" fill="none" stroke="black"/>"#)
    }

    fn head(&mut self, curve: Curve) -> io::Result<()> {
        let [tip, left, right] = arrowhead(curve).map(|at| self.pair(at));
        writeln!(
            self.out,
            r#"<path class="head" d="M{tip} L{left} L{right} z"/>"#
        )
    }

    fn state(&mut self, index: usize, body: &Body) -> io::Result<()> {
        if let Some(arrow) = body.start_arrow() {
            writeln!(self.out, r#"<g class="start">"#)?;
            self.line(&[arrow])?;
            self.head(arrow)?;
            writeln!(self.out, "</g>")?;
        }
        writeln!(self.out, r#"<g class="state" data-state="{index}">"#)?;
        if body.outline == Outline::Box {
            let Point { x, y } = body.centre() - body.frame.half - self.origin;
            let Point {
                x: width,
                y: height,
            } = body.frame.half * 2.0;
            writeln!(
                self.out,
                r#"<rect x="{x:.1}" y="{y:.1}" width="{width:.1}" height="{height:.1}" rx="5" {PAINT}/>"#
            )?;
        } else {
            self.circle(body.centre(), body.radius())?;
        }
        if body.outline == Outline::DoubleCircle {
            self.circle(body.centre(), body.radius() - RING_GAP)?;
        }
        self.text(&body.name, 0.0)?;
        writeln!(self.out, "</g>")
    }

    fn circle(&mut self, centre: Point, radius: f64) -> io::Result<()> {
        let Point { x, y } = centre - self.origin;
        writeln!(
            self.out,
            r#"<circle cx="{x:.1}" cy="{y:.1}" r="{radius:.1}" {PAINT}/>"#
        )
    }

    fn key(&mut self, entries: &[Text]) -> io::Result<()> {
        if entries.is_empty() {
            return Ok(());
        }
        writeln!(self.out, r#"<g class="key" text-anchor="start">"#)?;
        for entry in entries {
            self.text(entry, -entry.frame.half.x)?;
        }
        writeln!(self.out, "</g>")
    }

    /// `anchor` is how far right of the text's centre its lines are anchored.
    fn text(&mut self, text: &Text, anchor: f64) -> io::Result<()> {
        let Point { x, mut y } =
            text.frame.centre + point(anchor, BASELINE - text.frame.half.y) - self.origin;
        for line in &text.lines {
            let space = if line.contains(' ') {
                r#" xml:space="preserve""#
            } else {
                ""
            };
            writeln!(
                self.out,
                r#"<text x="{x:.1}" y="{y:.1}"{space}>{}</text>"#,
                escaped(line)
            )?;
            y += LINE_HEIGHT;
        }
        Ok(())
    }
}

fn escaped(text: &str) -> String {
    let is_unfit = |symbol: char| symbol.is_control() || matches!(symbol, '\u{FFFE}' | '\u{FFFF}');
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace(is_unfit, "\u{FFFD}")
}
