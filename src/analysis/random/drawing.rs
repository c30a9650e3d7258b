//! One random string: along an expression, along an automaton, or one edit from another string.

use std::collections::VecDeque;

use super::symbols::Symbols;
use crate::analysis::dice::Dice;
use crate::charset::{Alphabet, ClassId};
use crate::pattern::{Arrow, Diagram, Extent, Patterns};
use crate::syntax::{Ast, Kind, Repeat};

/// Nested loops multiply. After so many nodes for each unit of the spread, they make no more passes than they must.
const VISITS_PER_SPREAD: usize = 100;
/// A walk on an automaton turns for the end within so many symbols for each unit of the spread.
const SYMBOLS_PER_SPREAD: usize = 3;
/// The most symbols on one side of the match in a search.
const MAX_MARGIN: usize = 6;

/// How far from the usual a draw may go.
#[derive(Clone, Copy, Default)]
pub(super) struct Reach {
    /// The most passes of a loop beyond those that it must make.
    pub spread: usize,
    /// Whether symbols come from all that are visible.
    pub is_wide: bool,
}

pub(super) struct Drawing {
    pub dice: Dice,
    pub symbols: Symbols,
    pub reach: Reach,
    pub text: Vec<char>,
    /// The nodes and arrows that the text took.
    pub visits: usize,
    /// Whether nothing was passed over that could keep the text from matching.
    pub is_sure: bool,
}

/// An automaton without ε-moves, in which each state leads to a final one.
pub(super) struct Walkable {
    automaton: Diagram,
    exits: Vec<Vec<Arrow>>,
    /// For each state, the fewest symbols to a final one.
    distances: Vec<usize>,
}

impl Walkable {
    pub fn new(automaton: Diagram) -> Self {
        let nodes = &automaton.nodes;
        let (mut exits, mut sources) =
            (vec![Vec::new(); nodes.len()], vec![Vec::new(); nodes.len()]);
        for &arrow in &automaton.arrows {
            exits[arrow.from as usize].push(arrow);
            sources[arrow.to as usize].push(arrow.from as usize);
        }
        let mut distances = vec![usize::MAX; nodes.len()];
        let finals = (0..nodes.len()).filter(|&state| nodes[state].is_final);
        let mut pending = VecDeque::from_iter(finals.map(|state| (state, 0)));
        while let Some((state, distance)) = pending.pop_front() {
            if distance < distances[state] {
                distances[state] = distance;
                pending.extend(sources[state].iter().map(|&from| (from, distance + 1)));
            }
        }
        Self {
            automaton,
            exits,
            distances,
        }
    }
}

impl Drawing {
    /// Assertions and lookaround are passed over. The patterns must be no automata.
    pub fn along_patterns(&mut self, patterns: &Patterns) {
        if patterns.len() == 0 {
            self.is_sure = false;
            return;
        }
        let tree = patterns.get(self.dice.below(patterns.len())).to_tree();
        let extent = patterns.setting.extent;
        self.margin(extent, false);
        self.along_tree(&tree.expect("it is no automaton"));
        self.margin(extent, true);
    }

    /// Half of the time, what a search passes over on one side of its match.
    fn margin(&mut self, extent: Extent, is_after: bool) {
        if extent == Extent::WholeLine || self.dice.flip() {
            return;
        }
        let (start, has_space) = (
            self.text.len(),
            extent == Extent::WholeWords || self.dice.flip(),
        );
        for _ in 0..=self.dice.below(MAX_MARGIN) {
            (self.text).extend(self.symbols.any(self.reach.is_wide, &mut self.dice));
        }
        if has_space {
            let place = if is_after { start } else { self.text.len() };
            self.text.insert(place, ' ');
        }
    }

    fn along_tree(&mut self, tree: &Ast) {
        self.visits += 1;
        match &tree.kind {
            Kind::Symbol {
                symbol,
                ignore_case: false,
            } => self.text.push(*symbol),
            Kind::Symbol { .. } | Kind::Class(_) => {
                let set = tree.symbols().unwrap_or_default();
                let symbol = self.symbols.pick(&set, self.reach.is_wide, &mut self.dice);
                self.is_sure &= symbol.is_some();
                self.text.extend(symbol);
            }
            Kind::Union(branches) => {
                let branch = self.dice.below(branches.len());
                self.along_tree(&branches[branch]);
            }
            Kind::Repeat(operand, repeat, _) => {
                for _ in 0..self.passes(*repeat) {
                    self.along_tree(operand);
                }
            }
            Kind::Look(..) | Kind::Assertion(_) | Kind::Nothing => self.is_sure = false,
            Kind::Atomic(inside, _) => {
                self.is_sure = false;
                self.along_tree(inside);
            }
            _ => tree.children().iter().for_each(|it| self.along_tree(it)),
        }
    }

    /// A validator is most often wrong at the ends of a count, so each gets a quarter more of the draws.
    fn passes(&mut self, Repeat { min, max }: Repeat) -> usize {
        let spread = self.reach.spread;
        let more = match (max.map(|max| (max - min) as usize), self.dice.below(4)) {
            (_, 0) => 0,
            (Some(most), 1) => most,
            (Some(most), _) => self.dice.below(most + 1),
            (None, _) if self.visits > VISITS_PER_SPREAD * spread => 0,
            (None, _) => 1 + self.dice.below(spread),
        };
        min as usize + more
    }

    /// It wanders for a while, and then takes a shortest way to the end.
    pub fn along_automaton(&mut self, walkable: &Walkable) {
        let Walkable {
            automaton,
            exits,
            distances,
        } = walkable;
        let wandering = self.dice.below(SYMBOLS_PER_SPREAD * self.reach.spread);
        let mut state = automaton.nodes.iter().position(|node| node.is_start);
        self.is_sure &= state.is_some();
        while let Some(from) = state {
            let will_do = |arrow: &&Arrow| {
                self.text.len() < wandering || distances[arrow.to as usize] < distances[from]
            };
            let choices = Vec::from_iter(exits[from].iter().filter(will_do));
            self.visits += exits[from].len();
            let arrow = self.dice.pick(&choices);
            if let Some(set) = arrow.and_then(|arrow| arrow.label) {
                let set = &automaton.sets[set as usize];
                (self.text).extend(self.symbols.pick(set, self.reach.is_wide, &mut self.dice));
            }
            state = arrow.map(|arrow| arrow.to as usize);
        }
    }

    /// Removes, adds or replaces one symbol. The new one may stand in the text already, as a slip's would. Or it is of
    /// any class of the language's alphabet, all alike, so that the one symbol which `[^/]` refuses comes up.
    pub fn edit(&mut self, alphabet: &Alphabet) {
        let (dice, is_wide) = (&mut self.dice, self.reach.is_wide);
        let new = match dice.below(3) {
            0 if !self.text.is_empty() => dice.pick(&self.text),
            1 if alphabet.len() > 0 => {
                let class = dice.below(alphabet.len()) as ClassId;
                self.symbols.pick(alphabet.symbols(class), is_wide, dice)
            }
            _ => self.symbols.any(is_wide, dice),
        };
        let (removed, added) = match self.dice.below(3) {
            0 if !self.text.is_empty() => (1, None),
            1 if !self.text.is_empty() => (1, new),
            _ => (0, new),
        };
        let at = self.dice.below(self.text.len() + 1 - removed);
        self.text.splice(at..at + removed, added);
    }
}
