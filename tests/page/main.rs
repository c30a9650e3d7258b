//! `--format html`, as a browser shows it.

mod browser;
#[path = "../skip/mod.rs"]
mod skip;

use std::fs;
use std::ops::Deref;
use std::process::Output;
use std::thread;

use assert_cmd::Command;
use browser::{BACKSPACE, Browser, END, ENTER, ESCAPE, HOME, LEFT, RIGHT, TAB};
use serde_json::json;
use tempfile::TempDir;

const ABB: &str = "(a|b)*abb";
const PHONE: (u32, u32) = (360, 740);
const PROJECTORS: [(u32, u32); 3] = [(1024, 768), (1280, 720), (1920, 1080)];

/// A browser, and a folder for the pages that it opens. A message in the console fails the test.
struct Desk {
    browser: Browser,
    folder: TempDir,
}

impl Deref for Desk {
    type Target = Browser;

    fn deref(&self) -> &Browser {
        &self.browser
    }
}

impl Drop for Desk {
    fn drop(&mut self) {
        if !thread::panicking() {
            assert_eq!(self.console(), json!([]));
        }
    }
}

fn regex(args: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_regex"));
    command.args(args);
    command
}

impl Desk {
    fn new() -> Option<Self> {
        Some(Self {
            browser: Browser::start()?,
            folder: TempDir::new().unwrap(),
        })
    }

    fn save(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::write(self.folder.path().join(name), contents).unwrap();
    }

    fn run(&self, args: &[&str], input: &str) -> Output {
        let mut command = regex(args);
        let command = command.current_dir(&self.folder).write_stdin(input);
        command.output().unwrap()
    }

    fn show(&self, args: &[&str]) {
        let page = self.run(&[&["--format", "html"], args].concat(), "");
        assert!(page.status.success(), "{args:?}: {page:?}");
        self.save("page.html", page.stdout);
        self.open(&self.folder.path().join("page.html"));
    }

    /// Types over what the box holds, and goes to the start of the run.
    fn enter(&self, string: &str) {
        self.press(&format!("/{BACKSPACE}{string}{ENTER}"));
    }

    fn text(&self, selector: &str) -> String {
        self.each(selector, "it.textContent.trim()").join(" ")
    }

    /// The names of the states that are lit in the run, then the lit edges as `FROM>TO`.
    fn lit(&self, stage: &str) -> [String; 2] {
        let figure = format!("#run [data-stage={stage}]");
        let ends = "it.dataset.from + '>' + it.dataset.to";
        let mut edges = self.each(&format!("{figure} .edge.lit"), ends);
        edges.sort();
        [self.text(&format!("{figure} .state.lit")), edges.join(" ")]
    }

    /// Whether the selector finds something, and all of that is on the screen and under no bar.
    fn is_in_view(&self, selector: &str) -> bool {
        let is_seen = "(({left, right, top, bottom}) => [[left + 1, top + 1], [right - 1, bottom - 1]]
            .every(([x, y]) => it.closest('.picture, #controls').contains(document.elementFromPoint(x, y)))
        )(it.getBoundingClientRect())";
        let answers = self.each(selector, is_seen);
        !answers.is_empty() && answers.iter().all(|answer| answer == "true")
    }
}

#[test]
fn keys_and_buttons_step_both_ways() {
    let Some(desk) = Desk::new() else { return };
    desk.show(&["a*b"]);
    // Edges go by the indexes of states, which in the NFA are also their names.
    let run = [
        (["0 1 3", "0>1 0>3"], ["A", ""], ""),
        (["1 2 3", "1>2 2>1 2>3"], ["B", "0>1"], ""),
        (["4", "3>4"], ["C", "1>2"], "Accepted"),
    ];
    let is_at = |position: usize| {
        let (nfa, dfa, verdict) = run[position];
        assert_eq!(desk.lit("nfa"), nfa);
        assert_eq!(desk.lit("subsets"), dfa);
        assert_eq!(desk.text("#subsets .state.lit"), dfa[0]);
        assert!(desk.text("#subsets tr.lit").starts_with(dfa[0]));
        assert_eq!(desk.text("#verdict"), verdict);
        assert_eq!(desk.each("#tape .read", "it").len(), position);
    };
    desk.enter("ab");
    is_at(0);
    let keys = [RIGHT, RIGHT, RIGHT, LEFT, LEFT, LEFT, END, HOME, ENTER];
    for (key, position) in keys.into_iter().zip([1, 2, 2, 1, 0, 0, 2, 0, 1]) {
        desk.press(key);
        is_at(position);
    }
    let buttons = ["#forward", "#back", "#first", "#last", "#tape > *"];
    for (button, position) in buttons.into_iter().zip([2, 1, 0, 2, 1]) {
        desk.click(button);
        is_at(position);
    }
}

#[test]
fn in_the_box_keys_only_edit() {
    let Some(desk) = Desk::new() else { return };
    desk.show(&["a/b"]);
    desk.press(&format!("/b{HOME}a{END}{LEFT}/"));
    assert_eq!(desk.text("#tape .read"), "a / b");
    assert_eq!(desk.text("#verdict"), "Accepted");
    desk.press(&format!("{TAB}{LEFT}"));
    assert_eq!(desk.text("#tape .read"), "a /");
    desk.press(&format!("/a/b{ESCAPE}{LEFT}{LEFT}"));
    assert_eq!(desk.text("#tape .read"), "a");
}

#[test]
fn a_run_goes_on_while_the_nfa_can_move() {
    let Some(desk) = Desk::new() else { return };
    desk.show(&["0$1|1"]);
    desk.enter("01");
    desk.press(END);
    assert_eq!(desk.text("#reason"), "No move on “1”.");
}

#[test]
fn a_run_ends_on_a_symbol_with_no_move() {
    let Some(desk) = Desk::new() else { return };
    desk.show(&["a*b"]);
    desk.enter("a😀ab");
    desk.press(END);
    assert_eq!(desk.text("#verdict"), "Rejected");
    assert_eq!(desk.text("#tape .stuck"), "😀");
    assert_eq!(desk.text("#run .state.stuck"), "1 2 3 B");
    assert_eq!(desk.text("#run .lit"), "");
}

#[test]
fn a_complete_dfa_goes_on_in_its_trap() {
    let Some(desk) = Desk::new() else { return };
    desk.show(&["--complete", "--names", "letters", "a"]);
    desk.enter("bb");
    desk.press(END);
    assert_eq!(desk.text("#run .now"), "∅ C");
    assert_eq!(desk.lit("subsets"), ["C", "2>2"]);
    assert_eq!(desk.text("#verdict"), "Rejected");
}

#[test]
fn the_alphabet_is_in_the_title_and_in_the_verdict() {
    let Some(desk) = Desk::new() else { return };
    desk.show(&["--alphabet", "01", "-v", "0*"]);
    assert_eq!(desk.text("h1"), "0* · complemented · over {0,1}");
    desk.enter("12");
    desk.press(END);
    assert_eq!(desk.text("#reason"), "“2” is not in the alphabet.");
}

#[test]
fn verdicts_are_those_of_the_filter() {
    let Some(desk) = Desk::new() else { return };
    desk.save("dfa", "(((p a q) (q a p) (q b q)) (p) (q))");
    desk.save(
        "nfa",
        "(((p a p) (p a q) (q ε r) (r b r) (s b q)) (p s) (r))",
    );
    desk.save("nothing", "");
    desk.save("list", "ab\nb+\n");
    let languages: &[&[&str]] = &[
        &["(a|b)*ab"],
        &[""],
        &["a^b"],
        &["-f", "nothing"],
        &["[😀-😎é]|.b"],
        &["--normalize", "é"],
        &["-i", "ab"],
        &["-S", "ab"],
        &["-Sw", "b"],
        &["-v", "a*"],
        &["--alphabet", "ab", "-v", "a*"],
        &["[ab]*", "--and", "a.*", "--not", ".*a"],
        &["-P", "(?!ab)[ab]+(?<=b)"],
        &["--reverse", "ab+"],
        &["--load", "dfa"],
        &["--load", "nfa"],
        &["-f", "list"],
    ];
    let strings = [
        "", "a", "ab", "Ab", "bba", "bb", "a b", "😀", "😀b", "e\u{301}",
    ];
    for language in languages {
        desk.show(language);
        for string in strings {
            let is_selected = desk.run(language, &format!("{string}\n")).status.success();
            desk.enter(string);
            desk.press(END);
            // The verdict, and then for each picture that lights up whether a final state is lit.
            let accepts =
                "it.textContent == 'Accepted' || !!it.querySelector('.lit circle + circle')";
            let answers = desk.each("#verdict, section[data-stage]:has(figure)", accepts);
            let expected = vec![is_selected.to_string(); answers.len().max(3)];
            assert_eq!(answers, expected, "{language:?} on {string:?}");
        }
    }
}

#[test]
fn expressions_and_names_stay_text() {
    let Some(desk) = Desk::new() else { return };
    let markup = "</script></title><q>\"'<!--&amp;\u{2028}";
    desk.show(&["-F", markup]);
    assert_eq!(desk.text("h1 code"), markup.trim());
    desk.enter(markup);
    desk.press(END);
    assert_eq!(desk.text("#verdict"), "Accepted");
    assert_eq!(desk.each("q", "it"), [""; 0]);

    let name = format!("{markup}\u{1}.");
    let automaton = json!({
        "version": 1,
        "states": [{"name": name, "start": true, "final": true}],
        "transitions": [{"from": name, "label": "<", "to": name}],
    });
    let file = if cfg!(unix) { "<q>&amp;" } else { "&amp;" };
    desk.save(file, automaton.to_string());
    desk.show(&["--load", file]);
    assert_eq!(desk.text("h1 code"), file);
    assert!(desk.text("#dfa .now").starts_with(markup.trim()));
    assert_eq!(desk.each("q", "it"), [""; 0]);
}

#[test]
fn a_projector_shows_the_whole_run() {
    let Some(desk) = Desk::new() else { return };
    for screen in PROJECTORS {
        desk.resize(screen);
        desk.show(&[ABB]);
        desk.enter("ababb");
        assert_eq!(desk.text("#run figcaption b"), "NFA Subset DFA");
        assert!(desk.is_in_view("#run svg, #box, #tape > *"), "{screen:?}");
    }
}

#[test]
fn a_phone_scrolls_pictures_and_never_the_page() {
    let Some(desk) = Desk::new() else { return };
    desk.resize(PHONE);
    desk.show(&[&format!("{ABB}(?#{})", "wide".repeat(30))]);
    desk.enter(&"abb".repeat(10));
    assert!(desk.is_in_view("#run .start + .state circle"));
    desk.press(END);
    assert_eq!(
        desk.each("html", "it.scrollWidth > it.clientWidth"),
        ["false"]
    );
    assert!(desk.is_in_view("#run .lit circle + circle, #tape .lit, button"));

    // Its final state is lit too, but far from the move.
    desk.show(&["a*|bcdefgh"]);
    desk.enter("aa");
    desk.press(RIGHT);
    assert!(desk.is_in_view("#run .entered circle"));
}

#[test]
fn it_opens_at_the_stage_that_is_asked_for() {
    let Some(desk) = Desk::new() else { return };
    desk.resize(PROJECTORS[0]);
    desk.show(&["--stage", "min", ABB]);
    assert_eq!(desk.each("nav [aria-current=true]", "it.hash"), ["#min"]);
    assert!(desk.is_in_view("#min svg"));
}

#[test]
fn without_scripts_it_is_a_document() {
    let Some(desk) = Desk::new() else { return };
    desk.forbid_scripts();
    desk.show(&[ABB]);
    let shown = |selector| desk.each(selector, "it.checkVisibility()");
    assert_eq!(shown("#run, #controls"), ["false"; 2]);
    assert_eq!(shown("figure svg"), ["true"; 6]);
    assert_eq!(shown("#min .step"), ["true"; 3]);
    assert!(desk.text("#min .exhibit > .table").contains("{A,C}"));
}

#[test]
fn steps_are_there_unasked() {
    let page = |args: &[&str]| {
        let run = regex(&["--format", "html", ABB]).args(args).assert();
        run.success().get_output().stdout.clone()
    };
    assert!(page(&["--steps"]) == page(&[]));
}

#[test]
fn huge_sets_are_left_out() {
    let run = regex(&["--format", "html", "((a*){100}){100}"]).assert();
    assert!(run.success().get_output().stdout.len() < 100_000);
}

#[test]
fn only_a_dfa_past_the_limit_is_refused() {
    let page = |args: &[&str]| regex(&["--format", "html"]).args(args).assert();
    let mentions = predicates::str::contains;
    page(&["a{49}"])
        .success()
        .stdout(mentions("too many to draw"));
    page(&["a{50}"])
        .code(2)
        .stdout("")
        .stderr(mentions("limit of 50"));
    page(&["-v", "a", "--stage", "nfa"])
        .code(2)
        .stdout("")
        .stderr(mentions("no single NFA"));
}
