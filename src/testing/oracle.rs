//! What a language is, said the plain way: a backtracker over the trees as they were parsed. It
//! uses neither the lowering nor any automaton that the pipeline builds.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use crate::charset::{CharSet, unicode, utf8};
use crate::pattern::{Diagram, Extent, Language, Operand, RuleId};
use crate::syntax::{Ast, Greed, Kind, Look, Neighbours, Repeat, Side};

/// One way to read a part of a line. Places are counted in symbols.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Reading {
    pub end: usize,
    /// By number, what each group that took part held on its last pass.
    pub groups: BTreeMap<u32, Range<usize>>,
    /// The place of the last `\K`.
    pub kept: Option<usize>,
}

impl Reading {
    /// One that has read nothing yet.
    pub fn at(end: usize) -> Self {
        Self {
            end,
            ..Self::default()
        }
    }
}

/// The ways that `tree` can go on from `from`, in the order that a backtracking engine tries them.
/// What follows depends only on where a way ends, so the first to end at a place stands for all.
pub(crate) fn readings(tree: &Ast, line: &[char], from: Reading) -> Vec<Reading> {
    let at = from.end;
    let mut found: Vec<Reading> = match &tree.kind {
        Kind::Empty => vec![from],
        Kind::Nothing => Vec::new(),
        Kind::Symbol { .. } | Kind::Class(_) => {
            let fits = line
                .get(at)
                .is_some_and(|&symbol| takes(&tree.kind, symbol));
            Vec::from_iter(fits.then_some(Reading {
                end: at + 1,
                ..from
            }))
        }
        Kind::Assertion(assertion) => {
            let (before, after) = neighbours(line, at..at);
            Vec::from_iter(assertion.allows_next(before).meets(after).then_some(from))
        }
        Kind::Concat(factors) => factors.iter().fold(vec![from], |so_far, factor| {
            let go_on = |reading| readings(factor, line, reading);
            first_to_each_end(so_far.into_iter().flat_map(go_on).collect())
        }),
        Kind::Union(branches) => branches
            .iter()
            .flat_map(|branch| readings(branch, line, from.clone()))
            .collect(),
        Kind::Repeat(operand, repeat, greed) => repeated(operand, *repeat, *greed, line, from),
        Kind::Group(inside, _) => readings(inside, line, from),
        Kind::Keep => vec![Reading {
            kept: Some(at),
            ..from
        }],
        Kind::Look(body, Look { side, is_negated }) => {
            let is_seen = match side {
                Side::Ahead => !readings(body, line, Reading::at(at)).is_empty(),
                Side::Behind => (0..=at).any(|start| {
                    let all = readings(body, line, Reading::at(start));
                    all.iter().any(|reading| reading.end == at)
                }),
            };
            Vec::from_iter((is_seen != *is_negated).then_some(from))
        }
        Kind::Atomic(inside, Side::Ahead) => {
            readings(inside, line, from).into_iter().take(1).collect()
        }
        // Its groups are left out.
        Kind::Atomic(_, Side::Behind) => {
            let (mut tree, line) = (tree.clone(), Vec::from_iter(line.iter().rev().copied()));
            tree.mirror();
            let gets_here = |&end: &usize| {
                let first = readings(&tree, &line, Reading::at(line.len() - end)).pop();
                first.is_some_and(|first| first.end == line.len() - at)
            };
            let ends = (at..=line.len()).filter(gets_here);
            ends.map(|end| Reading {
                end,
                ..from.clone()
            })
            .collect()
        }
    };
    if let Kind::Group(_, group) = &tree.kind {
        for reading in &mut found {
            reading.groups.insert(group.number, at..reading.end);
        }
    }
    first_to_each_end(found)
}

fn takes(leaf: &Kind, symbol: char) -> bool {
    match *leaf {
        Kind::Symbol {
            symbol: own,
            ignore_case,
        } => own == symbol || (ignore_case && unicode::fold(own) == unicode::fold(symbol)),
        Kind::Class(ref set) => set.contains(symbol),
        _ => false,
    }
}

fn first_to_each_end(mut readings: Vec<Reading>) -> Vec<Reading> {
    let mut ends = BTreeSet::new();
    readings.retain(|reading| ends.insert(reading.end));
    readings
}

/// Depth first, on a stack of its own: a loop may make a pass for each symbol of a long line.
fn repeated(
    operand: &Ast,
    repeat: Repeat,
    greed: Greed,
    line: &[char],
    from: Reading,
) -> Vec<Reading> {
    enum Choice {
        Leave,
        Again { passes: u32 },
    }
    let choices = |passes: u32, reading: Reading| {
        let again =
            (repeat.max != Some(passes)).then(|| (Choice::Again { passes }, reading.clone()));
        let leave = (passes >= repeat.min).then_some((Choice::Leave, reading));
        // The one that is pushed last is tried first.
        match greed {
            Greed::Greedy => [leave, again],
            Greed::Lazy => [again, leave],
        }
        .into_iter()
        .flatten()
    };
    let (mut found, mut tried) = (Vec::new(), BTreeSet::new());
    let mut stack = Vec::from_iter(choices(0, from));
    while let Some((choice, reading)) = stack.pop() {
        match choice {
            Choice::Leave => found.push(reading),
            Choice::Again { passes } if tried.insert((passes, reading.end)) => {
                let is_in_loop = repeat.max.is_none() && passes + 1 >= repeat.min;
                // Without a maximum, passes beyond the minimum need not be told apart.
                let passes = (passes + 1).min(repeat.max.unwrap_or(repeat.min));
                let at = reading.end;
                for next in readings(operand, line, reading).into_iter().rev() {
                    // As in Perl, a pass that reads nothing is the last of its loop.
                    if is_in_loop && next.end == at {
                        stack.push((Choice::Leave, next));
                    } else {
                        stack.extend(choices(passes, next));
                    }
                }
            }
            Choice::Again { .. } => {}
        }
    }
    found
}

/// Where the runs of a loaded automaton from `start` can end.
fn run_ends(automaton: &Diagram, ignore_case: bool, line: &[char], start: usize) -> Vec<usize> {
    let starts = (0..)
        .zip(&automaton.nodes)
        .filter(|(_, node)| node.is_start);
    let mut pending: Vec<(u32, usize)> = starts.map(|(state, _)| (state, start)).collect();
    let mut reached = BTreeSet::new();
    while let Some((state, at)) = pending.pop() {
        if !reached.insert((state, at)) {
            continue;
        }
        for arrow in automaton.arrows.iter().filter(|arrow| arrow.from == state) {
            let Some(set) = arrow.label else {
                pending.push((arrow.to, at));
                continue;
            };
            let set = unicode::cases(&automaton.sets[set as usize], ignore_case);
            if line.get(at).is_some_and(|&symbol| set.contains(symbol)) {
                pending.push((arrow.to, at + 1));
            }
        }
    }
    reached.retain(|&(state, _)| automaton.nodes[state as usize].is_final);
    reached.into_iter().map(|(_, at)| at).collect()
}

/// What stands before and after a part of the line.
fn neighbours(line: &[char], part: Range<usize>) -> (Neighbours, Neighbours) {
    let kind =
        |symbol: Option<&char>| symbol.map_or(Neighbours::EDGE, |&symbol| Neighbours::of(symbol));
    (kind(line[..part.start].last()), kind(line.get(part.end)))
}

struct Rules {
    trees: Vec<Ast>,
    automata: Vec<Diagram>,
    ignore_case: bool,
}

impl Rules {
    fn of(operand: &Operand) -> Self {
        let list = &operand.expressions;
        Self {
            trees: Vec::from_iter((0..list.len()).map(|index| list.tree(index).into_owned())),
            automata: operand.automata.clone(),
            ignore_case: list.dialect().ignore_case,
        }
    }

    fn ends(&self, line: &[char], start: usize) -> Vec<usize> {
        let from = Reading::at(start);
        let read = |tree| readings(tree, line, from.clone());
        let run = |automaton| run_ends(automaton, self.ignore_case, line, start);
        let ends = self.trees.iter().flat_map(read).map(|reading| reading.end);
        ends.chain(self.automata.iter().flat_map(run)).collect()
    }
}

pub(crate) struct Oracle {
    language: Language,
    main: Rules,
    required: Vec<Rules>,
    excluded: Vec<Rules>,
}

impl Oracle {
    pub fn new(language: &Language) -> Self {
        Self {
            main: Rules::of(&language.main),
            required: Vec::from_iter(language.required.iter().map(|operand| Rules::of(operand))),
            excluded: Vec::from_iter(language.excluded.iter().map(|operand| Rules::of(operand))),
            language: language.clone(),
        }
    }

    fn matches(&self, rules: &Rules, line: &[u8]) -> bool {
        let Language {
            extent, reverse, ..
        } = self.language;
        let mut symbols: Vec<char> = String::from_utf8_lossy(line).chars().collect();
        let length = symbols.len();
        if reverse {
            symbols.reverse();
        }
        let last_start = if extent == Extent::WholeLine {
            0
        } else {
            length
        };
        (0..=last_start)
            .flat_map(|start| {
                rules
                    .ends(&symbols, start)
                    .into_iter()
                    .map(move |end| start..end)
            })
            .any(|found| fits(extent, &symbols, &found))
    }

    pub fn accepts(&self, line: impl AsRef<[u8]>) -> bool {
        let is_stray = |alphabet: &CharSet| {
            utf8::symbols(line.as_ref()).any(|symbol| !alphabet.contains(symbol))
        };
        if self.language.alphabet.is_some_and(is_stray) {
            return self.language.takes_strays;
        }
        let matches = |rules: &Rules| self.matches(rules, line.as_ref());
        let holds = matches(&self.main)
            && self.required.iter().all(matches)
            && !self.excluded.iter().any(matches);
        holds != self.language.invert
    }

    /// The expressions of the main operand that match the line.
    pub fn rules(&self, line: &[u8]) -> Vec<RuleId> {
        let symbols = Vec::from_iter(String::from_utf8_lossy(line).chars());
        let ways = (0..=symbols.len()).flat_map(|start| self.ways(&symbols, start));
        Vec::from_iter(BTreeSet::from_iter(ways.map(|way| way.rule)))
    }

    /// The ways that the expressions of the main operand match from `start`, in the order that a
    /// backtracking engine tries them.
    pub(super) fn ways(&self, line: &[char], start: usize) -> Vec<Way> {
        let mut ways = Vec::new();
        for (rule, tree) in (0..).zip(&self.main.trees) {
            let mut tree = tree.clone();
            if self.language.reverse {
                tree.mirror();
            }
            let from = Reading::at(start);
            for reading in readings(&tree, line, from) {
                if fits(self.language.extent, line, &(start..reading.end)) {
                    let is_lazy = tree.has_lazy_repeat();
                    ways.push(Way {
                        rule,
                        is_lazy,
                        reading,
                    });
                }
            }
        }
        ways
    }
}

pub(super) struct Way {
    pub rule: RuleId,
    pub is_lazy: bool,
    pub reading: Reading,
}

fn fits(extent: Extent, line: &[char], found: &Range<usize>) -> bool {
    match (extent, neighbours(line, found.clone())) {
        (Extent::WholeLine, _) => found.len() == line.len(),
        (Extent::WholeWords, (before, after)) => !(before | after).meets(Neighbours::WORD),
        (Extent::Anywhere, _) => true,
    }
}
