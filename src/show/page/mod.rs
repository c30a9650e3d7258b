//! A language as one web page, which fetches nothing: each stage with its working, and a string
//! to step through them.
//!
//! `lesson` gathers a `Section` for each stage, and `document` writes them. In the browser
//! `layout.js` fits the page to the screen, and `stepper.js` steps through the tables of `moves`.

mod document;
mod lesson;
mod markup;
mod moves;
mod picture;
mod section;
mod title;
mod topic;

pub(crate) use document::Document;
pub(crate) use lesson::Lesson;
pub(crate) use section::Section;
pub(crate) use topic::STAGES;
