//! A language as one web page, which fetches nothing: each stage with its working, and a string
//! to step through them.
//!
//! `course` gathers a `Section` for each stage, and `document` writes them. In the browser
//! `layout.js` fits the page to the screen, and `stepper.js` steps through the tables of `moves`.

mod course;
mod document;
mod markup;
mod moves;
mod picture;
mod section;
mod title;
mod topic;

pub(crate) use course::Course;
pub(crate) use document::Document;
pub(crate) use section::Section;
pub(crate) use topic::STAGES;
