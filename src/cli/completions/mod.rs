//! Completions for shells: each is a script of its own, with the flags filled in.
//!
//! Generic generators cannot say that the first bare word is an expression unless a flag gave one.

mod bash;
mod fish;
mod flags;
mod zsh;

pub(super) use bash::script as bash;
pub(super) use fish::script as fish;
pub(super) use zsh::script as zsh;
