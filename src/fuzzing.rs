//! The bodies of the fuzz targets in `tests/fuzz`, which need the library's insides.

use std::sync::{Arc, LazyLock};

use crate::analysis::Inspection;
use crate::charset::{CharSet, LineEnd};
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

/// It holds some of the signs that are notation otherwise.
static ALPHABET: LazyLock<CharSet> = LazyLock::new(|| "01abe;é".chars().collect());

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
    saved(&Subject::Automaton(automaton), FileFormat::Text, language)
}

/// `None` if the format cannot hold it.
fn saved(subject: &Subject, format: FileFormat, frame: &Language) -> Option<String> {
    let mut text = Vec::new();
    let written = subject.write(format, &frame.universe(), &mut text);
    assert!(written.is_ok() || matches!(format, FileFormat::Svg | FileFormat::Jff));
    written
        .ok()
        .map(|()| String::from_utf8(text).expect("every format is UTF-8"))
}

fn loaded(source: &str, frame: &Language) -> Result<Diagram, LoadError> {
    let dialect = Dialect {
        alphabet: frame.alphabet,
        ..Dialect::default()
    };
    Ok(load(source, dialect, &Budget::new(MEMORY))?.0)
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
        alphabet: (flags & 64 != 0).then(|| &*ALPHABET),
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
    let dialect = dialect(flags)?;
    let language = Language {
        main: operand(text, dialect, 300)?,
        alphabet: dialect.alphabet,
        ..Language::default()
    };
    let text = minimal_text(&language)?;
    let again = loaded(&text, &Language::default()).expect("our own text loads");
    assert_eq!(minimal_text(&language.plainly(again.into()))?, text);
    Some(())
}

/// What loads, in whichever format, with an alphabet or without, must be written and keep its language.
pub fn automaton(data: &[u8]) -> Option<()> {
    let source = str::from_utf8(data).ok()?;
    for alphabet in [None, Some(&*ALPHABET)] {
        load_and_save(
            source,
            &Language {
                alphabet,
                ..Language::default()
            },
        );
    }
    Some(())
}

fn load_and_save(source: &str, frame: &Language) -> Option<()> {
    let lines = 1..=source.split('\n').count();
    let automaton = loaded(source, frame)
        .inspect_err(|error| assert!(lines.contains(&error.line), "{error}"))
        .ok()?;
    let budget = &Budget::new(MEMORY);
    let inspection = Inspection::new(&automaton, frame, budget).ok()?;
    inspection
        .remarks(budget)
        .and(inspection.merges(budget))
        .ok()?;

    let expected = minimal_text(&frame.plainly(automaton.clone().into()))?;
    let subject = Subject::Automaton(automaton);
    let formats = [FileFormat::Text, FileFormat::Json, FileFormat::Jff];
    for file in formats
        .into_iter()
        .filter_map(|format| saved(&subject, format, frame))
    {
        let again = loaded(&file, frame).expect("our own file loads");
        assert_eq!(minimal_text(&frame.plainly(again.into()))?, expected);
    }
    saved(&subject, FileFormat::Table, frame)?;
    roxmltree::Document::parse(&saved(&subject, FileFormat::Svg, frame)?)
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
