//! The lowering: the one place where the flags of a language are applied to its rules.

use super::reduce::{flattened, trim_for_search};
use super::{Extent, Language, Lowered, Need, Operand, Patterns, RuleId, Setting};
use crate::charset::unicode;
use crate::syntax::{Ast, Entry, Kind};

impl Language {
    pub fn lower(&self, need: Need) -> Lowered {
        Lowered {
            operands: Vec::from_iter(self.operands().map(|operand| self.patterns(operand, need))),
            formula: self.formula(),
        }
    }

    /// The main expressions as one tree, as a textbook draws it.
    pub fn tree(&self) -> Ast {
        self.patterns(&self.main, Need::Shape).into_tree()
    }

    /// The main operand, with its rules numbered in the order that they were given.
    pub fn rules(&self, need: Need) -> Patterns {
        let mut patterns = self.patterns(&self.main, need);
        patterns.renumber(|rule| self.main.place_of(rule));
        patterns
    }

    /// One operand, read as this language reads its own.
    pub fn patterns(&self, operand: &Operand, need: Need) -> Patterns {
        let list = &operand.expressions;
        let ignore_case = list.dialect().ignore_case;
        let mut patterns = Patterns::new(Setting {
            need,
            extent: self.extent,
            ignore_case,
            line_end: self.line_end,
        });
        for (index, rule) in (0..list.len()).zip(0..) {
            match (need, list.entry(index)) {
                (Need::Groups | Need::Shape, _) => {
                    let mut tree = list.tree(index).into_owned();
                    if need == Need::Shape {
                        tree.strip();
                    }
                    patterns.push_tree(rule, tree);
                }
                (_, Entry::Word(word)) => patterns.push_word(rule, word),
                (Need::Matches, Entry::Tree(tree)) => patterns.push_tree(rule, tree.clone()),
                (_, Entry::Tree(tree)) => push_branches(&mut patterns, rule, tree),
            }
        }
        for (automaton, rule) in operand.automata.iter().zip(list.len() as RuleId..) {
            let mut automaton = automaton.clone();
            for set in &mut automaton.sets {
                *set = unicode::cases(set, ignore_case);
            }
            patterns.push_automaton(rule, automaton);
        }
        if self.reverse {
            patterns.mirror();
        }
        patterns
    }
}

/// So `cat|dog|c.w` is two words and a tree, as if it were a list of three.
fn push_branches(patterns: &mut Patterns, rule: RuleId, tree: &Ast) {
    let Setting {
        extent,
        ignore_case,
        ..
    } = patterns.setting;
    if let Kind::Group(inside, _) = &tree.kind {
        return push_branches(patterns, rule, inside);
    } else if let Kind::Union(branches) = &tree.kind
        && !tree.is_single_symbol()
    {
        for branch in branches {
            push_branches(patterns, rule, branch);
        }
        return;
    }
    let mut tree = flattened(tree);
    if extent == Extent::Anywhere {
        trim_for_search(&mut tree);
    }
    match (&tree.kind, tree.word(ignore_case)) {
        (_, Some(word)) => patterns.push_word(rule, &word),
        // Such as `(cat|dog).*` in a search.
        (Kind::Union(_), _) => push_branches(patterns, rule, &tree),
        _ => patterns.push_tree(rule, tree),
    }
}
