//! Tokens to a tree, by recursive descent:
//!
//! ```text
//! union  = concat ('|' concat)*
//! concat = repeat*
//! repeat = atom ('*' | '+' | '?' | count)*
//! atom   = leaf | '(' union ')'
//! ```
//!
//! Unions and concatenations are lists, so only groups and repeats make the tree deep.

use std::mem;

use super::escape::ClassCache;
use super::lexer::{Lexer, Token};
use super::{Ast, Dialect, ErrorKind, Kind, Repeat, Span, Syntax, SyntaxError};
use crate::limits::{DEFAULT_MEMORY, MAX_EXPANSION, MAX_NESTING, Size};

/// What the parser saw that the tree does not keep.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Notes {
    /// A `*` without an operand before a symbol, as in the glob `*.log`.
    pub glob_star: Option<Span>,
    pub lazy_repeat: Option<Span>,
    pub spells_non_ascii: bool,
    /// The states of the Thompson NFA, less its entry.
    pub states: u64,
    /// Those of them that counts expand to.
    pub expanded: u64,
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
        syntax: dialect.syntax,
        depth: 0,
        notes: Notes::default(),
        memory,
    };
    let (tree, shape) = parser.union()?;
    if let Token::Close = parser.token {
        return Err(ErrorKind::UnmatchedParenthesis.at(parser.span));
    }
    let spells_non_ascii = parser.lexer.spells_non_ascii;
    Ok((
        tree,
        Notes {
            spells_non_ascii,
            states: shape.states,
            expanded: shape.expanded,
            ..parser.notes
        },
    ))
}

/// The size of a subtree, known before anything is expanded.
#[derive(Clone, Copy, Default)]
struct Shape {
    states: u64,
    expanded: u64,
    repeat_depth: usize,
    has_symbols: bool,
}

impl Shape {
    const EMPTY: Self = Self {
        states: 1,
        expanded: 0,
        repeat_depth: 0,
        has_symbols: false,
    };

    fn add(&mut self, other: Shape) {
        self.states += other.states;
        self.expanded += other.expanded;
        self.repeat_depth = self.repeat_depth.max(other.repeat_depth);
        self.has_symbols |= other.has_symbols;
    }

    fn repeated(self, repeat: Repeat) -> Self {
        let copies = u64::from(repeat.copies());
        let loops_and_options = u64::from(repeat.max.map_or(1, |max| max - repeat.min));
        let states = (copies * self.states + 2 * loops_and_options).max(1);
        let expanded = if copies > 1 {
            states
        } else {
            copies * self.expanded
        };
        Self {
            states,
            expanded,
            repeat_depth: self.repeat_depth + 1,
            has_symbols: self.has_symbols && copies > 0,
        }
    }
}

struct Parser<'a> {
    text: &'a str,
    lexer: Lexer<'a>,
    token: Token,
    span: Span,
    syntax: Syntax,
    depth: usize,
    notes: Notes,
    memory: Size,
}

type Parsed = Result<(Ast, Shape), SyntaxError>;

impl Parser<'_> {
    fn advance(&mut self) -> Result<(Token, Span), SyntaxError> {
        self.notes.tree_bytes += size_of::<Ast>();
        // Lists of nodes grow by doubling.
        let held = 2 * self.notes.tree_bytes + self.lexer.classes.bytes;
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
        let (first, mut shape) = self.concat()?;
        if !matches!(self.token, Token::Union) {
            return Ok((first, shape));
        }
        let mut branches = vec![first];
        while let Token::Union = self.token {
            self.advance()?;
            let (branch, branch_shape) = self.concat()?;
            branches.push(branch);
            shape.add(branch_shape);
        }
        shape.states += branches.len() as u64 + 1;
        Ok((list(branches, Kind::Union), shape))
    }

    fn concat(&mut self) -> Parsed {
        let (mut factors, mut shape) = (Vec::new(), Shape::default());
        loop {
            match self.token {
                Token::Union | Token::Close | Token::End => break,
                Token::Flags => drop(self.advance()?),
                _ => {
                    let (factor, factor_shape) = self.repeat()?;
                    factors.push(factor);
                    shape.add(factor_shape);
                }
            }
        }
        match factors.len() {
            0 => self.missing_operand(),
            1 => Ok((factors.remove(0), shape)),
            _ => Ok((list(factors, Kind::Concat), shape)),
        }
    }

    fn repeat(&mut self) -> Parsed {
        let lacks_operand = matches!(self.token, Token::Repeat { .. });
        let first_span = self.span;
        let (mut tree, mut shape) = self.atom()?;
        while let Token::Repeat { repeat, lazy } = self.token {
            let (_, span) = self.advance()?;
            if lazy {
                self.notes.lazy_repeat.get_or_insert(span);
            }
            let repeat = if shape.has_symbols {
                repeat
            } else {
                repeat.at_most_once()
            };
            shape = shape.repeated(repeat);
            if shape.repeat_depth > MAX_NESTING {
                return Err(ErrorKind::TooDeep("repeats").at(span));
            } else if shape.expanded > MAX_EXPANSION {
                return Err(ErrorKind::ExpansionTooLarge.at(span));
            }
            tree = Ast {
                kind: Kind::Repeat(Box::new(tree), repeat),
                span: Span {
                    start: first_span.start,
                    end: span.end,
                },
            };
        }
        if lacks_operand
            && matches!(
                self.token,
                Token::Leaf(Kind::Symbol { .. } | Kind::Class(_))
            )
        {
            self.notes.glob_star.get_or_insert(first_span);
        }
        Ok((tree, shape))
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
            (Token::Leaf(kind), span) => {
                let has_symbols = matches!(kind, Kind::Symbol { .. } | Kind::Class(_));
                Ok((
                    Ast { kind, span },
                    Shape {
                        has_symbols,
                        ..Shape::EMPTY
                    },
                ))
            }
            (_, open) => self.group(open),
        }
    }

    fn group(&mut self, open: Span) -> Parsed {
        self.depth += 1;
        if self.depth > MAX_NESTING {
            return Err(ErrorKind::TooDeep("groups").at(open));
        }
        let inside = if let Token::Close | Token::End = self.token {
            self.empty()
        } else {
            self.union()?
        };
        self.depth -= 1;
        match self.advance()? {
            (Token::Close, _) => Ok(inside),
            _ => Err(ErrorKind::Unclosed("(").at(Span {
                end: open.start + 1,
                ..open
            })),
        }
    }

    fn missing_operand(&self) -> Parsed {
        if self.syntax == Syntax::Textbook {
            Err(ErrorKind::MissingOperand.at(self.span))
        } else {
            Ok(self.empty())
        }
    }

    fn empty(&self) -> (Ast, Shape) {
        (
            Ast {
                kind: Kind::Empty,
                span: Span {
                    end: self.span.start,
                    ..self.span
                },
            },
            Shape::EMPTY,
        )
    }
}

fn list(items: Vec<Ast>, kind: fn(Box<[Ast]>) -> Kind) -> Ast {
    let span = Span {
        start: items[0].span.start,
        end: items[items.len() - 1].span.end,
    };
    Ast {
        kind: kind(items.into()),
        span,
    }
}
