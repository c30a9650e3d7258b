//! No picture misleads: the geometry of seeded random automata and trees, measured by brute force.

use fastrand::Rng;

use super::figure::{Body, Figure, HEAD_WIDTH, arrowhead};
use super::geometry::{Curve, Point, Rect};
use super::layout::lay_out;
use super::text::Font;
use super::{svg, tex};
use crate::show::drawing::{Drawing, Edge, Outline, Vertex};

/// Set `PICTURE_SEEDS` for a longer run.
fn seeds() -> std::ops::Range<u64> {
    0..std::env::var("PICTURE_SEEDS").map_or(24, |count| count.parse().unwrap())
}

fn text(rng: &mut Rng, longest: usize) -> String {
    let length = if rng.usize(..4) == 0 {
        rng.usize(1..=longest)
    } else {
        1
    };
    (0..length)
        .filter_map(|_| rng.choice(['a', '1', ',', 'W', '中', 'ε']))
        .collect()
}

fn automaton(rng: &mut Rng, states: usize, pairs: &[(usize, usize)]) -> Drawing {
    let [longest_name, longest_label] = [(); 2].map(|()| rng.choice([1, 1, 6, 60]).unwrap());
    let vertices = Vec::from_iter((0..states).map(|state| {
        Vertex {
            lines: (0..rng.usize(1..=longest_name).isqrt())
                .map(|_| text(rng, longest_name))
                .collect(),
            meaning: (rng.usize(..8) == 0).then(|| text(rng, 200)),
            outline: if rng.bool() {
                Outline::Circle
            } else {
                Outline::DoubleCircle
            },
            is_start: state == 0 || rng.usize(..8) == 0,
        }
    }));
    let edges = pairs.iter().map(|&(from, to)| Edge {
        from,
        to,
        label: text(rng, longest_label),
    });
    Drawing {
        vertices,
        edges: edges.collect(),
        is_tree: false,
    }
}

/// Like a DFA, like a Thompson NFA, around a hub, or anyhow from sparse to complete.
fn random_automaton(rng: &mut Rng) -> Drawing {
    let most = rng.choice([4, 8, 8, 12, 20, 20, 50]).unwrap();
    let (states, kind) = (rng.usize(1..=most), rng.usize(..4));
    let mut pairs = Vec::from_iter((0..rng.usize(..=3 * most)).map(|index| {
        let (state, other) = (index % states, rng.usize(..states));
        match kind {
            0 => (state, other),
            1 if index < states => (state, (state + 1) % states),
            2 if rng.bool() => (state, states / 2),
            2 => (states / 2, state),
            _ => (rng.usize(..states), other),
        }
    }));
    pairs.sort_unstable();
    pairs.dedup();
    rng.shuffle(&mut pairs);
    automaton(rng, states, &pairs)
}

fn random_tree(rng: &mut Rng) -> Drawing {
    let mut ancestors = vec![0];
    let pairs = Vec::from_iter((1..rng.usize(1..=50)).map(|node| {
        ancestors.truncate(rng.usize(ancestors.len().div_ceil(2)..=ancestors.len()));
        ancestors.push(node);
        (ancestors[ancestors.len() - 2], node)
    }));
    let mut tree = automaton(rng, pairs.len() + 1, &pairs);
    for vertex in &mut tree.vertices {
        vertex.outline = Outline::Box;
    }
    Drawing {
        is_tree: true,
        ..tree
    }
}

/// Points along curves, a few pixels apart.
fn dots(curves: &[Curve]) -> Vec<Point> {
    let along = |&curve: &Curve| {
        let steps = curve
            .0
            .windows(2)
            .map(|leg| leg[0].distance(leg[1]))
            .sum::<f64>() as u32
            / 2
            + 1;
        (0..=steps).map(move |step| curve.at(f64::from(step) / f64::from(steps)))
    };
    curves.iter().flat_map(along).collect()
}

fn distance(frame: Rect, dots: &[Point]) -> f64 {
    dots.iter()
        .map(|&dot| frame.distance(dot))
        .fold(f64::INFINITY, f64::min)
}

fn assert_apart_and_on_paper(frames: &[Rect], paper: Rect, seed: u64) {
    for (index, frame) in frames.iter().enumerate() {
        assert!(
            frame
                .corners()
                .iter()
                .all(|&corner| paper.distance(corner) == 0.0),
            "{seed}: text off the paper"
        );
        assert!(
            !frames[..index]
                .iter()
                .any(|other| other.overlaps(frame.grown(-0.01))),
            "{seed}: text on text"
        );
    }
}

fn assert_clear(
    Figure {
        bodies,
        links,
        key,
        paper,
    }: &Figure,
    seed: u64,
) {
    let labels = Vec::from_iter(links.iter().map(|link| link.label.frame));
    let texts = key
        .iter()
        .chain(bodies.iter().map(|body| &body.name))
        .map(|text| text.frame);
    assert_apart_and_on_paper(&Vec::from_iter(texts.chain(labels.clone())), *paper, seed);
    for (index, body) in bodies.iter().enumerate() {
        let (centre, radius) = (body.centre(), body.radius());
        assert!(
            body.name.frame.half.length() < radius,
            "{seed}: a name too large"
        );
        assert!(
            bodies[..index]
                .iter()
                .all(|other| other.centre().distance(centre) > other.radius() + radius),
            "{seed}: state on state"
        );
        assert!(
            labels.iter().all(|label| label.distance(centre) > radius),
            "{seed}: label on state"
        );
    }

    let starts = bodies
        .iter()
        .enumerate()
        .filter_map(|(state, body)| Some((vec![body.start_arrow()?], [state; 2])));
    let arrows = Vec::from_iter(
        links
            .iter()
            .map(|link| (link.course.curves(), [link.from, link.to]))
            .chain(starts),
    );
    let heads = Vec::from_iter(arrows.iter().map(|(curves, _)| {
        let [tip, left, right] = arrowhead(curves[curves.len() - 1]);
        [tip, left.mix(right, 0.5)]
    }));
    for (index, (curves, ends)) in arrows.iter().enumerate() {
        let dots = dots(curves);
        let bounds = Rect::around(dots.iter().copied());
        assert!(
            bounds
                .corners()
                .iter()
                .all(|&corner| paper.distance(corner) == 0.0),
            "{seed}: edge off the paper"
        );
        for (state, body) in bodies.iter().enumerate() {
            let gap = distance(Rect::at(body.centre()), &dots) - body.radius();
            let allowed = if ends.contains(&state) {
                -1.0..0.1
            } else {
                5.0..f64::INFINITY
            };
            assert!(
                allowed.contains(&gap),
                "{seed}: edge {ends:?} is {gap} from state {state}"
            );
        }
        for (other, &label) in labels.iter().enumerate() {
            let allowed = if other == index {
                0.0..5.0
            } else {
                5.5..f64::INFINITY
            };
            if other == index || bounds.overlaps(label.grown(allowed.start)) {
                let gap = distance(label.grown(-0.5), &dots);
                assert!(
                    gap > 0.0 && allowed.contains(&gap),
                    "{seed}: edge {index} is {gap} from label {other}"
                );
            }
        }
        for (_, &head) in heads
            .iter()
            .enumerate()
            .filter(|&(other, _)| other != index)
        {
            let gap = |to: Point| to.nearest_on(head).distance(to);
            assert!(
                gap(dots[0]) > HEAD_WIDTH / 2.0 + 1.0,
                "{seed}: edge {ends:?} starts under an arrowhead"
            );
            assert!(
                heads[index]
                    .iter()
                    .all(|&end| gap(end) > HEAD_WIDTH / 2.0 + 1.0),
                "{seed}: edge {ends:?} has its head on another"
            );
        }
    }
}

#[test]
fn nothing_collides_in_a_random_automaton() {
    for seed in seeds() {
        let font = [svg::columns as Font, tex::columns][seed as usize % 2];
        let drawing = random_automaton(&mut Rng::with_seed(seed));
        let figure = lay_out(&drawing, font);
        assert!(
            figure
                .links
                .iter()
                .map(|link| (link.from, link.to))
                .eq(drawing.edges.iter().map(|edge| (edge.from, edge.to)))
        );
        assert_clear(&figure, seed);
    }
}

#[test]
fn nothing_collides_in_a_complete_graph() {
    for states in [0, 1, 2, 3, 5, 8, 14] {
        let pairs = Vec::from_iter((0..states * states).map(|pair| (pair / states, pair % states)));
        let seed = states as u64;
        assert_clear(
            &lay_out(
                &automaton(&mut Rng::with_seed(seed), states, &pairs),
                svg::columns,
            ),
            seed,
        );
    }
}

#[test]
fn a_tree_keeps_its_children_in_order_and_its_lines_out_of_boxes() {
    for seed in seeds() {
        let figure = lay_out(&random_tree(&mut Rng::with_seed(seed)), svg::columns);
        let frames = Vec::from_iter(figure.bodies.iter().map(|body| body.frame));
        assert_apart_and_on_paper(&frames, figure.paper, seed);
        for (index, link) in figure.links.iter().enumerate() {
            let dots = dots(&link.course.curves());
            assert!(
                frames
                    .iter()
                    .all(|frame| distance(frame.grown(-0.01), &dots) > 0.0),
                "{seed}"
            );
            let mut elders = figure.links[..index]
                .iter()
                .filter(|other| other.from == link.from);
            assert!(
                elders.all(|elder| frames[elder.to].centre.x < frames[link.to].centre.x),
                "{seed}"
            );
        }
    }
}

#[test]
fn a_chain_is_straight_under_its_arcs() {
    let pairs = [
        (0, 0),
        (0, 1),
        (1, 1),
        (1, 2),
        (2, 1),
        (2, 3),
        (3, 1),
        (3, 0),
    ];
    let figure = lay_out(&automaton(&mut Rng::with_seed(0), 4, &pairs), |_| 1);
    for [left, right] in Vec::from_iter(figure.bodies.iter().map(Body::centre)).array_windows() {
        assert!(
            left.x < right.x && (left.y - right.y).abs() < 0.05,
            "{left:?} {right:?}"
        );
    }
}
