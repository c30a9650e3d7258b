//! Common prefixes factored out of unions: `GET /a.*|GET /b.*|PUT` becomes `GET /(a.*|b.*)|PUT`.
//! A thousand rules that start alike then start in one state of the NFA, not in a thousand.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::syntax::{Ast, Kind};

/// The union of `trees`, which are flat. Each prefix nests the rest of its branches in a new union,
/// and `spare_depth` bounds how often that happens on the way to one leaf.
pub(crate) fn factored<'a>(trees: impl Iterator<Item = &'a Ast>, spare_depth: usize) -> Ast {
    union(trees.map(Ast::factors), spare_depth)
}

fn union<'a>(branches: impl Iterator<Item = &'a [Ast]>, spare_depth: usize) -> Ast {
    let mut families: Vec<Vec<&[Ast]>> = Vec::new();
    // Large factors may differ beyond what is hashed. Comparing with the last family of a hash alone
    // can miss a chance to factor, but never takes quadratic time.
    let mut last_by_hash: FxHashMap<u64, usize> = FxHashMap::default();
    for branch in branches {
        let fresh = families.len();
        let last = last_by_hash
            .entry(FxBuildHasher.hash_one(branch.first()))
            .or_insert(fresh);
        let is_kin = |family: &Vec<&[Ast]>| family[0].first() == branch.first();
        if spare_depth == 0 || !families.get(*last).is_some_and(is_kin) {
            *last = fresh;
            families.push(Vec::new());
        }
        families[*last].push(branch);
    }
    Ast::union(Vec::from_iter(
        families.iter().map(|family| branch(family, spare_depth)),
    ))
}

/// One branch for a family of them that have the same first factor.
fn branch(family: &[&[Ast]], spare_depth: usize) -> Ast {
    let (first, others) = (family[0], &family[1..]);
    let is_shared = |&at: &usize| others.iter().all(|other| other.get(at) == Some(&first[at]));
    let shared = (0..first.len()).take_while(is_shared).count();
    let mut factors = Vec::from_iter(
        first[..shared]
            .iter()
            .map(|factor| within(factor, spare_depth)),
    );
    if family.iter().any(|branch| branch.len() > shared) {
        let rests = Vec::from_iter(family.iter().map(|branch| &branch[shared..]));
        factors.push(union(rests.into_iter(), spare_depth - 1));
    }
    Ast::concat(factors)
}

fn within(tree: &Ast, spare_depth: usize) -> Ast {
    match &tree.kind {
        Kind::Repeat(operand, repeat, greed) => {
            Kind::Repeat(Box::new(within(operand, spare_depth)), *repeat, *greed).at(tree.span)
        }
        Kind::Concat(_) | Kind::Union(_) => factored(tree.branches().iter(), spare_depth),
        _ => tree.clone(),
    }
}
