//! Points, boxes and cubic Bézier curves, in pixels, with `y` growing downwards.
//!
//! Nothing here calls the maths library, whose loading would slow every start of the command.

use std::ops::{Add, Mul, Sub};

/// A length that only rounding accounts for.
pub(super) const NOTHING: f64 = 0.01;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Point {
    pub x: f64,
    pub y: f64,
}

pub(super) const fn point(x: f64, y: f64) -> Point {
    Point { x, y }
}

impl Add for Point {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        point(self.x + other.x, self.y + other.y)
    }
}

impl Sub for Point {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        point(self.x - other.x, self.y - other.y)
    }
}

impl Mul<f64> for Point {
    type Output = Self;
    fn mul(self, factor: f64) -> Self {
        point(self.x * factor, self.y * factor)
    }
}

impl Point {
    pub fn dot(self, other: Self) -> f64 {
        self.x * other.x + self.y * other.y
    }

    pub fn length(self) -> f64 {
        self.dot(self).sqrt()
    }

    pub fn distance(self, other: Self) -> f64 {
        (self - other).length()
    }

    pub fn unit(self) -> Self {
        self * self.length().max(f64::EPSILON).recip()
    }

    /// A quarter turn anticlockwise.
    pub fn left(self) -> Self {
        point(self.y, -self.x)
    }

    /// Anticlockwise by up to half a turn, by the Taylor series of the exponential.
    pub fn turned(self, degrees: f64) -> Self {
        const TERMS: u8 = 20;
        let (mut sum, mut term) = (self, self);
        for power in 1..TERMS {
            term = term.left() * (degrees.to_radians() / f64::from(power));
            sum = sum + term;
        }
        sum
    }

    pub fn mix(self, other: Self, share: f64) -> Self {
        self + (other - self) * share
    }

    /// The point of a segment that is nearest to this one.
    pub fn nearest_on(self, [from, to]: Segment) -> Self {
        let along = to - from;
        let share = (self - from).dot(along) / along.dot(along).max(f64::EPSILON);
        from.mix(to, share.clamp(0.0, 1.0))
    }
}

pub(super) type Segment = [Point; 2];

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Rect {
    pub centre: Point,
    /// From the centre to the lower right corner.
    pub half: Point,
}

impl Rect {
    pub fn at(centre: Point) -> Self {
        Self {
            centre,
            ..Self::default()
        }
    }

    pub fn around(points: impl IntoIterator<Item = Point>) -> Self {
        let mut points = points.into_iter();
        let first = points.next().unwrap_or_default();
        let (low, high) = points.fold((first, first), |(low, high), Point { x, y }| {
            (
                point(low.x.min(x), low.y.min(y)),
                point(high.x.max(x), high.y.max(y)),
            )
        });
        Self {
            centre: low.mix(high, 0.5),
            half: (high - low) * 0.5,
        }
    }

    /// The upper left one and the lower right one.
    pub fn corners(self) -> [Point; 2] {
        [self.centre - self.half, self.centre + self.half]
    }

    pub fn grown(self, margin: f64) -> Self {
        Self {
            half: self.half + point(margin, margin),
            ..self
        }
    }

    /// How far it reaches from its centre in a direction.
    pub fn reach(self, direction: Point) -> f64 {
        self.half.dot(point(direction.x.abs(), direction.y.abs()))
    }

    pub fn distance(self, to: Point) -> f64 {
        let Point { x, y } = to - self.centre;
        point(
            (x.abs() - self.half.x).max(0.0),
            (y.abs() - self.half.y).max(0.0),
        )
        .length()
    }

    pub fn overlaps(self, other: Self) -> bool {
        let (apart, reach) = (self.centre - other.centre, self.half + other.half);
        apart.x.abs() < reach.x && apart.y.abs() < reach.y
    }

    /// By the separating axis theorem.
    pub fn is_cut_by(self, [from, to]: Segment) -> bool {
        let across = (to - from).left();
        (from - self.centre).dot(across).abs() <= self.reach(across)
            && self.overlaps(Self::around([from, to]))
    }
}

/// Its start, its two control points and its end.
#[derive(Clone, Copy, Debug)]
pub(super) struct Curve(pub [Point; 4]);

impl Curve {
    pub fn line(from: Point, to: Point) -> Self {
        Self([from, from, to, to])
    }

    pub fn is_line(self) -> bool {
        self.0[0] == self.0[1] && self.0[2] == self.0[3]
    }

    pub fn start(self) -> Point {
        self.0[0]
    }

    pub fn end(self) -> Point {
        self.0[3]
    }

    pub fn reversed(mut self) -> Self {
        self.0.reverse();
        self
    }

    /// By de Casteljau's algorithm.
    pub fn at(self, time: f64) -> Point {
        let [a, b, c, d] = self.0;
        let [ab, bc, cd] = [a.mix(b, time), b.mix(c, time), c.mix(d, time)];
        ab.mix(bc, time).mix(bc.mix(cd, time), time)
    }
}

/// Segments that stray less than a pixel from the curves. The error falls with the square of
/// their number, hence the root.
pub(super) fn flattened(curves: &[Curve]) -> Vec<Segment> {
    let mut segments = Vec::new();
    for &curve in curves {
        let [a, b, c, d] = curve.0;
        let length = a.distance(b) + b.distance(c) + c.distance(d);
        let steps = if curve.is_line() {
            1
        } else {
            length.sqrt() as u32 + 1
        };
        let mut from = a;
        for step in 1..=steps {
            let to = curve.at(f64::from(step) / f64::from(steps));
            segments.push([from, to]);
            from = to;
        }
    }
    segments
}
