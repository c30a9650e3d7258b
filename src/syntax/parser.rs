//! Tokens to a tree, by recursive descent:
//!
//! ```text
//! union  = concat ('|' concat)*
//! concat = (repeat ('·' repeat)*)*
//! repeat = atom ('*' | '+' | '?' | count)*
//! atom   = leaf | opening union ')'
//! ```
//!
//! Unions and concatenations are lists, so only groups and repeats make the tree deep.

use std::mem;

use super::classes::ClassCache;
use super::lexer::Lexer;
use super::token::{Opening, Token};
use super::trap::{Trap, Traps};
use super::{Ast, Dialect, ErrorKind, Greed, Kind, Measure, Side, Span, Syntax, SyntaxError};
use crate::limits::{DEFAULT_MEMORY, MAX_EXPANSION, MAX_NESTING, Size};

/// What the parser saw that the tree does not keep.
#[derive(Clone, Debug, Default)]
pub(crate) struct Notes {
    pub traps: Traps,
    pub spells_non_ascii: bool,
    pub measure: Measure,
    pub tree_bytes: usize,
}

/// Parses one expression under the default limit on memory.
pub(crate) fn parse(text: &str, dialect: Dialect) -> Result<Ast, SyntaxError> {
    parse_with(text, dialect, &mut ClassCache::default(), DEFAULT_MEMORY).map(|(tree, _)| tree)
}

pub(super) fn parse_with(
    text: &str,
    dialect: Dialect,
    classes: &mut ClassCache,
    memory: Size,
) -> Result<(Ast, Notes), SyntaxError> {
    let mut lexer = Lexer::new(text, dialect, classes);
    let (token, span) = lexer.next()?;
    let mut parser = Parser {
        text,
        lexer,
        token,
        span,
        dialect,
        depth: 0,
        is_in_lookaround: false,
        tree_bytes: 0,
        memory,
    };
    let (tree, measure) = parser.union()?;
    if let Token::Close = parser.token {
        let kind = match dialect.syntax {
            Syntax::Basic => ErrorKind::UnmatchedBasicParenthesis,
            _ => ErrorKind::UnmatchedParenthesis,
        };
        return Err(kind.at(parser.span));
    }
    let notes = Notes {
        spells_non_ascii: parser.lexer.spells_non_ascii,
        traps: parser.lexer.traps,
        measure,
        tree_bytes: parser.tree_bytes,
    };
    Ok((tree, notes))
}

struct Parser<'a> {
    text: &'a str,
    lexer: Lexer<'a>,
    token: Token,
    span: Span,
    dialect: Dialect,
    depth: usize,
    is_in_lookaround: bool,
    tree_bytes: usize,
    memory: Size,
}

type Parsed = Result<(Ast, Measure), SyntaxError>;

impl Parser<'_> {
    fn advance(&mut self) -> Result<(Token, Span), SyntaxError> {
        self.tree_bytes += size_of::<Ast>();
        // Lists of nodes grow by doubling.
        let held = 2 * self.tree_bytes + self.lexer.classes.bytes;
        self.memory
            .hold(held, "the expression")
            .map_err(|limit| ErrorKind::Limit(limit).at(self.span))?;
        let (token, span) = self.lexer.next()?;
        Ok((
            mem::replace(&mut self.token, token),
            mem::replace(&mut self.span, span),
        ))
    }

    fn union(&mut self) -> Parsed {
        let (first, mut measure) = self.concat()?;
        if !matches!(self.token, Token::Union) {
            return Ok((first, measure));
        }
        let mut branches = vec![first];
        while let Token::Union = self.token {
            self.advance()?;
            let (branch, branch_measure) = self.concat()?;
            branches.push(branch);
            measure.add(branch_measure);
        }
        let measure = measure.branched(branches.len());
        Ok((Ast::union(branches), measure))
    }

    fn concat(&mut self) -> Parsed {
        let (mut factors, mut measure) = (Vec::new(), Measure::default());
        loop {
            match self.token {
                Token::Union | Token::Close | Token::End => break,
                Token::Flags => drop(self.advance()?),
                Token::Then => {
                    let (_, span) = self.advance()?;
                    if factors.is_empty() || !matches!(self.token, Token::Leaf(_) | Token::Open(_))
                    {
                        return Err(ErrorKind::MissingOperandAmongSigns.at(span));
                    }
                }
                _ => {
                    let (factor, factor_measure) = self.repeat()?;
                    factors.push(factor);
                    measure.add(factor_measure);
                }
            }
        }
        match factors.len() {
            0 => self.missing_operand(),
            1 => Ok((factors.remove(0), measure)),
            _ => Ok((Ast::concat(factors), measure.wrapped())),
        }
    }

    fn repeat(&mut self) -> Parsed {
        let lacks_operand = matches!(self.token, Token::Repeat { .. });
        let first_span = self.span;
        let (mut tree, mut measure) = self.atom()?;
        while let Token::Repeat { repeat, greed } = self.token {
            let (_, span) = self.advance()?;
            let repeat = if measure.has_symbols {
                repeat
            } else {
                repeat.at_most_once()
            };
            measure = measure.repeated(repeat);
            let is_possessive = matches!(self.token, Token::Possessive);
            measure.repeat_depth += usize::from(is_possessive);
            if measure.repeat_depth > MAX_NESTING {
                return Err(ErrorKind::TooDeep("repeats").at(span));
            } else if measure.expanded > MAX_EXPANSION {
                return Err(ErrorKind::ExpansionTooLarge.at(span));
            }
            let greed = if is_possessive { Greed::Greedy } else { greed };
            tree = Kind::Repeat(Box::new(tree), repeat, greed).at(first_span.to(span));
            if is_possessive {
                let span = first_span.to(self.advance()?.1);
                tree = Kind::Atomic(Box::new(tree), Side::Ahead).at(span);
                measure = measure.made_atomic();
            }
        }
        if lacks_operand
            && matches!(
                self.token,
                Token::Leaf(Kind::Symbol { .. } | Kind::Class(_))
            )
        {
            self.lexer.traps.note(Trap::GlobStar, first_span);
        }
        Ok((tree, measure))
    }

    fn atom(&mut self) -> Parsed {
        if let Token::Repeat { .. } = self.token {
            return match self.text[self.span.range()].chars().next() {
                Some(operator @ ('+' | '?' | '{')) => {
                    Err(ErrorKind::NothingToRepeat(operator).at(self.span))
                }
                _ => self.missing_operand(),
            };
        }
        match self.advance()? {
            (Token::Leaf(Kind::Keep), span) if self.is_in_lookaround => {
                Err(ErrorKind::KeepInLookaround.at(span))
            }
            (Token::Leaf(kind @ (Kind::Union(_) | Kind::Concat(_) | Kind::Look(..))), span) => {
                let tree = kind.at(span);
                self.tree_bytes += tree.nodes().count() * size_of::<Ast>();
                let measure = Measure::of(&tree);
                Ok((tree, measure))
            }
            (
                Token::Leaf(Kind::Symbol {
                    symbol,
                    ignore_case,
                }),
                span,
            ) if !self.dialect.admits(symbol, ignore_case) => {
                Err(ErrorKind::NotInAlphabet(symbol).at(span))
            }
            (Token::Leaf(mut kind), span) => {
                if let (Kind::Class(set), Some(alphabet)) = (&mut kind, self.dialect.alphabet) {
                    *set = set.intersection(alphabet);
                }
                let measure = Measure::of_leaf(&kind);
                Ok((kind.at(span), measure))
            }
            (Token::Open(opening), open) => self.group(opening, open),
            _ => unreachable!("`concat` takes every other token"),
        }
    }

    fn group(&mut self, opening: Opening, open: Span) -> Parsed {
        self.depth += 1;
        if self.depth > MAX_NESTING {
            return Err(ErrorKind::TooDeep("groups").at(open));
        }
        let was_in_lookaround = self.is_in_lookaround;
        self.is_in_lookaround |= matches!(opening, Opening::Look(_));
        let (inside, measure) = if let Token::Close | Token::End = self.token {
            self.empty()
        } else {
            self.union()?
        };
        (self.depth, self.is_in_lookaround) = (self.depth - 1, was_in_lookaround);
        let (Token::Close, close) = self.advance()? else {
            let mark = match self.text.as_bytes()[open.start as usize] {
                b'\\' => r"\(",
                b'[' => "[",
                b'{' => "{",
                _ => "(",
            };
            let end = open.start + mark.len() as u32;
            return Err(ErrorKind::Unclosed(mark).at(Span { end, ..open }));
        };
        let (kind, measure) = match opening {
            Opening::Bind => return Ok((inside, measure)),
            Opening::Capture(mut group) => {
                group.is_in_lookaround = self.is_in_lookaround;
                (Kind::Group(Box::new(inside), group), measure.wrapped())
            }
            Opening::Atomic => (
                Kind::Atomic(Box::new(inside), Side::Ahead),
                measure.made_atomic(),
            ),
            Opening::Look(look) if look.side == Side::Behind && is_ambiguous_behind(&inside) => {
                return Err(ErrorKind::AtomicInLookbehind.at(open));
            }
            Opening::Look(look) => (Kind::Look(Box::new(inside), look), measure.looked_at()),
        };
        Ok((kind.at(open.to(close)), measure))
    }

    fn missing_operand(&self) -> Parsed {
        match (self.dialect.syntax, self.dialect.alphabet) {
            (Syntax::Textbook, None) => Err(ErrorKind::MissingOperand.at(self.span)),
            (Syntax::Textbook, Some(_)) => Err(ErrorKind::MissingOperandAmongSigns.at(self.span)),
            _ => Ok(self.empty()),
        }
    }

    fn empty(&self) -> (Ast, Measure) {
        let here = Span {
            end: self.span.start,
            ..self.span
        };
        (Kind::Empty.at(here), Measure::of_leaf(&Kind::Empty))
    }
}

/// Some engines read a lookbehind forwards and some backwards. In `(?<=a++)` that matters.
fn is_ambiguous_behind(body: &Ast) -> bool {
    fn has_atomic_group(tree: &Ast) -> bool {
        match tree.kind {
            Kind::Atomic(..) => true,
            Kind::Look(..) => false,
            _ => tree.children().iter().any(has_atomic_group),
        }
    }
    body.branches().iter().any(|branch| {
        let (shortest, longest) = branch.lengths().into_inner();
        shortest < longest && has_atomic_group(branch)
    })
}
