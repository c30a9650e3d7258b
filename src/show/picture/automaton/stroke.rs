//! A course as short segments, to measure it and to tell what it comes near.

use rustc_hash::FxHashMap;

use crate::show::picture::figure::{Course, HEAD_WIDTH, arrowhead};
use crate::show::picture::geometry::{NOTHING, Point, Rect, Segment};

const RUN: usize = 6;

pub(super) struct Stroke {
    segments: Vec<Segment>,
    /// Around all segments, and around each run of them, to pass over those that are far off.
    bounds: Rect,
    run_bounds: Vec<Rect>,
    pub start: Point,
    pub tip: Point,
    /// The middle of its arrowhead's base.
    pub neck: Point,
}

impl Stroke {
    pub fn new(course: &Course) -> Self {
        let mut segments = course.segments();
        segments.retain(|[from, to]| from.distance(*to) > NOTHING);
        let [tip, left, right] = arrowhead(course.last());
        let around = |run: &[Segment]| Rect::around(run.as_flattened().iter().copied()).grown(1.0);
        let (bounds, run_bounds) = (
            around(&segments),
            segments.chunks(RUN).map(around).collect(),
        );
        Self {
            start: segments[0][0],
            tip,
            neck: left.mix(right, 0.5),
            bounds,
            run_bounds,
            segments,
        }
    }

    pub fn length(&self) -> f64 {
        self.segments
            .iter()
            .map(|[from, to]| from.distance(*to))
            .sum()
    }

    /// The point at a distance from the start, and the direction there.
    pub fn at(&self, mut distance: f64) -> (Point, Point) {
        for &[from, to] in &self.segments {
            let direction = (to - from).unit();
            if distance <= from.distance(to) {
                return (from + direction * distance, direction);
            }
            distance -= from.distance(to);
        }
        (self.tip, (self.tip - self.neck).unit())
    }

    /// At least those that reach into a frame.
    fn segments_near(&self, frame: Rect) -> impl Iterator<Item = Segment> {
        let segments = if self.bounds.overlaps(frame) {
            &self.segments[..]
        } else {
            &[]
        };
        let runs = segments.chunks(RUN).zip(&self.run_bounds);
        runs.filter(move |(_, bounds)| bounds.overlaps(frame))
            .flat_map(|(run, _)| run)
            .copied()
    }

    pub fn comes_within(&self, distance: f64, centre: Point) -> bool {
        self.segments_near(Rect::at(centre).grown(distance))
            .any(|segment| centre.nearest_on(segment).distance(centre) < distance)
    }

    pub fn cuts(&self, frame: Rect) -> bool {
        self.segments_near(frame)
            .any(|segment| frame.is_cut_by(segment))
    }

    pub fn crossings(&self, other: &Self) -> usize {
        let separates = |[a, b]: Segment, ends: Segment| {
            let [first, second] = ends.map(|end| (b - a).left().dot(end - a) > 0.0);
            first != second
        };
        let mut count = 0;
        for (run, &bounds) in self.segments.chunks(RUN).zip(&self.run_bounds) {
            for its in other.segments_near(bounds) {
                count += run
                    .iter()
                    .filter(|&&own| separates(own, its) && separates(its, own))
                    .count();
            }
        }
        count
    }

    /// Whether it starts beside the other's ends, or runs over its arrowhead.
    pub fn crowds(&self, other: &Self) -> bool {
        self.start.distance(other.start) < HEAD_WIDTH
            || self.comes_within(HEAD_WIDTH, other.tip)
            || self.comes_within(HEAD_WIDTH, other.neck)
    }

    /// At each joint of two segments: the angle in radians, and the length that it is spread over.
    pub fn turns(&self) -> impl Iterator<Item = (f64, f64)> {
        self.segments.array_windows().map(|&[[a, b], [_, c]]| {
            (
                (b - a).unit().distance((c - b).unit()),
                a.distance(b).midpoint(b.distance(c)),
            )
        })
    }
}

/// How many lines pass near each cell of a grid. A line that runs along another touches much ink.
#[derive(Default)]
pub(super) struct Ink(FxHashMap<(i32, i32), i32>);

impl Ink {
    const CELL: f64 = 4.0;
    const END_CELLS: usize = 4;

    fn cells(stroke: &Stroke) -> Vec<(i32, i32)> {
        // `as` rounds towards zero, so the grid starts far away from any picture.
        let cell = |coordinate: f64| (coordinate / Self::CELL + 1e6) as i32;
        let (mut cells, mut ahead) = (Vec::new(), 0.0);
        for &[from, to] in &stroke.segments {
            let length = from.distance(to);
            while ahead < length {
                let Point { x, y } = from.mix(to, ahead / length);
                cells.push((cell(x), cell(y)));
                ahead += Self::CELL;
            }
            ahead -= length;
        }
        // Near its states, a line cannot help having neighbours.
        cells.truncate(cells.len().saturating_sub(Self::END_CELLS));
        cells.split_off(Self::END_CELLS.min(cells.len()))
    }

    pub fn add(&mut self, stroke: &Stroke, amount: i32) {
        for (x, y) in Self::cells(stroke) {
            for near in (x - 1..=x + 1).flat_map(|x| (y - 1..=y + 1).map(move |y| (x, y))) {
                *self.0.entry(near).or_default() += amount;
            }
        }
    }

    pub fn touched_by(&self, stroke: &Stroke) -> f64 {
        Self::cells(stroke)
            .iter()
            .filter_map(|cell| self.0.get(cell))
            .sum::<i32>()
            .into()
    }
}
