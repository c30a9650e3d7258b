//! The HTML around the sections.

use std::io::{self, Write};

use serde_json::{Map, json};

use super::markup::Escaped;
use super::moves::ranges;
use super::section::Section;
use super::title::{Phrase, title};
use super::topic::Topic;
use crate::pattern::Language;
use crate::show::Stage;

/// Nothing may be fetched or sent. The one style and the one script are in the page.
const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; base-uri 'none'; form-action 'none'";
const STYLE: &str = include_str!("page.css");
const CONTROLS: &str = include_str!("controls.html");
const SCRIPT: &str = concat!(include_str!("layout.js"), include_str!("stepper.js"));

/// The run shows the first two of these that light up. Under the NFA that is the DFA whose state is the set lit above it.
const RUN_STAGES: [Stage; 4] = [Stage::Nfa, Stage::Subsets, Stage::Dfa, Stage::Min];

pub(crate) struct Document<'a> {
    pub language: &'a Language,
    pub sections: Vec<Section>,
    /// Without one the page opens at the run.
    pub opens_at: Option<Stage>,
    /// Whether what is typed is put in NFC.
    pub normalize: bool,
}

impl Document<'_> {
    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let (mut plain_title, mut heading) = (String::new(), String::new());
        for phrase in title(self.language) {
            let (text, tag) = match &phrase {
                Phrase::Rule(rule) => (Escaped(rule), "code"),
                Phrase::Words(words) => (Escaped(words), "span"),
            };
            plain_title += &text.to_string();
            heading += &format!("<{tag}>{text}</{tag}>");
        }
        let link =
            |Section { topic, .. }: &Section| format!("<a href='#{}'>{}</a>", topic.id, topic.name);
        write!(
            out,
            r##"<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="{POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1, interactive-widget=resizes-content">
<title>{plain_title}</title>
<style>
{STYLE}</style>
<body data-opens-at="{opens_at}" data-tables='{tables}'>
<header>
<h1>{heading}</h1>
<nav aria-label="Stages"><a href="#run" hidden>Run</a>{links}</nav>
</header>
{CONTROLS}<main>
<section id="run" aria-label="Run" data-stages="{run_stages}" hidden></section>
"##,
            opens_at = self.opens_at.map_or("", |stage| Topic::of(stage).id),
            tables = Escaped(&self.tables()),
            links = String::from_iter(self.sections.iter().map(link)),
            run_stages = self.run_stages().join(" "),
        )?;
        for section in &self.sections {
            section.write(out)?;
        }
        writeln!(
            out,
            "</main>\n<script type=\"module\">\n{SCRIPT}</script>\n</html>"
        )
    }

    /// What the script steps through, as JSON.
    fn tables(&self) -> String {
        let table = |section: &Section| Some((section.topic.id.into(), section.moves.clone()?));
        let tables = json!({
            "universe": ranges(self.language.universe().symbols()),
            "normalize": self.normalize,
            "stages": Map::from_iter(self.sections.iter().filter_map(table)),
        });
        tables.to_string()
    }

    fn run_stages(&self) -> Vec<&str> {
        let is_lit =
            |id: &&str| (self.sections.iter()).any(|it| it.topic.id == *id && it.moves.is_some());
        let ids = RUN_STAGES.into_iter().map(|stage| Topic::of(stage).id);
        ids.filter(is_lit).take(2).collect()
    }
}
