//! A graph with labelled edges, found breadth first from its roots.

use std::hash::Hash;

use rustc_hash::FxHashMap;

use crate::limits::{Budget, LimitError};

pub(super) const WHAT: &str = "the search for a slow line";
/// A node is an entry in a growing hash table, and each edge looks one up.
const BYTES_PER_NODE: usize = 100;
const STEPS_PER_NODE: usize = 60;
const STEPS_PER_EDGE: usize = 15;

pub(super) type Vertex = u32;

/// Vertices are numbered as they are found, and each stands for a key.
pub(super) struct Graph<K, L> {
    pub keys: Vec<K>,
    /// Those of vertex `n` are `edges[offsets[n]..offsets[n + 1]]`.
    edges: Vec<(L, Vertex)>,
    offsets: Vec<usize>,
    /// The edge by which each was found, unless it is a root.
    sources: Vec<Option<(Vertex, L)>>,
}

/// The shortest way from a root to a goal.
pub(super) struct Path<K, L> {
    pub root: K,
    pub labels: Vec<L>,
    pub end: K,
}

impl<K: Copy + Eq + Hash, L: Copy> Graph<K, L> {
    /// All that the roots lead to. `expand` lists the edges of a key, which keep that order.
    pub fn explore(
        roots: impl IntoIterator<Item = K>,
        expand: impl FnMut(K, &mut Vec<(L, K)>),
        budget: &Budget,
    ) -> Result<Self, LimitError> {
        Ok(Self::until(roots, expand, |_| false, budget)?.0)
    }

    pub fn search(
        roots: impl IntoIterator<Item = K>,
        expand: impl FnMut(K, &mut Vec<(L, K)>),
        is_goal: impl Fn(K) -> bool,
        budget: &Budget,
    ) -> Result<Option<Path<K, L>>, LimitError> {
        let (graph, goal) = Self::until(roots, expand, is_goal, budget)?;
        Ok(goal.map(|goal| graph.path_to(goal)))
    }

    fn until(
        roots: impl IntoIterator<Item = K>,
        mut expand: impl FnMut(K, &mut Vec<(L, K)>),
        is_goal: impl Fn(K) -> bool,
        budget: &Budget,
    ) -> Result<(Self, Option<Vertex>), LimitError> {
        let mut graph = Self {
            keys: Vec::new(),
            edges: Vec::new(),
            offsets: vec![0],
            sources: Vec::new(),
        };
        let mut vertices = FxHashMap::default();
        let mut vertex_of = |graph: &mut Self, key: K, source| {
            *vertices.entry(key).or_insert_with(|| {
                graph.keys.push(key);
                graph.sources.push(source);
                graph.keys.len() as Vertex - 1
            })
        };
        for root in roots {
            vertex_of(&mut graph, root, None);
        }
        let (mut from, mut listed) = (0, Vec::new());
        while let Some(&key) = graph.keys.get(from as usize) {
            if is_goal(key) {
                return Ok((graph, Some(from)));
            }
            expand(key, &mut listed);
            budget.spend(STEPS_PER_NODE + STEPS_PER_EDGE * listed.len(), WHAT)?;
            for (label, key) in listed.drain(..) {
                let to = vertex_of(&mut graph, key, Some((from, label)));
                graph.edges.push((label, to));
            }
            graph.offsets.push(graph.edges.len());
            let bytes = BYTES_PER_NODE * graph.len() + 2 * size_of_val(&*graph.edges);
            budget.hold(bytes, WHAT)?;
            from += 1;
        }
        Ok((graph, None))
    }

    pub fn len(&self) -> usize {
        self.keys.len()
    }

    pub fn vertices(&self) -> std::ops::Range<Vertex> {
        0..self.len() as Vertex
    }

    pub fn key(&self, vertex: Vertex) -> K {
        self.keys[vertex as usize]
    }

    pub fn edges(&self, vertex: Vertex) -> &[(L, Vertex)] {
        &self.edges[self.offsets[vertex as usize]..self.offsets[vertex as usize + 1]]
    }

    pub fn path_to(&self, end: Vertex) -> Path<K, L> {
        let (mut at, mut labels) = (end, Vec::new());
        while let Some((from, label)) = self.sources[at as usize] {
            labels.push(label);
            at = from;
        }
        labels.reverse();
        Path {
            root: self.key(at),
            labels,
            end: self.key(end),
        }
    }

    /// Tarjan's algorithm, on a stack of its own.
    pub fn components(&self) -> Components {
        const NONE: u32 = u32::MAX;
        let mut components = Components {
            numbers: vec![NONE; self.len()],
            is_on_cycle: vec![false; self.len()],
            leads_to_cycle: vec![false; self.len()],
        };
        // The least place in `open` that each is known to lead to.
        let mut lowest = vec![NONE; self.len()];
        let (mut open, mut walk) = (Vec::new(), Vec::new());
        for root in self.vertices() {
            let mut next = (lowest[root as usize] == NONE).then_some(root);
            loop {
                if let Some(vertex) = next.take() {
                    lowest[vertex as usize] = open.len() as u32;
                    walk.push((vertex, open.len(), self.edges(vertex)));
                    open.push(vertex);
                }
                let Some((vertex, place, edges)) = walk.last_mut() else {
                    break;
                };
                let from = *vertex as usize;
                match edges.split_first() {
                    // The edge is looked at again once its target is done.
                    Some((&(_, to), _)) if lowest[to as usize] == NONE => next = Some(to),
                    Some((&(_, to), rest)) => {
                        if components.numbers[to as usize] == NONE {
                            lowest[from] = lowest[from].min(lowest[to as usize]);
                        }
                        *edges = rest;
                    }
                    None => {
                        if lowest[from] as usize == *place {
                            self.close(&open[*place..], &mut components);
                            open.truncate(*place);
                        }
                        walk.pop();
                    }
                }
            }
        }
        components
    }

    /// Makes `members` a component. Those that it leads to are known already.
    fn close(&self, members: &[Vertex], components: &mut Components) {
        let targets = || members.iter().flat_map(|&member| self.edges(member));
        let is_cycle = members.len() > 1 || targets().any(|&(_, to)| to == members[0]);
        let leads_on = is_cycle || targets().any(|&(_, to)| components.leads_to_cycle(to));
        for &member in members {
            components.numbers[member as usize] = members[0];
            components.is_on_cycle[member as usize] = is_cycle;
            components.leads_to_cycle[member as usize] = leads_on;
        }
    }

    /// The labels of a shortest way between two vertices of one component.
    pub fn way_within(
        &self,
        components: &Components,
        [from, to]: [Vertex; 2],
        budget: &Budget,
    ) -> Result<Vec<L>, LimitError> {
        let expand = |vertex, out: &mut Vec<_>| out.extend(self.edges_within(components, vertex));
        let way = Graph::search([from], expand, |vertex| vertex == to, budget)?;
        Ok(way.expect("they lead to each other").labels)
    }

    /// The edges of a vertex that lie on a cycle.
    pub fn edges_within<'a>(
        &'a self,
        components: &'a Components,
        from: Vertex,
    ) -> impl Iterator<Item = (L, Vertex)> + 'a {
        let edges = self.edges(from).iter().copied();
        edges.filter(move |&(_, to)| components.number(to) == components.number(from))
    }
}

/// The strongly connected components: the greatest sets of vertices that all lead to each other.
pub(super) struct Components {
    numbers: Vec<Vertex>,
    is_on_cycle: Vec<bool>,
    leads_to_cycle: Vec<bool>,
}

impl Components {
    pub fn number(&self, vertex: Vertex) -> Vertex {
        self.numbers[vertex as usize]
    }

    pub fn is_on_cycle(&self, vertex: Vertex) -> bool {
        self.is_on_cycle[vertex as usize]
    }

    pub fn leads_to_cycle(&self, vertex: Vertex) -> bool {
        self.leads_to_cycle[vertex as usize]
    }
}
