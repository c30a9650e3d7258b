//! Rewrites of a tree for stages that care what it matches, and not how it was written.

use crate::syntax::{Ast, Greed, Kind, Look, Repeat, Side};

/// A tree with the same matches in a flat form: no groups, no list directly in a list of its kind,
/// `[ab]` for `a|b`, and no `{0}` or `{1}`. An atomic group stays as it is, since what it matches hangs on the order of its ways.
pub(super) fn flattened(tree: &Ast) -> Ast {
    let tree = unwrapped(tree);
    let spliced = |parts_of: fn(&Ast) -> &[Ast]| {
        let mut parts = Vec::with_capacity(tree.children().len());
        splice(tree, parts_of, &mut parts);
        parts
    };
    match &tree.kind {
        Kind::Repeat(_, Repeat { max: Some(0), .. }, _) => Kind::Empty.at(tree.span),
        Kind::Repeat(operand, repeat, _) => {
            Kind::Repeat(Box::new(flattened(operand)), *repeat, Greed::Greedy).at(tree.span)
        }
        Kind::Keep => Kind::Empty.at(tree.span),
        Kind::Look(body, look) => Kind::Look(Box::new(flattened(body)), *look).at(tree.span),
        Kind::Concat(_) => Ast::concat(spliced(Ast::factors)),
        Kind::Union(_) => match tree.single_symbols() {
            Some(set) => Kind::Class(set).at(tree.span),
            None => Ast::union(spliced(Ast::branches)),
        },
        _ => tree.clone(),
    }
}

fn unwrapped(mut tree: &Ast) -> &Ast {
    while let Kind::Group(inside, _) | Kind::Repeat(inside, Repeat::ONCE, _) = &tree.kind {
        tree = inside;
    }
    tree
}

/// Adds the flat parts of `list`. Those of a list within it go straight to `parts`, so that they are
/// not moved again at each level.
fn splice(list: &Ast, parts_of: fn(&Ast) -> &[Ast], parts: &mut Vec<Ast>) {
    for child in list.children().iter().map(unwrapped) {
        if parts_of(child).len() > 1 && !child.is_single_symbol() {
            splice(child, parts_of, parts);
            continue;
        }
        let mut child = flattened(child);
        match parts_of(&child) {
            [_] => parts.push(child),
            [] => {}
            _ => parts.extend(child.kind.children_mut().iter_mut().map(Ast::take)),
        }
    }
}

/// Leaves a flat tree that is found in the same lines, without the repeats at its ends that a search
/// need not see through: `.{0,60}mill+` is in a line exactly when `mill` is. Lookaround that points
/// outwards is read like any other text: `(?<=a)b(?=c)` is where `abc` is.
pub(super) fn trim_for_search(tree: &mut Ast) {
    if trim(tree, Side::Behind) | trim(tree, Side::Ahead) {
        *tree = flattened(tree);
    }
}

/// Trims the end on that side. Returns whether the tree may no longer be flat.
fn trim(tree: &mut Ast, end: Side) -> bool {
    match &mut tree.kind {
        Kind::Repeat(_, Repeat { min: 0, .. }, _) => tree.kind = Kind::Empty,
        Kind::Repeat(operand, Repeat { min: 1, .. }, _) => {
            *tree = operand.take();
            trim(tree, end);
        }
        Kind::Look(
            body,
            Look {
                side,
                is_negated: false,
            },
        )
        | Kind::Atomic(body, side)
            if *side == end =>
        {
            *tree = flattened(body);
            trim(tree, end);
        }
        Kind::Repeat(_, repeat, _) => repeat.max = Some(repeat.min),
        Kind::Union(branches) => {
            for branch in branches {
                trim(branch, end);
            }
        }
        Kind::Concat(factors) => {
            // Once the outermost factor is gone, the next one is at the end.
            let mut has_changed = false;
            let vanishes = |factor: &mut Ast| {
                has_changed |= trim(factor, end);
                factor.kind == Kind::Empty
            };
            let all_vanish = match end {
                Side::Behind => factors.iter_mut().all(vanishes),
                Side::Ahead => factors.iter_mut().rev().all(vanishes),
            };
            if !all_vanish {
                return has_changed;
            }
            tree.kind = Kind::Empty;
        }
        _ => return false,
    }
    true
}
