//! Other people's grammars, with known answers. They are found through `LEFTCORNER_CORPUS`.

use std::collections::BTreeSet;
use std::path::PathBuf;

use serde_json::{Value, json};

use crate::support::{Ran, files, run_in};

pub fn corpus() -> PathBuf {
    std::env::var_os("LEFTCORNER_CORPUS").expect("LEFTCORNER_CORPUS names the corpus").into()
}

fn run(arguments: &[&str]) -> Ran {
    run_in(&corpus(), arguments, "")
}

#[test]
#[ignore = "needs LEFTCORNER_CORPUS"]
fn the_natural_language_sentences_have_their_published_counts() {
    for (name, sentences) in [("atis", 98), ("commandtalk", 162), ("ptb_sample", 30)] {
        let report =
            run(&["test", &format!("nltk/{name}.cfg"), &format!("nltk/{name}_sentences.txt"), "--json"])
                .json();
        assert_eq!(json!([report["passed"], report["failed"]]), json!([sentences, 0]), "{name}");
    }
}

#[test]
#[ignore = "needs LEFTCORNER_CORPUS"]
fn nltks_small_grammars_have_no_errors() {
    for grammar in files(&corpus(), "nltk/small/*") {
        assert_eq!(run(&["check", &grammar]).status, 0, "{grammar}");
    }
}

fn text(name: &str) -> String {
    std::fs::read_to_string(corpus().join(name)).unwrap()
}

fn table(name: &str) -> Vec<Vec<String>> {
    text(name).lines().skip(1).map(|line| line.split('\t').map(String::from).collect()).collect()
}

fn checked(grammar: &str, budget: &str) -> Value {
    run(&["check", "--json", "--budget", budget, grammar]).json()["files"][0].take()
}

#[test]
#[ignore = "needs LEFTCORNER_CORPUS"]
fn valid_grammars_have_no_syntax_errors_and_whole_ones_no_undefined_names() {
    // Each lacks a closing parenthesis, in the last two because a comment has swallowed it.
    let broken = ["abnf/irc.abnf", "ebnf/gbnf/json.gbnf", "ebnf/gbnf/json_arr.gbnf"];
    let all = ["yacc/*.y", "antlr/*/*.g4", "lark/**/*.lark", "abnf/*.abnf", "ebnf/*/*"]
        .map(|it| files(&corpus(), it))
        .concat();
    for grammar in &all {
        let report = checked(grammar, "0");
        let has = |code: &str| report["diagnostics"].as_array().unwrap().iter().any(|it| it["code"] == code);
        assert_eq!(has("syntax"), broken.contains(&grammar.as_str()), "{grammar}");
        assert!(!has("undefined") || grammar.starts_with("abnf") || grammar.starts_with("ebnf"), "{grammar}");
    }
}

#[test]
#[ignore = "needs LEFTCORNER_CORPUS"]
fn the_abnf_and_lark_examples_parse() {
    for (grammar, examples) in [
        ("abnf/json.abnf", "abnf/examples/json/*"),
        ("abnf/toml.abnf", "abnf/examples/toml/valid/*"),
        ("lark/hcl2/hcl2.lark", "lark/hcl2/examples/*"),
        ("lark/beancount/beancount.lark", "lark/beancount/examples/*"),
        ("lark/lark_examples/composition/storage.lark", "lark/lark_examples/composition/*.txt"),
    ] {
        for example in files(&corpus(), examples) {
            assert_eq!(run(&["parse", grammar, "--file", &example, "--trees", "0"]).status, 0, "{example}");
        }
    }
}

/// A tree as ANTLR prints it.
fn as_antlr(nodes: &[Value], text: &[char]) -> String {
    let number = |node: &Value, field: &str| node[field].as_u64().unwrap() as usize;
    let mut printed = String::new();
    for (index, node) in nodes.iter().enumerate() {
        let (depth, next) = (number(node, "depth"), nodes.get(index + 1).map_or(0, |it| number(it, "depth")));
        let word: String = text[number(node, "start")..number(node, "end")].iter().collect();
        printed += &match node["name"].as_str().unwrap() {
            "EOF" => " <EOF>".into(),
            _ if node["leaf"] == true => {
                format!(" {}", word.replace('\n', "\\n").replace('\r', "\\r").replace('\t', "\\t"))
            }
            name => format!(" {}{name}", if next > depth { "(" } else { "" }),
        };
        printed += &")".repeat(depth.saturating_sub(next));
    }
    printed.trim().into()
}

#[test]
#[ignore = "needs LEFTCORNER_CORPUS"]
fn the_antlr_examples_parse_and_antlrs_tree_is_among_ours() {
    // These get some of their tokens from program code.
    let needs_code = ["antlr4", "lua", "python3", "rust"];
    let mut compared = 0;
    for example in files(&corpus(), "antlr/*/examples/*").iter().filter(|it| !it.ends_with(".tree")) {
        let folder = example.split('/').nth(1).unwrap();
        let grammar = files(&corpus(), &format!("antlr/{folder}/*.g4"))
            .into_iter()
            .find(|it| !it.ends_with("Lexer.g4"))
            .unwrap();
        let tree = std::fs::read_to_string(corpus().join(format!("{example}.tree")));
        if needs_code.contains(&folder) {
            continue;
        }
        let parsed = run(&[
            "parse",
            &grammar,
            "--file",
            example,
            "--json",
            "--trees",
            if tree.is_ok() { "50" } else { "0" },
        ])
        .json();
        assert_eq!(parsed["accepted"], true, "{example}");
        if let Ok(tree) = tree {
            let text: Vec<char> = text(example).chars().collect();
            let mut ours = parsed["readings"]
                .as_array()
                .unwrap()
                .iter()
                .map(|it| as_antlr(it["nodes"].as_array().unwrap(), &text));
            assert!(ours.any(|it| it == tree.trim()), "{example}");
            compared += 1;
        }
    }
    assert!(compared > 20);
}

#[test]
#[ignore = "needs LEFTCORNER_CORPUS"]
fn states_and_conflicts_equal_bisons() {
    for row in table("yacc/bison.tsv") {
        let lalr = run(&["analyze", "--lalr", "--json", &format!("yacc/{}", row[0])]).json()["lalr"].take();
        assert_eq!(
            ["states", "shift_reduce", "reduce_reduce"].map(|it| lalr[it].to_string()),
            row[2..],
            "{}",
            row[0]
        );
    }
    assert_eq!(checked("yacc/postgresql.y", "1000")["ambiguity"]["verdict"], "unambiguous");
    assert!(checked("yacc/c11.y", "1000")["diagnostics"].to_string().contains("conflict on ELSE"));
}

#[test]
#[ignore = "needs LEFTCORNER_CORPUS"]
fn verdicts_match_the_labels_and_witnesses_parse_two_ways() {
    let mut labelled: Vec<_> = table("ambiguity/verdicts.tsv")
        .into_iter()
        .map(|row| (format!("ambiguity/{}", row[0]), row[1].clone()))
        .collect();
    labelled.extend(
        ["nltk/atis.cfg", "nltk/commandtalk.cfg", "abnf/json.abnf"].map(|it| (it.into(), "ambiguous".into())),
    );
    // Its search never ends by itself, so the result would depend on the clock.
    labelled.retain(|(grammar, label)| label.ends_with("ambiguous") && !grammar.ends_with("oth-lr2-1.y"));
    for (grammar, label) in labelled {
        let found = checked(&grammar, "1000")["ambiguity"].take();
        // This one's label is wrong, as its witnesses show.
        assert_eq!(
            found["verdict"],
            if grammar.ends_with("stackovf27-78.y") { "ambiguous" } else { &label },
            "{grammar}"
        );
        for witness in found["witnesses"].as_array().unwrap().iter().take(2) {
            let [sentence, start] = ["sentence", "start"].map(|it| witness[it].as_str().unwrap());
            let trees =
                run(&["parse", &grammar, sentence, "--start", start, "--json"]).json()["trees"].take();
            assert!(trees != "0" && trees != "1", "{grammar}: {sentence}");
        }
    }
}

#[test]
#[ignore = "needs LEFTCORNER_CORPUS"]
fn sets_and_classes_equal_grammophones() {
    // The `.y` files write each byte of a symbol that is no identifier in hexadecimal.
    let renamed = |name: &str| {
        let byte = |byte: u8| {
            if byte.is_ascii_alphanumeric() || byte == b'_' {
                char::from(byte).to_string()
            } else {
                format!("_{byte:x}")
            }
        };
        name.bytes().map(byte).collect::<String>()
    };
    let all: serde_json::Map<String, Value> =
        serde_json::from_str(&text("ambiguity/grammophone/expected.json")).unwrap();
    for (name, expected) in all {
        let facts = run(&[
            "analyze",
            "--json",
            &format!("ambiguity/grammophone/{}.y", name.trim_end_matches(".cfg")),
        ])
        .json();
        let theirs =
            |it: &Value| if it == "Grammar.END" { "$end".into() } else { renamed(it.as_str().unwrap()) };
        let ours = |it: &str| it.strip_prefix("t_").or(it.strip_prefix("n_")).unwrap_or(it).to_owned();
        for set in ["first", "follow"] {
            let wanted: BTreeSet<_> = expected[set]
                .as_array()
                .unwrap()
                .iter()
                .map(|pair| (theirs(&pair[0]), theirs(&pair[1])))
                .collect();
            let rows = facts[set].as_object().unwrap().iter();
            let found = rows.flat_map(|(rule, row)| {
                row.as_array().unwrap().iter().map(|it| (ours(rule), ours(it.as_str().unwrap())))
            });
            assert_eq!(found.collect::<BTreeSet<_>>(), wanted, "{set} of {name}");
        }
        let nullable: BTreeSet<_> =
            facts["nullable"].as_array().unwrap().iter().map(|it| ours(it.as_str().unwrap())).collect();
        assert_eq!(nullable, expected["nullable"].as_array().unwrap().iter().map(theirs).collect(), "{name}");
        for (class, membership) in expected["classification"].as_object().unwrap() {
            assert_eq!(facts["classes"][class], membership["member"], "{class} of {name}");
        }
    }
}
