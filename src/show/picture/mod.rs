//! The formats in which we place the states ourselves, and the layout that they share.
//!
//! `layout` makes a `Figure` of an `automaton` or a `tree`, and each format writes that figure.

mod automaton;
mod figure;
mod geometry;
pub(super) mod jff;
mod layout;
pub(super) mod svg;
#[cfg(test)]
mod tests;
mod tex;
mod text;
pub(super) mod tikz;
mod tree;
