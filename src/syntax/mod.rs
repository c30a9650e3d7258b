//! Expressions as text: the lexer, the parser, the tree they make, and the way back to text.

mod assertion;
mod ast;
mod bracket;
mod cursor;
mod error;
mod escape;
pub(crate) mod label;
mod lexer;
mod list;
mod measure;
mod parser;

pub(crate) use assertion::{Assertion, Neighbours};
pub(crate) use ast::{Ast, Greed, Group, Kind, Repeat, Span};
pub(crate) use error::{ErrorKind, SyntaxError};
pub(crate) use lexer::Dialect;
pub use lexer::Syntax;
pub(crate) use list::{Entry, ExpressionList, Origin};
pub(crate) use measure::Measure;
pub(crate) use parser::{Notes, parse};
