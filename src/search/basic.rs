//! A language as it would be under `-G`.

use std::sync::Arc;

use crate::Syntax;
use crate::limits::Size;
use crate::pattern::{Language, Operand};
use crate::syntax::{Ast, Dialect, Entry, ExpressionList, Kind, Trap};

/// `None` if an expression is no likely basic one, or all mean what they did.
pub(super) fn read_as_basic(language: &Language, memory: Size) -> Option<Language> {
    let read = |operand: &Arc<Operand>| read_operand(operand, memory);
    let read_each = |operands: &[Arc<Operand>]| operands.iter().map(read).collect::<Option<_>>();
    let basic = Language {
        main: read(&language.main)?,
        required: read_each(&language.required)?,
        excluded: read_each(&language.excluded)?,
        ..*language
    };
    let is_same = (language.operands().zip(basic.operands())).all(|(a, b)| Arc::ptr_eq(a, b));
    (!is_same).then_some(basic)
}

/// The operand itself, if its trees stay the same.
fn read_operand(operand: &Arc<Operand>, memory: Size) -> Option<Arc<Operand>> {
    let list = &operand.expressions;
    let is_special = |symbol| list.dialect().syntax.is_special(symbol);
    // A long list of plain words is not worth a copy.
    if !list.texts().any(|text| text.contains(is_special)) {
        return Some(operand.clone());
    }
    let mut basic = ExpressionList::new(Dialect {
        syntax: Syntax::Basic,
        ..list.dialect()
    });
    for (index, text) in list.texts().enumerate() {
        let notes = basic.push(text, &list.origin(index), memory).ok()?;
        // Whoever writes `\t` or `[^\d]` does not mean the letters.
        let loses_escapes = (notes.traps.in_order().iter()).any(|it| it.0 == Trap::StrayBackslash)
            || !classes(list.entry(index)).eq(classes(basic.entry(index)));
        if loses_escapes {
            return None;
        }
    }
    let is_same = |pair| match pair {
        (Entry::Word(a), Entry::Word(b)) => a == b,
        (Entry::Tree(a), Entry::Tree(b)) => a == b,
        _ => false,
    };
    if list.entries().zip(basic.entries()).all(is_same) {
        return Some(operand.clone());
    }
    Some(Arc::new(Operand {
        expressions: basic,
        automata: operand.automata.clone(),
        loaded: operand.loaded.clone(),
    }))
}

fn classes(entry: Entry<'_>) -> impl Iterator<Item = &Kind> {
    let tree = match entry {
        Entry::Tree(tree) => Some(tree),
        Entry::Word(_) => None,
    };
    let kinds = tree.into_iter().flat_map(Ast::nodes).map(|node| &node.kind);
    kinds.filter(|kind| matches!(kind, Kind::Class(_)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::limits::DEFAULT_MEMORY;
    use crate::testing::language_of;

    #[test]
    fn only_a_reading_that_parses_and_differs_is_offered() {
        for (expressions, differs) in [
            (&["word"][..], false),
            (&[r"a\.b", "^[a-z]*x.$"], false),
            (&["word", "f(x)"], true),
            (&[r"cat\|dog"], true),
            (&["f(x)", r"\(a"], false),
            (&[r"\t"], false),
            (&[r"[^\w\s]+"], false),
            (&[r"\w\+[0-9]"], true),
        ] {
            let basic = read_as_basic(&language_of(expressions), DEFAULT_MEMORY);
            assert_eq!(basic.is_some(), differs, "{expressions:?}");
        }
    }
}
