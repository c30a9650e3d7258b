//! Automata as files for JFLAP 7, whose states are all one size and whose edges are straight.

use std::collections::VecDeque;
use std::fmt::Write;

use super::geometry::{Point, Rect, point};
use super::layout::lay_out;
use crate::charset::Universe;
use crate::limits::MAX_DRAWN_STATES;
use crate::pattern::{Arrow, Diagram, Node};
use crate::show::drawing::Drawing;
use crate::show::labelled::Labelled;

/// JFLAP has no classes, so each symbol of one is a transition.
pub(in crate::show) const MAX_CLASS: usize = 128;

/// JFLAP's states have a radius of 20 pixels. These distances are from a state's centre.
const FROM_EDGE: f64 = 34.0;
const FROM_STATE: f64 = 80.0;
/// It leaves room for the mark of the initial state, and for loops.
const MARGIN: Point = point(80.0, 100.0);
/// From our own figure to JFLAP's, which needs longer edges for its labels.
const STRETCH: f64 = 1.4;
const GRID: Point = point(140.0, 100.0);
/// A state that is in the way of an edge moves up or down, by so many pixels so many times at most.
const NUDGE: f64 = 20.0;
const MAX_NUDGES: u8 = 24;

pub(in crate::show) enum Obstacle {
    /// A class of so many symbols.
    Class(usize),
    /// Anything else, named so as to follow "cannot hold".
    Other(String),
}

pub(in crate::show) fn file(automaton: &Labelled, universe: &Universe) -> Result<String, Obstacle> {
    let diagram = with_one_start(automaton.diagram.clone());
    let mut transitions = String::new();
    for &Arrow { from, label, to } in &diagram.arrows {
        let reads = match label.map(|set| universe.cut(&diagram.sets[set as usize])) {
            None => vec!["<read/>".into()],
            Some(set) if set.len() > MAX_CLASS => return Err(Obstacle::Class(set.len())),
            Some(set) => set.symbols().map(read).collect::<Result<_, _>>()?,
        };
        for read in reads {
            let _ = writeln!(
                transitions,
                "    <transition><from>{from}</from><to>{to}</to>{read}</transition>"
            );
        }
    }
    let places = places(&diagram, universe);
    let states = String::from_iter(diagram.nodes.iter().zip(places).enumerate().map(state));
    Ok(format!(
        r#"<?xml version="1.0" encoding="UTF-8" standalone="no"?>
<structure>
  <type>fa</type>
  <automaton>
{states}{transitions}  </automaton>
</structure>
"#
    ))
}

/// With several start states or none, a fresh one leads to each by an ε-move.
fn with_one_start(mut diagram: Diagram) -> Diagram {
    if diagram.nodes.iter().filter(|node| node.is_start).count() == 1 {
        return diagram;
    }
    let from = diagram.nodes.len() as u32;
    for (node, to) in diagram.nodes.iter_mut().zip(0..) {
        if std::mem::take(&mut node.is_start) {
            diagram.arrows.push(Arrow {
                from,
                label: None,
                to,
            });
        }
    }
    let mut name = String::from("start");
    while diagram.nodes.iter().any(|node| node.name == name) {
        name.push('\'');
    }
    diagram.nodes.push(Node {
        name,
        is_start: true,
        ..Node::default()
    });
    diagram
}

fn state((id, (node, Point { x, y })): (usize, (&Node, Point))) -> String {
    let name = escaped(&node.name);
    let label = node.meaning.as_ref().map_or(String::new(), |meaning| {
        format!("<label>{}</label>", escaped(meaning))
    });
    let initial = if node.is_start { "<initial/>" } else { "" };
    let accepting = if node.is_final { "<final/>" } else { "" };
    format!(
        "    <state id=\"{id}\" name=\"{name}\"><x>{x:.0}.0</x><y>{y:.0}.0</y>{label}{initial}{accepting}</state>\n"
    )
}

fn read(symbol: char) -> Result<String, Obstacle> {
    if symbol == 'ε' {
        Err(Obstacle::Other(
            "the symbol ε, which would be read as the empty string".into(),
        ))
    } else if is_in_xml(symbol) {
        Ok(format!("<read>{}</read>", escaped(&symbol.to_string())))
    } else {
        Err(Obstacle::Other(format!(
            "the symbol U+{:04X}, which XML forbids",
            u32::from(symbol)
        )))
    }
}

fn is_in_xml(symbol: char) -> bool {
    matches!(symbol, '\t' | '\n' | '\r' | ' '..='\u{FFFD}' | '\u{10000}'..)
}

/// White space goes by number, since a parser may change or drop it otherwise.
fn escaped(text: &str) -> String {
    let spelled = |symbol: char| match symbol {
        '&' => "&amp;".into(),
        '<' => "&lt;".into(),
        '>' => "&gt;".into(),
        '"' => "&quot;".into(),
        _ if !is_in_xml(symbol) => "\u{FFFD}".into(),
        _ if symbol.is_whitespace() || symbol.is_control() => format!("&#{};", u32::from(symbol)),
        _ => symbol.to_string(),
    };
    text.chars().map(spelled).collect()
}

fn places(diagram: &Diagram, universe: &Universe) -> Vec<Point> {
    let places = if diagram.nodes.len() <= MAX_DRAWN_STATES {
        as_in_a_picture(Drawing::of_automaton(&Labelled::new(diagram, universe)))
    } else {
        by_distance(diagram)
    };
    let [corner, _] = Rect::around(places.iter().copied()).corners();
    places
        .into_iter()
        .map(|place| place - corner + MARGIN)
        .collect()
}

/// Our picture bends an edge around a state. Here the state must step aside, as far as that helps.
fn as_in_a_picture(mut drawing: Drawing) -> Vec<Point> {
    for vertex in &mut drawing.vertices {
        vertex.lines.clear();
    }
    for edge in &mut drawing.edges {
        edge.label = "a".into();
    }
    let figure = lay_out(&drawing, |_| 1);
    let mut places = Vec::from_iter(figure.bodies.iter().map(|body| body.centre() * STRETCH));
    let ends = Vec::from_iter(drawing.edges.iter().map(|edge| [edge.from, edge.to]));
    let mut from_the_left = Vec::from_iter(0..places.len());
    from_the_left.sort_by(|&a, &b| places[a].x.total_cmp(&places[b].x));
    for count in 1..=places.len() {
        let (placed, state) = (&from_the_left[..count], from_the_left[count - 1]);
        let drawn = Vec::from_iter(
            ends.iter()
                .filter(|ends| ends.iter().all(|end| placed.contains(end)))
                .copied(),
        );
        let home = places[state];
        let offsets = (0..=MAX_NUDGES)
            .flat_map(|nudges| [1.0, -1.0].map(|side| side * NUDGE * f64::from(nudges)));
        let best = offsets
            .map(|offset| home + point(0.0, offset))
            .min_by_key(|&place| {
                places[state] = place;
                collisions(state, placed, &drawn, &places)
            });
        places[state] = best.unwrap_or(home);
    }
    places
}

/// Those that a state or one of its edges has a part in. To lie on another state is worst.
fn collisions(
    state: usize,
    placed: &[usize],
    edges: &[[usize; 2]],
    places: &[Point],
) -> (usize, usize) {
    let crowds =
        |&&other: &&usize| other != state && places[other].distance(places[state]) < FROM_STATE;
    let hits = |ends: &[usize; 2]| {
        let suspects = if ends.contains(&state) {
            placed
        } else {
            &[state]
        };
        let segment = ends.map(|end| places[end]);
        let others = suspects
            .iter()
            .filter(|other| !ends.contains(other))
            .map(|&other| places[other]);
        others
            .filter(|place| place.nearest_on(segment).distance(*place) < FROM_EDGE)
            .count()
    };
    (
        placed.iter().filter(crowds).count(),
        edges.iter().map(hits).sum(),
    )
}

/// A column for each distance from the start, by breadth-first search. Unreachable states share
/// the start's.
fn by_distance(diagram: &Diagram) -> Vec<Point> {
    let mut successors = vec![Vec::new(); diagram.nodes.len()];
    for arrow in &diagram.arrows {
        successors[arrow.from as usize].push(arrow.to as usize);
    }
    let mut distances = vec![None; diagram.nodes.len()];
    let start = diagram.nodes.iter().position(|node| node.is_start);
    let mut pending = VecDeque::from_iter(start.map(|start| (start, 0)));
    while let Some((state, distance)) = pending.pop_front() {
        if distances[state].is_none() {
            distances[state] = Some(distance);
            pending.extend(successors[state].iter().map(|&next| (next, distance + 1)));
        }
    }
    let mut heights = vec![0.0; distances.len()];
    let place = |distance: Option<usize>| {
        let column = distance.unwrap_or(0);
        heights[column] += GRID.y;
        point(column as f64 * GRID.x, heights[column])
    };
    distances.into_iter().map(place).collect()
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::*;
    use crate::charset::{CharSet, LineEnd};
    use crate::dfa::minimal_diagram;
    use crate::limits::Budget;
    use crate::pattern::Language;
    use crate::show::{load, text};
    use crate::syntax::Dialect;

    fn random_automaton(rng: &mut Rng, states: u32) -> Diagram {
        let symbols = Vec::from_iter("ab.[-] \t\r<&>\"'é\u{85}\u{301}\u{2028}中😀".chars());
        let set = |_| {
            CharSet::from_iter((0..rng.usize(1..4)).map(|_| symbols[rng.usize(..symbols.len())]))
        };
        let sets = Vec::from_iter((0..4).map(set));
        let nodes = Vec::from_iter((0..states).map(|state| Node {
            name: format!("<{state}\" &\0"),
            is_start: rng.u32(..states) == 0,
            is_final: rng.bool(),
            ..Node::default()
        }));
        let arrows = Vec::from_iter((0..rng.u32(..2 * states)).map(|_| Arrow {
            from: rng.u32(..states),
            label: (rng.usize(..5) > 0).then(|| rng.u32(..4)),
            to: rng.u32(..states),
        }));
        Diagram {
            nodes,
            arrows,
            sets,
        }
    }

    #[test]
    fn a_file_loads_as_the_same_language() {
        let (mut rng, universe) = (Rng::with_seed(1), LineEnd::Lf.universe());
        let minimal = |automaton: Diagram| {
            let language = Language::default().plainly(automaton.into());
            let (diagram, mut table) = (
                minimal_diagram(&language, &Budget::default()).unwrap(),
                Vec::new(),
            );
            text::write(&Labelled::new(&diagram, &universe), &mut table).unwrap();
            String::from_utf8(table).unwrap()
        };
        for states in [1, 2, 3, 4, 6, 60].repeat(15) {
            let automaton = random_automaton(&mut rng, states);
            let file = file(&Labelled::new(&automaton, &universe), &universe)
                .ok()
                .unwrap();
            assert_eq!(file.matches("<initial/>").count(), 1);
            let (loaded, _) = load(&file, Dialect::default(), &Budget::default()).unwrap();
            assert_eq!(minimal(loaded), minimal(automaton), "{file}");
        }
    }

    #[test]
    fn no_straight_edge_of_a_small_automaton_cuts_a_state() {
        const RADIUS: f64 = 20.0;
        for seed in 0..30 {
            let automaton = random_automaton(&mut Rng::with_seed(seed), 8);
            let places = places(&automaton, &LineEnd::Lf.universe());
            for arrow in &automaton.arrows {
                let ends = [arrow.from, arrow.to].map(|end| places[end as usize]);
                let touched = places
                    .iter()
                    .filter(|place| place.nearest_on(ends).distance(**place) < RADIUS);
                assert_eq!(
                    touched.count(),
                    1 + usize::from(arrow.from != arrow.to),
                    "{seed}"
                );
            }
        }
    }
}
