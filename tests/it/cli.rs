mod limits;
mod trials;

use std::io::Read;
use std::process::{Command, Stdio};

use serde_json::json;

use crate::support::{Folder, PROGRAM, grammars, project, run_in};

const SUMS: (&str, &str) = ("g.cfg", "E -> E '+' E | 'é'\n");

#[test]
fn every_case_and_bundled_grammar_passes_its_samples() {
    for grammar in [grammars("tests/cases"), grammars("grammars")].concat() {
        let ran = run_in(project(), &["test", &grammar], "");
        let is_lexer = grammar.ends_with("Lexer.g4");
        assert!(
            ran.status == 0 && (is_lexer || !ran.out.starts_with("0 passed")),
            "{grammar}: {}{}",
            ran.out,
            ran.err
        );
    }
}

#[test]
fn the_bundled_grammars_are_clean() {
    let ran = run_in(project(), &["check", "--deny-warnings", "grammars"], "");
    assert_eq!(ran.status, 0, "{}", ran.out);
}

#[test]
fn check_gives_positions_in_characters_and_a_status() {
    let folder = Folder::with(&[("bad.cfg", "S -> 'a'\r\nS -> '😀' Missing"), ("loop.cfg", "S -> S | 'a'")]);
    let ran = folder.run(&["check", "--json", "bad.cfg"]);
    let file = &ran.json()["files"][0];
    let found = &file["diagnostics"][0];
    assert_eq!((ran.status, &file["path"], &file["format"]), (1, &json!("bad.cfg"), &json!("cfg")));
    assert_eq!(
        json!([found["code"], found["severity"], found["line"], found["column"]]),
        json!(["undefined", "error", 2, 10])
    );
    assert!(folder.run(&["check", "bad.cfg"]).out.contains("bad.cfg:2:10"));
    assert_eq!(folder.run(&["check", "loop.cfg"]).status, 0);
    assert_eq!(folder.run(&["check", "loop.cfg", "--deny-warnings"]).status, 1);
}

#[test]
fn what_cannot_run_says_why_in_one_line() {
    let folder =
        Folder::with(&[SUMS, ("setup.cfg", "[tool]\nname = x\n"), ("g.txt", "S -> 'a'"), ("empty.cfg", "")]);
    for (arguments, cause) in [
        (&["check", "absent.cfg"][..], "no such file"),
        (&["check", "setup.cfg"], "settings file"),
        (&["analyze", "g.txt"], "--format"),
        (&["parse", "g.cfg", "é", "--start", "e"], "did you mean `E`?"),
        (&["parse", "empty.cfg", "a"], "no rules"),
        (&["test", "g.cfg", "absent.txt"], "absent.txt"),
    ] {
        let ran = folder.run(arguments);
        assert!(
            ran.status == 2 && ran.out.is_empty() && ran.err.contains(cause),
            "{arguments:?}: {}",
            ran.err
        );
        assert_eq!(ran.err.lines().count(), 1);
    }
    assert_eq!(folder.run(&["parse", "g.txt", "a", "--format", "cfg"]).status, 0);
}

#[test]
fn parse_takes_an_argument_a_file_lines_or_standard_input() {
    let folder = Folder::with(&[SUMS, ("s.txt", "é +\né + é\n"), ("lines.txt", "é\r\né é\r\né + é + é")]);
    let accepted = folder.run(&["parse", "g.cfg", "é + é + é", "--json", "--trees", "1"]).json();
    assert_eq!(
        json!([accepted["accepted"], accepted["trees"], accepted["ambiguity"]["rule"]]),
        json!([true, "2", "E"])
    );
    assert_eq!(accepted["readings"].as_array().unwrap().len(), 1);
    assert_eq!(folder.run(&["parse", "g.cfg", "--file", "s.txt", "--json"]).json()["trees"], "2");
    assert_eq!(
        run_in(&folder.path(""), &["parse", "g.cfg", "--emit", "sexp"], "é + é\n").out,
        "1 tree\n(E (E é) + (E é))\n"
    );
    let ran = folder.run(&["parse", "g.cfg", "--lines", "lines.txt", "--json"]);
    let lines: Vec<serde_json::Value> =
        ran.out.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert_eq!(
        json!([ran.status, lines[0]["trees"], lines[1]["trees"], lines[2]["trees"]]),
        json!([1, "1", "0", "2"])
    );
    assert_eq!(json!([lines[1]["error"]["offset"], lines[1]["error"]["expected"]]), json!([2, ["'+'"]]));
}

#[test]
fn test_runs_the_grammars_samples_its_side_file_and_the_files_named() {
    let folder = Folder::with(&[
        ("g.cfg", "# @accept a\nS -> T | T S\nT -> 'a'"),
        ("g.cfg.samples", "1 : a a\n@reject a\n"),
        ("more.txt", "@start T\n@reject a a\na"),
    ]);
    let ran = folder.run(&["test", "g.cfg", "more.txt", "--json"]);
    let report = ran.json();
    assert_eq!(
        json!([ran.status, report["passed"], report["failed"], report["failures"][0]["line"]]),
        json!([1, 4, 1, 2])
    );
    assert_eq!(
        folder.run(&["check", "g.cfg", "--json"]).json()["files"][1]["diagnostics"][0]["code"],
        "sample-failed"
    );
}

#[test]
fn analyze_gives_the_facts() {
    let facts = run_in(project(), &["analyze", "tests/cases/hidden-left-recursion.cfg", "--json"], "").json();
    assert_eq!(
        json!([facts["start"], facts["nullable"], facts["hidden_left_recursive"]]),
        json!(["S", ["A"], ["S"]])
    );
    assert_eq!(facts["follow"], json!({"S": ["'b'", "$end"], "A": ["'x'"]}));
}

#[test]
fn output_to_a_closed_pipe_ends_quietly() {
    let folder = Folder::with(&[SUMS]);
    let mut command = Command::new(PROGRAM);
    command.args(["parse", "g.cfg", &["é"; 12].join(" + "), "--trees", "2000"]).current_dir(folder.path(""));
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0]).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}

#[test]
fn generate_is_repeatable_and_can_cover_what_the_samples_miss() {
    let grammar = "# @accept x\nS -> '(' S ')' | S '+' T | 'x'\nT -> 'y' | 'z'\n";
    let folder = Folder::with(&[("g.cfg", grammar)]);
    let made = |flags: &[&str]| folder.run(&[&["generate", "g.cfg"], flags].concat()).out;
    let some = made(&["--count", "8", "--seed", "1"]);
    assert_eq!(some.lines().collect::<std::collections::BTreeSet<_>>().len(), 8);
    assert_eq!(some, made(&["--count", "8", "--seed", "1"]));
    assert_ne!(some, made(&["--count", "8", "--seed", "2"]));
    assert!(made(&["--start", "T"]).lines().all(|it| it == "y" || it == "z"));

    let coverage = || folder.run(&["test", "g.cfg", "--coverage"]).out;
    assert!(coverage().contains("1 of 5"), "{}", coverage());
    folder.write("g.cfg.samples", made(&["--cover"]));
    assert!(coverage().contains("5 of 5"), "{}", coverage());
}

#[test]
fn a_pipe_gets_control_characters_as_they_are() {
    let folder = Folder::with(&[("g.abnf", "s = %x78 %x7F %x1B %x07 %x79")]);
    assert_eq!(folder.run(&["generate", "g.abnf", "--count", "1"]).out, "x\x7F\x1B\x07y\n");
    assert_eq!(folder.run(&["generate", "g.abnf", "--json"]).json()["sentences"][0], "x\x7F\x1B\x07y");
}

#[test]
#[cfg(unix)]
fn a_glob_does_not_go_round_a_link_to_a_folder() {
    let folder = Folder::with(&[
        ("g.cfg", "# @accept-files in/**/*.txt\nS -> 'a'"),
        ("in/1.txt", "a"),
        ("in/more/2.txt", "a"),
        ("3.txt", "b"),
    ]);
    ["in/one", "in/other"]
        .iter()
        .for_each(|link| std::os::unix::fs::symlink(".", folder.path(link)).unwrap());
    assert_eq!(folder.run(&["test", "g.cfg"]).out, "2 passed, 0 failed\n");
}

#[test]
fn a_token_that_has_text_is_generated_as_varied_text_and_not_by_its_name() {
    let folder =
        Folder::with(&[("g.y", "// @token WORD /[a-z]{4}-?/\n%token WORD\n%%\ns: WORD WORD WORD ;")]);
    let made = folder.run(&["generate", "g.y", "--count", "30"]).out;
    let letters: std::collections::HashSet<_> = made.chars().filter(char::is_ascii_lowercase).collect();
    assert!(!made.contains("WORD") && letters.len() > 15, "{made}");
}
