//! Bit streams, as in Cameron's Parabix: an expression is matched at every place of a text at once.
//!
//! A stream has a bit for each byte. A class is the stream of its members, and *markers* are the
//! places that a match has reached. To read a symbol is a shift, and to read a run of them is an
//! addition, whose carry runs through the class. For `a[0-9]*`:
//!
//! ```text
//! text           a12-a-3a4-
//! [0-9]          .11...1.1.
//! after a        .1...1..1.
//! after [0-9]*   .111.1..11
//! ```
//!
//! A program is a list of such steps, each from two streams `a` and `b` to a third.

use super::byte_class::ByteClass;
use super::phrase::Phrase;

/// The greatest power of two that is less than the bits of a word.
pub(crate) const LONGEST_LEAP: u32 = u64::BITS / 2;

pub(crate) type Register = usize;

// The streams that a program is given.
/// The symbols of lines: every byte but a terminator and the CR of a CRLF.
pub(crate) const INSIDE: Register = 0;
pub(crate) const LINE_STARTS: Register = 1;
/// Every place in a line, up to the one after its last symbol.
pub(crate) const PLACES: Register = 2;
pub(crate) const FIRST_FREE: Register = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Operation {
    /// The class with this number.
    Class(usize),
    /// The places where these bytes start.
    Phrase(Phrase),
    And,
    AndNot,
    Or,
    Xor,
    /// The markers `a` that stand on `b`, moved so many places on.
    Advance(u32),
    /// The markers `a` moved so many places on, where they land on `b`.
    Leap(u32),
    /// The markers `a`, and all that they reach over members of `b`.
    Star,
    /// Ends a loop, which starts at this step. The markers of `a` that `b` lacks are added to `b`,
    /// and if there are any they go round again.
    Again(usize),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Step {
    pub operation: Operation,
    pub a: Register,
    pub b: Register,
    pub to: Register,
}

#[derive(Clone, Debug)]
pub(crate) struct BitProgram {
    pub steps: Vec<Step>,
    /// For each register, the step that makes it if that waits until it is needed as a `b`. Such a
    /// step has no carry, and its `a` is a given stream.
    pub on_demand: Vec<Option<Step>>,
    pub classes: Vec<ByteClass>,
    /// A line is accepted if this has a marker after its last symbol.
    pub result: Register,
    /// If not, the CR of a CRLF is left inside its line.
    pub minds_crs: bool,
}
