//! `compare`, `--emit grammar`, `--emit trace` and `--holes`, and their commands in the editor.

use serde_json::{Value, json};

use crate::support::{Client, Folder, Ran, grammars, project, run_in};

const TIME_FLIES: &str = "tests/cases/time-flies.cfg";
const SENTENCE: &str = "time flies like an arrow";

fn run(arguments: &[&str]) -> Ran {
    run_in(project(), arguments, "")
}

fn rows(report: &Value) -> &[Value] {
    report["strategies"].as_array().unwrap()
}

#[test]
fn compare_has_a_row_for_every_strategy() {
    let report = run(&["compare", TIME_FLIES, "--json"]).json();
    let names = "glc lc1 lc2 lc3 lc4 lc2+bupm+follow lc1+flf lc4+plf cky earley plr elr pseudo-elr cp glr \
                 pdt-ll0 pdt-lr0 pdt-lalr1";
    for name in names.split(' ') {
        let row = rows(&report).iter().find(|it| it["name"] == name).unwrap();
        assert_eq!(json!([row["accepted"], row["trees"]]), json!([2, "3"]), "{name}");
        assert!(["size", "items", "forest_nodes"].iter().all(|it| row[it].as_u64() > Some(0)), "{row}");
        assert!(row["prepare_seconds"].is_f64() && row["parse_seconds"].is_f64());
    }
    let table = run(&["compare", TIME_FLIES, "--only", "cp,glc"]).out;
    let first_words: Vec<_> = table.lines().filter_map(|it| it.split(' ').next()).collect();
    assert_eq!(first_words, ["strategy", "cp", "glc", "", "4"]);
}

#[test]
fn every_strategy_finishes_and_agrees_on_the_hard_cases() {
    for grammar in grammars("tests/cases") {
        let ran = run(&["compare", &grammar, "--json", "--budget", "1000"]);
        if !ran.err.contains("there are no samples") {
            assert_eq!(ran.status, 0, "{grammar}: {}{}", ran.out, ran.err);
            assert!(rows(&ran.json()).iter().all(|it| it["trees"].is_string()), "{grammar}");
        }
    }
}

#[test]
fn a_strategy_over_its_budget_says_so_and_the_others_go_on() {
    let folder = Folder::with(&[("g.cfg", &format!("# @accept{}\nS -> 'a' S | 'a'\n", " a".repeat(600)))]);
    let ran = folder.run(&["compare", "g.cfg", "--only", "lc2,lc2+follow", "--memory", "1", "--json"]);
    let report = ran.json();
    let [quadratic, linear] = rows(&report) else { panic!("{report}") };
    assert_eq!(quadratic["stopped"], "over the memory budget of 1 MB");
    assert_eq!(json!([quadratic["trees"], linear["trees"], ran.status]), json!([null, "1", 0]));
    let table = folder.run(&["compare", "g.cfg", "--only", "glc,cky,glr", "--budget", "0"]).out;
    assert_eq!(table.matches("over the time budget of 0 s").count(), 3, "{table}");
}

#[test]
fn bad_requests_are_refused_with_their_cause() {
    let folder = Folder::with(&[("g.cfg", "S -> 'a'\n")]);
    for (arguments, cause) in [
        ("compare g.cfg", "no samples"),
        ("compare g.cfg --only early", "did you mean `earley`"),
        ("parse g.cfg a --emit trace --reading 2", "the sentence has 1 tree"),
        ("parse g.cfg a --reading 1", "needs --emit trace"),
        ("parse g.cfg --lines g.cfg --emit grammar", "--lines"),
        ("parse g.cfg a --holes --emit sexp", "--holes"),
    ] {
        let ran = folder.run(&arguments.split(' ').collect::<Vec<_>>());
        assert!(ran.status == 2 && ran.err.contains(cause), "{arguments}: {}", ran.err);
    }
}

#[test]
fn the_forest_grammar_reads_back() {
    let folder =
        Folder::with(&[("forest.cfg", &run(&["parse", TIME_FLIES, SENTENCE, "--emit", "grammar"]).out)]);
    assert_eq!(folder.run(&["parse", "forest.cfg", SENTENCE, "--json"]).json()["trees"], "2");
    let every_sentence = folder.run(&["parse", "forest.cfg", "*", "--holes", "--json"]).json();
    assert_eq!(
        every_sentence["fillings"],
        json!([{"sentence": SENTENCE, "holes": [SENTENCE], "trees": "2"}])
    );
    let rejected = run(&["parse", TIME_FLIES, "like", "--emit", "grammar"]);
    assert_eq!((rejected.status, rejected.out.as_str()), (1, ""));
}

#[test]
fn a_trace_follows_the_chosen_tree() {
    let traced = |reading| run(&["parse", TIME_FLIES, SENTENCE, "--emit", "trace", "--reading", reading]).out;
    assert_eq!(["1", "2"].iter().filter(|it| traced(it).contains("S [S → S . PP] PP\n")).count(), 1);
    let both = run(&["parse", TIME_FLIES, SENTENCE, "--emit", "trace", "--trees", "5", "--json"]).json();
    assert_eq!(both["traces"].as_array().unwrap().len(), 2);
    assert_eq!(
        both["traces"][1]["steps"][1],
        json!({"clause": "1a", "stack": ["S", "[NP → 'time' .]"], "read": "time"})
    );
}

#[test]
fn holes_are_filled_shortest_first() {
    let filled = |text| run(&["parse", TIME_FLIES, text, "--holes", "--trees", "1"]);
    assert_eq!(
        filled("time flies ? an arrow").out,
        format!("the holes can be filled, with 2 trees in all\n2 : {SENTENCE}\n")
    );
    assert!(filled("time * arrow").out.ends_with("infinitely many trees in all\n1 : time like an arrow\n"));
    assert_eq!(filled("arrow *").status, 1);
    assert!(filled("? goes ?").out.contains("`goes` is not made of the grammar's tokens"));
}

#[test]
fn the_editor_compares_with_progress_and_traces_the_unsaved_buffer() {
    let folder = Folder::with(&[("g.cfg", "S -> 'old'\n")]);
    let uri = folder.uri("g.cfg");
    let mut client = Client::start_with(json!({"capabilities": {"window": {"workDoneProgress": true}}}));
    client.open(&uri, "# @accept a a a\nS -> S S | 'a'\n");
    let mut execute = |command: &str, argument: Value| {
        client.request("workspace/executeCommand", json!({"command": command, "arguments": [argument]}))
    };
    let traced = execute("leftcorner.trace", json!({"grammar": uri, "text": "a a a", "reading": 2}));
    assert_eq!(traced["steps"][1]["read"], "a");
    assert!(traced["text"].as_str().unwrap().contains("S [S → S . S] S"));
    let compared = execute("leftcorner.compare", json!({"grammar": uri}));
    assert!(rows(&compared).len() > 14 && rows(&compared).iter().all(|it| it["trees"] == "2"));
    assert!(compared["text"].as_str().unwrap().contains("pdt-lalr1"));
    // The search for ambiguity may ask for a token too.
    loop {
        let message = client.wait_for(|_| true);
        if message["method"] == "window/workDoneProgress/create" {
            client.reply(&message, Value::Null);
        } else if message["method"] == "$/progress" && message["params"]["value"]["message"] == "pdt-lalr1" {
            break;
        }
    }
}

#[test]
#[ignore = "needs LEFTCORNER_CORPUS"]
fn all_that_finish_give_the_published_counts() {
    let corpus = std::env::var_os("LEFTCORNER_CORPUS").expect("LEFTCORNER_CORPUS names the corpus");
    for (name, accepted, trees) in [("atis", 70, "92125"), ("commandtalk", 150, "868")] {
        let [grammar, samples] = [".cfg", "_sentences.txt"].map(|it| format!("nltk/{name}{it}"));
        let ran = run_in(corpus.as_ref(), &["compare", &grammar, &samples, "--json", "--budget", "600"], "");
        assert_eq!(ran.status, 0, "{name}");
        for row in rows(&ran.json()) {
            let needs_lr_table =
                ["glr", "pdt-l"].iter().any(|it| row["name"].as_str().unwrap().starts_with(it));
            let is_excused = needs_lr_table && row["stopped"].is_string();
            assert!(is_excused || row["accepted"] == accepted && row["trees"] == trees, "{name}: {row}");
        }
    }
}
