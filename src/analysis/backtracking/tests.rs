//! Each judgement, against counts of the steps that the program takes.

use fastrand::Rng;
use rustc_hash::FxHashMap;

use super::judge::Judgement;
use super::program::{Address, Frame, Instruction, Program};
use super::{Attack, Doubt, Engine, Growth};
use crate::charset::LineEnd;
use crate::limits::{Budget, Size};
use crate::pattern::Extent;
use crate::syntax::{Ast, Dialect, Neighbours, Side, Syntax, parse};
use crate::testing::{Recipe, strings_up_to};

fn tree(text: &str) -> Ast {
    parse(text, Dialect::from(Syntax::Perl)).unwrap()
}

fn engine(extent: Extent) -> Engine {
    Engine {
        frame: Frame {
            extent,
            is_ascii: false,
        },
        universe: LineEnd::Lf.universe(),
    }
}

fn judge(text: &str, extent: Extent) -> Judgement {
    engine(extent).judge(&tree(text), &Budget::default())
}

/// Runs a program the plain way. What a run costs is remembered, and counted again each time.
struct Counter<'a> {
    program: &'a Program,
    line: Vec<char>,
    known: FxHashMap<(Address, usize, u32), (f64, bool)>,
}

impl Counter<'_> {
    fn run(&mut self, address: Address, at: usize, empty: u32) -> (f64, bool) {
        if let Some(&known) = self.known.get(&(address, at, empty)) {
            return known;
        }
        let (before, after) = (self.line[..at].last().copied(), self.line.get(at).copied());
        let kind = |symbol: Option<char>| symbol.map_or(Neighbours::EDGE, Neighbours::of);
        let sets = &self.program.sets;
        let is_in =
            |set, symbol: Option<char>| symbol.is_some_and(|it| sets[set as usize].contains(it));
        let (steps, succeeds) = match self.program.get(address) {
            Instruction::Accept => (0.0, after.is_none()),
            Instruction::Read(set, next) if is_in(set, after) => self.run(next, at + 1, 0),
            Instruction::Fork([first, second]) => match self.run(first, at, empty) {
                (steps, false) => {
                    let (more, succeeds) = self.run(second, at, empty);
                    (steps + more, succeeds)
                }
                success => success,
            },
            Instruction::Assert(it, next) if it.allows_next(kind(before)).meets(kind(after)) => {
                self.run(next, at, empty)
            }
            Instruction::Peek(look, set, next)
                if is_in(
                    set,
                    if look.side == Side::Ahead {
                        after
                    } else {
                        before
                    },
                ) != look.is_negated =>
            {
                self.run(next, at, empty)
            }
            Instruction::PassStart(next) => self.run(next, at, empty + 1),
            Instruction::PassEnd { again, .. } if empty == 0 => self.run(again, at, 0),
            Instruction::PassEnd { past, .. } => self.run(past, at, empty - 1),
            Instruction::Perhaps(_) => unreachable!(),
            _ => (0.0, false),
        };
        (self.known).insert((address, at, empty), (steps + 1.0, succeeds));
        (steps + 1.0, succeeds)
    }
}

/// Doubling a line multiplies a polynomial by about the same each time, and a linear function by two.
fn measured(program: &Program, attack: &Attack) -> Growth {
    let [small, middle, large] = [24, 48, 96].map(|repeats| {
        let mut counter = Counter {
            program,
            line: attack.line(repeats).chars().collect(),
            known: FxHashMap::default(),
        };
        // From the end, so that the recursion stays shallow.
        for at in (1..=counter.line.len()).rev() {
            for instruction in &program.instructions {
                if let Instruction::Read(_, next) = *instruction {
                    counter.run(next, at, 0);
                }
            }
        }
        counter.run(program.start, 0, 0).0
    });
    if large.is_infinite() || large / middle > 8.0 * middle / small {
        Growth::Exponential
    } else if large > 2.2 * middle && large - middle > 2.5 * (middle - small) {
        Growth::Polynomial
    } else {
        Growth::Linear
    }
}

#[test]
fn an_attack_grows_as_it_says_and_no_line_grows_faster() {
    let recipe = Recipe {
        leaves: &[
            "a", "a", "a*", "a+", "b", "b?", "[ab]", "[^a]", ".", ".*", "()", "^", "$", r"\b", "-",
            "(?!a)", "(?<=b)", "a++",
        ],
        ..Recipe::PLAIN
    };
    let (mut rng, strings, mut seen) = (Rng::with_seed(1), strings_up_to("ab-", 2), [0; 3]);
    for round in 0..300 {
        let [first, second] = [(); 2].map(|()| recipe.expression(&mut rng, 1 + round % 2));
        let text = format!("({first}){}{second}", ["", "*", "+"][round % 3]);
        let extents = [Extent::WholeLine, Extent::Anywhere, Extent::WholeWords];
        let extent = rng.choice(extents).unwrap();
        let program =
            Program::new(&tree(&text), engine(extent).frame, &[], &Budget::default()).unwrap();
        let judgement = judge(&text, extent);
        assert_eq!(judgement.doubt, None, "{text}");
        seen[judgement.growth() as usize] += 1;
        if let Some(attack) = &judgement.attack {
            assert_eq!(
                measured(&program, attack),
                attack.growth,
                "{text} {extent:?} {attack:?}"
            );
        }
        for _ in 0..10 {
            let [prefix, pump, suffix] = [(); 3].map(|()| rng.choice(&strings).unwrap().clone());
            let guess = Attack {
                growth: judgement.growth(),
                prefix,
                pump,
                suffix,
            };
            assert!(
                measured(&program, &guess) <= guess.growth,
                "{text} {extent:?} {guess:?}"
            );
        }
    }
    assert!(seen.iter().all(|&count| count > 20), "{seen:?}");
}

#[test]
fn order_and_extent_decide_what_is_tried() {
    use Growth::{Exponential, Linear, Polynomial};
    for (text, whole, searched) in [
        ("(x|x)*", Exponential, Linear),
        ("(x|x)*.*", Linear, Linear),
        (".*|(x|x)*y", Linear, Linear),
        ("(x|x)*y|.*", Exponential, Exponential),
        ("(x*y|x)*", Exponential, Polynomial),
        ("(x?)*", Linear, Linear),
        ("(yx?x?)*", Exponential, Linear),
        (" +$", Linear, Polynomial),
        ("^ +$", Linear, Linear),
        ("(?<! ) +$", Linear, Linear),
        ("(x++y?)+z", Linear, Polynomial),
        ("x*x*.{0,300}", Polynomial, Linear),
    ] {
        let found = [Extent::WholeLine, Extent::Anywhere].map(|it| judge(text, it).growth());
        assert_eq!(found, [whole, searched], "{text}");
    }
}

#[test]
fn lookaround_is_a_doubt_only_where_it_matters() {
    for (text, growth, is_decided) in [
        (r"(?=.*\d)(?=.*[a-z]).{8,}", Growth::Linear, true),
        ("((?!ab).)*", Growth::Linear, true),
        ("(x+)+y(?=zz).*", Growth::Exponential, true),
        ("(?>xy|x+)+z", Growth::Linear, false),
        ("((?=.*x).)*", Growth::Linear, false),
        ("y*y*(?!ab)(x+)+", Growth::Polynomial, false),
        ("x*(?<=x+)y", Growth::Linear, false),
    ] {
        let found = judge(text, Extent::WholeLine);
        let has_doubt = matches!(found.doubt, Some(Doubt::Lookaround(_)));
        assert_eq!((found.growth(), !has_doubt), (growth, is_decided), "{text}");
    }
}

#[test]
fn a_limit_is_a_doubt() {
    let budget = Budget::new(Size(10_000));
    let found = engine(Extent::WholeLine).judge(&tree("(x{97}|x{101})*"), &budget);
    assert!(matches!(found.doubt, Some(Doubt::Limit(_))), "{found:?}");
}

#[test]
fn a_count_is_costly_only_if_a_short_line_takes_many_moves() {
    for (text, is_costly) in [
        ("(x|x){1,30}", true),
        ("(x?){30}x{30}", true),
        ("((x|x){5}){5}", true),
        (r"(\w{1,20} ?){1,20}", true),
        (r"(?=.{1,99}$)(\w{1,63}\.?){1,9}", true),
        ("(x?){30,}x{30}", true),
        ("(((x|x){3}){3}){3}", true),
        (&r"\w{0,30}".repeat(7), true),
        ("(x|x){1,8}", false),
        ("(x|x){1,30}.*", false),
        (r"(\d{1,3}\.){1,50}", false),
        ("((xy){10})*", false),
    ] {
        let found =
            engine(Extent::WholeLine).costly_line(Growth::Linear, &tree(text), &Budget::default());
        assert_eq!(found.unwrap().is_some(), is_costly, "{text}");
    }
}
