//! `-r`, and which files it reads.

use std::fs;

use predicates::str::contains;

use crate::common::{Expect, Folder, output_of, run};

const HIT: &[u8] = b"a hit\n";

fn project() -> Folder {
    Folder::with(&[
        (".git/HEAD", HIT),
        (".git/info/exclude", b"*.tmp\n"),
        (".gitignore", b"out/\n*.log\n!keep.log\n"),
        (".ci/run", HIT),
        ("a.log", HIT),
        ("a.tmp", HIT),
        ("keep.log", HIT),
        ("out/x.c", HIT),
        ("src/.ignore", b"gen.c\n"),
        ("src/a.h", HIT),
        ("src/b/a.c", HIT),
        ("src/b.c", HIT),
        ("src/bin", b"a hit\0"),
        ("src/gen.c", HIT),
    ])
}

#[track_caller]
fn names(folder: &Folder, flags: &[&str], expected: &str) {
    let expected = expected.split(' ').map(|name| format!("{name}\n"));
    let expected = String::from_iter(expected).replace('/', std::path::MAIN_SEPARATOR_STR);
    folder
        .run(&[&["-l", "-S", "hit"], flags].concat(), "")
        .gives(0, expected);
}

#[test]
fn a_tree_is_its_text_files_that_are_not_ignored_in_the_order_of_their_names() {
    let folder = project();
    names(
        &folder,
        &["-r"],
        ".ci/run keep.log src/a.h src/b/a.c src/b.c",
    );
    names(
        &folder,
        &["-r", "src/b", "."],
        "src/b/a.c ./.ci/run ./keep.log ./src/a.h ./src/b/a.c ./src/b.c",
    );
    names(
        &folder,
        &["-r", "src/bin", "a.log", "out"],
        "src/bin a.log out/x.c",
    );
    names(
        &folder,
        &["-ru"],
        ".ci/run a.log a.tmp keep.log out/x.c src/a.h src/b/a.c src/b.c src/bin src/gen.c",
    );
    folder
        .run(&["-rn", "hit", "keep.log"], "")
        .gives(0, "keep.log:1:a hit\n");
    folder.run(&["-rh", "hit", "out"], "").gives(0, HIT);
    folder.run(&["-rx", "hit"], "").gives(1, "");
    folder
        .run(&["-r", "--tally", "-o", "hit"], "")
        .gives(0, "5\thit\n");
    folder.run(&["hit", "src"], "").code(2);
    fs::remove_dir_all(folder.path().join(".git")).unwrap();
    names(&folder, &["-r", "-g*.log", "-g!k*"], "a.log");
    names(&folder, &["-r", "-tc"], "out/x.c src/a.h src/b/a.c src/b.c");
}

#[test]
fn the_globs_of_grep_are_read_in_order_and_hold_for_operands_too() {
    let folder = project();
    names(&folder, &["-r", "--include=*.c"], "src/b/a.c src/b.c");
    names(
        &folder,
        &["-r", "--include=*.c", "--exclude=a.*"],
        "src/b.c",
    );
    names(
        &folder,
        &["-r", "--exclude=*.[ch]", "--include=b.c"],
        ".ci/run keep.log src/b.c",
    );
    names(
        &folder,
        &["-r", "--exclude-dir=b/", "--exclude-dir=.*"],
        "keep.log src/a.h src/b.c",
    );
    names(
        &folder,
        &["-r", "--exclude-dir=b", "src/b", "out"],
        "out/x.c",
    );
    names(
        &folder,
        &["--exclude=b/*.c", "src/b/a.c", "src/b.c"],
        "src/b.c",
    );
    folder
        .run(&["-r", "-g[", "x"], "")
        .refuses("the glob '[' is not valid");
    folder
        .run(&["-r", "-tklingon", "x"], "")
        .refuses("no file type 'klingon'");
    folder.run(&["-g*.c", "x"], "").refuses("-g needs -r");
}

#[test]
fn a_file_is_binary_by_what_it_decodes_to() {
    let utf16 = Vec::from_iter("\u{FEFF}a hit\n".encode_utf16().flat_map(u16::to_le_bytes));
    let late = [&b"a hit\n".repeat(2_000)[..], b"\0"].concat();
    let folder = Folder::with(&[
        ("bin", b"a hit\n\0"),
        ("late", &late),
        ("utf16", &utf16),
        ("zip", b"PK\x03\x04\0a hit"),
    ]);
    names(&folder, &["-r"], "late utf16");
    names(&folder, &["-ruI"], "late utf16");
    names(&folder, &["-rz"], "bin late utf16");
    names(
        &folder,
        &["-r", "--binary-files=text", "--exclude=zip"],
        "bin late utf16",
    );
    folder.run(&["-rL", "none"], "").gives(1, "late\nutf16\n");
    folder
        .run(&["-IcS", "hit", "bin", "utf16"], "")
        .gives(0, "bin:0\nutf16:1\n");
    folder
        .run(&["-ru", "none"], "")
        .refuses("zip: this is a zip archive");
}

#[test]
fn files_and_types_are_listed() {
    let folder = project();
    folder
        .run(&["--files", "-Z", "-tlog", "-g!src"], "")
        .gives(0, "keep.log\0");
    folder.run(&["-r", "--files", "-tgo"], "").gives(1, "");
    folder
        .run(&["--files", "none", "a.log"], "")
        .says(2, "a.log\n", "none: ");
    folder
        .run(&["--files", "-c"], "")
        .refuses("-c has no effect with --files");
    assert!(output_of(&["--type-list"], "").contains("\nrust: *.rs\n"));
    run(&["--type-list", "x"], "").refuses("takes no expression");
}

#[test]
fn a_bad_line_of_an_ignore_file_is_named_and_the_others_hold() {
    Folder::with(&[(".ignore", b"a\n{\n"), ("a", HIT), ("b", HIT)])
        .run(&["-rl", "hit"], "")
        .says(0, "b\n", ".ignore: line 2: warning: ");
}

#[test]
fn every_form_of_output_is_the_same_on_any_number_of_threads() {
    let numbers = |count| String::from_iter((0..count).map(|it| format!("{it}\n")));
    let files = Vec::from_iter((0..60).map(|it| (format!("{it}"), numbers(it * it * 37 % 9_000))));
    let files = Vec::from_iter(files.iter().map(|(name, text)| (&**name, text.as_bytes())));
    let folder = Folder::with(&files);
    for flags in [
        "-nC1",
        "-c",
        "-L",
        "-m2",
        "--tally",
        "--header",
        "--passthru",
        "--line-buffered",
        "--explain",
    ] {
        let one = folder.run(&["-j1", "-r", flags, "77"], "");
        let one = &one.get_output().stdout;
        assert!(!one.is_empty(), "{flags}");
        let many = folder.run(&["-j5", "-r", flags, "77"], "");
        assert!(*one == many.get_output().stdout, "{flags}");
    }
    let json = folder.run(&["-j5", "-r", "--json", "^7$"], "");
    json.stdout(contains(r#""searches":60,"searches_with_match":59,"#));
}

#[cfg(unix)]
mod unix {
    use std::os::unix::fs::symlink;

    use assert_cmd::Command;
    use assert_cmd::assert::Assert;

    use super::*;
    use crate::common::BINARY;

    fn shell(folder: &Folder, script: &str) -> Assert {
        let mut command = Command::new("sh");
        command.args(["-c", script, BINARY]);
        command.current_dir(folder.path()).assert()
    }

    #[test]
    fn links_are_followed_only_when_asked_and_a_loop_is_named() {
        let folder = Folder::with(&[("a/z", HIT), ("b/f", HIT)]);
        symlink("../b", folder.path().join("a/link")).unwrap();
        symlink(".", folder.path().join("a/loop")).unwrap();
        names(&folder, &["-r", "a", "a/link"], "a/z a/link/f");
        let both = "a/link/f\na/z\n";
        (folder.run(&["-Rl", "hit", "a"], "")).says(2, both, "a/loop: this link leads to");
        folder.run(&["-Rls", "hit", "a"], "").gives(2, both);
        names(&folder, &["-R", "a", "--exclude-dir=loop"], "a/link/f a/z");
        symlink("none", folder.path().join("b/dangling")).unwrap();
        (folder.run(&["-Rl", "hit", "b"], "")).says(2, "b/f\n", "b/dangling: No such file");
        names(&folder, &["-R", "b", "--include=f"], "b/f");
    }

    #[test]
    fn a_directory_may_be_named_like_standard_input() {
        names(&Folder::with(&[("-/f", HIT)]), &["-r", "--", "-/"], "-/f");
    }

    /// Root can read anything, so it runs the search as another user.
    #[test]
    fn what_cannot_be_read_is_named_even_behind_a_link() {
        use std::os::unix::process::CommandExt;

        let folder = Folder::with(&[
            ("a/b/f", HIT),
            ("a/locked", HIT),
            ("a/z", HIT),
            ("shut/f", HIT),
        ]);
        let script = r#"cp "$0" regex; ln -s ../shut a/k; ln -s ../shut a/l; chmod -R a+rX .; chmod 0 shut a/locked"#;
        shell(&folder, script).success();
        let mut command = std::process::Command::new(folder.path().join("regex"));
        command
            .args(["-Rl", "hit", "a/.", "shut", "a/k"])
            .current_dir(folder.path());
        if rustix::process::geteuid().is_root() {
            command.uid(65_534);
        }
        let said = ["a/./k", "a/./l", "a/./locked", "shut", "a/k"]
            .map(|it| format!("regex: {it}: Permission denied\n"));
        let run = Command::from(command).assert();
        shell(&folder, "chmod 700 shut").success();
        run.code(2).stdout("a/./b/f\na/./z\n").stderr(said.concat());
    }

    #[test]
    fn a_path_may_be_longer_than_the_system_takes() {
        let (folder, name) = (Folder::with(&[(".ignore", b"*.o\n")]), "d".repeat(200));
        // It is built from the bottom, so that no command sees a long path.
        let script = format!(
            r#"mkdir {name}; cd {name}; echo hit 1 > a; echo hit 2 > b.o; echo hit 3 > z; cd ..
            for level in $(seq 50); do mkdir up; mv {name} up; mv up {name}; done
            echo hit 4 > z; "$0" -rh hit"#
        );
        shell(&folder, &script).gives(0, "hit 1\nhit 3\nhit 4\n");
    }

    /// The first passes Linux's limit only with the name of the link, and the second is well past it.
    #[test]
    fn a_link_with_too_long_a_path_is_filtered_and_followed_only_to_a_file() {
        let (name, link) = ("d".repeat(200), "l".repeat(100));
        for levels in [19, 30] {
            let folder = Folder::with(&[("f", HIT)]);
            let script = format!(
                r#"mkdir {name}; ln -s "$PWD/f" {name}/{link}f; ln -s . {name}/{link}d
                for level in $(seq {levels}); do mkdir up; mv {name} up; mv up {name}; done"#
            );
            shell(&folder, &script).success();
            let hits = "a hit\na hit\n";
            (folder.run(&["-Rh", "hit"], "")).says(2, hits, "ld: this link lies too deep");
            (folder.run(&["-Rh", "hit", "--exclude-dir=l*"], "")).gives(0, hits);
            folder.run(&["-Rh", "hit", "-g!l*"], "").gives(0, HIT);
        }
    }

    #[test]
    fn a_long_path_may_be_cut_at_a_doubled_slash() {
        let name = "d".repeat(200);
        let script = format!(
            r#"for level in $(seq 30); do mkdir up; mv t up/{name}; mv up t; done
            "$0" -rh hit {}t//"#,
            "./".repeat(499)
        );
        shell(&Folder::with(&[("t/f", HIT)]), &script).gives(0, HIT);
    }

    #[test]
    fn a_bad_link_that_is_filtered_out_is_no_fault() {
        let folder = Folder::with(&[(".ignore", b"loop\n"), ("a", HIT)]);
        let script = format!("ln -s . loop; ln -s {} long", "x".repeat(300));
        shell(&folder, &script).success();
        (folder.run(&["-Rl", "hit", "--include=a"], "")).gives(0, "a\n");
        (folder.run(&["-Rl", "hit"], "")).says(2, "a\n", "long: File name too long");
    }

    #[test]
    fn pipes_and_our_own_output_are_passed_over() {
        let script = r#"mkfifo b && "$0" -r hit > c && cat c"#;
        shell(&Folder::with(&[("a", HIT)]), script).gives(0, "a:a hit\n");
    }

    #[test]
    fn a_file_that_vanishes_is_named_and_the_rest_is_searched() {
        // The first file is far more than a pipe holds, so the run waits there while the next is removed.
        let large = HIT.repeat(500_000);
        let folder = Folder::with(&[("a", &large), ("b", HIT), ("c", b"last hit\n")]);
        let script = r#"{ "$0" -j1 -r hit; echo $?; } | { read first; rm b; tail -n2; }"#;
        shell(&folder, script).says(0, "c:last hit\n2\n", "b: No such file");
    }

    #[test]
    fn few_descriptors_do_for_a_deep_tree_and_many_threads() {
        let names = Vec::from_iter((0..200).map(|depth| "d/".repeat(depth) + "f"));
        let folder = Folder::with(&Vec::from_iter(names.iter().map(|it| (&**it, HIT))));
        let script = r#"ulimit -n 10; exec "$0" -j16 -rh hit"#;
        shell(&folder, script).gives(0, HIT.repeat(200));
    }
}
