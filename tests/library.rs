//! The public library, as another crate sees it.

use kleene::{Error, Format, Options, Regex, RegexSet, Relation, Syntax};

#[test]
fn a_regex_can_be_shared_between_threads() {
    let regex = Regex::new(r"\d+").unwrap();
    std::thread::scope(|scope| {
        let regex = &regex;
        let answers = ["12", "1x"].map(|line| scope.spawn(move || regex.is_match(line)));
        assert_eq!(answers.map(|answer| answer.join().unwrap()), [true, false]);
    });
}

#[test]
fn a_line_is_all_symbols_and_has_no_lf() {
    let mut options = Options::default();
    options.search = true;
    let many_words = Vec::from_iter((0..100).map(|number| format!("w{number}"))).join("\n");
    let (search, list) = (
        Regex::with_options("x", &options).unwrap(),
        Regex::new(&many_words).unwrap(),
    );
    assert!(search.is_match(b"\xFFx\r") && !search.is_match("x\n"));
    assert!(list.is_match("w42") && !list.is_match("w42\r") && !list.clone().is_match("w1\nw2"));
}

#[test]
fn a_saved_automaton_loads() {
    let regex = Regex::new("x+y").unwrap();
    let loaded = Regex::load(&regex.minimal_automaton(Format::Json).unwrap()).unwrap();
    assert_eq!(loaded.compare(&regex).unwrap().relation, Relation::Equal);
}

#[test]
fn errors_have_kinds() {
    assert!(matches!(
        Regex::load("States:\n(S)"),
        Err(Error::Load { line: 2, .. })
    ));
    assert!(matches!(
        Regex::new("x{60}").unwrap().automaton(Format::Svg),
        Err(Error::Limit { .. })
    ));
}

#[test]
fn errors_name_no_flag_of_the_command() {
    let expressions = [
        "(?R)",
        r"(?=a\K)",
        "(?<=(?>a+))",
        r"(a)\1",
        "(",
        "x{99999}",
        "(x{4000}){4000}",
    ];
    let labels = ["e\u{301}", "(?=a)", "ab"];
    let saved = labels.map(|label| format!("States:\n1 (S)\nTransitions:\n1, {label} -> 1\n"));
    let errors = (expressions.map(Regex::new).into_iter())
        .chain(saved.map(|text| Regex::load(&text)))
        .map(Result::unwrap_err)
        .chain([Regex::new("x{60}")
            .unwrap()
            .automaton(Format::Svg)
            .unwrap_err()]);
    for message in errors.map(|error| error.to_string()) {
        assert!(
            !message.split(' ').any(|word| word.starts_with('-')),
            "{message}"
        );
    }
}

#[test]
fn the_deepest_expression_fits_a_small_stack() {
    let work = || {
        for depth in [5, 1_000] {
            let text = format!("{}x{}", "(y|z".repeat(depth), ")?".repeat(depth));
            let regex = Regex::new(&text).unwrap();
            assert!(regex.clone().is_match("zy") && regex.automaton(Format::Text).is_ok());
            assert!(regex.minimal_automaton(Format::Json).is_ok());
            let simplified = Regex::new(&regex.simplify().unwrap()).unwrap();
            assert_eq!(
                regex.compare(&simplified).unwrap().relation,
                Relation::Equal
            );
        }
        for depth in [16, 100_000] {
            assert!(Regex::new(&"(".repeat(depth)).is_err());
        }
        let label = format!("{}x{}", "(".repeat(1_000), ")".repeat(1_000));
        let saved = format!("States:\n1 (S) (F)\nTransitions:\n1, {label} -> 1\n");
        assert!(Regex::load(&saved).unwrap().is_match("xx"));
    };
    let thread = std::thread::Builder::new()
        .stack_size(128 << 10)
        .spawn(work);
    thread.unwrap().join().unwrap();
}

#[test]
fn lookaround_is_part_of_the_language() {
    let regex = Regex::new("(?!.*aa)[ab]*").unwrap();
    assert!(regex.is_match("abab") && !regex.is_match("baab"));
}

#[test]
fn the_deepest_expression_is_searched_on_a_small_stack() {
    let work = || {
        for depth in [9, 999] {
            let text = format!("{}x{}", "(yy|zz".repeat(depth), ")?".repeat(depth));
            let rules = Vec::from_iter((0..20).map(|number| format!("w{number}{text}!")));
            let (regex, lines) = (
                Regex::new(&rules.join("\n")).unwrap(),
                "w1zzyy!\nno\n".repeat(20_000),
            );
            assert_eq!(
                lines.lines().filter(|line| regex.is_match(line)).count(),
                20_000
            );
            assert_eq!(regex.selected_lines(&lines).count(), 20_000);
            assert_eq!(regex.find_iter(&lines).count(), 20_000);
            assert_eq!(&regex.captures("a w3zzyy!").unwrap()[2], "yy");
            assert_eq!(RegexSet::new(&rules).unwrap().matches("w7zzyy!"), [7]);
        }
    };
    let thread = std::thread::Builder::new()
        .stack_size(256 << 10)
        .spawn(work);
    thread.unwrap().join().unwrap();
}

#[test]
fn every_type_can_be_sent_and_shared() {
    fn shared<T: Send + Sync>(_: &T) {}
    let regex = Regex::new("(a)").unwrap();
    shared(&(&regex, RegexSet::new(["a"]), Options::default()));
    shared(&(
        regex.find("a"),
        regex.captures("a"),
        regex.selected_lines("a"),
    ));
    shared(&(regex.find_iter("a"), regex.captures_iter("a")));
    let (mut first, mut second) = (regex.find_iter("a\naa"), regex.find_iter("ba"));
    let starts = [first.next(), second.next(), first.next()].map(|it| it.unwrap().start());
    assert_eq!(starts, [0, 1, 2]);
    let rest = std::thread::scope(|scope| scope.spawn(move || first.count()).join());
    assert_eq!(rest.unwrap(), 1);
}

#[test]
fn the_match_follows_the_syntax() {
    let mut options = Options::default();
    let found = |options: &Options| Regex::with_options("a|ab", options).unwrap().find("ab");
    assert_eq!(found(&options).unwrap().as_str(), "ab");
    options.syntax = Syntax::Perl;
    assert_eq!(found(&options).unwrap().as_str(), "a");
}

#[test]
fn each_line_of_an_expression_has_its_own_groups() {
    let regex = Regex::new("(a)(?<x>b)\n(?<x>c)\nd(?=(e))").unwrap();
    let all = Vec::from_iter(regex.captures_iter("ab c de"));
    let named = Vec::from_iter(all.iter().map(|it| Some(it.name("x")?.as_str())));
    assert_eq!(named, [Some("b"), Some("c"), None]);
    assert_eq!(all[2].get(1), None);
    assert_eq!(regex.replace_all("ab c de", "<$x>").unwrap(), "<b> <c> <>e");
    assert!(matches!(
        regex.replace_all("de", "$1"),
        Err(Error::Template { .. })
    ));
}

#[test]
fn a_loaded_automaton_can_be_searched_for() {
    let regex = Regex::load("(((1 a 2) (2 b 2)) (1) (2))").unwrap();
    assert_eq!(regex.replace_all("xabb a", "[$0]").unwrap(), "x[abb] [a]");
}

#[test]
fn a_rule_of_a_set_may_have_several_lines_and_a_set_no_rules() {
    let set = RegexSet::new(["a\n.", "b", "a"]).unwrap();
    assert_eq!([set.matches("a"), set.matches("b")], [[0, 2], [0, 1]]);
    assert!(!set.is_match("a\n"));
    assert!(!RegexSet::new([""; 0]).unwrap().is_match(""));
}

#[test]
fn conditions_are_part_of_the_language() {
    let mut options = Options::default();
    (options.and, options.not) = (vec![".*b".into()], vec![".*aa.*".into()]);
    let regex = Regex::with_options("[ab]*", &options).unwrap();
    let comparison = regex.compare(&Regex::new("(a?b)+").unwrap()).unwrap();
    assert_eq!(comparison.relation, Relation::Equal);
    assert_eq!(
        regex.replace_all("xab\nbx\naab", "-").unwrap(),
        "-x-\nbx\naab"
    );
    options.not.push("[".into());
    let message = Regex::with_options("a", &options).unwrap_err().to_string();
    assert!(message.ends_with("in the expression '['"), "{message}");
}

#[test]
fn the_size_limit_bounds_the_questions_but_not_matching() {
    let mut options = Options::default();
    options.size_limit = 100_000;
    let regex = Regex::with_options("[ab]*a[ab]{20}", &options).unwrap();
    assert!(matches!(
        regex.automaton(Format::Text),
        Err(Error::Limit { .. })
    ));
    let mut rng = fastrand::Rng::with_seed(1);
    let noise = String::from_iter((0..200_000).map(|_| if rng.bool() { 'a' } else { 'b' }));
    let line = format!("{noise}a{}", "b".repeat(20));
    assert!(regex.is_match(&line) && !regex.is_match(format!("{line}b")));
    assert_eq!(regex.selected_lines(&line).count(), 1);
}

#[test]
fn a_regex_works_while_its_thread_is_ending() {
    struct Parting(Regex, RegexSet, std::sync::mpsc::Sender<bool>);
    impl Drop for Parting {
        fn drop(&mut self) {
            let Self(regex, set, verdict) = self;
            let works = regex.is_match("ab") && regex.find("cab").is_some() && set.is_match("ab");
            verdict.send(works).unwrap();
        }
    }
    thread_local!(static PARTING: std::cell::Cell<Option<Parting>> = const { std::cell::Cell::new(None) });
    let (regex, set) = (Regex::new("ab").unwrap(), RegexSet::new(["ab"]).unwrap());
    let (sender, verdict) = std::sync::mpsc::channel();
    std::thread::spawn(move || {
        PARTING.set(Some(Parting(regex.clone(), set, sender)));
        assert!(std::panic::catch_unwind(|| regex.is_match("ab")).unwrap());
    });
    assert!(verdict.recv().unwrap());
}

#[test]
fn the_matches_of_a_long_line_come_in_order() {
    let (regex, line) = (
        Regex::new(r"\b(a)|(?<=a)b*").unwrap(),
        "a ab ".repeat(20_000),
    );
    let starts = (0..line.len()).filter(|at| [0, 2, 3].contains(&(at % 5)));
    assert!(regex.find_iter(&line).map(|it| it.start()).eq(starts));
    let with_group = regex.captures_iter(&line).filter(|it| it.get(1).is_some());
    assert_eq!(with_group.count(), 40_000);
}

#[test]
fn rare_lines_of_a_large_buffer_are_those_that_match_alone() {
    let mut rng = fastrand::Rng::with_seed(2);
    let rare = ["Zq1", "x Zq", "Zq 2\r", "Zq3Zq4", "\u{212A}q5", "zq6\r\r"];
    let line = |_| match rare.get(rng.usize(..1_000)) {
        Some(line) => format!("{line}\n"),
        None => format!("{}\n", "some words ".repeat(rng.usize(..6))),
    };
    let text = String::from_iter((0..100_000).map(line));
    for expression in [".*Zq.*", r".*Zq ?\d.*", r"(?i)[kz]q\d.?"] {
        let regex = Regex::new(expression).unwrap();
        let expected = Vec::from_iter(text.lines().filter(|line| regex.is_match(line)));
        let selected = Vec::from_iter(regex.selected_lines(&text).map(|line| &text[line]));
        assert!(selected == expected && expected.len() > 200, "{expression}");
    }
}
