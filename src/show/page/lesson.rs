//! What there is to show of a language. Only its DFA must fit: any other part that is too large
//! gives way to a note.

use std::sync::Arc;

use serde_json::Value;

use super::moves;
use super::picture::Picture;
use super::section::Section;
use super::topic::Topic;
use crate::charset::Universe;
use crate::dfa::Method;
use crate::limits::{Budget, MAX_DRAWN_STATES, Size};
use crate::pattern::{Diagram, Language};
use crate::show::stage::Exhibit;
use crate::show::working::{Part, Table};
use crate::show::{Stage, Staging, Subject, Working};
use crate::syntax::Syntax;

/// The memory, and so the steps, of each part that can be left out.
const SHARE: Size = Size(8 << 20);
/// Nobody reads a working of more bytes than this.
const MAX_WORKING: usize = 20_000;
/// A longer name, or line of a key, would dwarf its picture.
const MAX_NAME: usize = 200;
/// The table that lights the NFA has a row for each subset, of some hundred bytes.
const MAX_SUBSETS: usize = 2_000;

pub(crate) struct Lesson<'a> {
    pub language: &'a Language,
    pub staging: Staging,
    /// For `Stage::Dfa`, in place of that of `staging`.
    pub dfa_method: Method,
    /// That of the expression in which the way back ends.
    pub syntax: Syntax,
    /// The most that any one part may take.
    pub memory: Size,
}

impl Lesson<'_> {
    /// A section for each of `stages`, which the language must have, and last the way back.
    /// `dfa` is shown if there is no room to build it again with its working.
    pub fn sections(&self, stages: &[Stage], dfa: Diagram) -> Vec<Section> {
        let mut dfa = Some(Subject::Automaton(dfa));
        let section = |&stage: &Stage| {
            let (subject, working) = match self.exhibit(stage, true) {
                Some(Exhibit { subject, working }) => (Some(subject), Some(working)),
                None if stage == Stage::Dfa => (dfa.take(), None),
                None => (self.exhibit(stage, false).map(|it| it.subject), None),
            };
            self.section(stage, subject, working)
        };
        let mut sections = Vec::from_iter(stages.iter().map(section));
        share_pictures(&mut sections);
        sections.push(self.way_back());
        sections
    }

    fn share(&self) -> Budget {
        Budget::new(Size(SHARE.0.min(self.memory.0)))
    }

    fn universe(&self) -> Universe {
        self.language.universe()
    }

    fn topic(&self, stage: Stage) -> Topic {
        match (stage, self.dfa_method, self.staging.method) {
            (Stage::Dfa, Method::Followpos, _) => Topic::DFA_OF_POSITIONS,
            (Stage::Min, Method::Followpos, Method::Thompson) => Topic::MIN_OF_SUBSETS,
            _ => Topic::of(stage),
        }
    }

    fn exhibit(&self, stage: Stage, steps: bool) -> Option<Exhibit> {
        let mut staging = Staging {
            steps,
            ..self.staging
        };
        match stage {
            // The subsets go by the NFA's own names.
            Stage::Nfa => staging.letters = false,
            Stage::Dfa => staging.method = self.dfa_method,
            _ => {}
        }
        staging.exhibit(stage, self.language, &self.share()).ok()
    }

    fn section(&self, stage: Stage, subject: Option<Subject>, working: Option<Working>) -> Section {
        let mut section = Section::new(self.topic(stage));
        let Some(mut subject) = subject else {
            section
                .notes
                .push("This stage is too large to show.".into());
            return section;
        };
        let parts = working.map(|working| working.parts);
        if let Subject::Automaton(diagram) = &mut subject
            && diagram.nodes.len() <= MAX_DRAWN_STATES
        {
            // Without its working a DFA goes by its sets, and `(a*){9999}` has huge ones.
            if diagram.nodes.iter().any(|node| node.name.len() > MAX_NAME) && stage != Stage::Nfa {
                diagram.name_by_letters();
            }
            section.moves = match stage {
                Stage::Nfa => self.moves_of_nfa(diagram),
                _ => Some(moves::of_dfa(diagram, &self.universe())),
            };
            section.table = self.table(diagram);
            // The table says what the states stand for, so the picture needs no key.
            for node in &mut diagram.nodes {
                node.meaning
                    .take_if(|it| section.table.is_some() || it.len() > MAX_NAME);
            }
        }
        match Picture::new(subject, self.universe()) {
            Ok(picture) => section.picture = Some(Arc::new(picture)),
            Err(nodes) => section.notes.push(format!(
                "{nodes} nodes are too many to draw here; --format dot has no limit."
            )),
        }
        match parts.filter(|parts| is_readable(parts)) {
            Some(parts) => section.working = parts,
            None => section
                .notes
                .push("The working is too long for this page; --steps prints it.".into()),
        }
        section
    }

    fn table(&self, diagram: &Diagram) -> Option<Table> {
        let mut working = Working::default();
        working
            .automaton("", diagram, &self.universe(), &self.share())
            .ok()?;
        let is_shown = !diagram.nodes.is_empty() && is_readable(&working.parts);
        match working.parts.pop() {
            Some(Part::Table(table)) if is_shown => Some(table),
            _ => None,
        }
    }

    fn moves_of_nfa(&self, nfa: &Diagram) -> Option<Value> {
        let budget = &self.share();
        let view = Staging::default().view(Stage::Subsets, self.language, budget);
        let view = view.ok().filter(|view| view.dfa().len() <= MAX_SUBSETS)?;
        let members = |subset| view.member_names(subset);
        let subsets = view.diagram(budget).ok()?;
        Some(moves::of_nfa(nfa, &subsets, members, &self.universe()))
    }

    fn way_back(&self) -> Section {
        let budget = &self.share();
        let working = self
            .staging
            .to_eliminate(self.language, budget)
            .and_then(|automaton| {
                Working::of_elimination(&automaton, &self.universe(), self.syntax, budget)
            });
        let mut section = Section::new(Topic::ELIMINATION);
        match working {
            Ok(working) if is_readable(&working.parts) => section.working = working.parts,
            _ => section.notes.push(
                "The working is too long for this page; --simplify --steps prints it.".into(),
            ),
        }
        section
    }
}

fn share_pictures(sections: &mut [Section]) {
    let mut earlier = Vec::<Arc<Picture>>::new();
    for picture in sections.iter_mut().filter_map(|it| it.picture.as_mut()) {
        match earlier.iter().find(|it| it.looks_like(picture)) {
            Some(twin) => *picture = twin.clone(),
            None => earlier.push(picture.clone()),
        }
    }
}

fn is_readable(parts: &[Part]) -> bool {
    let length = |part: &Part| match part {
        Part::Heading(text) | Part::Sentence(text) | Part::Expression(text) => text.len(),
        Part::Table(Table { head, rows }) => {
            let cells = rows.iter().flatten().chain(head);
            cells.map(|cell| cell.len() + " | ".len()).sum()
        }
    };
    parts.iter().map(length).sum::<usize>() <= MAX_WORKING
}
