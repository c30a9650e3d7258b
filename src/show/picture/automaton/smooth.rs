//! Better courses for edges, by rip-up and reroute.
//!
//! An edge is lifted out of the picture, alone or with a few that are in its way. Each goes back on
//! the cheapest course that is clear of everything else and has a clear place for its label. If one
//! has none, or nothing is gained, all go back as they were. So a picture that misleads nobody
//! before this step misleads nobody after it.

use super::courses;
use super::stroke::{Ink, Stroke};
use crate::show::picture::figure::{Body, CLEARANCE, Course, HEAD_WIDTH, LABEL_GAP, Link};
use crate::show::picture::geometry::{Point, Rect, point};

const MAX_PASSES: usize = 4;
/// The time allowed, in comparisons of one stroke with another. A count keeps the output the same
/// from run to run.
const EFFORT: usize = 2_000_000;
/// To look for ink along so many pixels takes about as long as one comparison.
const PIXELS_PER_EFFORT: usize = 40;
/// Past this many pixels of edges, the tracks stay as they are.
const MAX_LENGTH: f64 = 300_000.0;
/// An edge is offered no shape that costs this much more than its own.
const MAX_SACRIFICE: f64 = 100.0;
/// How many edges may be asked to make way for one, and for how many of its arcs.
const MAX_IN_THE_WAY: usize = 3;
const ARCS_WISHED_FOR: usize = 2;
/// Shares of an edge's length: near its middle, and then anywhere.
const LABEL_PLACES: [&[f64]; 2] = [
    &[0.5, 0.42, 0.58],
    &[0.34, 0.66, 0.26, 0.74, 0.18, 0.82, 0.1, 0.9],
];

/// Costs, in pixels of length. This one is for not being a single curve.
const TRACK_COST: f64 = 40.0;
/// For each radian of a turn, and again if it is made within one pixel.
const TURN_COST: f64 = 12.0;
const SHARPNESS_COST: f64 = 400.0;
const CROSSING_COST: f64 = 600.0;
const INK_COST: f64 = 4.0;
/// For each pixel by which an arc bulges more than is modest.
const BULGE_COST: f64 = 3.0;
const MODEST_BULGE: f64 = 70.0;

pub(super) fn smooth(bodies: &[Body], links: &mut [Link]) {
    let lengths = Vec::from_iter(links.iter().map(|link| Stroke::new(&link.course).length()));
    if lengths.iter().sum::<f64>() > MAX_LENGTH {
        return;
    }
    let mut shortest_first =
        Vec::from_iter((0..links.len()).filter(|&index| links[index].from != links[index].to));
    shortest_first.sort_by(|&a, &b| lengths[a].total_cmp(&lengths[b]));
    let mut scene = Scene::new(bodies, links);
    for pass in 0..MAX_PASSES {
        let mut has_gained = false;
        for &index in &shortest_first {
            if scene.effort > EFFORT {
                break;
            }
            has_gained |= scene.reroute(&[index]);
            if pass > 0 {
                has_gained |= scene
                    .groups_around(index)
                    .iter()
                    .any(|group| scene.reroute(group));
            }
        }
        if pass > 0 && !has_gained {
            break;
        }
    }
    for index in shortest_first {
        scene.finish(index);
    }
}

fn cost_of_shape(course: &Course, stroke: &Stroke) -> f64 {
    let turns = stroke
        .turns()
        .map(|(angle, length)| angle * (TURN_COST + SHARPNESS_COST * angle / length));
    let kind = match course {
        Course::Bend(_, arc) => {
            let bulge = arc.at(0.5).distance(arc.start().mix(arc.end(), 0.5));
            BULGE_COST * (bulge - MODEST_BULGE).max(0.0)
        }
        _ => TRACK_COST,
    };
    kind + stroke.length() + turns.sum::<f64>()
}

struct Scene<'a> {
    bodies: &'a [Body],
    links: &'a mut [Link],
    /// Of each link, unless it is lifted out.
    strokes: Vec<Option<Stroke>>,
    start_arrows: Vec<Stroke>,
    ink: Ink,
    effort: usize,
}

impl<'a> Scene<'a> {
    fn new(bodies: &'a [Body], links: &'a mut [Link]) -> Self {
        let strokes = Vec::from_iter(links.iter().map(|link| Some(Stroke::new(&link.course))));
        let arrows = bodies.iter().filter_map(Body::start_arrow);
        let start_arrows =
            Vec::from_iter(arrows.map(|arrow| Stroke::new(&Course::Bend(0.0, arrow))));
        let mut ink = Ink::default();
        for stroke in strokes.iter().flatten().chain(&start_arrows) {
            ink.add(stroke, 1);
        }
        Self {
            bodies,
            links,
            strokes,
            start_arrows,
            ink,
            effort: 0,
        }
    }

    /// Returns the cost that this saves.
    fn lift(&mut self, index: usize) -> f64 {
        let Some(stroke) = self.strokes[index].take() else {
            return 0.0;
        };
        self.ink.add(&stroke, -1);
        cost_of_shape(&self.links[index].course, &stroke) + self.cost_of_clutter(&stroke)
    }

    fn cost_of_clutter(&self, stroke: &Stroke) -> f64 {
        let crossings: usize = self
            .present()
            .map(|(_, other, _)| stroke.crossings(other))
            .sum();
        CROSSING_COST * crossings as f64 + INK_COST * self.ink.touched_by(stroke)
    }

    fn put_back(&mut self, index: usize) {
        let stroke = Stroke::new(&self.links[index].course);
        self.ink.add(&stroke, 1);
        self.strokes[index] = Some(stroke);
    }

    /// Returns whether anything was gained.
    fn reroute(&mut self, group: &[usize]) -> bool {
        let before = Vec::from_iter(group.iter().map(|&index| self.links[index].clone()));
        // Less than a pixel is no gain.
        let mut budget = group.iter().map(|&index| self.lift(index)).sum::<f64>() - 1.0;
        for &index in group {
            let Some(cost) = self.choose_course(index, budget) else {
                for (&index, link) in group.iter().zip(before) {
                    self.lift(index);
                    self.links[index] = link;
                    self.put_back(index);
                }
                return false;
            };
            budget -= cost;
            self.put_back(index);
        }
        true
    }

    /// Gives a lifted link its cheapest clear course within the budget, and returns the cost.
    fn choose_course(&mut self, index: usize, budget: f64) -> Option<f64> {
        let mut best = budget;
        let mut offers = self.single_curves(index);
        offers.push(self.links[index].course.clone());
        self.offer(index, offers, &mut best);
        for (end, body) in self.ends(index).into_iter().enumerate() {
            self.offer(
                index,
                courses::ramps(&self.links[index].course, end, body),
                &mut best,
            );
        }
        (best < budget).then_some(best)
    }

    fn offer(&mut self, index: usize, courses: Vec<Course>, best: &mut f64) {
        let own = &self.links[index].course;
        let stroke = Stroke::new(own);
        let worst_shape = cost_of_shape(own, &stroke) + MAX_SACRIFICE;
        let inking = stroke.length() as usize / PIXELS_PER_EFFORT;
        self.effort += courses.len() * (self.links.len() + self.bodies.len() + inking);
        for course in courses {
            let stroke = Stroke::new(&course);
            let mut cost = cost_of_shape(&course, &stroke);
            if cost >= best.min(worst_shape)
                || self.hits_a_state(index, &stroke)
                || self.in_the_way(&stroke).next().is_some()
            {
                continue;
            }
            cost += self.cost_of_clutter(&stroke);
            if cost < *best
                && let Some(centre) = self.label_place(index, &stroke)
            {
                let link = &mut self.links[index];
                (link.course, link.label.frame.centre, *best) = (course, centre, cost);
            }
        }
    }

    fn ends(&self, index: usize) -> [&'a Body; 2] {
        let Link { from, to, .. } = self.links[index];
        [&self.bodies[from], &self.bodies[to]]
    }

    /// Whether there is an edge the other way. Then both bend, with their labels outside.
    fn is_answered(&self, index: usize) -> bool {
        let Link { from, to, .. } = self.links[index];
        self.links
            .iter()
            .any(|other| (other.to, other.from) == (from, to))
    }

    fn single_curves(&self, index: usize) -> Vec<Course> {
        let line = (!self.is_answered(index)).then(|| courses::line(self.ends(index)));
        line.into_iter()
            .chain(courses::arcs(self.ends(index)))
            .collect()
    }

    /// The link and those in its way, for each of the flattest curves that it would rather be.
    fn groups_around(&self, index: usize) -> Vec<Vec<usize>> {
        let link = &self.links[index];
        let cost = cost_of_shape(&link.course, &Stroke::new(&link.course));
        let group = |course: Course| {
            let stroke = Stroke::new(&course);
            if cost_of_shape(&course, &stroke) >= cost || self.hits_a_state(index, &stroke) {
                return None;
            }
            let others = Vec::from_iter(self.in_the_way(&stroke).filter(|&other| other != index));
            let can_move = |&other: &usize| !matches!(self.links[other].course, Course::Loop(_));
            ((1..=MAX_IN_THE_WAY).contains(&others.len()) && others.iter().all(can_move))
                .then(|| [&[index], &others[..]].concat())
        };
        self.single_curves(index)
            .into_iter()
            .filter_map(group)
            .take(ARCS_WISHED_FOR)
            .collect()
    }

    /// The links that are in the picture, each with its stroke and its label.
    fn present(&self) -> impl Iterator<Item = (usize, &Stroke, Rect)> {
        let strokes = self.strokes.iter().enumerate();
        strokes.filter_map(|(index, stroke)| {
            Some((index, stroke.as_ref()?, self.links[index].label.frame))
        })
    }

    /// Or the arrow of a start state.
    fn hits_a_state(&self, index: usize, stroke: &Stroke) -> bool {
        let Link { from, to, .. } = self.links[index];
        let hits = |(state, body): (usize, &Body)| {
            // It touches the rims of its own states.
            let margin = if state == from || state == to {
                -0.5
            } else {
                CLEARANCE
            };
            stroke.comes_within(body.radius() + margin, body.centre())
        };
        self.bodies.iter().enumerate().any(hits)
            || self
                .start_arrows
                .iter()
                .any(|arrow| stroke.crowds(arrow) || stroke.comes_within(CLEARANCE, arrow.start))
    }

    fn in_the_way(&self, stroke: &Stroke) -> impl Iterator<Item = usize> {
        self.present()
            .filter(|(_, other, label)| {
                stroke.cuts(label.grown(CLEARANCE)) || stroke.crowds(other) || other.crowds(stroke)
            })
            .map(|(index, ..)| index)
    }

    /// An answered edge that found no arc may be a line after all. And what was in the way of a
    /// label may have moved since.
    fn finish(&mut self, index: usize) {
        let mut cost = self.lift(index);
        if matches!(self.links[index].course, Course::Track(_)) {
            self.offer(index, vec![courses::line(self.ends(index))], &mut cost);
        }
        if let Some(centre) = self.label_place(index, &Stroke::new(&self.links[index].course)) {
            self.links[index].label.frame.centre = centre;
        }
        self.put_back(index);
    }

    /// The centre for a label beside a stroke. It would rather be near the middle, then have room
    /// to spare, and then be outside the bend or above the line.
    fn label_place(&self, index: usize, stroke: &Stroke) -> Option<Point> {
        let (label, length) = (self.links[index].label.frame, stroke.length());
        let (middle, direction) = stroke.at(length / 2.0);
        let outwards = middle - stroke.start.mix(stroke.tip, 0.5) + point(0.0, -1.0);
        let outside = direction.left().dot(outwards).signum();
        let fits = |centre, clearance| self.label_fits(Rect { centre, ..label }, stroke, clearance);
        let sides: &[f64] = if self.is_answered(index) {
            &[outside]
        } else {
            &[outside, -outside]
        };
        let beside = |share: f64, side: f64| {
            let (foot, direction) = stroke.at(share * length);
            let normal = direction.left() * side;
            foot + normal * (LABEL_GAP + label.reach(normal))
        };
        for shares in LABEL_PLACES {
            let on_side = |&side: &f64| shares.iter().map(move |&share| beside(share, side));
            let places = sides.iter().flat_map(on_side);
            let places = Vec::from_iter(places.filter(|&centre| fits(centre, CLEARANCE)));
            let roomy = places.iter().find(|&&centre| fits(centre, 1.5 * CLEARANCE));
            if let Some(&centre) = roomy.or(places.first()) {
                return Some(centre);
            }
        }
        fits(label.centre, CLEARANCE).then_some(label.centre)
    }

    /// It must touch its own stroke, nearly, and keep away from all others.
    fn label_fits(&self, label: Rect, own: &Stroke, clearance: f64) -> bool {
        let room = label.grown(clearance);
        own.cuts(label.grown(LABEL_GAP + 1.0))
            && !own.cuts(label)
            && label.distance(own.neck) > HEAD_WIDTH / 2.0
            && self
                .bodies
                .iter()
                .all(|body| label.distance(body.centre()) > body.radius() + 2.0 * LABEL_GAP)
            && !self.start_arrows.iter().any(|arrow| arrow.cuts(room))
            && !self
                .present()
                .any(|(_, other, its_label)| other.cuts(room) || its_label.overlaps(room))
    }
}
