//! The flags that say what is made of the selected lines: which go together, and the form that they give.

use std::ffi::OsString;

use anyhow::{Result, anyhow, bail};

use crate::locate::{Groups, Locating, Preference, Template, Which};
use crate::pattern::Language;
use crate::print::{Column, Form, Messages, Names, RowFormat, Rows, Settings, TextForm, Unit};
use crate::syntax::Ast;

#[derive(Default)]
pub(super) struct Layout {
    pub only_matching: bool,
    pub preference: Preference,
    pub replace: Option<OsString>,
    /// Without keys, the usual ones.
    pub fields: Option<(Vec<String>, RowFormat)>,
    pub which: Option<Which>,
    pub tally: bool,
    pub passthru: bool,
    pub vimgrep: bool,
    pub json: bool,
    pub width: Option<usize>,
}

/// A form, and what it needs to know of each line.
pub(super) struct Plan {
    pub form: Form,
    pub locating: Option<Locating>,
    pub which: Option<Which>,
}

impl Layout {
    pub fn implies_search(&self) -> bool {
        self.only_matching
            || self.replace.is_some()
            || self.fields.is_some()
            || self.json
            || self.vimgrep
    }

    /// Whether the output is for programs, and has no room for lines of another kind.
    pub fn is_structured(&self) -> bool {
        self.json || matches!(self.fields, Some((_, RowFormat::Csv | RowFormat::Json)))
    }

    pub fn takes_colour(&self) -> bool {
        !self.json && !self.tally && self.fields.is_none()
    }

    pub fn plan(&self, language: &Language, settings: Settings, has_colour: bool) -> Result<Plan> {
        let rules = &*language.main;
        let needs_groups = self.replace.is_some() || self.fields.is_some() || self.json;
        let groups = if needs_groups {
            Groups::of(rules)
        } else {
            Groups::default()
        };
        let parse = |text: &OsString| Template::parse(text.as_encoded_bytes(), &groups);
        let template = self.replace.as_ref().map(parse).transpose();
        let template = template.map_err(|error| anyhow!("--replace: {error}"))?;
        let names = self.which.map(|_| Names::of(rules));
        let is_by_match = self.only_matching || self.vimgrep || self.json;
        let needs_first = settings.column || self.width.is_some();
        let mut locating = Locating {
            preference: self.preference,
            groups: template.as_ref().map_or(0, Template::highest_group),
            needs_rule: needs_groups || (is_by_match && names.is_some()),
            takes_empty: (needs_groups || needs_first) && !self.only_matching,
            only_first: self.fields.is_some() && !self.only_matching,
        };
        let reports_matches = is_by_match || needs_groups || needs_first;
        let locates = reports_matches || has_colour;
        if reports_matches && rules.expressions.has_tree(Ast::has_keep) {
            if language.reverse {
                bail!(
                    "'\\K' cannot go with --reverse: it marks where a match starts; write lookaround"
                );
            } else if self.preference == Preference::Every {
                bail!(
                    "'\\K' cannot go with --overlapping: matches would repeat; write a lookbehind"
                );
            }
        }

        let form = if self.json {
            locating.groups = groups.count();
            Form::Messages(Messages::new(Names::of(rules), &groups, template))
        } else if let Some((keys, format)) = &self.fields {
            let columns = columns(keys, &groups, settings, names)?;
            let highest = |(_, column): &(String, Column)| match column {
                Column::Group(group) => group.highest(),
                _ => 0,
            };
            locating.groups = columns.iter().map(highest).max().unwrap_or(0);
            Form::Rows(Rows::new(columns, *format, self.only_matching))
        } else {
            match names {
                Some(names) if self.tally && !locates && !self.passthru => Form::Rules(names),
                names => Form::Text(TextForm {
                    unit: self.unit(),
                    template,
                    names,
                    width: self.width,
                    passes_through: self.passthru,
                }),
            }
        };
        Ok(Plan {
            form,
            locating: locates.then_some(locating),
            which: self.which.filter(|_| !is_by_match),
        })
    }

    fn unit(&self) -> Unit {
        match (self.only_matching, self.vimgrep) {
            (true, _) => Unit::Match,
            (false, true) => Unit::LinePerMatch,
            (false, false) => Unit::Line,
        }
    }
}

/// With their titles.
fn columns(
    keys: &[String],
    groups: &Groups,
    settings: Settings,
    names: Option<Names>,
) -> Result<Vec<(String, Column)>> {
    let leading = [
        (
            "file",
            "the input's name",
            settings.shows_name.then_some(Column::File),
        ),
        ("line", "-n", settings.line_number.then_some(Column::Line)),
        (
            "offset",
            "-b",
            settings.byte_offset.then_some(Column::Offset),
        ),
        ("rule", "--which", names.map(Column::Rule)),
    ];
    let mut keys = if keys.is_empty() {
        groups.usual_keys()
    } else {
        keys.to_vec()
    };
    if keys.is_empty() {
        keys.push("0".into());
    }
    let mut columns = Vec::new();
    for (title, cause, column) in leading {
        if column.is_some() && keys.iter().any(|key| key == title) {
            bail!("--fields: the group '{title}' clashes with the column for {cause}; rename it");
        }
        columns.extend(column.map(|column| (title.into(), column)));
    }
    for key in keys {
        let group = (groups.find(&key)).map_err(|error| anyhow!("--fields: {error}"))?;
        columns.push((key, Column::Group(group)));
    }
    Ok(columns)
}
