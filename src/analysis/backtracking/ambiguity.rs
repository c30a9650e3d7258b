//! The two shapes that give a string many paths through a graph, after Weber and Seidl.
//!
//! | Shape | Example | Paths on the pump repeated n times |
//! |---|---|---|
//! | Two different cycles through one vertex read the pump | `(a\|a)*` | 2ⁿ |
//! | The pump leads from p to p, from p to q, and from q to q | `a*a*` | n, so n² moves |
//!
//! Both are found by walking two paths in step. Only one path on a line can succeed, so the second
//! keeps to vertices that may fail.

use std::fmt;
use std::hash::Hash;

use super::graph::{Components, Graph, Vertex};
use crate::limits::{Budget, LimitError};

/// How the steps of an engine grow with the length of a line.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Growth {
    #[default]
    Linear,
    Polynomial,
    Exponential,
}

impl fmt::Display for Growth {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(["linear", "polynomial", "exponential"][*self as usize])
    }
}

/// A cycle whose repeats have many paths.
pub(super) struct Pump<L> {
    pub growth: Growth,
    pub start: Vertex,
    pub labels: Vec<L>,
}

/// The ends of two paths with the same labels.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Pair {
    first: Vertex,
    second: Vertex,
    have_parted: bool,
}

impl Pair {
    fn together(vertex: Vertex) -> Self {
        Self {
            first: vertex,
            second: vertex,
            have_parted: false,
        }
    }
}

pub(super) struct Ambiguity<'a, K, L> {
    /// The edges of a vertex must ascend by label.
    graph: &'a Graph<K, L>,
    components: Components,
    may_fail: Vec<bool>,
    budget: &'a Budget,
}

type Found<L> = Result<Option<Pump<L>>, LimitError>;

impl<'a, K: Copy + Eq + Hash, L: Copy + Ord> Ambiguity<'a, K, L> {
    pub fn new(graph: &'a Graph<K, L>, may_fail: impl Fn(K) -> bool, budget: &'a Budget) -> Self {
        Self {
            graph,
            components: graph.components(),
            may_fail: graph.keys.iter().map(|&key| may_fail(key)).collect(),
            budget,
        }
    }

    /// The worst pump, if it is worse than `known`.
    pub fn worse_than(&self, known: Growth) -> Found<L> {
        match self.exponential()? {
            None if known == Growth::Linear => self.polynomial(),
            found => Ok(found),
        }
    }

    fn on_cycles(&self) -> impl Iterator<Item = Vertex> {
        (self.graph.vertices()).filter(|&vertex| self.components.is_on_cycle(vertex))
    }

    /// The targets of the edges with that label, each with the index of its edge.
    fn targets(&self, from: Vertex, label: L) -> impl Iterator<Item = (usize, Vertex)> {
        let edges = self.graph.edges(from);
        let first = edges.partition_point(|edge| edge.0 < label);
        let onwards = (first..).zip(&edges[first..]);
        onwards.map_while(move |(index, &(own, to))| (own == label).then_some((index, to)))
    }

    /// The steps of two paths that have parted or now do. The first stays in its component, and so must the second if
    /// it `stays`.
    fn steps(&self, pair: Pair, stays: bool, steps: &mut Vec<(L, Pair)>) {
        let component = |vertex| self.components.number(vertex);
        for (index, &(label, first)) in self.graph.edges(pair.first).iter().enumerate() {
            if component(first) != component(pair.first) {
                continue;
            }
            for (other, second) in self.targets(pair.second, label) {
                let is_in_bounds = self.may_fail[second as usize]
                    && (!stays || component(second) == component(first));
                if is_in_bounds && (pair.have_parted || other != index) {
                    let next = Pair {
                        first,
                        second,
                        have_parted: true,
                    };
                    steps.push((label, next));
                }
            }
        }
    }

    /// Two paths part and meet again within a component.
    fn exponential(&self) -> Found<L> {
        let roots = (self.on_cycles()).filter(|&vertex| self.may_fail[vertex as usize]);
        let Some(mut path) = Graph::search(
            roots.map(Pair::together),
            |pair, steps| self.steps(pair, true, steps),
            |pair| pair.have_parted && pair.first == pair.second,
            self.budget,
        )?
        else {
            return Ok(None);
        };
        let back = [path.end.first, path.root.first];
        (path.labels).extend(self.graph.way_within(&self.components, back, self.budget)?);
        Ok(Some(Pump {
            growth: Growth::Exponential,
            start: path.root.first,
            labels: path.labels,
        }))
    }

    fn polynomial(&self) -> Found<L> {
        let mut vertices = Vec::from_iter(self.on_cycles());
        let component = |vertex: &Vertex| self.components.number(*vertex);
        vertices.sort_by_key(component);
        for members in vertices.chunk_by(|a, b| component(a) == component(b)) {
            if let Some(pump) = self.polynomial_from(members)? {
                return Ok(Some(pump));
            }
        }
        Ok(None)
    }

    /// For a p among `members`. The pair (p, q) goes round a cycle, and a third path leaves p and catches up with q.
    fn polynomial_from(&self, members: &[Vertex]) -> Found<L> {
        let pairs = Graph::explore(
            members.iter().copied().map(Pair::together),
            |pair, steps| self.steps(pair, false, steps),
            self.budget,
        )?;
        let cycles = pairs.components();
        let roots = pairs.vertices().filter(|&pair| cycles.is_on_cycle(pair));
        let steps = |(pair, third): (Vertex, Vertex), steps: &mut Vec<_>| {
            for (label, next) in pairs.edges_within(&cycles, pair) {
                steps.extend(
                    self.targets(third, label)
                        .map(|(_, to)| (label, (next, to))),
                );
            }
        };
        let Some(mut path) = Graph::search(
            roots.map(|pair| (pair, pairs.key(pair).first)),
            steps,
            |(pair, third)| third == pairs.key(pair).second,
            self.budget,
        )?
        else {
            return Ok(None);
        };
        (path.labels).extend(pairs.way_within(&cycles, [path.end.0, path.root.0], self.budget)?);
        Ok(Some(Pump {
            growth: Growth::Polynomial,
            start: path.root.1,
            labels: path.labels,
        }))
    }
}
