//! `--format html`: every stage that the language has, on one page.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use anyhow::{Result, bail};

use super::automaton::Choice;
use super::config::Config;
use crate::dfa::Method;
use crate::limits::MAX_DRAWN_STATES;
use crate::print::{Output, Status};
use crate::show::page::{Document, Lesson, STAGES, Section};
use crate::show::{Stage, WriteError};
use crate::system::start_threads;

/// The stage of its choice is the one that the page opens at.
pub(super) struct Page(pub Choice);

pub(super) fn run(&Page(choice): &Page, config: &Config, out: &mut Output) -> Result<Status> {
    let Config {
        language, budget, ..
    } = config;
    // The other flags shape the DFAs, whichever stage is shown first.
    let only = |stage: Option<Stage>| Choice {
        stage,
        ..Choice::default()
    };
    only(choice.stage).checked(language)?;
    let (_, staging) = Choice {
        stage: None,
        // The page always has the working, and makes it within budgets of its own.
        steps: false,
        ..choice
    }
    .checked(language)?;
    let dfa = staging.view(Stage::Dfa, language, budget)?;
    if dfa.dfa().len() > MAX_DRAWN_STATES {
        bail!(WriteError::TooLargeToDraw(dfa.dfa().len()));
    }
    let lesson = Lesson {
        language,
        staging,
        // The subsets have a section already, and followpos would otherwise lead nowhere.
        dfa_method: match choice.method {
            None if language.has_positions() => Method::Followpos,
            _ => staging.method,
        },
        syntax: config.syntax,
        memory: budget.memory(),
    };
    let has = |&stage: &Stage| only(Some(stage)).checked(language).is_ok();
    let stages = Vec::from_iter(STAGES.into_iter().filter(has));
    let document = Document {
        language,
        sections: lesson.sections(&stages, dfa.diagram(budget)?),
        opens_at: choice.stage,
        normalize: config.normalize,
    };
    draw_side_by_side(&document.sections);
    document.write(out)?;
    Ok(Status::Yes)
}

/// A thread for each, since one whose section shares a picture only waits for it.
fn draw_side_by_side(sections: &[Section]) {
    let next = AtomicUsize::new(0);
    let draw = || {
        while let Some(section) = sections.get(next.fetch_add(1, Ordering::Relaxed)) {
            section.draw();
        }
    };
    thread::scope(|scope| start_threads(scope, sections.len(), draw));
}
