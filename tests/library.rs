//! The public library, as another crate sees it.

use kleene::{Error, Format, Options, Regex, Relation};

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
