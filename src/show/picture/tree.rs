//! A tidy tree, after Reingold and Tilford: subtrees are pushed together until their outlines
//! touch, and a parent stands over the middle of its children.
//!
//! The boxes of a row are equally high, so that between two rows there are only lines.

use super::figure::{Body, Course, Link};
use super::geometry::{Curve, Point, Rect, point};
use super::text::{Font, Text};
use crate::show::drawing::Drawing;

const PADDING: Point = point(8.0, 4.0);
const GAP: Point = point(16.0, 32.0);

/// The vertices are in preorder.
pub(super) fn arrange(drawing: &Drawing, font: Font) -> (Vec<Body>, Vec<Link>) {
    let mut bodies = Vec::from_iter(drawing.vertices.iter().map(|vertex| {
        let name = Text::new(&vertex.lines, font);
        let frame = Rect {
            half: name.frame.half + PADDING,
            ..name.frame
        };
        Body {
            frame,
            name,
            outline: vertex.outline,
            is_start: false,
        }
    }));
    let (mut children, mut depths) = (vec![Vec::new(); bodies.len()], vec![0; bodies.len()]);
    for edge in &drawing.edges {
        children[edge.from].push(edge.to);
        depths[edge.to] = depths[edge.from] + 1;
    }
    let mut offsets = vec![0.0; bodies.len()];
    outline(0, &bodies, &children, &mut offsets);

    let mut half_heights = vec![0.0; bodies.len()];
    for (body, &depth) in bodies.iter().zip(&depths) {
        half_heights[depth] = body.frame.half.y.max(half_heights[depth]);
    }
    let mut links = Vec::new();
    for edge in &drawing.edges {
        let (from, to) = (edge.from, edge.to);
        let [upper, lower] = [from, to].map(|node| point(0.0, half_heights[depths[node]]));
        let start = bodies[from].centre() + upper;
        let end = start + point(offsets[to], GAP.y);
        let child = &mut bodies[to];
        (child.frame.centre, child.frame.half.y) = (end + lower, lower.y);
        child.name.frame.centre = child.frame.centre;
        let course = Course::Bend(0.0, Curve::line(start, end));
        links.push(Link {
            from,
            to,
            course,
            label: Text::default(),
        });
    }
    (bodies, links)
}

/// How far a subtree reaches to the left and the right of its root, row by row. On the way, each
/// node in it gets its offset from its parent.
fn outline(
    root: usize,
    bodies: &[Body],
    children: &[Vec<usize>],
    offsets: &mut [f64],
) -> Vec<(f64, f64)> {
    let (mut rows, mut last_offset) = (Vec::<(f64, f64)>::new(), 0.0);
    for &child in &children[root] {
        let subtree = outline(child, bodies, children, offsets);
        let needs = rows
            .iter()
            .zip(&subtree)
            .map(|((_, right), (left, _))| right + GAP.x - left);
        last_offset = needs.fold(0.0, f64::max);
        offsets[child] = last_offset;
        for (depth, (left, right)) in subtree.into_iter().enumerate() {
            match rows.get_mut(depth) {
                Some(row) => row.1 = right + last_offset,
                None => rows.push((left + last_offset, right + last_offset)),
            }
        }
    }
    let middle = last_offset / 2.0;
    for &child in &children[root] {
        offsets[child] -= middle;
    }
    let half = bodies[root].frame.half.x;
    let below = rows
        .iter()
        .map(|(left, right)| (left - middle, right - middle));
    [(-half, half)].into_iter().chain(below).collect()
}
