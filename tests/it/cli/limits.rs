use super::trials;
use crate::support::{Folder, PROGRAM};

#[test]
fn each_trial_ends_in_its_answer_or_names_its_limit() {
    for trial in trials::all() {
        let checked = trial.run(PROGRAM, "check");
        assert!(matches!(checked.status.code(), Some(0 | 1)), "{}: {checked:?}", trial.name);
        let parsed = trial.run(PROGRAM, "parse");
        let printed = String::from_utf8([parsed.stderr, parsed.stdout].concat()).unwrap();
        assert!(printed.contains(trial.answer), "{}: {printed:.500}", trial.name);
    }
}

#[test]
fn sets_over_their_limit_cost_only_what_needs_them() {
    let chain: String = (0..8_000).map(|it| format!("R{it} -> R{} | 'w{it}'\n", it + 1)).collect();
    let folder = Folder::with(&[("g.cfg", &(chain + "R8000 -> 'a'"))]);
    let run = |command, more: &[&str]| {
        let mut program = std::process::Command::new(PROGRAM);
        program.env("LEFTCORNER_MAX_SET_MEGABYTES", "1").arg(command).arg(folder.path("g.cfg"));
        program.args(more).output().unwrap()
    };
    let refused = run("analyze", &[]);
    assert_eq!(refused.status.code(), Some(2));
    assert!(String::from_utf8(refused.stderr).unwrap().contains("LEFTCORNER_MAX_SET_MEGABYTES"));
    assert!(run("check", &["--budget", "0.2"]).status.success());
    assert!(run("parse", &["w3"]).status.success());
}

#[test]
fn a_limit_can_be_moved() {
    let folder = Folder::with(&[("g.gbnf", "root ::= (((\"a\")))")]);
    for (variable, low) in [("LEFTCORNER_MAX_NESTING", "2"), ("LEFTCORNER_MAX_FILE_BYTES", "10")] {
        let check = |value| {
            let mut command = std::process::Command::new(PROGRAM);
            command.env(variable, value).arg("check").arg(folder.path("g.gbnf")).output().unwrap()
        };
        let refused = check(low);
        assert!(String::from_utf8([refused.stdout, refused.stderr].concat()).unwrap().contains(variable));
        assert!(check("100").status.success());
        assert_eq!(check("many").status.code(), Some(2));
    }
}

#[test]
fn a_late_reading_costs_no_more_memory_than_the_first_and_many_name_their_limit() {
    let folder = Folder::with(&[("g.cfg", "S -> S X | X\nX -> A | B\nA -> 'a'\nB -> 'a'")]);
    let run = |variable, more: &[&str]| {
        let mut program = std::process::Command::new(PROGRAM);
        program.env(variable, "200").arg("parse").arg(folder.path("g.cfg")).arg("a ".repeat(20));
        program.args(more).output().unwrap()
    };
    let (further, steps) = ("LEFTCORNER_MAX_FURTHER_NODES", "LEFTCORNER_MAX_TRACE_STEPS");
    assert!(run(further, &["--emit", "trace", "--reading", "500"]).status.success());
    for (variable, more) in
        [(further, &["--trees", "500"][..]), (steps, &["--emit", "trace", "--trees", "5"])]
    {
        assert!(String::from_utf8(run(variable, more).stderr).unwrap().contains(variable));
    }
}
