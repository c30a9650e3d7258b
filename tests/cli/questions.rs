//! `--compare`, `--examples` and `--info`.

use crate::common::{Expect, Folder, output_of, run};

#[test]
fn the_five_relations() {
    run(&["x(yx)*", "--compare", "(xy)*x"], "").gives(0, "equal\n");
    run(&["x+", "--compare", "x*"], "").gives(1, "subset\nonly second: \"\"\nboth: \"x\"\n");
    run(&["-i", ".", "--compare", "[a-z0-9]"], "")
        .gives(1, "superset\nonly first: \" \"\nboth: \"a\"\n");
    run(&["\"", "--compare", r"\t"], "")
        .gives(1, "disjoint\nonly first: \"\\\"\"\nonly second: \"\\t\"\n");
    let json = "{\"version\":1,\"relation\":\"overlap\",\"only_first\":\"0\",\"only_second\":\"b\",\"both\":\"b0\"}\n";
    run(&["-S", "[A0]", "--compare", "b", "--format", "json"], "").gives(1, json);
}

#[test]
fn the_strings_of_a_comparison_name_their_rules() {
    let folder = Folder::with(&[
        ("new", b"(?#id)x[0-9]\n[xy]0\nold\n"),
        ("old", b"old\nzz\nx0\n"),
    ]);
    let compare = |flags: &[&str]| {
        folder.run(
            &[&["-f", "new", "--compare-file", "old"], flags].concat(),
            "",
        )
    };
    let report =
        "overlap\nonly first: \"x1\" by id\nonly second: \"zz\" by old:2\nboth: \"x0\" by id";
    compare(&["--which"]).gives(1, format!("{report}\n"));
    compare(&["--which=all"]).gives(1, format!("{report},new:2\n"));
    let inverted =
        "overlap\nonly first: \"\"\nonly second: \"x0\" by old:3\nboth: \"zz\" by old:2\n";
    compare(&["--which", "-v"]).gives(1, inverted);
    let json = r#"{"version":1,"relation":"subset","only_first":null,"only_second":"","both":"x","only_first_by":null,"only_second_by":"x?","both_by":"x"}"#;
    run(&["--which", "--format=json", "x", "--compare", "x?"], "").gives(1, format!("{json}\n"));
    let all = [
        "--which=all",
        "--format=json",
        "x{1,2}\nx",
        "--compare",
        "y",
    ];
    let json = output_of(&all, "");
    assert!(
        json.contains(r#""only_first_by":["x{1,2}","x"],"#),
        "{json}"
    );
}

#[test]
fn a_search_is_applied_to_a_saved_automaton_with_a_warning() {
    let saved = output_of(&["--stage", "min", "-S", "^x"], "");
    let folder = Folder::with(&[("saved", saved.as_bytes())]);
    for (flags, output) in [("-S", "equal\n"), ("-SH", "saved: equal\n")] {
        (folder.run(&[flags, "x", "--compare-load", "saved"], "")).says(
            0,
            output,
            "--compare-file",
        );
    }
}

#[test]
fn the_dfa_of_a_search_for_many_words_can_be_counted() {
    let words = Vec::from_iter((0..2_000).map(|number| format!("{:x}-", number * 7_919)));
    let args = ["--max-memory=100M", "-S", "-e", &words.join("|")];
    for mode in [&["--info"][..], &["--stage=min", "--format=json"], &["-a"]] {
        run(&[mode, &args].concat(), "").success();
    }
}

#[test]
fn a_comparison_needs_no_whole_dfa() {
    let tail = "a".repeat(50);
    run(&["[ab]*a[ab]{50}", "--compare", "[ab]*[ab]{51}"], "").gives(
        1,
        format!("subset\nonly second: \"b{tail}\"\nboth: \"a{tail}\"\n"),
    );
}

#[test]
fn past_a_limit_the_relation_is_unknown() {
    let args = [
        "--max-memory",
        "1M",
        "(x{997})*|y",
        "--compare",
        "(x{991})*|(x{983})*|(x{997})*",
    ];
    let found = run(&args, "")
        .code(2)
        .stderr(predicates::str::contains("--max-memory"))
        .get_output()
        .stdout
        .clone();
    assert!(
        String::from_utf8(found)
            .unwrap()
            .starts_with("unknown\nonly first: \"y\"\n")
    );
}

#[test]
fn examples() {
    run(&["--examples", "5", "[A0a]|xy?"], "").gives(0, "a\nx\n0\nA\nxy\n");
    run(&["--examples", "99", "x{2,3}", "--not", "xx"], "").gives(0, "xxx\n");
    run(&["--examples", "3", "-v", "[ab]*a[ab]{40}|b"], "").gives(0, "\na\nc\n");
    run(&["--examples", "2", "[ab]*a[ab]{40}"], "")
        .gives(0, format!("{0}a\n{0}b\n", "a".repeat(40)));
    run(&["--examples", "1", ".^"], "").says(0, "", "the language is empty");
    run(&["--examples", "0", ".^"], "").gives(0, "");
}

fn drawn(count: usize, args: &[&str]) -> Vec<String> {
    let flags = ["--examples", &count.to_string(), "--random"];
    let lines = output_of(&[&flags, args].concat(), "");
    lines.lines().map(String::from).collect()
}

#[test]
fn random_examples_take_branches_alike_and_counts_to_their_ends() {
    let lines = drawn(600, &[r"(x|yy|z\.+z) \d{4,40}"]);
    let count =
        |is_counted: &dyn Fn(&str) -> bool| lines.iter().filter(|it| is_counted(it)).count();
    for branch in ['x', 'y', 'z'] {
        assert!((160..240).contains(&count(&|line| line.starts_with(branch))));
    }
    for (digits, least) in [(4, 120), (40, 120), (20, 1)] {
        assert!(count(&|line| line.split_once(' ').unwrap().1.len() == digits) >= least);
    }
}

#[test]
fn random_examples_are_printable_while_they_can_be() {
    let lines = drawn(100, &["."]);
    assert!(
        lines[..95]
            .iter()
            .all(|line| (" "..="~").contains(&line.as_str()))
    );
    assert!(lines[95..].iter().all(|line| !line.is_ascii()));
    assert!(
        drawn(50, &["-i", r"k\w\s\S+"])
            .iter()
            .all(|it| it.is_ascii())
    );
}

#[test]
fn a_seed_always_gives_the_same_examples() {
    let expression = r"[A-Z]{2}-\d{1,3}";
    assert_eq!(drawn(3, &[expression]), ["RU-7", "CC-36", "ZP-570"]);
    assert_eq!(
        drawn(3, &["--random=0", expression]),
        drawn(3, &[expression])
    );
    assert_ne!(
        drawn(3, &["--random=1", expression]),
        drawn(3, &[expression])
    );
    run(&["--random", "x"], "").refuses("--random needs --examples");
}

#[test]
fn a_language_with_no_edge_has_no_near_miss() {
    for expression in [".*", ".^"] {
        run(&["--examples=1", "--random", "-v", expression], "").says(0, "", "no near miss");
    }
}

#[test]
fn info() {
    let info = output_of(&["--info", "[0-9]{19}[0-9]?"], "");
    assert!(
        info.ends_with(&format!(
            "strings: 110000000000000000000\nshortest: \"{0}\"\nlongest: \"{0}0\"\n",
            "0".repeat(19)
        )),
        "{info}"
    );
    let json = r#"{"version":1,"length":5,"star_height":2,"nfa_states":6,"dfa_states":1,"minimal_states":1,"strings":"infinite","shortest":"","longest":null}"#;
    run(&["--info", "--format", "json", "(x*)*"], "").gives(0, format!("{json}\n"));
}

#[test]
fn near_misses_find_the_few_symbols_and_strings_that_are_refused() {
    for (expression, refused) in [("[^/]+", '/'), (r"[^\t]*", '\t')] {
        let misses = drawn(50, &["-v", expression]);
        assert!(misses.len() == 50 && misses.iter().all(|it| it.len() < 10));
        assert!(
            misses
                .iter()
                .all(|it| it.contains(refused) || it.is_empty())
        );
    }
    let misses = drawn(40, &["-v", "-S", "[^xy]"]);
    assert!(misses.len() == 40 && misses.concat().chars().all(|it| "xy".contains(it)));
    let mut misses = drawn(9, &["-v", ".+", "--not", "admin|root"]);
    misses.sort();
    assert_eq!(misses, ["", "admin", "root"]);
}

#[test]
fn random_examples_beyond_ascii_are_letters_in_use() {
    let cases = drawn(60, &["-i", "вторник"]).concat();
    assert!(cases.chars().all(|symbol| ('А'..='я').contains(&symbol)));
    let hangul = drawn(60, &[r"\p{Hangul}"]).concat();
    assert!(
        hangul
            .chars()
            .filter(|it| ('가'..='힣').contains(it))
            .count()
            > 50
    );
}

#[test]
fn nested_counts_are_drawn_or_refused_within_the_budget() {
    let expression = "((x{1,50}){1,50}){1,4}";
    assert_eq!(drawn(5, &["--max-memory=20M", expression]).len(), 5);
    let args = [
        "--examples=5",
        "--random",
        "--max-memory=20M",
        expression,
        "--not=x",
    ];
    run(&args, "").code(2);
}
