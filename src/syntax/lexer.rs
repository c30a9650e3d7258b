//! Text to tokens. The four syntaxes differ only here: each has its own special characters, and
//! all share one grammar.

use super::cursor::Cursor;
use super::escape::{self, ClassCache, Escape};
use super::{Assertion, ErrorKind, Greed, Group, Kind, Repeat, Span, SyntaxError, bracket};
use crate::charset::CharSet;
use crate::limits::MAX_COUNT;

/// The notation of an expression.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Syntax {
    /// POSIX extended expressions, with escapes such as `\d`, `\b` and `\p{Greek}`.
    #[default]
    Extended,
    /// Only `(`, `)`, `|`, `*` and `\` are special.
    Core,
    /// `+` is union, `ε` the empty string and `∅` the empty language; spaces are ignored.
    Textbook,
    /// Nothing is special.
    Fixed,
}

impl Syntax {
    /// Whether `symbol` needs a backslash to stand for itself.
    #[inline]
    pub(crate) fn is_special(self, symbol: char) -> bool {
        match self {
            Self::Extended => matches!(
                symbol,
                '(' | ')' | '|' | '*' | '\\' | '+' | '?' | '.' | '[' | '{' | '^' | '$'
            ),
            Self::Core => matches!(symbol, '(' | ')' | '|' | '*' | '\\'),
            Self::Textbook => matches!(symbol, '(' | ')' | '+' | '*' | '\\' | 'ε' | '∅' | ' '),
            Self::Fixed => false,
        }
    }
}

/// How to read an expression.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Dialect {
    pub syntax: Syntax,
    pub ignore_case: bool,
}

pub(super) enum Token {
    Leaf(Kind),
    /// With its group, if it captures.
    Open(Option<Box<Group>>),
    Close,
    Union,
    Repeat {
        repeat: Repeat,
        greed: Greed,
    },
    /// `(?i)`: nothing to match, and nothing to repeat.
    Flags,
    End,
}

pub(super) struct Lexer<'a> {
    cursor: Cursor<'a>,
    syntax: Syntax,
    ignore_case: bool,
    /// What `ignore_case` was outside each open group.
    outer_cases: Vec<bool>,
    group_count: u32,
    pub classes: &'a mut ClassCache,
    pub spells_non_ascii: bool,
}

impl<'a> Lexer<'a> {
    pub fn new(
        text: &'a str,
        Dialect {
            syntax,
            ignore_case,
        }: Dialect,
        classes: &'a mut ClassCache,
    ) -> Self {
        Self {
            cursor: Cursor::new(text),
            syntax,
            ignore_case,
            outer_cases: Vec::new(),
            group_count: 0,
            classes,
            spells_non_ascii: false,
        }
    }

    pub fn next(&mut self) -> Result<(Token, Span), SyntaxError> {
        if self.syntax == Syntax::Textbook {
            self.cursor.eat_while(|symbol| symbol == ' ');
        }
        let start = self.cursor.offset;
        let token = match self.cursor.next() {
            None => Token::End,
            Some(symbol) if self.syntax.is_special(symbol) => self.special(symbol, start)?,
            Some(symbol) => self.symbol(symbol),
        };
        Ok((token, Span::new(start, self.cursor.offset)))
    }

    fn symbol(&mut self, symbol: char) -> Token {
        self.spells_non_ascii |= !symbol.is_ascii();
        Token::Leaf(Kind::Symbol {
            symbol,
            ignore_case: self.ignore_case,
        })
    }

    fn special(&mut self, symbol: char, start: usize) -> Result<Token, SyntaxError> {
        Ok(match symbol {
            '(' => self.open().map_err(|kind| self.cursor.error(start, kind))?,
            ')' => {
                self.ignore_case = self.outer_cases.pop().unwrap_or(self.ignore_case);
                Token::Close
            }
            '|' => Token::Union,
            '+' if self.syntax == Syntax::Textbook => Token::Union,
            '*' => self.repeat(Repeat::STAR),
            '+' => self.repeat(Repeat::PLUS),
            '?' => self.repeat(Repeat::OPTIONAL),
            '{' => match self
                .count()
                .map_err(|kind| self.cursor.error(start, kind))?
            {
                Some(repeat) => self.repeat(repeat),
                None => self.symbol('{'),
            },
            '[' => {
                let bracket = bracket::read(&mut self.cursor, self.ignore_case, self.classes)?;
                self.spells_non_ascii |= bracket.spells_non_ascii;
                Token::Leaf(Kind::Class(bracket.set))
            }
            '.' => Token::Leaf(Kind::Class(CharSet::all())),
            '^' => Token::Leaf(Kind::Assertion(Assertion::LineStart)),
            '$' => Token::Leaf(Kind::Assertion(Assertion::LineEnd)),
            'ε' => Token::Leaf(Kind::Empty),
            '∅' => Token::Leaf(Kind::Nothing),
            _ => self.escape(start)?,
        })
    }

    fn escape(&mut self, start: usize) -> Result<Token, SyntaxError> {
        if self.syntax == Syntax::Extended {
            return Ok(
                match escape::read(&mut self.cursor, self.ignore_case, self.classes)? {
                    Escape::Symbol(symbol) => self.symbol(symbol),
                    Escape::Class(set) => Token::Leaf(Kind::Class(set)),
                    Escape::Assertion(assertion) => Token::Leaf(Kind::Assertion(assertion)),
                },
            );
        }
        match self.cursor.next() {
            Some(symbol) if self.syntax.is_special(symbol) => Ok(self.symbol(symbol)),
            Some(symbol) => Err(self.cursor.error(start, ErrorKind::UnknownEscape(symbol))),
            None => Err(self.cursor.error(start, ErrorKind::TrailingBackslash)),
        }
    }

    fn repeat(&mut self, repeat: Repeat) -> Token {
        let is_lazy = self.syntax == Syntax::Extended && self.cursor.eat("?");
        let greed = if is_lazy { Greed::Lazy } else { Greed::Greedy };
        Token::Repeat { repeat, greed }
    }

    /// The count after a `{`, or `None` if that brace starts none.
    fn count(&mut self) -> Result<Option<Repeat>, ErrorKind> {
        let mut ahead = self.cursor;
        let numeral = |cursor: &mut Cursor<'a>| {
            (
                cursor.eat("-"),
                cursor.eat_while(|digit| digit.is_ascii_digit()),
            )
        };
        let low = numeral(&mut ahead);
        let has_comma = ahead.eat(",");
        let high = if has_comma { numeral(&mut ahead) } else { low };
        if !ahead.eat("}") || [low, high].contains(&(true, "")) || (low.1.is_empty() && !has_comma)
        {
            return Ok(None);
        }
        self.cursor = ahead;
        let bound = |(negative, digits): (bool, &str)| match digits.parse() {
            _ if negative => Err(ErrorKind::CountNegative),
            _ if digits.is_empty() => Ok(None),
            Ok(number @ 0..=MAX_COUNT) => Ok(Some(number)),
            _ => Err(ErrorKind::CountTooLarge),
        };
        match (bound(low)?.unwrap_or(0), bound(high)?) {
            (min, Some(max)) if min > max => Err(ErrorKind::CountBackwards(min, max)),
            (min, max) => Ok(Some(Repeat { min, max })),
        }
    }

    /// What a `(` starts.
    fn open(&mut self) -> Result<Token, ErrorKind> {
        let outer_case = self.ignore_case;
        let refusals = [
            ("=", ErrorKind::Lookahead),
            ("!", ErrorKind::Lookahead),
            ("<=", ErrorKind::Lookbehind),
            ("<!", ErrorKind::Lookbehind),
            (">", ErrorKind::AtomicGroup),
            ("P=", ErrorKind::BackReference),
        ];
        let cursor = &mut self.cursor;
        let group = if self.syntax != Syntax::Extended || !cursor.eat("?") {
            Some(self.group(None))
        } else if cursor.eat(":") {
            None
        } else if let Some((_, refusal)) = refusals.iter().find(|(start, _)| cursor.eat(start)) {
            return Err(refusal.clone());
        } else if cursor.eat("<") || cursor.eat("P<") {
            let name = cursor.eat_while(|symbol| symbol.is_alphanumeric() || symbol == '_');
            if name.is_empty() || !cursor.eat(">") {
                return Err(ErrorKind::MalformedGroupName);
            }
            Some(self.group(Some(name)))
        } else {
            self.ignore_case = !cursor.eat("-");
            if cursor.eat("i)") {
                return Ok(Token::Flags);
            } else if !cursor.eat("i:") {
                return Err(ErrorKind::UnknownGroup);
            }
            None
        };
        self.outer_cases.push(outer_case);
        Ok(Token::Open(group))
    }

    fn group(&mut self, name: Option<&str>) -> Box<Group> {
        self.group_count += 1;
        Box::new(Group {
            number: self.group_count,
            name: name.map(Box::from),
        })
    }
}
