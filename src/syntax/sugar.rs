//! Forms that stand for a small tree of others.

use super::{Assertion, Ast, Dialect, Kind, Look, Neighbours, Span};
use crate::charset::{CharSet, unicode};

fn class(set: CharSet, span: Span) -> Ast {
    Kind::Class(set).at(span)
}

fn look(look: Look, body: Ast) -> Ast {
    let span = body.span;
    Kind::Look(Box::new(body), look).at(span)
}

/// Under `(?ai)`, `k` is `[Kk]`, without the Kelvin sign. `None` for a symbol that loses no case.
#[cold]
pub(super) fn ascii_cases(symbol: char, dialect: Dialect) -> Option<Kind> {
    let single = CharSet::single(symbol);
    let cases = dialect.cases(&single);
    (cases != unicode::cases(&single, true)).then_some(Kind::Class(cases))
}

/// `\R`: any of Unicode's line breaks. A CRLF is one, and is never split.
pub(super) fn line_break(dialect: Dialect, span: Span) -> Kind {
    let breaks =
        CharSet::from_ranges([('\n', '\r'), ('\u{85}', '\u{85}'), ('\u{2028}', '\u{2029}')]);
    if !dialect.lines_hold_lf {
        return Kind::Class(breaks);
    }
    let crlf = Ast::concat(
        ['\r', '\n']
            .map(|it| class(CharSet::single(it), span))
            .into(),
    );
    let other = Ast::concat(vec![
        look(Look::NOT_AHEAD, crlf.clone()),
        class(breaks, span),
    ]);
    Kind::Union([crlf, other].into())
}

/// `^` or `$`. As in PCRE2, under `(?m)` no line starts after an LF at the very end.
pub(super) fn anchor(anchor: Assertion, dialect: Dialect, span: Span) -> Kind {
    if !dialect.is_multiline {
        return assertion(anchor, dialect, span);
    } else if !dialect.lines_hold_lf {
        return Kind::Assertion(anchor);
    }
    let lf = class(CharSet::single('\n'), span);
    let beside_lf = match anchor {
        Assertion::LineStart => Ast::concat(vec![
            look(Look::BEHIND, lf),
            look(Look::AHEAD, class(CharSet::all(), span)),
        ]),
        _ => look(Look::AHEAD, lf),
    };
    Kind::Union([Kind::Assertion(anchor).at(span), beside_lf].into())
}

/// That none of `symbols` stands on the side of a place where `anchor` wants nothing.
pub(super) fn none_beyond(anchor: Assertion, symbols: CharSet, span: Span) -> Kind {
    let look = match anchor {
        Assertion::LineStart => Look::NOT_BEHIND,
        _ => Look::NOT_AHEAD,
    };
    Kind::Look(Box::new(class(symbols, span)), look)
}

/// Under `(?a)`, `\b` is `(?<=\w)(?!\w)|(?<!\w)(?=\w)`, and the others are alike.
pub(super) fn assertion(assertion: Assertion, dialect: Dialect, span: Span) -> Kind {
    if dialect.is_for_records && !assertion.is_about_words() {
        return none_beyond(assertion, CharSet::all(), span);
    } else if !(dialect.is_ascii && assertion.is_about_words()) {
        return Kind::Assertion(assertion);
    }
    let word = class(unicode::ascii_word(), span);
    let branch = |(before, behind): (Neighbours, Look)| {
        let ahead = match assertion.allows_next(before) {
            Neighbours::NONE => return None,
            Neighbours::WORD => Look::AHEAD,
            _ => Look::NOT_AHEAD,
        };
        Some(Ast::concat(
            [behind, ahead].map(|it| look(it, word.clone())).into(),
        ))
    };
    let cases = [
        (Neighbours::WORD, Look::BEHIND),
        (Neighbours::OTHER, Look::NOT_BEHIND),
    ];
    let mut tree = Ast::union(cases.into_iter().filter_map(branch).collect());
    std::mem::replace(&mut tree.kind, Kind::Empty)
}
