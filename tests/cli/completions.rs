//! Completions, by pressing Tab in real shells.

use std::io::Write;
use std::path::Path;
use std::process::{Child, Command};

use crate::common::{Folder, output_of};
use crate::skip;
use crate::terminal::Terminal;

/// What is typed after `regex `, and what Tab adds to it, but for a space at the end.
const CASES: &[(&str, &str)] = &[
    // Files, after the expression.
    ("x no", "tes"),
    ("x notes no", "tes"),
    ("x tw", r"o\ words"),
    (r"x two\ w", "ords"),
    ("x su", "b/"),
    ("x sub/", "inner"),
    ("'a|b c' -n no", "tes"),
    ("a=b:c no", "tes"),
    ("-- -x no", "tes"),
    ("x -- --si", "ngle"),
    ("x --color no", "tes"),
    ("x -m1 no", "tes"),
    ("< no", "tes"),
    // Files, once a flag has taken the expression's place.
    ("-e x no", "tes"),
    ("-nex no", "tes"),
    ("-ne -f no", "tes"),
    ("--regexp=x no", "tes"),
    ("-f notes no", "tes"),
    ("--load notes no", "tes"),
    ("--files su", "b/"),
    // Files as values.
    ("-f no", "tes"),
    ("-nf tw", r"o\ words"),
    ("--file=no", "tes"),
    ("--load su", "b/"),
    ("--compare-load=sub/", "inner"),
    // Flags, and their fixed values.
    ("--simp", "lify"),
    ("x --simp", "lify"),
    ("--color=al", "ways"),
    ("x --color=n", "ever"),
    ("--which=a", "ll"),
    ("--names=", "letters"),
    ("--names ", "letters"),
    ("x --stage n", "fa"),
    ("--stage=n", "fa"),
    ("-rt rus", "t"),
    // Nothing for an expression.
    ("", ""),
    ("no", ""),
    ("-n no", ""),
    ("-3 no", ""),
    ("-n12 no", ""),
    ("-m 1 no", ""),
    ("-- no", ""),
    ("--color al", ""),
    ("--color=auto no", ""),
    ("--label a:b no", ""),
    ("--label -e no", ""),
    ("-gfe no", ""),
    ("--files-with-matches no", ""),
    ("--and x no", ""),
    ("< notes no", ""),
    ("x -e no", ""),
    ("x -ne no", ""),
    ("x --regexp=no", ""),
    ("x --and no", ""),
    ("x --not no", ""),
    ("x --compare no", ""),
    ("x --record-start no", ""),
    // Nor for numbers and free text.
    ("x -m no", ""),
    ("x --header=no", ""),
    ("x --fields=no", ""),
    ("x --replace no", ""),
];

/// A shell would outlive a test that failed.
struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.0.kill().and_then(|()| self.0.wait());
    }
}

/// `setup` loads the completions from the folder `$HOME`, and makes Ctrl-T print the line and clear it.
fn press_tab_in(shell: &str, options: &[&str], script_name: &str, setup: &str) {
    if Command::new(shell).arg("--version").output().is_err() {
        return skip::for_want_of(shell);
    }
    let home = Folder::with(&[
        (
            script_name,
            output_of(&["--generate", shell], "").as_bytes(),
        ),
        ("setup", setup.as_bytes()),
    ]);
    let files = ["notes", "two words", "sub/inner", "--single"];
    let folder = Folder::with(&files.map(|name| (name, &b""[..])));
    let mut terminal = Terminal::new();
    let device = || terminal.device.try_clone().unwrap();
    // Or it would take over the terminal that the tests were started from.
    let _shell = Command::new("setsid")
        .args(["--ctty", shell])
        .args(options)
        .env_clear()
        .env("PATH", std::env::var_os("PATH").unwrap())
        .envs([("TERM", "dumb"), ("LANG", "C.UTF-8")])
        .env("HOME", home.path())
        .current_dir(folder.path())
        .stdin(device())
        .stdout(device())
        .stderr(device())
        .spawn()
        .map(Running)
        .unwrap();
    let mut answer_to = |keys: &str| {
        terminal.keyboard.write_all(keys.as_bytes()).unwrap();
        loop {
            if let Some((_, line)) = terminal.next_line().split_once("LINE=") {
                return line.trim_end().to_owned();
            }
        }
    };
    answer_to("source ~/setup; printf '%s=\\n' LINE\n");
    let wrong = Vec::from_iter(CASES.iter().filter_map(|(typed, added)| {
        let line = answer_to(&format!("regex {typed}\t\x14"));
        (line != format!("regex {typed}{added}").trim_end()).then_some((typed, line))
    }));
    assert!(wrong.is_empty(), "{wrong:#?}");
}

const BASH_KEY: &str = r#"bind -x '"\C-t": echo "LINE=$READLINE_LINE"; READLINE_LINE='"#;
const ZSH_KEY: &str =
    r#"show() { print -r "LINE=$BUFFER"; BUFFER= }; zle -N show; bindkey ^T show"#;

#[test]
fn bash_alone() {
    let setup = format!("source ~/script; {BASH_KEY}");
    press_tab_in("bash", &["--norc"], "script", &setup);
}

#[test]
fn bash_with_its_package_of_completions() {
    const PACKAGE: &str = "/usr/share/bash-completion/bash_completion";
    if !Path::new(PACKAGE).exists() {
        return skip::for_want_of("bash-completion");
    }
    let script = ".local/share/bash-completion/completions/regex";
    let setup = format!("source {PACKAGE}; {BASH_KEY}");
    press_tab_in("bash", &["--norc"], script, &setup);
}

#[test]
fn zsh_from_its_path_of_functions() {
    let setup = format!("fpath=(~ $fpath); autoload compinit; compinit -u -D; {ZSH_KEY}");
    press_tab_in("zsh", &["-f"], "_regex", &setup);
}

#[test]
fn zsh_from_its_startup_file() {
    let setup = format!(r#"autoload compinit; compinit -u -D; eval "$(<~/script)"; {ZSH_KEY}"#);
    press_tab_in("zsh", &["-f"], "script", &setup);
}

#[test]
fn fish() {
    let setup = r#"source ~/script; bind \ct 'echo LINE=(commandline); commandline ""'"#;
    press_tab_in("fish", &["--no-config", "--private"], "script", setup);
}
