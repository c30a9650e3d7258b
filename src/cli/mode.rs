//! From the flags to a mode that holds only its own options.
//!
//! Each mode takes the flags that it heeds out of the arguments, and whatever is left is an error.
//! So a new flag is a field of `Args` and a line here, and until it has that line it is refused.

use std::mem::take;
use std::path::PathBuf;

use anyhow::{Result, bail};

use super::args::{Args, FormatName, Generated, When};
use super::automaton::{Automaton, Choice};
use super::clashes;
use super::compare::{Form, Marking};
use super::config::Rules;
use super::explain::{Explain, Wording};
use super::files::{Files, Listing};
use super::filter::{Filter, Summary};
use super::inputs::InputOptions;
use super::invocation::Invocation;
use super::layout::Layout;
use super::operands::{Reading, Source};
use super::page::Page;
use super::trace::Trace;
use crate::Syntax;
use crate::analysis::Goal;
use crate::charset::LineEnd;
use crate::limits::DEFAULT_MEMORY;
use crate::locate::{Preference, Which};
use crate::pattern::Extent;
use crate::print::{RowFormat, Settings};
use crate::show::{FileFormat, Staging};
use crate::syntax::Dialect;

pub(super) enum Request {
    ShortHelp,
    Generate(Generated),
    TypeList,
    List(Listing),
    Run(Box<(Mode, Rules)>),
}

/// What is done with the language.
pub(super) enum Mode {
    Filter(Filter),
    Automaton(Automaton),
    /// `--format html`.
    Page(Page),
    Trace(Trace),
    Explain(Explain),
    Compare {
        other: Source,
        form: Form,
    },
    Mark(Marking),
    Examples {
        count: u64,
        seed: Option<u64>,
    },
    Info {
        json: bool,
        complete: bool,
    },
    /// With how to show the automaton, if the working is wanted.
    Simplify(Goal, Option<Staging>),
    Lint {
        json: bool,
    },
    Backtracking {
        json: bool,
    },
}

impl Mode {
    fn input(&self) -> Option<&InputOptions> {
        match self {
            Self::Filter(Filter { input, .. })
            | Self::Trace(Trace { input, .. })
            | Self::Explain(Explain { input, .. }) => Some(input),
            _ => None,
        }
    }
}

const NO_EXPRESSION: &str = "no expression was given
Usage: regex [OPTIONS] EXPR [FILE...]
Try 'regex -h' for a summary.";

pub(super) fn resolve(mut args: Args, invocation: &Invocation) -> Result<Request> {
    let has_expression = args.first_word.is_some() || args.names_expressions();
    if args.no_filename && !has_expression && !args.files {
        return Ok(Request::ShortHelp);
    }
    if args.names_expressions() {
        args.words.splice(..0, args.first_word.take());
    }
    let has_dash_a = args.automaton;
    let picture = args.format.filter(|&format| match format {
        FormatName::Automaton(format) => format != FileFormat::Text,
        format => format == FormatName::Html,
    });
    if let Some(format @ (FormatName::Tsv | FormatName::Csv)) = args.format
        && args.fields.is_none()
    {
        bail!("{} needs --fields", format.flag());
    }
    if args.explain && args.tally && args.format == Some(FormatName::Json) {
        bail!("--explain prints a tally or JSON; give one of --tally and --format json");
    }
    if args.explain && args.which == Some(Which::All) {
        bail!("--explain blames one rule; give --which without =all");
    }
    let refuse_left_over = |rest: &mut Args, name: &str| {
        // Aliases set it, and a mode that never colours obeys it.
        rest.color.take_if(|when| *when != When::Always);
        match invocation.left_over(rest) {
            Some(flag) => bail!("{flag} has no effect with {name}"),
            None => Ok(()),
        }
    };

    if let Some(what) = args.generate.take() {
        if let Some((mode, _)) = args.take_named_mode(invocation) {
            bail!("{mode} and --generate are two modes; give one");
        }
        refuse_left_over(&mut args, "--generate")?;
        if has_expression {
            bail!("--generate takes no expression");
        }
        return Ok(Request::Generate(what));
    } else if take(&mut args.type_list) {
        refuse_left_over(&mut args, "--type-list")?;
        if has_expression {
            bail!("--type-list takes no expression");
        }
        return Ok(Request::TypeList);
    } else if take(&mut args.files) {
        let listing = args.take_listing(invocation);
        refuse_left_over(&mut args, "--files")?;
        return Ok(Request::List(listing));
    }

    let named = args.take_named_mode(invocation);
    if let Some((first, _)) = named
        && let Some((second, _)) = args.take_named_mode(invocation)
    {
        bail!("{first} and {second} are two modes; give one");
    }
    let (name, mode) = match (named, args.flag_implying_automaton()) {
        (Some((name, mode)), _) => (name.into(), mode),
        (None, Some(flag)) => (flag, args.take_automaton()),
        (None, None) => ("filtering".into(), args.take_filter(invocation)?),
    };
    if let Some(flag) = args.flag_for_trees().filter(|_| mode.input().is_some()) {
        bail!("{flag} needs -r");
    }
    if args.random.is_some() {
        bail!("--random needs --examples N");
    }
    let rules = args.take_rules(&mode, invocation)?;
    refuse_left_over(&mut args, &name)?;

    if let Some(flag) = picture.map(FormatName::flag)
        && !matches!(mode, Mode::Automaton(_) | Mode::Page(_))
    {
        bail!("{name} cannot go with {flag}: its formats are text and json");
    }
    if !has_expression {
        bail!(NO_EXPRESSION);
    }
    match args.words.first() {
        Some(input) if has_dash_a => bail!(
            "-a prints the automaton and reads no input, yet {input:?} was given; unlike grep, regex needs no flag for binary files"
        ),
        Some(input) => bail!(
            "{name} reads no input, yet {input:?} was given; add expressions with -e, a list with -f, and an automaton with --load"
        ),
        None => Ok(Request::Run(Box::new((mode, rules)))),
    }
}

impl Args {
    /// Whether flags give the language, so that every bare word is an input.
    fn names_expressions(&self) -> bool {
        !(self.regexp.is_empty() && self.file.is_empty() && self.load.is_empty())
    }

    /// The first mode that a flag asks for, and that flag.
    fn take_named_mode(&mut self, invocation: &Invocation) -> Option<(&'static str, Mode)> {
        Some(if take(&mut self.automaton) {
            ("-a", self.take_automaton())
        } else if take(&mut self.trace) {
            ("--trace", self.take_trace(invocation))
        } else if take(&mut self.explain) {
            ("--explain", self.take_explain(invocation))
        } else if let Some(text) = self.compare.take() {
            ("--compare", self.take_compare(Source::Text(text)))
        } else if let Some(path) = self.compare_file.take() {
            ("--compare-file", self.take_compare(Source::List(path)))
        } else if let Some(path) = self.compare_load.take() {
            ("--compare-load", self.take_compare_load(path))
        } else if let Some(count) = self.examples.take() {
            let seed = self.random.take();
            ("--examples", Mode::Examples { count, seed })
        } else if take(&mut self.info) {
            let json = self.take_json();
            let complete = take(&mut self.complete);
            ("--info", Mode::Info { json, complete })
        } else if take(&mut self.simplify) {
            let goal = self.prefer.take().unwrap_or_default();
            let staging = take(&mut self.steps).then(|| Staging {
                letters: self.names.take().is_some(),
                ..Staging::default()
            });
            ("--simplify", Mode::Simplify(goal, staging))
        } else if take(&mut self.lint) {
            let json = self.take_json();
            ("--lint", Mode::Lint { json })
        } else if take(&mut self.backtracking) {
            let json = self.take_json();
            ("--backtracking", Mode::Backtracking { json })
        } else {
            return None;
        })
    }

    fn flag_implying_automaton(&self) -> Option<String> {
        let format = self.format.filter(|_| self.fields.is_none());
        let other = (self.stage.map(|_| "--stage"))
            .or(self.names.map(|_| "--names"))
            .or(self.complete.then_some("--complete"))
            .or(self.steps.then_some("--steps"));
        format.map(FormatName::flag).or(other.map(Into::into))
    }

    fn take_filter(&mut self, invocation: &Invocation) -> Result<Mode> {
        clashes::check(self)?;
        let input = InputOptions {
            quiet: take(&mut self.quiet),
            ..self.take_input(invocation)
        };
        // Names win over a count.
        let summary = (take(&mut self.files_with_matches).then_some(Summary::NameIfAny))
            .or(take(&mut self.files_without_match).then_some(Summary::NameIfNone))
            .or(take(&mut self.count).then_some(Summary::Count));
        let context = self.context.take();
        let layout = self.take_layout()?;
        let column = take(&mut self.column) || layout.vimgrep;
        let shows_name = (input.files.may_be_several() || layout.vimgrep) && !layout.tally;
        let print = self.take_prefixes(shows_name);
        Ok(Mode::Filter(Filter {
            print: Settings {
                line_number: print.line_number || column,
                column,
                ..print
            },
            input,
            summary,
            before: self.before_context.take().or(context),
            after: self.after_context.take().or(context),
            separator: (!take(&mut self.no_group_separator))
                .then(|| self.group_separator.take().unwrap_or("--".into())),
            header: self.header.take().unwrap_or(0),
            layout,
        }))
    }

    fn take_layout(&mut self) -> Result<Layout> {
        let format = match self.format.take() {
            None | Some(FormatName::Tsv) => RowFormat::Tsv,
            Some(FormatName::Csv) => RowFormat::Csv,
            Some(FormatName::Json) => RowFormat::Json,
            Some(format @ (FormatName::Automaton(_) | FormatName::Html)) => {
                let flag = format.flag();
                bail!("--fields cannot go with {flag}: its formats are tsv, csv and json")
            }
        };
        let syntax = self.perl_regexp.then_some(Syntax::Perl).or(self.syntax);
        Ok(Layout {
            only_matching: take(&mut self.only_matching),
            preference: (take(&mut self.shortest).then_some(Preference::Shortest))
                .or(take(&mut self.overlapping).then_some(Preference::Every))
                .or(syntax.map(Preference::of))
                .unwrap_or_default(),
            replace: self.replace.take(),
            fields: self.fields.take().map(|keys| (keys, format)),
            which: self.which.take(),
            tally: take(&mut self.tally),
            passthru: take(&mut self.passthru),
            vimgrep: take(&mut self.vimgrep),
            json: take(&mut self.json),
            // As in ripgrep, 0 is no limit.
            width: (self.max_columns.take().filter(|&width| width > 0))
                .map(|width| width.try_into().unwrap_or(usize::MAX)),
        })
    }

    fn take_automaton(&mut self) -> Mode {
        if self.format.take_if(|it| *it == FormatName::Html).is_some() {
            return Mode::Page(Page(self.take_choice()));
        }
        Mode::Automaton(Automaton {
            choice: self.take_choice(),
            format: match self.format.take() {
                Some(FormatName::Automaton(format)) => format,
                Some(FormatName::Json) => FileFormat::Json,
                _ => FileFormat::default(),
            },
        })
    }

    fn take_trace(&mut self, invocation: &Invocation) -> Mode {
        let input = self.take_input(invocation);
        Mode::Trace(Trace {
            choice: self.take_choice(),
            print: self.take_prefixes(input.files.may_be_several()),
            input,
        })
    }

    fn take_explain(&mut self, invocation: &Invocation) -> Mode {
        let wording = match (self.take_json(), take(&mut self.tally)) {
            (true, _) => Wording::Json,
            (_, true) => Wording::Tally,
            _ => Wording::Text,
        };
        Mode::Explain(Explain {
            input: InputOptions {
                quiet: take(&mut self.quiet),
                ..self.take_input(invocation)
            },
            print: self.take_printing(wording != Wording::Tally),
            wording,
            names_rule: self.which.take().is_some(),
        })
    }

    fn take_compare(&mut self, other: Source) -> Mode {
        let form = self.take_form();
        Mode::Compare { other, form }
    }

    fn take_form(&mut self) -> Form {
        Form {
            json: self.take_json(),
            which: self.which.take(),
        }
    }

    fn take_compare_load(&mut self, path: PathBuf) -> Mode {
        let names_answers = take(&mut self.with_filename) || path.is_dir();
        let answers = Files::plain(
            [path.clone().into()]
                .into_iter()
                .chain(take(&mut self.words))
                .collect(),
        );
        if names_answers || answers.may_be_several() {
            let form = self.take_form();
            return Mode::Mark(Marking { answers, form });
        }
        self.take_compare(Source::Automaton(path))
    }

    fn take_json(&mut self) -> bool {
        self.format.take() == Some(FormatName::Json)
    }

    fn take_choice(&mut self) -> Choice {
        Choice {
            stage: self.stage.take(),
            method: self.method.take(),
            complete: take(&mut self.complete),
            letters: self.names.take().is_some(),
            steps: take(&mut self.steps),
        }
    }

    fn take_listing(&mut self, invocation: &Invocation) -> Listing {
        self.words.splice(..0, self.first_word.take());
        self.recursive = true;
        Listing {
            files: self.take_files(invocation),
            print: self.take_printing(true),
            no_messages: take(&mut self.no_messages),
        }
    }

    fn take_input(&mut self, invocation: &Invocation) -> InputOptions {
        InputOptions {
            files: self.take_files_to_read(invocation),
            bare_expression: self.first_word.clone(),
            label: self.label.take(),
            encoding: self.encoding,
            as_is: take(&mut self.text),
            trim: take(&mut self.trim),
            skip: self.skip.take().unwrap_or(0),
            max_count: self.max_count.take(),
            threads: self.threads.take().map(usize::from),
            quiet: false,
            no_messages: take(&mut self.no_messages),
            stats: take(&mut self.stats),
        }
    }

    fn take_printing(&mut self, shows_name_by_default: bool) -> Settings {
        let hides_name = take(&mut self.no_filename);
        Settings {
            shows_name: take(&mut self.with_filename) || (shows_name_by_default && !hides_name),
            null_after_name: take(&mut self.null),
            colour: match self.color.take() {
                None | Some(When::Auto) => None,
                Some(When::Always) => Some(true),
                Some(When::Never) => Some(false),
            },
            line_buffered: take(&mut self.line_buffered),
            ..Settings::default()
        }
    }

    /// Printing for the modes that put grep's prefixes before a line.
    fn take_prefixes(&mut self, shows_name_by_default: bool) -> Settings {
        Settings {
            line_number: take(&mut self.line_number),
            byte_offset: take(&mut self.byte_offset),
            ..self.take_printing(shows_name_by_default)
        }
    }

    fn take_rules(&mut self, mode: &Mode, invocation: &Invocation) -> Result<Rules> {
        let matches_input = mode.input().is_some();
        let compares_list = matches!(
            mode,
            Mode::Compare {
                other: Source::List(_),
                ..
            }
        );
        let reads_lines = matches_input || compares_list || !self.file.is_empty();
        let record_start = self
            .record_start
            .take_if(|_| matches!(mode, Mode::Filter(_)));
        let implies_search = matches!(mode, Mode::Filter(filter) if filter.layout.implies_search())
            || mode.input().is_some_and(|it| it.files.recursion.is_some())
            || record_start.is_some();
        let extent = (self.take_extent()).or(implies_search.then_some(Extent::Anywhere));
        let syntax = self.take_syntax()?;
        let alphabet = self.take_alphabet()?;
        let list_line_end = match reads_lines && take(&mut self.keep_cr) {
            true => LineEnd::Lf,
            false => LineEnd::LfOrCrlf,
        };
        Ok(Rules {
            main: self.take_sources(invocation),
            required: self.and.drain(..).map(Source::Text).collect(),
            excluded: self.not.drain(..).map(Source::Text).collect(),
            record_start: record_start.map(Source::Text),
            reading: Reading {
                dialect: Dialect {
                    syntax: syntax.unwrap_or_default(),
                    ignore_case: !take(&mut self.no_ignore_case) && take(&mut self.ignore_case),
                    normalize: take(&mut self.normalize),
                    lines_hold_lf: self.null_data,
                    alphabet,
                    ..Dialect::default()
                },
                comments: take(&mut self.comments),
                list_line_end,
                list_encoding: self.encoding.take_if(|_| reads_lines),
                matches_input,
                memory: self.max_memory.take().unwrap_or(DEFAULT_MEMORY),
            },
            skip_invalid: take(&mut self.skip_invalid),
            extent,
            is_syntax_chosen: syntax.is_some(),
            reverse: take(&mut self.reverse),
            invert: take(&mut self.invert_match),
            line_end: match take(&mut self.null_data) {
                true => LineEnd::Nul,
                false => list_line_end,
            },
        })
    }
}
