//! Patterns to a program for the bit streams, in which each symbol is one byte.

use std::borrow::Cow;
use std::char::REPLACEMENT_CHARACTER;

use rustc_hash::FxHashMap;

use crate::charset::{CharSet, LineEnd, unicode};
use crate::kernels::{
    FIRST_FREE, INSIDE, LINE_STARTS, LONGEST_LEAP, Operation, PLACES, Phrase, Register, Step,
};
use crate::pattern::{Extent, Lowered, Patterns, factored};
use crate::syntax::{Assertion, Ast, Kind, Repeat};
use crate::tuning::Tuning;

/// A program whose classes are still sets of symbols.
#[derive(Debug)]
pub(super) struct Translation {
    pub steps: Vec<Step>,
    pub on_demand: Vec<Option<Step>>,
    pub sets: Vec<CharSet>,
    pub result: Register,
    /// Whether it does right by a symbol of several bytes as well. So it does if it only ever passes
    /// over runs of them, as `"[^"]*"` does.
    pub reads_utf8: bool,
    /// Whether it must know the CR of a CRLF from a symbol. A search for other symbols need not.
    pub minds_crs: bool,
}

/// `None` if there is an automaton or lookaround among the patterns, or the program would be too long.
pub(super) fn translate(lowered: &Lowered, tuning: &Tuning) -> Option<Translation> {
    let mut compiler = Compiler {
        tuning,
        line_end: lowered.operands[0].setting.line_end,
        preamble: Vec::new(),
        known: FxHashMap::default(),
        sets: Vec::new(),
        steps: Vec::new(),
        on_demand: vec![None; FIRST_FREE],
        idle: Vec::new(),
        reads_utf8: true,
        minds_crs: false,
    };
    let (result, other) = (compiler.register(), compiler.register());
    // Those that must match come first, and there is one.
    for (index, (operand, must_match)) in lowered.formula.conjunction.conditions().enumerate() {
        compiler.operand(
            &lowered.operands[operand],
            if index == 0 { result } else { other },
        )?;
        if index > 0 {
            let operation = if must_match {
                Operation::And
            } else {
                Operation::AndNot
            };
            compiler.step(operation, result, other, result)?;
        }
    }
    let mut steps = compiler.preamble;
    let moved_by = steps.len();
    for mut step in compiler.steps {
        if let Operation::Again(start) = &mut step.operation {
            *start += moved_by;
        }
        steps.push(step);
    }
    Some(Translation {
        steps,
        sets: compiler.sets,
        on_demand: compiler.on_demand,
        result,
        reads_utf8: compiler.reads_utf8,
        minds_crs: compiler.minds_crs,
    })
}

struct Compiler<'a> {
    tuning: &'a Tuning,
    line_end: LineEnd,
    /// Steps that depend on no marker but have a carry, or use one that has. So they are taken for every
    /// tile, and before any loop.
    preamble: Vec<Step>,
    known: FxHashMap<(Operation, Register, Register), Register>,
    sets: Vec<CharSet>,
    steps: Vec<Step>,
    on_demand: Vec<Option<Step>>,
    /// Registers whose markers are no longer needed.
    idle: Vec<Register>,
    reads_utf8: bool,
    minds_crs: bool,
}

/// Markers. Each method moves those in `from` over a part of a pattern, and leaves them in `to`, which
/// may be the same register.
impl Compiler<'_> {
    fn operand(&mut self, patterns: &Patterns, to: Register) -> Option<()> {
        let trees: Vec<Ast> = patterns
            .iter()
            .map(|pattern| pattern.to_tree().map(Cow::into_owned))
            .collect::<Option<_>>()?;
        let tree = factored(trees.iter(), self.tuning.max_factored_depth);
        self.minds_crs |= patterns.setting.extent == Extent::WholeLine;
        match patterns.setting.extent {
            Extent::WholeLine => return self.read(&tree, LINE_STARTS, to),
            Extent::Anywhere => self.read(&tree, PLACES, to)?,
            Extent::WholeWords => {
                self.assert(Assertion::NoWordBefore, PLACES, to)?;
                self.read(&tree, to, to)?;
                self.assert(Assertion::NoWordAfter, to, to)?;
            }
        }
        self.step(Operation::Star, to, INSIDE, to)
    }

    fn read(&mut self, tree: &Ast, from: Register, to: Register) -> Option<()> {
        match &tree.kind {
            Kind::Empty | Kind::Keep => self.copy(from, to),
            Kind::Look(..) | Kind::Atomic(..) => None,
            Kind::Nothing => self.step(Operation::AndNot, from, from, to),
            Kind::Symbol { .. } | Kind::Class(_) => {
                self.count(&tree.symbols()?, Repeat::ONCE, from, to)
            }
            Kind::Assertion(assertion) => self.assert(*assertion, from, to),
            Kind::Concat(_) | Kind::Group(..) => self.read_all(tree.children(), from, to),
            Kind::Union(branches) => {
                let (any, one) = (self.register(), self.register());
                self.read(&branches[0], from, any)?;
                for (index, branch) in branches.iter().enumerate().skip(1) {
                    self.read(branch, from, one)?;
                    let is_last = index + 1 == branches.len();
                    self.step(Operation::Or, any, one, if is_last { to } else { any })?;
                }
                self.idle.extend([one, any]);
                Some(())
            }
            Kind::Repeat(operand, repeat, _) => match operand.symbols() {
                Some(set) => self.count(&set, *repeat, from, to),
                None => self.repeat(operand, *repeat, from, to),
            },
        }
    }

    /// There must be a factor.
    fn read_all(&mut self, mut factors: &[Ast], mut from: Register, to: Register) -> Option<()> {
        while let [first, ..] = factors {
            let bytes = factors.iter().take(Phrase::LONGEST);
            let bytes = Vec::from_iter(bytes.map_while(|it| self.plain_byte(&it.symbols()?)));
            if bytes.is_empty() {
                self.read(first, from, to)?;
            } else {
                let starts = self.phrase(&bytes);
                self.step(Operation::Advance(bytes.len() as u32), from, starts, to)?;
            }
            (factors, from) = (&factors[bytes.len().max(1)..], to);
        }
        Some(())
    }

    /// A repeat of one symbol, in leaps over runs of it whose lengths are powers of two.
    fn count(
        &mut self,
        set: &CharSet,
        repeat: Repeat,
        mut from: Register,
        to: Register,
    ) -> Option<()> {
        let class = self.class(set, repeat == Repeat::STAR);
        let mut left = repeat.min;
        while left > 0 {
            left -= self.leap(class, left, from, to)?;
            from = to;
        }
        let Some(max) = repeat.max else {
            return self.step(Operation::Star, from, class, to);
        };
        // With the markers for 0 to 3 more symbols, a leap over 4 gives those for 4 to 7.
        let (further, optional, mut reach) = (self.register(), max - repeat.min, 0);
        while reach < optional {
            reach += self.leap(class, (reach + 1).min(optional - reach), from, further)?;
            self.step(Operation::Or, from, further, to)?;
            from = to;
        }
        self.idle.push(further);
        if from != to {
            self.copy(from, to)?;
        }
        Some(())
    }

    /// Over as many members of `class` as one step can, and at most `limit`. Returns how many.
    fn leap(&mut self, class: Register, limit: u32, from: Register, to: Register) -> Option<u32> {
        // For a few, finding the runs would take more steps than it saves.
        if limit < 4 {
            return self
                .step(Operation::Advance(1), from, class, to)
                .map(|()| 1);
        }
        let length = 1 << limit.min(LONGEST_LEAP).ilog2();
        let mut after_run = self.fixed(Operation::Advance(1), class, class);
        for half in (0..u32::ilog2(length)).map(|power| 1 << power) {
            after_run = self.fixed(Operation::Leap(half), after_run, after_run);
        }
        self.step(Operation::Leap(length), from, after_run, to)
            .map(|()| length)
    }

    fn repeat(
        &mut self,
        operand: &Ast,
        repeat: Repeat,
        from: Register,
        to: Register,
    ) -> Option<()> {
        self.copy(from, to)?;
        for _ in 0..repeat.min {
            self.read(operand, to, to)?;
        }
        let further = self.register();
        match repeat.max {
            Some(max) => {
                for _ in repeat.min..max {
                    self.read(operand, to, further)?;
                    self.step(Operation::Or, to, further, to)?;
                }
            }
            None => {
                self.copy(to, further)?;
                let start = self.steps.len();
                self.read(operand, further, further)?;
                self.step(Operation::Again(start), further, to, to)?;
            }
        }
        self.idle.push(further);
        Some(())
    }

    fn assert(&mut self, assertion: Assertion, from: Register, to: Register) -> Option<()> {
        use Operation::{Advance, And, AndNot, Xor};
        self.minds_crs |= assertion != Assertion::LineStart;
        match assertion {
            Assertion::LineStart => return self.step(And, from, LINE_STARTS, to),
            Assertion::LineEnd => return self.step(AndNot, from, INSIDE, to),
            _ => {}
        }
        let word = self.class(unicode::word(), false);
        let after_word = self.fixed(Advance(1), word, word);
        let (operation, stream) = match assertion {
            Assertion::WordBoundary => (And, self.fixed(Xor, word, after_word)),
            Assertion::NotWordBoundary => (AndNot, self.fixed(Xor, word, after_word)),
            Assertion::WordStart => (And, self.fixed(AndNot, word, after_word)),
            Assertion::WordEnd => (And, self.fixed(AndNot, after_word, word)),
            Assertion::NoWordBefore => (AndNot, after_word),
            Assertion::NoWordAfter => (AndNot, word),
            Assertion::LineStart | Assertion::LineEnd => unreachable!("they are done above"),
        };
        self.step(operation, from, stream, to)
    }

    fn copy(&mut self, from: Register, to: Register) -> Option<()> {
        self.step(Operation::Or, from, from, to)
    }

    fn step(&mut self, operation: Operation, a: Register, b: Register, to: Register) -> Option<()> {
        self.steps.push(Step {
            operation,
            a,
            b,
            to,
        });
        (self.steps.len() + self.known.len() <= self.tuning.max_bit_steps).then_some(())
    }

    fn register(&mut self) -> Register {
        self.idle.pop().unwrap_or_else(|| self.fresh_register())
    }

    fn fresh_register(&mut self) -> Register {
        self.on_demand.push(None);
        self.on_demand.len() - 1
    }
}

/// The streams that depend on no marker.
impl Compiler<'_> {
    fn class(&mut self, set: &CharSet, is_starred: bool) -> Register {
        self.minds_crs |= set.contains('\r');
        // Such a set was written as what it lacks, which is then the simpler test.
        if set.contains(REPLACEMENT_CHARACTER) {
            self.reads_utf8 &= is_starred;
            let lacking = self.line_end.universe().symbols().difference(set);
            if lacking.is_empty() {
                return INSIDE;
            }
            let lacking = self.members(lacking);
            return self.fixed(Operation::AndNot, INSIDE, lacking);
        }
        let members = self.members(set.clone());
        if set.contains('\r') || set.contains(self.line_end.symbol()) {
            self.fixed(Operation::And, INSIDE, members)
        } else {
            members
        }
    }

    /// The only member of `set`, if that is ASCII and can be no part of a line's end.
    fn plain_byte(&self, set: &CharSet) -> Option<u8> {
        let is_plain = |it: &char| it.is_ascii() && !['\r', self.line_end.symbol()].contains(it);
        set.only().filter(is_plain).map(|symbol| symbol as u8)
    }

    fn phrase(&mut self, bytes: &[u8]) -> Register {
        self.fixed(Operation::Phrase(Phrase::of(bytes)), INSIDE, INSIDE)
    }

    fn members(&mut self, set: CharSet) -> Register {
        if let Some(byte) = self.plain_byte(&set) {
            return self.phrase(&[byte]);
        }
        self.reads_utf8 &= set.ranges().last().is_none_or(|range| range.1.is_ascii());
        let number = self
            .sets
            .iter()
            .position(|known| *known == set)
            .unwrap_or_else(|| {
                self.sets.push(set);
                self.sets.len() - 1
            });
        self.fixed(Operation::Class(number), INSIDE, INSIDE)
    }

    fn fixed(&mut self, operation: Operation, a: Register, b: Register) -> Register {
        if let Some(&known) = self.known.get(&(operation, a, b)) {
            return known;
        }
        let to = self.fresh_register();
        let step = Step {
            operation,
            a,
            b,
            to,
        };
        if a == INSIDE && operation != Operation::Advance(1) {
            self.on_demand[to] = Some(step);
        } else {
            self.preamble.push(step);
        }
        self.known.insert((operation, a, b), to);
        to
    }
}
