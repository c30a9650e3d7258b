//! Text to tokens. The syntaxes differ only here: each has its own special characters, and
//! all share one grammar.

use std::collections::VecDeque;

use super::classes::ClassCache;
use super::compose::{Letter, composed};
use super::cursor::Cursor;
use super::escape::{self, Escape};
use super::signs::{self, Sign};
use super::token::{Opening, Token};
use super::trap::{Trap, Traps};
use super::{
    Assertion, Dialect, ErrorKind, Greed, Kind, Repeat, Span, Syntax, SyntaxError, bracket, count,
    opening, sugar,
};
use crate::charset::CharSet;

/// Opens a comment, which the next `)` closes.
pub(super) const COMMENT: &str = "(?#";

/// What follows `\b` in ripgrep, Perl and Java to name a kind of boundary.
const BOUNDARY_NAMES: [&str; 9] = [
    "{start}",
    "{end}",
    "{start-half}",
    "{end-half}",
    "{wb}",
    "{sb}",
    "{lb}",
    "{gcb}",
    "{g}",
];

/// What `(?x)` ignores: Unicode's white space for patterns.
fn is_blank(symbol: char) -> bool {
    matches!(
        symbol,
        ' ' | '\t'..='\r' | '\u{85}' | '\u{200E}' | '\u{200F}' | '\u{2028}' | '\u{2029}'
    )
}

/// What the last token was, as far as that changes what a character means.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Last {
    /// None yet, a `(` or a `|`.
    BranchStart,
    Assertion,
    /// One without a `?` after it.
    PlainRepeat,
    Other,
}

pub(super) struct Lexer<'a> {
    cursor: Cursor<'a>,
    last: Last,
    /// As it stands here: `(?i)` changes it.
    dialect: Dialect,
    /// Tokens that were read ahead, to be composed.
    ahead: VecDeque<(Token, Span)>,
    /// What it was outside each open group.
    outer_dialects: Vec<Dialect>,
    /// In `textbook`, what closes each open group.
    closers: Vec<char>,
    group_count: u32,
    pub classes: &'a mut ClassCache,
    pub spells_non_ascii: bool,
    pub traps: Traps,
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str, dialect: Dialect, classes: &'a mut ClassCache) -> Self {
        Self {
            cursor: Cursor::new(text),
            last: Last::BranchStart,
            dialect,
            ahead: VecDeque::new(),
            outer_dialects: Vec::new(),
            closers: Vec::new(),
            group_count: 0,
            classes,
            spells_non_ascii: false,
            traps: Traps::default(),
        }
    }

    pub fn next(&mut self) -> Result<(Token, Span), SyntaxError> {
        if self.dialect.normalize && self.ahead.is_empty() {
            self.compose_run()?;
        }
        self.ahead.pop_front().map_or_else(|| self.token(), Ok)
    }

    fn compose_run(&mut self) -> Result<(), SyntaxError> {
        let ignore_case = self.dialect.ignore_case;
        let mut run = Vec::new();
        loop {
            match self.token()? {
                (Token::Leaf(Kind::Symbol { symbol, .. }), span) => run.push(Letter {
                    symbol,
                    span,
                    is_escaped: span.range().len() > symbol.len_utf8(),
                }),
                after => {
                    let is_stacked = self.is_at_repeat();
                    self.ahead
                        .extend(composed(&run, ignore_case, after, is_stacked));
                    return Ok(());
                }
            }
        }
    }

    fn is_at_repeat(&mut self) -> bool {
        let here = (self.cursor, self.last);
        // Only tokens that change nothing else may be tried.
        let syntax = self.dialect.syntax;
        let may_repeat = |symbol| match syntax {
            Syntax::Textbook => symbol == '*' || Sign::of(symbol).is_some_and(Sign::is_repeat),
            _ => matches!(symbol, '*' | '+' | '?' | '{'),
        };
        let is_repeat = self.pass_filler().is_ok()
            && (self.cursor.rest().trim_start_matches('\\')).starts_with(may_repeat)
            && matches!(
                self.token(),
                Ok((Token::Repeat { .. } | Token::Possessive, _))
            );
        (self.cursor, self.last) = here;
        is_repeat
    }

    /// Most tokens of a long list are letters, with nothing between them.
    fn may_be_at_filler(&self) -> bool {
        !(self.cursor.rest().bytes().next()).is_some_and(|byte| byte.is_ascii_alphanumeric())
    }

    /// Passes what stands between tokens.
    fn pass_filler(&mut self) -> Result<(), SyntaxError> {
        let Self {
            cursor, dialect, ..
        } = self;
        if dialect.syntax == Syntax::Textbook {
            // What is pasted from a handout has spaces of all kinds.
            let is_no_symbol = |symbol| dialect.alphabet.is_some_and(|it| !it.contains(symbol));
            cursor.eat_while(|symbol| {
                symbol == ' ' || (symbol.is_whitespace() && is_no_symbol(symbol))
            });
        }
        while dialect.syntax.is_extended() {
            cursor.pass_quote_marks();
            let start = cursor.offset;
            if cursor.is_quoting {
                break;
            } else if cursor.eat(COMMENT) {
                (cursor.eat_through(")"))
                    .ok_or(cursor.error(start, ErrorKind::Unclosed(COMMENT)))?;
            } else if dialect.is_spaced && cursor.eat("#") {
                cursor.eat_while(|_| true);
            } else if !dialect.is_spaced || cursor.eat_while(is_blank).is_empty() {
                break;
            }
        }
        Ok(())
    }

    fn token(&mut self) -> Result<(Token, Span), SyntaxError> {
        if self.may_be_at_filler() {
            self.pass_filler()?;
        }
        let start = self.cursor.offset;
        let token = match self.cursor.next() {
            None => Token::End,
            Some(symbol) if self.dialect.syntax == Syntax::Textbook => {
                (self.textbook(symbol, start)).map_err(|kind| self.cursor.error(start, kind))?
            }
            Some(symbol) if self.cursor.is_quoting || !self.dialect.syntax.is_special(symbol) => {
                self.symbol(symbol)
            }
            Some(symbol) if self.dialect.syntax == Syntax::Basic => self.basic(symbol, start)?,
            Some(symbol) => self.special(symbol, start)?,
        };
        self.last = match token {
            Token::Open(_) | Token::Union => Last::BranchStart,
            Token::Leaf(Kind::Assertion(_) | Kind::Look(..)) => Last::Assertion,
            Token::Repeat { greed, .. } if greed == self.dialect.greed => Last::PlainRepeat,
            _ => Last::Other,
        };
        Ok((token, Span::new(start, self.cursor.offset)))
    }

    fn symbol(&mut self, symbol: char) -> Token {
        self.spells_non_ascii |= !symbol.is_ascii();
        if self.dialect.is_ascii
            && self.dialect.ignore_case
            && let Some(cases) = sugar::ascii_cases(symbol, self.dialect)
        {
            return Token::Leaf(cases);
        }
        Token::Leaf(Kind::Symbol {
            symbol,
            ignore_case: self.dialect.ignore_case,
        })
    }

    /// Most operators take a backslash, and some are symbols where they would make no sense.
    fn basic(&mut self, first: char, start: usize) -> Result<Token, SyntaxError> {
        let is_escaped = first == '\\';
        let symbol = if is_escaped {
            self.escaped(start)?
        } else {
            first
        };
        let rest = self.cursor.rest();
        let ends_branch = rest.is_empty() || rest.starts_with(r"\)") || rest.starts_with(r"\|");
        let is_operator = match (is_escaped, symbol) {
            (false, '^') => self.last == Last::BranchStart,
            (false, '$') => ends_branch,
            (false, '*') | (true, '+' | '?' | '{') => {
                matches!(self.last, Last::PlainRepeat | Last::Other)
            }
            (false, _) | (true, '(' | ')' | '|') => true,
            (true, _) => false,
        };
        match symbol {
            _ if is_operator => self.special(symbol, start),
            '`' => Ok(self.outer_anchor(Assertion::LineStart, start)),
            '\'' => Ok(self.outer_anchor(Assertion::LineEnd, start)),
            'w' | 'W' | 's' | 'S' | 'b' | 'B' | '<' | '>' | '1'..='9' => {
                self.cursor.offset = start + 1;
                self.extended_escape()
            }
            _ => {
                if is_escaped && symbol.is_ascii_alphanumeric() {
                    self.note(Trap::StrayBackslash, start, self.cursor);
                }
                Ok(self.symbol(symbol))
            }
        }
    }

    /// Signs come beside the special characters, and three kinds of bracket must match.
    fn textbook(&mut self, symbol: char, start: usize) -> Result<Token, ErrorKind> {
        let alphabet = self.dialect.alphabet;
        let sign = match symbol {
            '(' => Some(Sign::Open(')')),
            ')' => Some(Sign::Close),
            '+' => Some(Sign::Union),
            '*' => Some(Sign::Star),
            'ε' => Some(Sign::Empty),
            '∅' => Some(Sign::Nothing),
            _ => alphabet.and_then(|alphabet| Sign::under(alphabet, symbol)),
        };
        Ok(match (sign, alphabet) {
            (Some(Sign::Union), _) => Token::Union,
            (Some(Sign::Comma), _) if self.closers.last() == Some(&'}') => Token::Union,
            (Some(Sign::Then), _) => Token::Then,
            (Some(Sign::Empty), _) => Token::Leaf(Kind::Empty),
            (Some(Sign::Nothing), _) => Token::Leaf(Kind::Nothing),
            (Some(Sign::Any), _) => Token::Leaf(Kind::Class(CharSet::all())),
            (Some(Sign::Star), _) => self.repeat(Repeat::STAR),
            (Some(Sign::Plus), _) => self.repeat(Repeat::PLUS),
            (Some(Sign::Raise), Some(alphabet)) => {
                let repeat = signs::read_raised(&mut self.cursor, alphabet)?;
                let is_digit = |symbol: char| symbol.is_ascii_digit();
                if self.cursor.since(start).ends_with(is_digit)
                    && self.cursor.rest().starts_with(is_digit)
                {
                    self.note(Trap::CutPower, start, self.cursor);
                }
                self.repeat(repeat)
            }
            (Some(Sign::Superscript), Some(alphabet)) => {
                let repeat = signs::read_superscript(&mut self.cursor, start, alphabet)?;
                self.repeat(repeat)
            }
            // The set with no strings.
            (Some(Sign::Open('}')), _) if self.cursor.rest().trim_start().starts_with('}') => {
                self.cursor.eat_through("}");
                Token::Leaf(Kind::Nothing)
            }
            (Some(Sign::Open(closer)), _) => {
                self.closers.push(closer);
                self.open()?
            }
            (Some(Sign::Close), _) => match self.closers.pop() {
                Some(closer) if closer == symbol => Token::Close,
                None if symbol == ')' => Token::Close,
                _ => return Err(ErrorKind::UnmatchedBracket(symbol)),
            },
            _ if symbol == '\\' => match self.cursor.next().ok_or(ErrorKind::TrailingBackslash)? {
                symbol if Syntax::Textbook.is_special(symbol) || signs::looks_like_sign(symbol) => {
                    self.symbol(symbol)
                }
                symbol => return Err(ErrorKind::UnknownEscape(symbol)),
            },
            _ => {
                if alphabet.is_none() && signs::looks_like_sign(symbol) {
                    self.note(Trap::Sign, start, self.cursor);
                }
                self.symbol(symbol)
            }
        })
    }

    fn special(&mut self, symbol: char, start: usize) -> Result<Token, SyntaxError> {
        Ok(match symbol {
            '(' => self.open().map_err(|kind| self.cursor.error(start, kind))?,
            ')' => {
                self.dialect = self.outer_dialects.pop().unwrap_or(self.dialect);
                Token::Close
            }
            '|' => Token::Union,
            '+' if self.dialect.syntax == Syntax::Perl && self.last == Last::PlainRepeat => {
                Token::Possessive
            }
            '+' if self.dialect.syntax == Syntax::Extended && self.last == Last::PlainRepeat => {
                self.note(Trap::StackedPlus, start, self.cursor);
                self.repeat(Repeat::PLUS)
            }
            '*' => self.repeat(Repeat::STAR),
            '+' => self.repeat(Repeat::PLUS),
            '?' => self.repeat(Repeat::OPTIONAL),
            '{' => self
                .brace()
                .map_err(|kind| self.cursor.error(start, kind))?,
            '[' => {
                let bracket = bracket::read(&mut self.cursor, self.dialect, self.classes)?;
                self.spells_non_ascii |= bracket.spells_non_ascii;
                if let Some(span) = bracket.set_operator {
                    self.traps.note(Trap::SetOperator, span);
                }
                Token::Leaf(Kind::Class(bracket.set))
            }
            '.' if self.dialect.dot_lacks_lf => {
                Token::Leaf(Kind::Class(CharSet::single('\n').complement()))
            }
            '.' => Token::Leaf(Kind::Class(CharSet::all())),
            '^' => self.anchor(Assertion::LineStart, start),
            '$' => self.anchor(Assertion::LineEnd, start),
            _ if self.dialect.syntax.is_extended() => self.extended_escape()?,
            _ => match self.escaped(start)? {
                symbol if self.dialect.syntax.is_special(symbol) => self.symbol(symbol),
                symbol => return Err(self.cursor.error(start, ErrorKind::UnknownEscape(symbol))),
            },
        })
    }

    fn note(&mut self, trap: Trap, start: usize, end: Cursor) {
        self.traps.note(trap, Span::new(start, end.offset));
    }

    fn anchor(&self, anchor: Assertion, start: usize) -> Token {
        let span = Span::new(start, self.cursor.offset);
        Token::Leaf(sugar::anchor(anchor, self.dialect, span))
    }

    /// As `\A` and `\z` are.
    fn outer_anchor(&self, anchor: Assertion, start: usize) -> Token {
        let span = Span::new(start, self.cursor.offset);
        Token::Leaf(sugar::assertion(anchor, self.dialect, span))
    }

    /// The symbol after a backslash.
    fn escaped(&mut self, start: usize) -> Result<char, SyntaxError> {
        (self.cursor.next()).ok_or(self.cursor.error(start, ErrorKind::TrailingBackslash))
    }

    fn extended_escape(&mut self) -> Result<Token, SyntaxError> {
        let start = self.cursor.offset - 1;
        let escape = escape::read(&mut self.cursor, self.dialect, self.classes)?;
        let (span, mut ahead) = (Span::new(start, self.cursor.offset), self.cursor);
        if matches!(escape, Escape::Assertion(Assertion::WordBoundary))
            && BOUNDARY_NAMES.iter().any(|name| ahead.eat(name))
        {
            self.note(Trap::NamedBoundary, start, ahead);
        }
        Ok(Token::Leaf(match escape {
            Escape::Symbol(symbol) => return Ok(self.symbol(symbol)),
            Escape::Class(set) => Kind::Class(set),
            Escape::Assertion(assertion) => sugar::assertion(assertion, self.dialect, span),
            Escape::Keep => Kind::Keep,
            Escape::LineBreak => sugar::line_break(self.dialect, span),
        }))
    }

    fn brace(&mut self) -> Result<Token, ErrorKind> {
        let syntax = self.dialect.syntax;
        let closing = if syntax == Syntax::Basic { r"\}" } else { "}" };
        let may_hold_spaces = syntax == Syntax::Perl || self.dialect.is_spaced;
        match count::read(&mut self.cursor, closing, may_hold_spaces)? {
            Some(repeat) => Ok(self.repeat(repeat)),
            None if syntax == Syntax::Basic => Err(ErrorKind::MalformedBasicCount),
            None => {
                let mut ahead = self.cursor;
                if matches!(self.last, Last::PlainRepeat | Last::Other)
                    && let Ok(Some(_)) = count::read(&mut ahead, closing, true)
                {
                    self.note(Trap::SpacedCount, self.cursor.offset - 1, ahead);
                }
                Ok(self.symbol('{'))
            }
        }
    }

    fn repeat(&mut self, repeat: Repeat) -> Token {
        let here = self.cursor;
        let is_swapped = self.dialect.syntax.is_extended()
            && self.pass_filler().is_ok()
            && !self.cursor.is_quoting
            && self.cursor.eat("?");
        if !is_swapped {
            self.cursor = here;
        }
        let greed = if is_swapped != (self.dialect.greed == Greed::Lazy) {
            Greed::Lazy
        } else {
            Greed::Greedy
        };
        Token::Repeat { repeat, greed }
    }

    /// What a `(` starts.
    fn open(&mut self) -> Result<Token, ErrorKind> {
        let outer = self.dialect;
        let opening = opening::read(&mut self.cursor, &mut self.dialect, self.group_count + 1)?;
        let Some(opening) = opening else {
            return Ok(Token::Flags);
        };
        self.group_count += u32::from(matches!(opening, Opening::Capture(_)));
        self.outer_dialects.push(outer);
        Ok(Token::Open(opening))
    }
}
