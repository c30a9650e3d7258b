//! The courses that an edge is offered in place of the one that it has.

use crate::show::picture::figure::{Body, Course, HEAD_LENGTH, top_of};
use crate::show::picture::geometry::{Curve, point};

/// In degrees, to either side.
const BENDS: [f64; 8] = [15.0, 20.0, 25.0, 30.0, 40.0, 50.0, 60.0, 75.0];
/// The share of a curve's length that TikZ puts between an end and its control point.
const HANDLE: f64 = 0.3915;
/// Degrees from the level.
const RAMP_ANGLES: [f64; 8] = [0.0, 12.0, 25.0, 38.0, 51.0, 64.0, 77.0, 90.0];
/// Pixels beyond the rim.
const RAMP_WIDTHS: [f64; 6] = [15.0, 30.0, 50.0, 80.0, 120.0, 180.0];

pub(super) fn line([from, to]: [&Body; 2]) -> Course {
    let ahead = (to.centre() - from.centre()).unit();
    Course::Bend(
        0.0,
        Curve::line(from.rim(ahead, 0.0), to.rim(ahead * -1.0, 0.0)),
    )
}

/// Just as TikZ draws `bend left` and `bend right`.
pub(super) fn arcs([from, to]: [&Body; 2]) -> Vec<Course> {
    let ahead = (to.centre() - from.centre()).unit();
    let arc = |degrees: f64| {
        let (start, end) = (
            from.rim(ahead.turned(degrees), 0.0),
            to.rim(ahead.turned(-degrees) * -1.0, 0.0),
        );
        let handle = (end - start) * HANDLE;
        Course::Bend(
            degrees,
            Curve([
                start,
                start + handle.turned(degrees),
                end - handle.turned(-degrees),
                end,
            ]),
        )
    };
    BENDS
        .into_iter()
        .flat_map(|degrees| [arc(degrees), arc(-degrees)])
        .collect()
}

/// The same track, with one curve for the ramp at one end, where `body` is.
pub(super) fn ramps(course: &Course, end: usize, body: &Body) -> Vec<Course> {
    let Course::Track(ramps) = course else {
        return Vec::new();
    };
    let far_top = top_of(&ramps[1 - end]);
    let away = far_top - body.centre();
    let ahead = point(away.x.signum(), 0.0);
    let ports = RAMP_ANGLES.map(|degrees| ahead.turned(-degrees * ahead.x * away.y.signum()));
    let old_port = (ramps[end][0].start() - body.centre()).unit();
    let widths = RAMP_WIDTHS.map(|width| (body.radius() + width).min(away.x.abs()));
    let mut courses = Vec::new();
    for port in ports.into_iter().chain([old_port]) {
        for width in widths {
            let (start, top) = (
                body.rim(port, 0.0),
                point(body.centre().x + ahead.x * width, far_top.y),
            );
            let handle = HANDLE * start.distance(top);
            let level_handle = handle.min(0.7 * (top.x - start.x).abs());
            let mut ramps = ramps.clone();
            ramps[end] = vec![Curve([
                start,
                start + port * handle,
                top - ahead * level_handle,
                top,
            ])];
            if start.distance(top) > 2.0 * HEAD_LENGTH {
                courses.push(Course::Track(ramps));
            }
        }
    }
    courses
}
