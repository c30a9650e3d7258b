//! Up to a limit it works; past it, it says which and how to get round it.

use crate::common::{Expect, Folder, run};

fn with_list(list: &str, args: &[&str], input: &str) -> assert_cmd::assert::Assert {
    Folder::with(&[("list", list.as_bytes())]).run(&[&["-f", "list"], args].concat(), input)
}

#[test]
fn the_deepest_tree_works_in_every_mode() {
    let deepest = format!("{}x{}", "(y|z".repeat(1_000), ")?".repeat(1_000));
    with_list(&deepest, &["-o"], &"zzy\n".repeat(300_000)).code(0);
    let modes: [&[&str]; 8] = [
        &["-a"],
        &["--stage=ast"],
        &["--stage=followpos"],
        &["--info"],
        &["--lint"],
        &["--examples=2", "--reverse"],
        &["--explain"],
        &["--simplify", "--max-memory=50M"],
    ];
    for mode in modes {
        with_list(&deepest, mode, "zy\n").code(0).stderr("");
    }
    with_list(&format!("({deepest})"), &[], "").refuses("limit of 1000");
    with_list(&format!("x{}", "{1}".repeat(1_001)), &[], "").refuses("limit of 1000");
}

#[test]
#[cfg(unix)]
fn the_deepest_tree_works_on_a_small_stack() {
    let deepest = format!("{}b{}", "(a|".repeat(1_000), ")c".repeat(1_000));
    let script = r#"ulimit -s 128; "$0" --stage followpos "$1" > /dev/null && echo ac | "$0" "$1""#;
    let mut shell = assert_cmd::Command::new("sh");
    shell
        .args(["-c", script, crate::common::BINARY, &deepest])
        .assert()
        .gives(0, "ac\n");
}

#[test]
fn counts_are_bounded_before_they_expand() {
    run(&["-c", "x{32767}"], "x".repeat(32_767)).gives(0, "1\n");
    run(&["x{32768}"], "").refuses("32767");
    run(&["(x{4000}){4000}"], "").refuses("10000000");
    run(&["((\\b|){30000}){30000}x"], "x\n").gives(0, "x\n");
}

#[test]
fn a_large_automaton_is_refused_where_it_is_needed_whole() {
    for mode in ["-a", "--stage=min", "--stage=subsets", "--info"] {
        for expression in ["[xy]*x[xy]{30}", "[xy]*x[xy]{90}"] {
            run(&[mode, "--max-memory=10M", expression], "").refuses("--max-memory");
        }
    }
    run(
        &["-a", "--method=followpos", "--max-memory=10M", "(x?){9000}"],
        "",
    )
    .refuses("--max-memory");
    run(
        &["-c", "--max-memory=1M", "[xy]*x[xy]{2000}"],
        "xy".repeat(1_500) + "x",
    )
    .gives(0, "1\n");
}

#[test]
fn a_long_line_or_list_is_refused_with_nothing_lost() {
    run(
        &["--max-memory=1M", "x*"],
        format!("x\n{}\n", "x".repeat(2 << 20)),
    )
    .says(2, "x\n", "line 2: the line needs more than --max-memory 1M");
    with_list(&"word\n".repeat(100_000), &["--max-memory=1M"], "").refuses("--max-memory");
}

/// Each would take hours if it were quadratic.
#[test]
fn time_is_linear() {
    let capitals = "Q".repeat(1_000_000);
    run(&["-o", ".*[^A-Z]|[A-Z]"], &capitals).gives(0, "Q\n".repeat(1_000_000));
    run(&["-o", "--shortest", "(.*z)?"], &capitals).gives(0, "");
    run(&["-c", "(Q*)*(Q|QQ)+z"], &capitals).gives(1, "0\n");
    with_list(&capitals, &["-c"], &capitals).gives(0, "1\n");
}
