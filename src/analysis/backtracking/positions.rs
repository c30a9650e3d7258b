//! The position automaton of a program. A state is a place just after a symbol, and it has a move for
//! each way to the next symbol, in the order that the engine tries them. So in `(a+)+` the state
//! after `a` has two moves to itself: round the inner loop, and round the outer.

use rustc_hash::FxHashMap;

use super::graph::{Graph, Vertex, WHAT};
use super::program::{Address, Instruction, Program};
use crate::analysis::order::SymbolOrder;
use crate::charset::{Alphabet, SetId, Universe, unicode};
use crate::limits::{Budget, LimitError};
use crate::syntax::{Neighbours, Side};

/// Two ways to one place are an ambiguity, and more are no greater one. There may be exponentially many.
const WAYS_KEPT: u8 = 2;
/// It is counted in a hash table.
const STEPS_PER_INSTRUCTION: usize = 15;

/// Stands for the symbols that the program treats alike. Those easier to read have the lower numbers.
pub(super) type Letter = u32;
pub(super) type State = Vertex;

#[derive(Clone, Copy)]
pub(super) struct Way {
    /// Whether it passes no `Instruction::Perhaps`.
    pub is_certain: bool,
    pub letter: Letter,
}

/// How ways that are not certain are taken.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Stance {
    /// The engine tries them, and they never succeed: it is at most this slow.
    Worst,
    /// They cost nothing, and yet succeed wherever they can. No engine has both, so it is at least this slow.
    Best,
}

impl Stance {
    pub fn tries(self, is_certain: bool) -> bool {
        is_certain || self == Self::Worst
    }

    pub fn counts_on(self, is_certain: bool) -> bool {
        is_certain || self == Self::Best
    }
}

/// Where the program stands, and the symbol before as far as its assertions can tell.
type Place = (Address, Option<char>);

pub(super) struct Positions {
    pub graph: Graph<Place, Way>,
    /// For each state in which the line may end, whether that is certain.
    endings: Vec<Option<bool>>,
    /// One for each letter.
    pub symbols: Vec<char>,
}

impl Positions {
    pub const START: State = 0;

    pub fn new(
        program: &Program,
        universe: &Universe,
        budget: &Budget,
    ) -> Result<Self, LimitError> {
        let letters = Letters::new(program, universe);
        let mut walker = Walker {
            program,
            visits: FxHashMap::default(),
            budget,
        };
        let (mut endings, mut failure) = (Vec::new(), Ok(()));
        let expand = |place, moves: &mut Vec<_>| match walker.moves(place, &letters, moves) {
            Ok(ending) => endings.push(ending),
            Err(limit) => failure = Err(limit),
        };
        let graph = Graph::explore([(program.start, None)], expand, budget)?;
        failure.map(|()| Self {
            graph,
            endings,
            symbols: letters.symbols,
        })
    }

    pub fn may_end(&self, state: State, stance: Stance) -> bool {
        self.endings[state as usize].is_some_and(|is_certain| stance.counts_on(is_certain))
    }

    /// The moves of a state on one letter, in order.
    pub fn moves(&self, state: State, letter: Letter) -> &[(Way, State)] {
        let all = self.graph.edges(state);
        let onwards = &all[all.partition_point(|(way, _)| way.letter < letter)..];
        &onwards[..onwards.partition_point(|(way, _)| way.letter == letter)]
    }

    /// The most moves that the engine makes on a line of `symbols`. Programs with the same sets have the same of those.
    pub fn count_moves(&self, line: &str, budget: &Budget) -> Result<u64, LimitError> {
        // For each state: the moves made on the rest of the line, and whether one way succeeds.
        let ending = |state| (0_u64, self.may_end(state, Stance::Worst));
        let mut after = Vec::from_iter(self.graph.vertices().map(ending));
        let letter_of = |symbol| self.symbols.iter().position(|&it| it == symbol);
        for letter in line.chars().rev().filter_map(letter_of) {
            budget.spend(STEPS_PER_INSTRUCTION * after.len(), WHAT)?;
            let cost = |state| {
                let mut moves = 0_u64;
                for &(way, to) in self.moves(state, letter as Letter) {
                    let (more, succeeds) = after[to as usize];
                    moves = moves.saturating_add(more).saturating_add(1);
                    if succeeds && way.is_certain {
                        return (moves, true);
                    }
                }
                (moves, false)
            };
            after = self.graph.vertices().map(cost).collect();
        }
        Ok(after[Self::START as usize].0)
    }
}

struct Letters {
    symbols: Vec<char>,
    /// For each set of the program, its letters.
    members: Vec<Vec<Letter>>,
    /// For each letter, the first symbol that no assertion about that side tells from it.
    as_before: Vec<char>,
    as_after: Vec<char>,
    /// The distinct symbols of `as_after`.
    kinds_after: Vec<char>,
}

impl Letters {
    fn new(program: &Program, universe: &Universe) -> Self {
        let is_about_words =
            |it: &Instruction| matches!(it, Instruction::Assert(it, _) if it.is_about_words());
        let word = (program.instructions.iter().any(is_about_words)).then(unicode::word);
        let sets = Vec::from_iter(program.sets.iter().chain(word).cloned());
        let alphabet = Alphabet::new(&sets, universe);
        let order = SymbolOrder::new(&alphabet);
        let mut classes = Vec::from_iter(alphabet.ids());
        classes.sort_unstable_by_key(|&class| order.rank(class));
        let symbols = Vec::from_iter(order.spell(&classes).chars());

        let mut letter_of = vec![0; classes.len()];
        for (letter, &class) in (0..).zip(&classes) {
            letter_of[class as usize] = letter;
        }
        let members = |set: SetId| {
            let classes = alphabet.classes_in(set).iter();
            Vec::from_iter(classes.map(|&class| letter_of[class as usize]))
        };
        let [as_before, as_after] = [Side::Behind, Side::Ahead].map(|side| {
            let peeked = program.instructions.iter().filter_map(|it| match *it {
                Instruction::Peek(look, set, _) if look.side == side => Some(set as usize),
                _ => None,
            });
            let mut asked = Vec::from_iter(peeked.chain(program.sets.len()..sets.len()));
            asked.sort_unstable();
            asked.dedup();
            let mut firsts = FxHashMap::default();
            Vec::from_iter(symbols.iter().map(|&symbol| {
                let answers = Vec::from_iter(asked.iter().map(|&set| sets[set].contains(symbol)));
                *firsts.entry(answers).or_insert(symbol)
            }))
        });
        let mut kinds_after = as_after.clone();
        kinds_after.sort_unstable();
        kinds_after.dedup();
        Self {
            members: (0..program.sets.len() as SetId).map(members).collect(),
            symbols,
            as_before,
            as_after,
            kinds_after,
        }
    }
}

/// A run of the program between two symbols.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Run {
    at: Address,
    /// How many of the passes that it is in began since the last symbol.
    empty_passes: u32,
    is_certain: bool,
}

struct Walker<'a> {
    program: &'a Program,
    visits: FxHashMap<Run, u8>,
    budget: &'a Budget,
}

impl Walker<'_> {
    /// Lists the moves by letter. Returns whether the line may end here, and then whether that is certain.
    fn moves(
        &mut self,
        place: Place,
        letters: &Letters,
        moves: &mut Vec<(Way, Place)>,
    ) -> Result<Option<bool>, LimitError> {
        for &kind in &letters.kinds_after {
            for Run { at, is_certain, .. } in self.stops(place, Some(kind))? {
                let Instruction::Read(set, next) = self.program.get(at) else {
                    continue;
                };
                let members = &letters.members[set as usize];
                self.budget.spend(members.len(), WHAT)?;
                for &letter in members {
                    if letters.as_after[letter as usize] == kind {
                        let before = Some(letters.as_before[letter as usize]);
                        moves.push((Way { letter, is_certain }, (next, before)));
                    }
                }
                self.budget.hold(2 * size_of_val(&**moves), WHAT)?;
            }
        }
        moves.sort_by_key(|(way, _)| way.letter);
        let stops = self.stops(place, None)?.into_iter();
        let accepting = stops.filter(|run| matches!(self.program.get(run.at), Instruction::Accept));
        Ok(accepting.map(|run| run.is_certain).max())
    }

    /// The runs from a place that come to read or to accept, in order, if `after` comes next.
    fn stops(&mut self, (at, before): Place, after: Option<char>) -> Result<Vec<Run>, LimitError> {
        let neighbour = |symbol: Option<char>| symbol.map_or(Neighbours::EDGE, Neighbours::of);
        let mut stops = Vec::new();
        let mut pending = vec![Run {
            at,
            empty_passes: 0,
            is_certain: true,
        }];
        self.visits.clear();
        while let Some(mut run) = pending.pop() {
            self.budget.spend(STEPS_PER_INSTRUCTION, WHAT)?;
            let visits = self.visits.entry(run).or_default();
            if *visits == WAYS_KEPT {
                continue;
            }
            *visits += 1;
            run.at = match self.program.get(run.at) {
                Instruction::Accept | Instruction::Read(..) => {
                    stops.push(run);
                    continue;
                }
                Instruction::Fork([first, second]) => {
                    pending.push(Run { at: second, ..run });
                    first
                }
                Instruction::Assert(assertion, next)
                    if (assertion.allows_next(neighbour(before))).meets(neighbour(after)) =>
                {
                    next
                }
                Instruction::Peek(look, set, next) => {
                    let seen = if look.side == Side::Ahead {
                        after
                    } else {
                        before
                    };
                    let set = &self.program.sets[set as usize];
                    if seen.is_some_and(|symbol| set.contains(symbol)) == look.is_negated {
                        continue;
                    }
                    next
                }
                Instruction::Fail | Instruction::Assert(..) => continue,
                Instruction::Perhaps(next) => {
                    run.is_certain = false;
                    next
                }
                Instruction::PassStart(next) => {
                    run.empty_passes += 1;
                    next
                }
                Instruction::PassEnd { again, .. } if run.empty_passes == 0 => again,
                Instruction::PassEnd { past, .. } => {
                    run.empty_passes -= 1;
                    past
                }
            };
            pending.push(run);
        }
        // Or each later walk would pay for clearing the room of a long one.
        self.visits.shrink_to(2 * self.visits.len());
        Ok(stops)
    }
}
