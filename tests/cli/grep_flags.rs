//! grep's flags. `tests/differential.rs` tries their combinations against grep itself.

use crate::common::{Expect, Folder, run};

fn orchard() -> Folder {
    Folder::with(&[("north", b"fig\npear\nfig\n"), ("south", b"plum\n")])
}

#[test]
fn prefixes() {
    orchard()
        .run(
            &["-nb", "fig|plum", "north", "-", "south", "--label=west"],
            "fig",
        )
        .gives(
            0,
            "north:1:0:fig\nnorth:3:9:fig\nwest:1:0:fig\nsouth:1:0:plum\n",
        );
    orchard()
        .run(&["-h", "p.*", "north", "south"], "")
        .gives(0, "pear\nplum\n");
    orchard()
        .run(&["-HZ", "pear", "north"], "")
        .gives(0, "north\0pear\n");
}

#[test]
fn summaries() {
    orchard()
        .run(&["-c", "fig", "north", "south"], "")
        .gives(0, "north:2\nsouth:0\n");
    orchard()
        .run(&["-Ll", "fig", "north", "south"], "")
        .gives(0, "north\n");
    orchard()
        .run(&["-lL", "fig", "north", "south"], "")
        .gives(0, "south\n");
    orchard().run(&["-cm1", "fig", "north"], "").gives(0, "1\n");
    orchard().run(&["-q", "kiwi", "north"], "").gives(1, "");
}

#[test]
fn context() {
    let letters = "a\nb\nc\nd\ne\nf\ng\n";
    run(&["-n1", "b|f"], letters).gives(0, "1-a\n2:b\n3-c\n--\n5-e\n6:f\n7-g\n");
    run(&["-A0", "a|b|d"], letters).gives(0, "a\nb\n--\nd\n");
    run(&["-C9", "-B1", "-m1", "f|g", "-n"], letters).gives(0, "5-e\n6:f\n7-g\n");
    run(&["--skip=2", "-B5", "d"], letters).gives(0, "c\nd\n");
    run(&["-e", "-1", "--", "-"], "-1\n").gives(0, "-1\n");
}

#[test]
fn only_the_matches() {
    run(&["-ob", "a|ab|abc*"], "abcc-ab\n").gives(0, "0:abcc\n5:ab\n");
    run(&["-o", "x*"], "axxb\n").gives(0, "xx\n");
    run(&["-o", "--shortest", "<.*?>"], "<a><b>\n").gives(0, "<a>\n<b>\n");
    run(&["-o", "<.*?>"], "<a><b>\n").gives(0, "<a>\n<b>\n");
    run(&["-ow", "-e", "-?[0-9]+"], "1 x2 -3\n").gives(0, "1\n-3\n");
    run(&["-o", "[0-9]+", "--not", "#"], "1 2\n# 3\n").gives(0, "1\n2\n");
    run(&["-ob", "--trim", "^.|.$"], "  ab c \n").gives(0, "2:a\n5:c\n");
}

#[test]
fn colour() {
    run(&["--color=always", "-Sn", "b+"], "abbc\r\n").gives(0, "\x1B[32m\x1B[K1\x1B[m\x1B[K\x1B[36m\x1B[K:\x1B[m\x1B[Ka\x1B[01;31m\x1B[Kbb\x1B[m\x1B[Kc\r\n");
    run(&["--colour", "-S", "b+"], "abbc\n").gives(0, "abbc\n");
}

#[test]
fn records_that_end_in_nul() {
    run(&["-zn", "x.y"], "x\ny\0xy\0x\ry").gives(0, "1:x\ny\x003:x\ry\0");
}

#[test]
fn a_bad_input_does_not_stop_the_others() {
    orchard()
        .run(&["plum", "absent", ".", "south"], "")
        .says(2, "south:plum\n", "absent: ");
    orchard()
        .run(&["-s", "plum", "absent", "south"], "")
        .gives(2, "south:plum\n");
    orchard()
        .run(&["-q", "plum", "absent", "south"], "")
        .says(0, "", "absent");
}

#[test]
fn with_no_line_wanted_and_nothing_to_print_no_input_is_opened() {
    run(&["-m0", "-qL", "a", "absent"], "").gives(1, "");
}

#[test]
fn each_flag_that_we_lack_is_named_with_what_to_use() {
    for (typed, flag, advice) in [
        ("-nT", "-T", "--fields"),
        ("--initial-tab", "--initial-tab", "--fields"),
        ("-dskip", "-d", "-r"),
        ("--directories=recurse", "--directories", "-r"),
        ("-D", "-D", "-r"),
        ("--devices=skip", "--devices", "-r"),
        ("-U", "-U", "--keep-cr"),
        ("--binary", "--binary", "--keep-cr"),
        ("-y", "-y", "-i"),
        ("--exclude-from=list", "--exclude-from", ".ignore"),
        ("--binary-files=binary", "--binary-files=binary", "-I"),
    ] {
        run(&[typed, "x"], "").refuses(&format!("grep's {flag} is not supported; "));
        run(&[typed, "x"], "").refuses(advice);
    }
}

#[test]
fn the_last_word_on_case_and_on_the_separator_of_groups_wins() {
    let lines = "a\nb\nA\n";
    run(&["-i", "--no-ignore-case", "a"], lines).gives(0, "a\n");
    run(&["--no-ignore-case", "-i", "a"], lines).gives(0, "a\nA\n");
    let (none, own) = ("--no-group-separator", "--group-separator=··");
    run(&["-iA0", none, own, "a"], lines).gives(0, "a\n··\nA\n");
    run(&["-iA0", own, none, "a"], lines).gives(0, "a\nA\n");
    run(&["-iA0", "--group-separator=", "a"], lines).gives(0, "a\n\nA\n");
    run(&["-i", own, "a"], lines).gives(0, "a\nA\n");
}
