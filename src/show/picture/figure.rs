//! A picture with everything in its place: what the layouts make and the formats write.

use super::geometry::{Curve, NOTHING, Point, Rect, Segment, flattened, point};
use super::text::{COLUMN_WIDTH, Font, Text};
use crate::show::drawing::{Drawing, Outline};

pub(super) const HEAD_LENGTH: f64 = 9.0;
pub(super) const HEAD_WIDTH: f64 = 7.0;
pub(super) const START_ARROW: f64 = 28.0;
/// A loop's feet are this many degrees from the top or the bottom of its state.
pub(super) const LOOP_SPREAD: f64 = 22.0;
/// Between the two rings of a final state.
pub(super) const RING_GAP: f64 = 4.0;
/// Between a label and its own edge.
pub(super) const LABEL_GAP: f64 = 1.0;
/// Between a label and any other edge, and between an edge and a state that is not its own.
pub(super) const CLEARANCE: f64 = 7.0;
const MARGIN: f64 = 12.0;
/// Under a narrow picture, the key may still be this wide.
const KEY_WIDTH: f64 = 48.0 * COLUMN_WIDTH;
const KEY_GAP: Point = point(3.0 * COLUMN_WIDTH, 18.0);

/// A state's circle, or the box of a node in a tree.
pub(super) struct Body {
    pub frame: Rect,
    pub name: Text,
    pub outline: Outline,
    pub is_start: bool,
}

impl Body {
    pub fn centre(&self) -> Point {
        self.frame.centre
    }

    pub fn radius(&self) -> f64 {
        self.frame.half.x
    }

    /// The point that lies `beyond` the rim in a direction.
    pub fn rim(&self, direction: Point, beyond: f64) -> Point {
        self.centre() + direction * (self.radius() + beyond)
    }

    pub fn start_arrow(&self) -> Option<Curve> {
        let [tail, tip] = [START_ARROW, 0.0].map(|beyond| self.rim(point(-1.0, 0.0), beyond));
        self.is_start.then(|| Curve::line(tail, tip))
    }
}

/// The course of an edge. All but a track are one curve, which TikZ has a word for.
#[derive(Clone, Debug)]
pub(super) enum Course {
    /// It leaves this many degrees to the left of its target, and arrives likewise.
    Bend(f64, Curve),
    Loop(Curve),
    /// A level line, and the ramps that lead to it from the source and from the target.
    Track([Vec<Curve>; 2]),
}

impl Course {
    /// From the source to the target.
    pub fn curves(&self) -> Vec<Curve> {
        match self {
            Self::Bend(_, curve) | Self::Loop(curve) => vec![*curve],
            Self::Track([up, down]) => {
                let level = Curve::line(top_of(up), top_of(down));
                let level =
                    Some(level).filter(|level| level.start().distance(level.end()) > NOTHING);
                let down = down.iter().rev().map(|curve| curve.reversed());
                up.iter().copied().chain(level).chain(down).collect()
            }
        }
    }

    pub fn segments(&self) -> Vec<Segment> {
        flattened(&self.curves())
    }

    pub fn last(&self) -> Curve {
        match self {
            Self::Bend(_, curve) | Self::Loop(curve) => *curve,
            Self::Track([_, down]) => down[0].reversed(),
        }
    }
}

/// Where a ramp joins its track.
pub(super) fn top_of(ramp: &[Curve]) -> Point {
    ramp[ramp.len() - 1].end()
}

/// The arrowhead at the end of a curve: its tip, then its other corners.
pub(super) fn arrowhead(curve: Curve) -> [Point; 3] {
    const BISECTIONS: usize = 12;
    let (tip, mut early, mut late) = (curve.end(), 0.0, 1.0);
    for _ in 0..BISECTIONS {
        let time = f64::midpoint(early, late);
        if curve.at(time).distance(tip) > HEAD_LENGTH {
            early = time;
        } else {
            late = time;
        }
    }
    let back = (curve.at(early) - tip).unit();
    let (base, wing) = (tip + back * HEAD_LENGTH, back.left() * (HEAD_WIDTH / 2.0));
    [tip, base + wing, base - wing]
}

#[derive(Clone)]
pub(super) struct Link {
    pub from: usize,
    pub to: usize,
    pub course: Course,
    pub label: Text,
}

pub(super) struct Figure {
    /// In the order of the drawing's vertices.
    pub bodies: Vec<Body>,
    /// In the order of the drawing's edges.
    pub links: Vec<Link>,
    /// What each name stands for. Unlike other text, it is set flush left.
    pub key: Vec<Text>,
    pub paper: Rect,
}

impl Figure {
    pub fn new(bodies: Vec<Body>, links: Vec<Link>, drawing: &Drawing, font: Font) -> Self {
        let frames = bodies
            .iter()
            .map(|body| body.frame)
            .chain(links.iter().map(|link| link.label.frame));
        let tails = bodies
            .iter()
            .filter_map(Body::start_arrow)
            .map(Curve::start);
        let lines = links
            .iter()
            .flat_map(|link| link.course.segments())
            .flatten();
        let picture = Rect::around(frames.flat_map(Rect::corners).chain(tails).chain(lines));
        let key = key_under(picture, drawing, font);
        let frames = key.iter().map(|entry| entry.frame).chain([picture]);
        let paper = Rect::around(frames.flat_map(Rect::corners)).grown(MARGIN);
        Self {
            bodies,
            links,
            key,
            paper,
        }
    }
}

/// In as many columns as fit.
fn key_under(picture: Rect, drawing: &Drawing, font: Font) -> Vec<Text> {
    let width = KEY_WIDTH.max(2.0 * picture.half.x);
    let entries = Vec::from_iter(drawing.vertices.iter().filter_map(|vertex| {
        let entry = format!("{} = {}", vertex.lines.concat(), vertex.meaning.as_ref()?);
        Some(Text::within(width, &[entry], font))
    }));
    let pitch = entries
        .iter()
        .map(|entry| 2.0 * entry.frame.half.x)
        .fold(0.0, f64::max)
        + KEY_GAP.x;
    let columns = (((width + KEY_GAP.x) / pitch) as usize).max(1);
    let [upper_left, lower_right] = picture.corners();
    let mut key = Vec::new();
    for (column, index) in entries
        .chunks(entries.len().div_ceil(columns).max(1))
        .zip(0..)
    {
        let mut corner = point(
            upper_left.x + f64::from(index) * pitch,
            lower_right.y + KEY_GAP.y,
        );
        for entry in column {
            key.push(entry.clone().at(corner + entry.frame.half));
            corner.y += 2.0 * entry.frame.half.y;
        }
    }
    key
}
