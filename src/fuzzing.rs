//! The bodies of the fuzz targets in `tests/fuzz`, which need the library's insides.

use std::sync::Arc;

use crate::charset::LineEnd;
use crate::dfa::minimal_diagram;
use crate::kernels::Isa;
use crate::limits::{Budget, Size};
use crate::locate::{Locating, Preference};
use crate::pattern::{Diagram, Extent, Language, Operand};
use crate::show::{FileFormat, LoadError, Subject, load};
use crate::syntax::{Dialect, ExpressionList, Origin, Syntax};
use crate::testing::{Forcing, check_engines, check_matches};
use crate::tuning::Tuning;

const MEMORY: Size = Size(200 << 10);

fn operand(texts: &[u8], dialect: Dialect, max_states: usize) -> Option<Arc<Operand>> {
    let mut list = ExpressionList::new(dialect);
    for text in str::from_utf8(texts).ok()?.split('\n') {
        let notes = (list.push(text, &Origin::default(), MEMORY))
            .inspect_err(|error| assert!(text.get(error.span.range()).is_some(), "{error:?}"))
            .ok()?;
        for (trap, span) in notes.traps.in_order() {
            assert!(text.get(span.range()).is_some(), "{trap:?}");
        }
    }
    (list.nfa_states() <= max_states).then(|| Arc::new(list.into()))
}

/// The minimal DFA as text, unless it is large.
fn minimal_text(language: &Language) -> Option<String> {
    let automaton = minimal_diagram(language, &Budget::new(MEMORY)).ok()?;
    Some(saved(&Subject::Automaton(automaton), FileFormat::Text))
}

fn saved(subject: &Subject, format: FileFormat) -> String {
    let mut text = Vec::new();
    // Only a picture may be refused.
    assert!(
        subject
            .write(format, &LineEnd::Lf.universe(), &mut text)
            .is_ok()
            || format == FileFormat::Svg
    );
    String::from_utf8(text).expect("every format is UTF-8")
}

fn loaded(source: &str) -> Result<Diagram, LoadError> {
    Ok(load(source, Dialect::default(), &Budget::new(MEMORY))?.0)
}

/// The lowest three bits pick the syntax.
fn dialect(flags: u8) -> Option<Dialect> {
    let syntaxes = [
        Syntax::Extended,
        Syntax::Core,
        Syntax::Textbook,
        Syntax::Fixed,
        Syntax::Perl,
        Syntax::Basic,
    ];
    Some(Dialect {
        syntax: *syntaxes.get(usize::from(flags & 7))?,
        ignore_case: flags & 8 != 0,
        normalize: flags & 16 != 0,
        lines_hold_lf: flags & 32 != 0,
        ..Dialect::default()
    })
}

/// The lexer and the parser alone, which get through far more inputs. Every syntax reads each one.
pub fn parser(data: &[u8]) -> Option<()> {
    let (&flags, text) = data.split_first()?;
    for dialect in (0..8).filter_map(|syntax| dialect(flags & !7 | syntax)) {
        operand(text, dialect, 0);
    }
    Some(())
}

/// The first byte picks the dialect. What parses must compile, and its automaton must load again.
pub fn expression(data: &[u8]) -> Option<()> {
    let (&flags, text) = data.split_first()?;
    let language = Language {
        main: operand(text, dialect(flags)?, 300)?,
        ..Language::default()
    };
    let text = minimal_text(&language)?;
    let again = minimal_text(&language.plainly(loaded(&text).expect("our own text loads").into()))?;
    assert_eq!(again, text);
    Some(())
}

/// What loads, in whichever format, must be written in every format and keep its language.
pub fn automaton(data: &[u8]) -> Option<()> {
    let source = str::from_utf8(data).ok()?;
    let automaton = loaded(source)
        .inspect_err(|error| {
            assert!(
                (1..=source.split('\n').count()).contains(&error.line),
                "{error}"
            )
        })
        .ok()?;
    let (expected, subject) = (
        minimal_text(&Language::default().plainly(automaton.clone().into()))?,
        Subject::Automaton(automaton),
    );
    for format in [FileFormat::Text, FileFormat::Json] {
        let again = loaded(&saved(&subject, format)).expect("our own file loads");
        assert_eq!(
            minimal_text(&Language::default().plainly(again.into()))?,
            expected
        );
    }
    roxmltree::Document::parse(
        Some(&saved(&subject, FileFormat::Svg)).filter(|svg| !svg.is_empty())?,
    )
    .expect("a picture is XML");
    Some(())
}

/// Two bytes of flags, expressions, the byte 0xFE, and lines.
pub fn kernels(data: &[u8]) -> Option<()> {
    let (&[flags, more], rest) = data.split_first_chunk()?;
    let (texts, input) = rest.split_at(rest.iter().position(|&byte| byte == 0xFE)?);
    let flag = |bit: u8| flags >> bit & 1 == 1;
    let line_end = if flag(0) {
        LineEnd::Lf
    } else {
        LineEnd::LfOrCrlf
    };
    let extent = [
        Extent::WholeLine,
        Extent::Anywhere,
        Extent::Anywhere,
        Extent::WholeWords,
    ][usize::from(flags >> 6)];
    let main = operand(
        texts,
        Dialect {
            ignore_case: flag(1),
            ..Dialect::default()
        },
        100,
    )?;
    let language = Language {
        main,
        extent,
        reverse: flag(2),
        invert: flag(3),
        line_end,
        ..Language::default()
    };
    // Repeated with shifts, each line meets the edges of the slices.
    let block: Vec<u8> = (0..usize::from(more >> 3) + 1)
        .flat_map(|shift| [&input[1..], &b"\n\n\n"[shift % 3..]].concat())
        .collect();
    check_engines(
        &language,
        &[block],
        &[Forcing::ALL[usize::from(more) % Forcing::ALL.len()].tuning()],
    );
    if flag(4) {
        let preferences = [Preference::Longest, Preference::First, Preference::Shortest];
        let wanted = Locating {
            preference: preferences[usize::from(more) % preferences.len()],
            groups: 3,
            needs_rule: true,
            takes_empty: flag(5),
            only_first: false,
        };
        let terminator = language.line_end.byte();
        let lines = Vec::from_iter(input[1..].split(|&byte| byte == terminator));
        check_matches(&language, &lines, wanted, Isa::best(), Tuning::default());
    }
    Some(())
}
