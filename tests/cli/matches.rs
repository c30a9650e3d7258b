//! Where the matches lie, what their groups hold, and which rule made them.

use serde_json::{Value, json};

use crate::common::{Expect, Folder, output_of, run};

#[test]
fn a_match_is_the_longest_unless_perls_rule_holds() {
    run(&["-o", "a|ab"], "ab\n").gives(0, "ab\n");
    run(&["-oP", "a|ab"], "ab\n").gives(0, "a\n");
    run(&["-o", "a|ab|x*?y"], "ab\n").gives(0, "a\n");
    run(&["-o", "-ea", "-eab"], "ab\n").gives(0, "ab\n");
    run(&["-oP", "-ea", "-eab"], "ab\n").gives(0, "a\n");
    run(&["-oP", "--shortest", "a+"], "aa\n").gives(0, "a\na\n");
    run(&["-ob", "--overlapping", "a+"], "aa\n").gives(0, "0:a\n0:aa\n1:a\n");
    run(&["-P", r"\<a\>"], "<a>\na\n").gives(0, "<a>\n");
    run(&["-oP", "a++a|b"], "aab\n").gives(0, "b\n");
}

#[test]
fn a_pass_that_reads_nothing_ends_its_loop() {
    run(&["--replace=[$1]", "^(a*)*b"], "aab\n").gives(0, "[]\n");
    run(&["-oP", "^(a||b)*"], "ab\n").gives(0, "a\n");
}

#[test]
fn a_template_has_groups_and_escapes() {
    let replaced =
        |template: &str| output_of(&["--replace", template, r"(?<k>\w)=(\d)?"], "<a=1 b=>\n");
    assert_eq!(replaced(r"$2:$k"), "<1:a :b>\n");
    assert_eq!(replaced(r"${k}x$1x\2\0"), "<axax1a=1 bxbxb=>\n");
    assert_eq!(replaced(r"$$\\\t\n\q$"), "<$\\\t\n\\q$ $\\\t\n\\q$>\n");
    for (template, message) in [
        ("$3", "'$3'"),
        ("$kx", "'$kx'"),
        ("${k", "unclosed"),
        ("${}", "'${}'"),
    ] {
        run(&["--replace", template, r"(?<k>\w)=(\d)?"], "").refuses(message);
    }
    run(&["--replace=-", "é*"], "aéя\r\n").gives(0, "-a-я-\r\n");
    run(&["--replace=-", "--trim", "^a$"], " a \n").gives(0, " - \n");
    run(
        &["--replace=$x", "-e(?<x>a)|(?<x>b)", "-e(.)(?<x>c)"],
        "ab-c\n",
    )
    .gives(0, "abc\n");
}

#[test]
fn the_other_lines_pass_through_even_beyond_the_last_match() {
    run(&["--passthru", "-nm1", "--replace=X", "b"], "a\nb\nb").gives(0, "1-a\n2:X\n3-b\n");
    run(&["--passthru", "-o", "b"], "a\nabc\n").gives(0, "a\nb\n");
    run(&["--passthru", "b"], "a\n").gives(1, "a\n");
}

#[test]
fn text_stays_text_in_each_format() {
    let row = |format: &str, input: &[u8]| {
        run(&["-z", "--fields", "--format", format, "(.*);(x)?"], input)
    };
    row("tsv", b"a\tb\r\n\\;\0").gives(0, "a\\tb\\r\\n\\\t\0");
    row("csv", b"=\"a\",\n;x\0-1e3;\0-inf;\0@;\0").gives(
        0,
        "1,2\r\n\"'=\"\"a\"\",\n\",x\r\n-1e3,\r\n'-inf,\r\n'@,\r\n",
    );
    row("json", b"\"\\\x01\xFF;\0").gives(0, "{\"1\":\"\\\"\\\\\\u0001\u{FFFD}\",\"2\":null}\n");
    run(&["--fields", "--format=csv", "a*"], "b\n").gives(0, "0\r\n\"\"\r\n");
}

#[test]
fn rows_have_the_columns_that_are_asked_for() {
    let folder = Folder::with(&[("a,b", b"-\nx k=1 j=2\n")]);
    let args = [
        "-Hnb",
        "--which",
        "--fields=2,key",
        "--format=csv",
        r"(?#pair)(?<key>\w)=(\d)",
        "a,b",
    ];
    let heading = "file,line,offset,rule,2,key\r\n";
    folder
        .run(&args, "")
        .gives(0, format!("{heading}\"a,b\",2,2,pair,1,k\r\n"));
    let rows = format!("{heading}\"a,b\",2,4,pair,1,k\r\n\"a,b\",2,8,pair,2,j\r\n");
    folder
        .run(&[&["-o"], &args[..]].concat(), "")
        .gives(0, rows);
    run(&["--fields", "(?<line>a)"], "a\n").gives(0, "a\n");
    run(&["--fields", "-n", "(?<line>a)"], "").refuses("clashes");
    run(&["--fields=b", "(?<a>a)"], "").refuses("'b'");
}

#[test]
fn rules_are_named_and_ranked_as_they_were_given() {
    let automaton = output_of(&["-a", "a+"], "");
    let folder = Folder::with(&[
        ("list", b"x\n(?#named)a\na\n"),
        ("saved", automaton.as_bytes()),
    ]);
    let rules = ["-e", "b", "--load", "saved", "-f", "list", "-e", "(?#)[ab]"];
    let with = |flags: &[&str]| folder.run(&[flags, &rules].concat(), "a\nc\nba\n");
    with(&["--which=all"]).gives(0, "saved,named,list:3,(?#)[ab]\ta\n");
    with(&["-Sn", "--which", "-A1"]).gives(0, "1:saved\ta\n2-c\n3:b\tba\n");
    with(&["-o", "--which"]).gives(0, "saved\ta\nb\tb\nsaved\ta\n");
    let counts = "1\tb\n1\tsaved\n0\t(?#)[ab]\n0\tlist:1\n0\tlist:3\n0\tnamed\n";
    with(&["-S", "--which", "--tally"]).gives(0, counts);
}

#[test]
fn a_tally_is_over_all_inputs_and_within_the_limit() {
    let folder = Folder::with(&[("one", b"b a\x01 a\n"), ("two", b"b\n")]);
    let tally = |flag: &str| folder.run(&[flag, "--tally", r"\S+", "one", "two"], "");
    tally("-o").gives(0, "2\tb\n1\ta\n1\ta\x01\n");
    tally("-oHm1").gives(0, "1\tone:a\n1\tone:a\x01\n1\tone:b\n1\ttwo:b\n");
    let numbers = String::from_iter((0..200_000).map(|number| format!("{number}\n")));
    let folder = Folder::with(&[("numbers", numbers.as_bytes())]);
    let digits = String::from_iter((0..10).map(|digit| format!("20000\t{digit}\n")));
    folder
        .run(&["-j2", "-o", "--tally", r"\d$", "numbers"], "")
        .gives(0, digits);
    folder
        .run(&["--tally", "--max-memory=1M", ".*", "numbers"], "")
        .refuses("the tally needs more than");
}

#[test]
fn a_long_line_is_cut_around_its_first_match() {
    let cut = |args: &[&str]| output_of(&[&["-SM4"], args].concat(), "абвгдежз\r\nабвг\n");
    assert_eq!(cut(&["д|з|^а.{3}$"]), "…гдеж…\r\nабвг\n");
    assert_eq!(cut(&["з"]), "…дежз\r\n");
    assert_eq!(cut(&["б.*ж"]), "…бвгд…\r\n");
    assert_eq!(cut(&["-v", "г$"]), "абвг…\r\n");
    assert_eq!(cut(&["-o", "б.*ж"]), "бвгд…\n");
    assert_eq!(cut(&["--replace=", "б.*ж"]), "аз\r\n");
    assert_eq!(
        cut(&["--color=always", "д|ж."]),
        "…г\x1B[01;31m\x1B[Kд\x1B[m\x1B[Kе\x1B[01;31m\x1B[Kж\x1B[m\x1B[K…\r\n"
    );
}

#[test]
fn only_the_first_header_is_printed_and_none_is_matched() {
    let folder = Folder::with(&[("one", b"id\nx\nid\n"), ("two", b"id\ny\n")]);
    folder
        .run(&["--header", "-hn", "id|y", "one", "two"], "")
        .gives(0, "id\n3:id\n2:y\n");
    folder
        .run(&["--header=2", "id", "two"], "")
        .gives(1, "id\ny\n");
    folder
        .run(&["--header", "-c", "id", "one"], "")
        .gives(0, "1\n");
    folder
        .run(&["--header", "--fields", "--format=json", "(x)", "one"], "")
        .gives(0, "{\"1\":\"x\"}\n");
}

#[test]
fn columns_are_those_of_ripgrep() {
    let with = |args: &[&str]| run(&[args, &["--label=f", "b"]].concat(), "é\néb b\n");
    with(&["--vimgrep", "-C1"]).gives(0, "f-1-é\nf:2:3:éb b\nf:2:5:éb b\n");
    with(&["--vimgrep", "--replace=QQ"]).gives(0, "f:2:3:éQQ QQ\nf:2:6:éQQ QQ\n");
    with(&["--vimgrep", "-v"]).gives(0, "f:1:é\n");
    with(&["--column", "-ob"]).gives(0, "2:3:5:b\n2:5:7:b\n");
}

#[test]
fn json_messages_are_those_of_ripgrep_with_rules_and_groups() {
    let folder = Folder::with(&[("hit", b"\xFF\nk=1 z"), ("miss", b"-\n")]);
    let args = [
        "--json",
        "-B1",
        r"-e(?#pair)(?<key>\w)=(?<sign>-)?(\d)",
        "-e(z)",
        "hit",
        "miss",
    ];
    let output = folder.run(&args, "").success().get_output().stdout.clone();
    let messages = serde_json::Deserializer::from_slice(&output).into_iter::<Value>();
    let messages = Vec::from_iter(messages.map(Result::unwrap));
    let kinds = Vec::from_iter(messages.iter().map(|message| &message["type"]));
    assert_eq!(kinds, ["begin", "context", "match", "end", "summary"]);
    assert_eq!(messages[1]["data"]["lines"], json!({"bytes": "/wo="}));
    let submatches = json!([
        {"match": {"text": "k=1"}, "start": 0, "end": 3, "rule": "pair", "groups": {"key": "k", "sign": null}},
        {"match": {"text": "z"}, "start": 4, "end": 5, "rule": "(z)", "groups": {"1": "z"}},
    ]);
    assert_eq!(
        messages[2]["data"],
        json!({"path": {"text": "hit"}, "lines": {"text": "k=1 z"}, "line_number": 2, "absolute_offset": 2, "submatches": submatches})
    );
    let totals = &messages[4]["data"]["stats"];
    let counts = [
        "searches",
        "searches_with_match",
        "bytes_searched",
        "matched_lines",
        "matches",
    ];
    assert_eq!(
        counts.map(|key| totals[key].as_u64().unwrap()),
        [2, 1, 9, 1, 2]
    );
}

#[test]
fn output_ends_in_nul_under_z_even_if_the_input_does_not() {
    run(&["-zo", "a"], "a b a\n").gives(0, "a\0a\0");
    run(&["-z", "--fields", "a"], "a\0a").gives(0, "a\0a\0");
    run(&["-zo", "--tally", "a"], "a\0a").gives(0, "2\ta\0");
    run(&["-z", "--which", "--tally", "a"], "a\0a").gives(0, "2\ta\0");
}

#[test]
fn a_blank_line_that_is_trimmed_keeps_its_crlf() {
    let with = |args: &[&str]| output_of(&[&["--trim"], args, &["a*"]].concat(), "\r\n \r\n");
    assert_eq!(with(&["-M80"]), "\r\n \r\n");
    assert_eq!(with(&["--replace=X"]), "X\r\n X\r\n");
    assert_eq!(with(&["--replace=X", "--column"]), "1:1:X\r\n2:2: X\r\n");
}

#[test]
fn a_name_of_digits_goes_before_a_number() {
    run(&["--fields", "(?<2>a)(b)"], "ab\n").gives(0, "a\n");
    run(&["--replace=$404$2", "(?<404>a)(b)"], "ab\n").gives(0, "ab\n");
}

#[test]
fn a_dot_takes_lf_unless_s_is_off() {
    let found = |expression: &str| output_of(&["-zo", expression], "a\nb axb\0");
    assert_eq!(found("(?-s)a.b"), "axb\0");
    assert_eq!(found("(?-s:a).b"), "a\nb\0axb\0");
    assert_eq!(found("(?-s)a(?s).b"), "a\nb\0axb\0");
}

#[test]
fn what_is_empty_gets_no_colour() {
    run(&["--color=always", "--replace=", "b"], "abc\n").gives(0, "ac\n");
    let with_column = output_of(&["--color=always", "-S", "--column", "x*"], "a\n");
    assert!(with_column.ends_with("Ka\n") && !with_column.contains("01;31"));
}

#[test]
fn flags_that_cannot_go_together_say_why() {
    for (args, message) in [
        ("-c --replace=x", "-c cannot go with --replace"),
        ("--fields -v", "--fields cannot go with -v"),
        ("--fields --format=csv --passthru", "would be no rows"),
        ("--fields --format=dot", "tsv, csv and json"),
        ("--format=csv", "--format csv needs --fields"),
        ("--tally -C1", "keeps no order"),
        ("--overlapping", "needs -o"),
        ("--json --which=all", "--json cannot go with --which=all"),
        ("-a --tally", "has no effect"),
    ] {
        run(&Vec::from_iter(args.split(' ').chain(["a"])), "").refuses(message);
    }
}
