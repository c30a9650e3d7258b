//! The core on a slice of bytes, against a plain model that the tests of `search` use too.

use std::io::{self, Write};
use std::ops::{ControlFlow, Range};
use std::sync::Arc;

use fastrand::Rng;

use super::line::Reading;
use super::*;
use crate::charset::{LineEnd, unicode};
use crate::kernels::Isa;
use crate::limits::{DEFAULT_MEMORY, Size};
use crate::locate::{Locating, Which};
use crate::pattern::{Extent, Language, Operand, RuleId};
use crate::syntax::{ExpressionList, Origin};
use crate::testing::{Oracle, Recipe, language_of, operand_of, random_tuning};
use crate::tuning::Tuning;

/// Renders all that is known of a line.
#[derive(Clone)]
pub(crate) struct Facts;

impl Render for Facts {
    fn line(&self, line: &Line, matches: &mut Matches, out: &mut impl LineWrite) -> io::Result<()> {
        let mut spans = Vec::new();
        matches.each(line, |found| {
            spans.push(found.start..found.end);
            Ok(true)
        })?;
        tell(line, &spans, matches.rules(line), out)
    }
}

fn tell(
    line: &Line,
    spans: &[Range<usize>],
    rules: &[RuleId],
    out: &mut impl Write,
) -> io::Result<()> {
    write!(out, "{} {} {} ", line.number, line.offset, line.is_selected)?;
    write!(out, "{:?} {spans:?} {rules:?} ", line.content())?;
    out.write_all(line.bytes)
}

impl LineWrite for Vec<u8> {}

/// All that a sink is told.
#[derive(Default)]
pub(crate) struct Transcript(pub Vec<u8>);

impl Transcript {
    pub fn text(&self) -> String {
        self.0.escape_ascii().to_string()
    }
}

impl Sink for Transcript {
    fn line(&mut self, line: &Line, matches: &mut Matches) -> io::Result<()> {
        Facts.line(line, matches, &mut self.0)
    }

    fn output(&mut self, lines: &[u8]) -> io::Result<()> {
        self.0.write_all(lines)
    }

    fn gap(&mut self) -> io::Result<()> {
        self.0.write_all(b"--\n")
    }
}

pub(crate) fn program(language: &Language, options: Options) -> Program {
    tuned_program(language, options, Tuning::default())
}

fn tuned_program(language: &Language, options: Options, tuning: Tuning) -> Program {
    Program::new(language, options, Isa::best(), tuning).unwrap()
}

pub(crate) struct Case {
    pub language: Language,
    pub record_start: Option<Language>,
    pub options: Options,
    pub input: Vec<u8>,
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Results {
    pub transcript: String,
    pub selected: u64,
}

impl Case {
    pub fn random(rng: &mut Rng) -> Self {
        let language = Recipe {
            looks_around: rng.usize(..4) == 0,
            ..Recipe::AWKWARD
        }
        .language(rng, 1);
        let line = |index| {
            let pieces = if index % 20 == 7 { 40 } else { 3 };
            Recipe::AWKWARD.line(rng, pieces, language.line_end)
        };
        let terminator = language.line_end.byte();
        let mut lines = Vec::from_iter((0..60).map(line));
        lines.truncate(rng.usize(..60));
        if let Some(line) = lines.get_mut(rng.usize(..20)) {
            line.extend("e\u{301}".as_bytes());
        }
        let details = [
            Detail::Count,
            Detail::Bytes,
            Detail::Texts,
            Detail::Lines,
            Detail::Lines,
            Detail::Lines,
            Detail::AllLines,
            Detail::WholeInput,
        ];
        let detail = rng.choice(details).unwrap();
        let has_context = detail == Detail::Lines && rng.bool();
        let options = Options {
            normalize: rng.usize(..5) == 0,
            trim: rng.usize(..5) == 0,
            skip: rng.choice([0, 0, 1, 9]).unwrap(),
            max_count: rng.choice([None, None, Some(1), Some(6)]).unwrap(),
            context: has_context.then(|| Context {
                before: rng.choice([0, 1, 2, 3, 10]).unwrap(),
                after: rng.usize(..4),
            }),
            detail,
            which: rng
                .choice([None, Some(Which::First), Some(Which::All)])
                .unwrap(),
            locating: (rng.usize(..3) > 0).then(Locating::default),
            ..Options::default()
        };
        Self {
            input: lines.join(&terminator),
            language,
            record_start: None,
            options,
        }
    }

    pub fn random_of_records(rng: &mut Rng) -> Self {
        let recipe = Recipe {
            leaves: &[
                "a", "a", "b", "ab", " ", "é", ".", "[ab]", r"\w", r"\r", "^", "$", r"\b", "()",
                r"\x01", r"\n", r"\n", r"\s", "[^a]", "(?s:.)", r"\A", r"\z",
            ],
            pieces: &[
                b"a",
                b"a",
                b"b",
                b"ab",
                b"AB",
                b" ",
                b" ",
                b"\r",
                b"\r",
                b"\0",
                b"\x01",
                b"\x02",
                b"\xC3\xA9",
                b"\xC3",
                b"e\xCC\x81",
            ],
            looks_around: rng.usize(..4) == 0,
        };
        let for_records = |operand: &Arc<Operand>| {
            let mut list = ExpressionList::new(operand.expressions.dialect().for_records());
            for text in operand.expressions.texts() {
                list.push(text, &Origin::default(), DEFAULT_MEMORY).unwrap();
            }
            Arc::new(list.into())
        };
        let (plain, mut case) = (recipe.language(rng, 1), Self::random(rng));
        let line_end = rng.choice([LineEnd::LfOrCrlf, LineEnd::Lf]).unwrap();
        let some = |rng: &mut Rng| {
            let operand = operand_of(&[recipe.expression(rng, 1)], false);
            Vec::from_iter((rng.usize(..3) == 0).then(|| for_records(&operand)))
        };
        let extents = [Extent::Anywhere, Extent::Anywhere, plain.extent];
        case.language = Language {
            main: for_records(&plain.main),
            required: some(rng),
            excluded: some(rng),
            extent: rng.choice(extents).unwrap(),
            line_end,
            ..plain
        };
        let starts = [
            "^a",
            r"^\S",
            "b$",
            "^$",
            "é",
            "^(ab|é| )+",
            "^a?b",
            "^(|a)b",
            "^(?i:A)",
            r"^\bb",
            r"^\r",
        ];
        case.record_start = Some(Language {
            extent: Extent::Anywhere,
            line_end,
            ..language_of(&[rng.choice(starts).unwrap()])
        });
        case.options.trim = false;
        let lines = (0..rng.usize(..60)).map(|_| recipe.line(rng, 3, line_end));
        case.input = Vec::from_iter(lines).join(&b'\n');
        case
    }

    /// The lines of `input` or its records, with their terminators.
    fn units(&self, input: &[u8]) -> Vec<Vec<u8>> {
        let (start, line_end) = (
            self.record_start.as_ref().map(Oracle::new),
            self.language.line_end,
        );
        let mut units: Vec<Vec<u8>> = Vec::new();
        for line in input.split_inclusive(|&byte| byte == line_end.byte()) {
            let text = line.strip_suffix(b"\n");
            let text = text.map_or(line, |text| line_end.content(text));
            match units.last_mut() {
                Some(record) if start.as_ref().is_some_and(|it| !it.accepts(text)) => {
                    record.extend(line)
                }
                _ => units.push(line.into()),
            }
        }
        units
    }

    /// With any of the kernels, and thresholds on either side of the sizes in the input.
    pub fn program(&self, rng: &mut Rng) -> Program {
        let options = Options {
            page_bytes: rng.choice([0, 30, 100, 10_000]).unwrap(),
            kept_buffer_share: rng.choice([2, 1_000, 100_000]).unwrap(),
            run_bytes: rng.choice([0, 10, 10_000]).unwrap(),
            ..self.options
        };
        let (language, tuning) = (&self.language, random_tuning(rng));
        let Some(start) = &self.record_start else {
            return tuned_program(language, options, tuning);
        };
        let (joined, isa) = (
            language.joined().unwrap(),
            rng.choice(Isa::available()).unwrap(),
        );
        Program::of_records(start, language, &joined, options, isa, tuning).unwrap()
    }

    /// What must come of it, and the offset after the last line that is needed.
    pub fn model(&self, first_offset: u64) -> (Results, u64) {
        let Self {
            language, options, ..
        } = self;
        let mut input = Vec::new();
        for chunk in self.input.utf8_chunks() {
            let text = match options.normalize {
                true => unicode::nfc(chunk.valid()),
                false => chunk.valid().into(),
            };
            input.extend([text.as_bytes(), chunk.invalid()].concat());
        }
        let (is_of_records, terminator) = (self.record_start.is_some(), language.line_end.byte());
        let oracle = match is_of_records {
            true => Oracle::new(&language.joined().unwrap().language),
            false => Oracle::new(language),
        };
        let mut number = 1;
        let mut rows = Vec::new();
        let (mut offset, mut selected, mut stop) = (first_offset, 0, None);
        for (raw, index) in self.units(&input).iter().zip(0..) {
            let (text, line_end) = match raw.strip_suffix(&[terminator]) {
                Some(text) => (text, language.line_end),
                None => (&raw[..], LineEnd::Lf),
            };
            let reading = Reading {
                line_end,
                trim: options.trim,
                is_of_records,
            };
            let content = &text[reading.content(text)];
            let drops_crs = language.line_end == LineEnd::LfOrCrlf;
            // Where each byte that is matched against starts, and then the end.
            let places =
                Vec::from_iter((0..=content.len()).filter(|&at| {
                    !(drops_crs && at > 0 && content[at - 1..].starts_with(b"\r\n"))
                }));
            let content = &Vec::from_iter(places[1..].iter().map(|&next| content[next - 1]));
            let accepts = oracle.accepts(content);
            let bytes = &[text, &[terminator]].concat();
            let is_selected = accepts && stop.is_none();
            let has_match = if language.invert {
                !accepts
            } else {
                is_selected
            };
            let spans = (options.locating.filter(|_| has_match).into_iter())
                .flat_map(|wanted| oracle.locate(content, wanted))
                .map(|told| places[told.span.start]..places[told.span.end]);
            let mut rules = oracle.rules(content);
            rules.truncate(match options.which.filter(|_| has_match) {
                None => 0,
                Some(Which::First) => 1,
                Some(Which::All) => usize::MAX,
            });
            let is_numbered = u64::from(options.detail != Detail::Texts);
            let line = Line {
                number: number * is_numbered,
                offset: offset * is_numbered,
                bytes,
                is_selected,
                has_match,
                onwards: bytes,
                is_unterminated: false,
                rules: None,
                reading,
            };
            let mut output = Vec::new();
            match options.detail {
                Detail::Count => {}
                Detail::Bytes => output.extend(bytes),
                _ => tell(&line, &Vec::from_iter(spans), &rules, &mut output).unwrap(),
            }
            number += bytes.iter().filter(|&&byte| byte == terminator).count() as u64;
            if index >= options.skip {
                rows.push((output, is_selected, stop.is_none()));
                selected += u64::from(is_selected);
            }
            offset += raw.len() as u64;
            stop = stop.or((options.max_count == Some(selected)).then_some(offset));
        }
        let Context { before, after } = options.context.unwrap_or_default();
        let (mut transcript, mut follows) = (Transcript::default(), false);
        for (index, (output, _, is_before_stop)) in rows.iter().enumerate() {
            let near = &rows[index.saturating_sub(after)..rows.len().min(index + before + 1)];
            let is_reported = near.iter().any(|&(_, is_selected, _)| is_selected)
                || (options.detail == Detail::AllLines && *is_before_stop)
                || options.detail == Detail::WholeInput;
            if is_reported {
                if options.context.is_some() && !follows {
                    transcript.gap().unwrap();
                }
                transcript.0.extend(output);
            }
            follows = is_reported;
        }
        let transcript = transcript.text();
        (
            Results {
                transcript,
                selected,
            },
            stop.filter(|_| options.detail != Detail::WholeInput)
                .unwrap_or(offset),
        )
    }
}

/// Scans `input` in blocks of so many lines.
fn scan(program: &Program, input: &[u8], lines_per_block: usize) -> (Results, Option<Stop>) {
    let terminator = program.line_end.byte();
    let (mut scanner, mut block) = (Scanner::new(program), program.new_block());
    let (mut sequencer, mut sink) = (Sequencer::new(program.options, 0), Transcript::default());
    let lines = Vec::from_iter(input.split_inclusive(|&byte| byte == terminator));
    let flow = lines.chunks(lines_per_block).try_for_each(|lines| {
        let mut bytes = lines.concat();
        block.is_unterminated = bytes.last() != Some(&terminator);
        bytes.extend(block.is_unterminated.then_some(terminator));
        block.lines.fill(&bytes);
        scanner.prepare(&mut block, true);
        scanner.scan(&mut block);
        scanner.render(&mut block, || Some(sequencer.place), &Facts);
        assert!(block.page.length <= program.options.page_bytes);
        let counted = sequencer.cut(&mut block);
        sequencer
            .take(&mut block, counted, &mut scanner.matches, &mut sink)
            .unwrap()?;
        ControlFlow::Continue(())
    });
    let results = Results {
        transcript: sink.text(),
        selected: sequencer.selected_count,
    };
    (results, flow.break_value())
}

#[test]
fn a_slice_gives_the_same_however_it_is_cut() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..600 {
        let case = Case::random(&mut rng);
        let (expected, _) = case.model(0);
        for lines_per_block in [1, 2, 5, 100] {
            let program = case.program(&mut rng);
            let (results, _) = scan(&program, &case.input, lines_per_block);
            assert_eq!(
                results, expected,
                "{}; {:?}",
                case.language, program.options
            );
        }
    }
}

#[test]
fn records_are_selected_and_located_as_by_the_oracle() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..1_500 {
        let case = Case::random_of_records(&mut rng);
        let (results, _) = scan(&case.program(&mut rng), &case.input, usize::MAX);
        let input = case.input.escape_ascii();
        assert_eq!(results, case.model(0).0, "{} on {input}", case.language);
    }
}

#[test]
fn just_the_lines_that_context_needs_count_against_the_limit() {
    let input = format!("{}z\n", "abcd\n".repeat(100));
    for (run_bytes, lines_per_block) in [(0, 1), (0, 7), (30, 2), (1 << 10, 3)] {
        let stop_with = |before| {
            let options = Options {
                context: Some(Context { before, after: 0 }),
                detail: Detail::Lines,
                run_bytes,
                ..Options::default()
            };
            let mut program = program(&language_of(&["z"]), options);
            program.options.memory = Size(50);
            scan(&program, input.as_bytes(), lines_per_block).1
        };
        assert!(stop_with(10).is_none());
        assert!(matches!(stop_with(11), Some(Stop::Limit(_))));
    }
}
