//! The formats in which we place the states ourselves, and the layout that they share.

mod layout;
pub(super) mod svg;
