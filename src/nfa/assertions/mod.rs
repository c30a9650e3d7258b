//! Assertions and lookaround resolved into plain states, so that no later stage knows of them.
//!
//! A new state is an old one with a **past**, what must be remembered of the line so far, and a
//! **condition**, what is required of the rest. An assertion or a lookaround then is a move on nothing that
//! consults the one and narrows the other, and a move on a symbol brings both up to date.
//!
//! | | Past | Condition |
//! |---|---|---|
//! | `\b`, `^`, `$` | The kind of the last symbol | The kinds that may come next |
//! | Lookaround | For each lookbehind, a **tracker**: its threads, started anew at every place | Sets of threads of lookaheads, which must or must not get to their end |
//!
//! What nothing ahead can ask about is forgotten, so most states keep a single copy.

mod condition;
mod horizon;
mod pieces;
mod product;
mod watcher;

pub(super) use product::resolve_assertions;
