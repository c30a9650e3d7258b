//! An expression as a backtracking engine runs it.
//!
//! Thompson's NFA would not do. It turns lookaround and atomic groups into states that say which
//! lines match, and no longer what the engine tries on the way.

use std::ptr;

use rustc_hash::FxHashSet;

use super::graph::WHAT;
use crate::charset::{CharSet, SetId, SetTable, unicode};
use crate::limits::{Budget, LimitError};
use crate::pattern::Extent;
use crate::syntax::{Assertion, Ast, Greed, Kind, Look, Measure, Repeat, Side};

/// A state of Thompson's NFA is up to two instructions here, in a growing list.
const BYTES_PER_STATE: u64 = 4 * size_of::<Instruction>() as u64;
const STEPS_PER_VISIT: u64 = 20;

pub(super) type Address = u32;

#[derive(Clone, Copy, Debug)]
pub(super) enum Instruction {
    /// Succeeds at the end of the line.
    Accept,
    Fail,
    Read(SetId, Address),
    /// Tries the first, and if that fails the second.
    Fork([Address; 2]),
    Assert(Assertion, Address),
    /// Lookaround for one symbol.
    Peek(Look, SetId, Address),
    /// Other lookaround, or an end of an atomic group: it is not known whether the engine goes on.
    Perhaps(Address),
    PassStart(Address),
    /// A pass that has read nothing is the last of its repeat.
    PassEnd {
        again: Address,
        past: Address,
    },
}

pub(super) struct Program {
    pub instructions: Vec<Instruction>,
    pub start: Address,
    pub sets: Vec<CharSet>,
}

impl Program {
    const ACCEPT: Address = 0;
    const FAIL: Address = 1;

    /// `unbounded` are counts in the tree that are to have no maximum.
    pub fn new(
        tree: &Ast,
        frame: Frame,
        unbounded: &[&Ast],
        budget: &Budget,
    ) -> Result<Self, LimitError> {
        let Measure { states, visits, .. } = Measure::of(tree);
        let size = |number: u64| number.try_into().unwrap_or(usize::MAX);
        budget.hold(size(states * BYTES_PER_STATE), WHAT)?;
        budget.spend(size(visits * STEPS_PER_VISIT), WHAT)?;
        let mut compiler = Compiler {
            instructions: vec![Instruction::Accept, Instruction::Fail],
            sets: SetTable::default(),
            unbounded: unbounded.iter().map(|&it| ptr::from_ref(it)).collect(),
        };
        let start = compiler.framed(tree, frame);
        Ok(Self {
            instructions: compiler.instructions,
            start,
            sets: compiler.sets.into_sets(),
        })
    }

    pub fn get(&self, address: Address) -> Instruction {
        self.instructions[address as usize]
    }

    pub fn is_certain(&self) -> bool {
        !(self.instructions.iter()).any(|it| matches!(it, Instruction::Perhaps(_)))
    }
}

/// Where in a line an expression must match.
#[derive(Clone, Copy)]
pub(crate) struct Frame {
    pub extent: Extent,
    /// Whether the words of `Extent::WholeWords` are of ASCII alone, as the tree's `\w` may be.
    pub is_ascii: bool,
}

/// Each method is given what comes `next`, builds a part before it, and returns where that starts.
struct Compiler {
    instructions: Vec<Instruction>,
    sets: SetTable,
    unbounded: FxHashSet<*const Ast>,
}

impl Compiler {
    fn add(&mut self, instruction: Instruction) -> Address {
        self.instructions.push(instruction);
        self.instructions.len() as Address - 1
    }

    /// A search tries each start in turn, as `.*?` does, and after a match nothing can fail.
    fn framed(&mut self, tree: &Ast, Frame { extent, is_ascii }: Frame) -> Address {
        if extent == Extent::WholeLine {
            return self.tree(tree, Program::ACCEPT);
        }
        let anything = Kind::Class(CharSet::all()).at(tree.span);
        let word = || match is_ascii {
            true => unicode::ascii_word(),
            false => unicode::word().clone(),
        };
        let guarded = |this: &mut Self, look, next| match extent {
            Extent::WholeWords => this.lookaround(&Kind::Class(word()).at(tree.span), look, next),
            _ => next,
        };
        let next = self.repeat(&anything, Repeat::STAR, Greed::Greedy, Program::ACCEPT);
        let next = guarded(self, Look::NOT_AHEAD, next);
        let next = self.tree(tree, next);
        let next = guarded(self, Look::NOT_BEHIND, next);
        self.repeat(&anything, Repeat::STAR, Greed::Lazy, next)
    }

    fn tree(&mut self, tree: &Ast, next: Address) -> Address {
        match &tree.kind {
            Kind::Empty | Kind::Keep => next,
            Kind::Nothing => Program::FAIL,
            Kind::Symbol { .. } | Kind::Class(_) => {
                let set = self.sets.intern(&tree.symbols().unwrap_or_default());
                self.add(Instruction::Read(set, next))
            }
            Kind::Assertion(assertion) => self.add(Instruction::Assert(*assertion, next)),
            Kind::Group(inside, _) => self.tree(inside, next),
            Kind::Concat(factors) => {
                (factors.iter().rev()).fold(next, |next, factor| self.tree(factor, next))
            }
            Kind::Union(branches) => branches.iter().rev().fold(Program::FAIL, |rest, branch| {
                let first = self.tree(branch, next);
                self.add(Instruction::Fork([first, rest]))
            }),
            Kind::Repeat(operand, repeat, greed) => {
                if self.unbounded.contains(&ptr::from_ref(tree)) {
                    return self.without_maximum(operand, *repeat, *greed, next);
                }
                self.repeat(operand, *repeat, *greed, next)
            }
            Kind::Look(body, look) => self.lookaround(body, *look, next),
            Kind::Atomic(inside, _) => self.atomic_group(inside, next),
        }
    }

    /// `x{2,}` is `xx+`, and `x{1,3}` is `x(x(x)?)?`.
    fn repeat(&mut self, operand: &Ast, repeat: Repeat, greed: Greed, past: Address) -> Address {
        let (mut next, mut copies) = (past, repeat.min);
        for _ in 0..repeat.max.map_or(1, |max| max - repeat.min) {
            let fork = self.add(Instruction::Fail);
            let again = if repeat.max.is_none() { fork } else { next };
            let end = self.add(Instruction::PassEnd { again, past });
            let pass = self.tree(operand, end);
            let pass = self.add(Instruction::PassStart(pass));
            self.instructions[fork as usize] = Instruction::Fork(match greed {
                Greed::Greedy => [pass, past],
                Greed::Lazy => [past, pass],
            });
            next = fork;
            if repeat.max.is_none() && copies > 0 {
                (next, copies) = (pass, copies - 1);
            }
        }
        (0..copies).fold(next, |next, _| self.tree(operand, next))
    }

    /// The copies of `(a?){30}` may each be empty, where a loop would stop at the first. `(a?a?)*` keeps that choice.
    fn without_maximum(
        &mut self,
        operand: &Ast,
        Repeat { min, .. }: Repeat,
        greed: Greed,
        next: Address,
    ) -> Address {
        if min > 1 && *operand.lengths().start() == 0 {
            let twice = Ast::concat(vec![operand.clone(); 2]);
            return self.repeat(&twice, Repeat::STAR, greed, next);
        }
        let min = min.min(1);
        self.repeat(operand, Repeat { min, max: None }, greed, next)
    }

    /// A lookbehind must have no loop, so that its cost is bounded. That of a lookahead is a side road which fails.
    fn lookaround(&mut self, body: &Ast, look: Look, next: Address) -> Address {
        if let Some(symbols) = body.single_symbols() {
            let set = self.sets.intern(&symbols);
            return self.add(Instruction::Peek(look, set, next));
        }
        let side_road = match look.side {
            Side::Ahead => self.tree(body, Program::FAIL),
            Side::Behind => Program::FAIL,
        };
        let both = self.add(Instruction::Fork([side_road, next]));
        self.add(Instruction::Perhaps(both))
    }

    /// `a++` is `a+(?!a)`.
    fn atomic_group(&mut self, inside: &Ast, next: Address) -> Address {
        if let Kind::Repeat(operand, repeat @ Repeat { max: None, .. }, Greed::Greedy) =
            &inside.kind
            && let Some(symbols) = operand.single_symbols()
        {
            let class = Kind::Class(symbols).at(operand.span);
            let next = self.lookaround(&class, Look::NOT_AHEAD, next);
            return self.repeat(&class, *repeat, Greed::Greedy, next);
        }
        let exit = self.add(Instruction::Perhaps(next));
        let entry = self.tree(inside, exit);
        self.add(Instruction::Perhaps(entry))
    }
}
