//! NFC for the symbols that an expression matches. It works on tokens, since the text itself must
//! not change: composed, `\d` and a dot above would become the unknown escape `\ḋ`.

use super::token::{Opening, Token};
use super::{Kind, Span};
use crate::charset::unicode;

/// A symbol of a run, which is symbols in a row.
#[derive(Clone, Copy)]
pub(super) struct Letter {
    pub symbol: char,
    pub span: Span,
    pub is_escaped: bool,
}

/// The tokens for a run of symbols and for the token `after` it. `is_stacked` says that a repeat
/// follows that token.
pub(super) fn composed(
    run: &[Letter],
    ignore_case: bool,
    after: (Token, Span),
    is_stacked: bool,
) -> Vec<(Token, Span)> {
    let leaves = |letters: &[Letter]| {
        let mut tokens = Vec::new();
        // Nothing composes with an ASCII symbol that follows it.
        for cluster in letters.chunk_by(|_, next| !next.symbol.is_ascii()) {
            let (typed, whole) = (
                text_of(cluster),
                cluster[0].span.to(cluster[cluster.len() - 1].span),
            );
            let nfc = unicode::nfc(&typed);
            let is_unchanged = nfc == typed;
            tokens.extend(nfc.chars().enumerate().map(|(index, symbol)| {
                let span = if is_unchanged {
                    cluster[index].span
                } else {
                    whole
                };
                (
                    Token::Leaf(Kind::Symbol {
                        symbol,
                        ignore_case,
                    }),
                    span,
                )
            }));
        }
        tokens
    };
    // A repeat takes the one symbol that a letter and a typed accent make. An escaped accent repeats
    // alone: `e\u0301*` is `(é\u0301*|e)`.
    let (&(Token::Repeat { repeat, greed }, span), [letters @ .., last]) = (&after, run) else {
        return leaves(run).into_iter().chain([after]).collect();
    };
    let mut repeated = leaves(&[*last]);
    if repeated.len() > 1 {
        // NFC splits a few symbols, such as U+0958, and the repeat is of all the parts.
        repeated.insert(0, (Token::Open(Opening::Bind), span));
        repeated.push((Token::Close, span));
    }
    let mut tokens = Vec::new();
    let apart = unicode::nfc(&text_of(letters)).into_owned() + &unicode::nfc(&text_of(&[*last]));
    // A second repeat would take the whole of the group that is made below.
    if unicode::nfc(&text_of(run)) == apart || (last.is_escaped && is_stacked) {
        tokens.extend(leaves(letters).into_iter().chain(repeated));
        tokens.push(after);
    } else if !last.is_escaped {
        tokens.extend(leaves(run));
        tokens.push(after);
    } else if repeat.max == Some(0) {
        tokens.extend(leaves(letters));
    } else {
        tokens.push((Token::Open(Opening::Bind), span));
        tokens.extend(leaves(run).into_iter().chain(repeated));
        tokens.push((
            Token::Repeat {
                repeat: repeat.after_one(),
                greed,
            },
            span,
        ));
        if repeat.min == 0 {
            tokens.push((Token::Union, span));
            tokens.extend(leaves(letters));
        }
        tokens.push((Token::Close, span));
    }
    tokens
}

fn text_of(letters: &[Letter]) -> String {
    letters.iter().map(|letter| letter.symbol).collect()
}
