//! The plan drawn so that nothing can collide.
//!
//! In a column, each block has a room to itself. A track's room holds its label. A state's room
//! holds its loop, its start arrow and the first stretch of its edges, each from a port of its own
//! on a rim that grows until all fit. Edges change level only between columns, where nothing is.

use super::blocks::{Blocks, LEFT, RIGHT, Track};
use super::levels::levels;
use crate::show::drawing::{Drawing, Outline};
use crate::show::picture::figure::{
    Body, CLEARANCE, Course, HEAD_WIDTH, LABEL_GAP, LOOP_SPREAD, Link, RING_GAP, START_ARROW,
};
use crate::show::picture::geometry::{Curve, Point, Rect, point};
use crate::show::picture::text::{Font, Text};

const MIN_RADIUS: f64 = 19.0;
/// States that are smaller than the largest by no more than this factor get its size.
const LIKE_SIZE: f64 = 1.3;
/// Along a rim, between two ends of edges.
const PORT_GAP: f64 = HEAD_WIDTH + 2.0;
/// How far from the level a port may be, in degrees. A loop has its feet there.
const STEEPEST_PORT: f64 = 90.0 - LOOP_SPREAD;
/// An edge heads straight out for this far from the rim, and takes as far again to turn level.
const STUB: f64 = 12.0;
/// Around each block, above and below.
const PADDING: f64 = CLEARANCE / 2.0 + 2.0;
const MIN_COLUMN_GAP: f64 = CLEARANCE + 4.0;
/// The width between two columns, for each pixel that an edge climbs there.
const RAMP_WIDTH: f64 = 0.3;

const UP: Point = point(0.0, -1.0);

/// A stretch of a rim, and the tracks that end on it from the top down.
struct Arc {
    side: usize,
    /// Its upper and its lower end: degrees below the level, and pixels to keep free before that.
    ends: [(f64, f64); 2],
    tracks: Vec<usize>,
}

impl Arc {
    fn radius_needed(&self) -> f64 {
        let [(top, free_above), (bottom, free_below)] = self.ends;
        match self.tracks.len() {
            0 => 0.0,
            count => {
                ((count - 1) as f64 * PORT_GAP + free_above + free_below)
                    / (bottom - top).to_radians()
            }
        }
    }

    /// The direction of each track's port, which is towards the track if there is room.
    fn ports(&self, body: &Body, levels: &[f64]) -> Vec<Point> {
        let degrees = |pixels: f64| (pixels / body.radius()).to_degrees();
        let [(top, free_above), (bottom, free_below)] = self.ends;
        let (gap, count) = (degrees(PORT_GAP), self.tracks.len());
        // With the gaps taken out, the angles need only be in order and in range.
        let lowest = top + degrees(free_above);
        let highest = bottom - degrees(free_below) - gap * (count as f64 - 1.0);
        let wishes = Vec::from_iter(self.tracks.iter().enumerate().map(|(place, &track)| {
            let slope = point(body.radius() + 2.0 * STUB, levels[track] - body.centre().y).unit();
            (slope.y * STEEPEST_PORT - gap * place as f64)
                .min(highest)
                .max(lowest)
        }));
        let port = |place: usize| {
            let pushed_down = wishes[..=place].iter().copied().fold(lowest, f64::max);
            let pushed_up = wishes[place..].iter().copied().fold(highest, f64::min);
            let angle = pushed_down.midpoint(pushed_up) + gap * place as f64;
            let Point { x, y } = point(1.0, 0.0).turned(-angle);
            point(if self.side == LEFT { -x } else { x }, y)
        };
        (0..count).map(port).collect()
    }
}

/// A state's loop: an index of the drawing's edges, and whether it goes up or down.
#[derive(Clone, Copy)]
struct Loop {
    edge: usize,
    direction: Point,
}

struct Plan<'a> {
    blocks: &'a Blocks,
    bodies: Vec<Body>,
    labels: Vec<Text>,
    loops: Vec<Option<Loop>>,
    levels: Vec<f64>,
}

pub(super) fn draw(
    drawing: &Drawing,
    font: Font,
    blocks: &Blocks,
    order: &[usize],
) -> (Vec<Body>, Vec<Link>) {
    let label = |text| Text::new(std::slice::from_ref(text), font);
    let mut plan = Plan {
        blocks,
        bodies: circles(drawing, font),
        labels: drawing
            .edges
            .iter()
            .map(|edge| label(&edge.label))
            .collect(),
        loops: vec![None; blocks.states()],
        levels: Vec::new(),
    };
    // A first placing tells where each state's edges come from, and so where its loop is free.
    plan.levels = levels(blocks, order, |block, column| plan.room(block, column));
    for (index, edge) in drawing
        .edges
        .iter()
        .enumerate()
        .filter(|(_, edge)| edge.from == edge.to)
    {
        plan.loops[edge.from] = Some(Loop {
            edge: index,
            direction: plan.free_direction(edge.from),
        });
    }
    let arcs = Vec::from_iter((0..blocks.states()).map(|state| plan.arcs(state)));
    for (body, arcs) in plan.bodies.iter_mut().zip(&arcs) {
        let radius = arcs
            .iter()
            .map(Arc::radius_needed)
            .fold(body.radius(), f64::max);
        body.frame.half = point(radius, radius);
    }
    plan.levels = levels(blocks, order, |block, column| plan.room(block, column));

    let columns = plan.columns();
    for (state, body) in plan.bodies.iter_mut().enumerate() {
        let [left, right] = columns[blocks.all[state].columns[LEFT]];
        body.frame.centre = point(left.midpoint(right), plan.levels[state]);
        body.name.frame.centre = body.frame.centre;
    }
    let links = plan.links(&arcs, &columns);
    (plan.bodies, links)
}

/// Around their names, at the origin.
fn circles(drawing: &Drawing, font: Font) -> Vec<Body> {
    const NAME_GAP: f64 = 2.0;
    let mut bodies = Vec::from_iter(drawing.vertices.iter().map(|vertex| {
        let name = Text::new(&vertex.lines, font);
        let ring = if vertex.outline == Outline::DoubleCircle {
            RING_GAP
        } else {
            0.0
        };
        let radius = MIN_RADIUS.max(name.frame.half.length() + NAME_GAP + ring);
        Body {
            frame: Rect::default().grown(radius),
            name,
            outline: vertex.outline,
            is_start: vertex.is_start,
        }
    }));
    let largest = bodies.iter().map(Body::radius).fold(0.0, f64::max);
    for body in bodies
        .iter_mut()
        .filter(|body| body.radius() * LIKE_SIZE >= largest)
    {
        body.frame.half = point(largest, largest);
    }
    bodies
}

impl Plan<'_> {
    fn track(&self, block: usize) -> Option<&Track> {
        self.blocks
            .tracks
            .get(block.checked_sub(self.bodies.len())?)
    }

    /// The one nearest to the track's middle that has no states.
    fn label_column(&self, track: &Track) -> usize {
        self.blocks.all[track.block].columns[LEFT] + (track.span - 1) / 2 * 2
    }

    /// What a block takes above and below its level in a column.
    fn room(&self, block: usize, column: usize) -> [f64; 2] {
        let mut room = [0.0; 2];
        match self.track(block) {
            Some(track) if self.label_column(track) == column => {
                room[usize::from(track.is_backward)] =
                    LABEL_GAP + 2.0 * self.labels[track.edge].frame.half.y;
            }
            Some(_) => {}
            None => {
                let body = &self.bodies[block];
                room = [body.radius() + STUB; 2];
                if let Some(own_loop) = self.loops[block] {
                    let label = self.loop_link(block, own_loop).label.frame;
                    room[usize::from(own_loop.direction != UP)] =
                        (label.centre.y - body.centre().y).abs() + label.half.y;
                }
            }
        }
        room.map(|reach| reach + PADDING)
    }

    /// Up, unless more long edges leave upwards than downwards.
    fn free_direction(&self, state: usize) -> Point {
        let tracks = self.blocks.all[state]
            .joins
            .iter()
            .flatten()
            .filter_map(|&block| self.track(block));
        let climbs = tracks
            .filter(|track| track.span > 1)
            .map(|track| self.levels[state] - self.levels[track.block]);
        let votes: f64 = climbs
            .filter(|climb| climb.abs() > MIN_RADIUS)
            .map(f64::signum)
            .sum();
        if votes > 1.0 { UP * -1.0 } else { UP }
    }

    /// The right of the rim and its left, which a start arrow cuts in two.
    fn arcs(&self, state: usize) -> Vec<Arc> {
        let [top, bottom] = [UP, UP * -1.0].map(|direction| {
            let has_loop =
                self.loops[state].is_some_and(|own_loop| own_loop.direction == direction);
            (
                direction.y * STEEPEST_PORT,
                if has_loop { PORT_GAP } else { 0.0 },
            )
        });
        let [mut left, right] = self.blocks.all[state].joins.clone().map(|mut tracks| {
            tracks.sort_by(|&a, &b| self.levels[a].total_cmp(&self.levels[b]));
            tracks
        });
        let arc = |side, ends, tracks| Arc { side, ends, tracks };
        let mut arcs = vec![arc(RIGHT, [top, bottom], right)];
        if self.bodies[state].is_start {
            let lower = left
                .split_off(left.partition_point(|&track| self.levels[track] < self.levels[state]));
            let arrow = (0.0, PORT_GAP);
            arcs.extend([
                arc(LEFT, [top, arrow], left),
                arc(LEFT, [arrow, bottom], lower),
            ]);
        } else {
            arcs.push(arc(LEFT, [top, bottom], left));
        }
        arcs
    }

    /// The left and the right edge of each column.
    fn columns(&self) -> Vec<[f64; 2]> {
        let count = self.blocks.column_count();
        let (mut halves, mut gaps) = (vec![0.0_f64; count], vec![MIN_COLUMN_GAP; count]);
        for (state, body) in self.bodies.iter().enumerate() {
            let column = self.blocks.all[state].columns[LEFT];
            let beyond = if body.is_start && column > 0 {
                START_ARROW
            } else {
                STUB + 2.0
            };
            let label =
                self.loops[state].map_or(0.0, |own_loop| self.labels[own_loop.edge].frame.half.x);
            halves[column] = halves[column].max(body.radius() + beyond).max(label);
        }
        for track in &self.blocks.tracks {
            let column = self.label_column(track);
            halves[column] = halves[column].max(self.labels[track.edge].frame.half.x);
            let block = &self.blocks.all[track.block];
            for (side, gap) in [
                (LEFT, block.columns[LEFT] - 1),
                (RIGHT, block.columns[RIGHT]),
            ] {
                let climb = self.levels[track.block] - self.levels[block.joins[side][0]];
                gaps[gap] = gaps[gap].max(RAMP_WIDTH * climb.abs());
            }
        }
        let mut right = 0.0;
        let edges = |(half, gap): (f64, f64)| {
            let left = right;
            right += 2.0 * half + gap;
            [left, right - gap]
        };
        halves.into_iter().zip(gaps).map(edges).collect()
    }

    fn links(&self, arcs: &[Vec<Arc>], columns: &[[f64; 2]]) -> Vec<Link> {
        let mut ramps = vec![[Vec::new(), Vec::new()]; self.levels.len()];
        for (state, (body, arcs)) in self.bodies.iter().zip(arcs).enumerate() {
            let column = self.blocks.all[state].columns[LEFT];
            for arc in arcs {
                for (&track, port) in arc.tracks.iter().zip(arc.ports(body, &self.levels)) {
                    let near_end = 1 - arc.side;
                    let top = point(
                        columns[self.blocks.all[track].columns[near_end]][near_end],
                        self.levels[track],
                    );
                    ramps[track][near_end] = ramp(body, port, columns[column][arc.side], top);
                }
            }
        }
        let mut links = Vec::from_iter(self.labels.iter().map(|_| None));
        for track in &self.blocks.tracks {
            let (mut ramps, mut side) = (std::mem::take(&mut ramps[track.block]), UP);
            if track.is_backward {
                ramps.reverse();
                side = UP * -1.0;
            }
            let [left, right] = columns[self.label_column(track)];
            let label = self.label(
                track.edge,
                point(left.midpoint(right), self.levels[track.block]),
                side,
            );
            links[track.edge] = Some(Link {
                from: track.from,
                to: track.to,
                course: Course::Track(ramps),
                label,
            });
        }
        for (state, own_loop) in self.loops.iter().enumerate() {
            if let Some(own_loop) = *own_loop {
                links[own_loop.edge] = Some(self.loop_link(state, own_loop));
            }
        }
        links.into_iter().flatten().collect()
    }

    fn loop_link(&self, state: usize, Loop { edge, direction }: Loop) -> Link {
        let body = &self.bodies[state];
        let handle = 2.0 * STUB + 0.6 * body.radius();
        let [out, back] = [1.0, -1.0].map(|turn| direction.turned(turn * LOOP_SPREAD));
        let curve = Curve([
            body.rim(out, 0.0),
            body.rim(out, handle),
            body.rim(back, handle),
            body.rim(back, 0.0),
        ]);
        Link {
            from: state,
            to: state,
            course: Course::Loop(curve),
            label: self.label(edge, curve.at(0.5), direction),
        }
    }

    fn label(&self, edge: usize, foot: Point, side: Point) -> Text {
        let label = self.labels[edge].clone();
        let centre = foot + side * (LABEL_GAP + label.frame.half.y);
        label.at(centre)
    }
}

/// Out of a port, level to the `edge` of the state's column, and over to the `top` of the ramp.
fn ramp(body: &Body, port: Point, edge: f64, top: Point) -> Vec<Curve> {
    let knee = body.rim(port, STUB);
    let foot = point(edge, knee.y);
    let turned = knee + (foot - knee).unit() * STUB.min(foot.distance(knee));
    let middle = foot.x.midpoint(top.x);
    vec![
        Curve([body.rim(port, 0.0), knee, knee, turned]),
        Curve::line(turned, foot),
        Curve([foot, point(middle, foot.y), point(middle, top.y), top]),
    ]
}
