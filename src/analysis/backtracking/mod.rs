//! Whether an engine like Python's or Java's would be slow on some line, and a line that shows it.
//!
//! Such an engine tries the ways through an expression in order, until one succeeds. So it is slow
//! if a line has many ways, and they are tried before any that succeeds.
//!
//! | File | Step |
//! |---|---|
//! | `program` | The expression as that engine runs it |
//! | `positions` | An automaton with a move for each way from one symbol to the next, in order |
//! | `futures` | For each rest of a line, the states that succeed on it |
//! | `tried` | The product of those two: the moves that the engine really takes |
//! | `ambiguity` | The two shapes in a graph that give a string many paths |
//! | `search` | From a cheap bound to a line that reaches it |
//! | `judge`, `counts` | The answers: the class, and a warning about large counts |

mod ambiguity;
mod counts;
mod futures;
mod graph;
mod judge;
mod positions;
mod program;
mod search;
#[cfg(test)]
mod tests;
mod tried;

pub(crate) use ambiguity::Growth;
pub(crate) use counts::CostlyLine;
pub(crate) use judge::{Doubt, Engine};
pub(crate) use program::Frame;
pub(crate) use search::Attack;
