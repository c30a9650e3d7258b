//! Expressions as text: the lexer, the parser, the tree they make, and the way back to text.

mod alphabet;
mod assertion;
mod ast;
mod bracket;
mod classes;
mod compose;
mod count;
mod cursor;
mod dialect;
mod error;
mod escape;
pub(crate) mod label;
mod lexer;
mod list;
mod measure;
mod obstacle;
mod opening;
mod parser;
mod properties;
mod repeat;
mod span;
mod sugar;
mod token;
mod trap;

pub(crate) use alphabet::parse_alphabet;
pub(crate) use assertion::{Assertion, Look, Neighbours, Side};
pub(crate) use ast::{Ast, Group, Kind};
pub(crate) use dialect::Dialect;
pub use dialect::Syntax;
pub(crate) use error::{ErrorKind, SyntaxError};
pub(crate) use list::{Entry, ExpressionList, Origin};
pub(crate) use measure::Measure;
pub(crate) use parser::{Notes, parse};
pub(crate) use repeat::{Greed, Repeat};
pub(crate) use span::Span;
pub(crate) use trap::Trap;
