//! `diagram`, `parse --emit svg|dot`, and the server's commands that draw.

use roxmltree::{Document, Node};
use serde_json::{Value, json};

use crate::support::{Client, Folder, grammars, position, project, range, run_in};

const SUM: &str = "E -> E '+' E | 'k'\n";
const URI: &str = "file:///pictures/g.cfg";

fn draw(grammar: &str, command: &str, arguments: &[&str]) -> String {
    let ran = Folder::with(&[("g.cfg", grammar)]).run(&[&[command, "g.cfg"], arguments].concat());
    assert_eq!(ran.status, 0, "{}", ran.err);
    ran.out
}

fn has_class(node: Node<'_, '_>, class: &str) -> bool {
    node.attribute("class").is_some_and(|it| it.split(' ').any(|it| it == class))
}

/// The first line of each element that has all of the classes.
fn labels(svg: &str, classes: &[&str]) -> Vec<String> {
    let document = Document::parse(svg).unwrap();
    let label = |node: Node<'_, '_>| {
        node.descendants().find(|it| it.has_tag_name("text"))?.text().map(|it| it.trim().into())
    };
    let chosen = document.descendants().filter(|&node| classes.iter().all(|class| has_class(node, class)));
    chosen.map(|node| label(node).unwrap_or_default()).collect()
}

fn execute(client: &mut Client, command: &str, argument: Value) -> Value {
    client.request("workspace/executeCommand", json!({"command": command, "arguments": [argument]}))
}

#[test]
fn two_readings_are_marked_only_where_they_differ() {
    let svg = draw(&format!("S -> E ';'\n{SUM}"), "parse", &["k + k + k ;", "--emit", "svg"]);
    assert_eq!(labels(&svg, &["caption"]), ["tree 1 of 2", "tree 2 of 2"]);
    assert_eq!(labels(&svg, &["node", "different"]), ["E"; 4]);
    assert_eq!(labels(&svg, &["word"])[..6], ["'k'", "'+'", "'k'", "'+'", "'k'", "';'"]);
}

#[test]
fn the_forest_shares_words_and_shows_each_way() {
    let svg = draw(SUM, "parse", &["k + k + k", "--emit", "svg", "--forest"]);
    assert_eq!(labels(&svg, &["word"]).len(), 5);
    assert_eq!(labels(&svg, &["rule"]).len(), 6);
    assert_eq!(labels(&svg, &["way"]), ["•"; 2]);
}

#[test]
fn a_forest_of_infinitely_many_trees_is_finite() {
    let folder = Folder::with(&[("g.cfg", "S -> S | 'a'"), ("g.gbnf", "root ::= (\"a\"?)*\n")]);
    let ways = |name| labels(&folder.run(&["parse", name, "a", "--emit", "svg", "--forest"]).out, &["way"]);
    assert_eq!(ways("g.cfg"), ["•"; 2]);
    assert_eq!(ways("g.gbnf").last().unwrap(), "more…");
}

#[test]
fn a_deep_tree_is_folded_unless_it_is_asked_for_whole() {
    let folder = Folder::with(&[("g.cfg", "L -> L 'a' | 'a'"), ("long", &"a ".repeat(20_000))]);
    let svg = |more: &[&str]| {
        folder.run(&[&["parse", "g.cfg", "--file", "long", "--emit", "svg"], more].concat()).out
    };
    assert_eq!(labels(&svg(&[]), &["folded"]), ["L"]);
    assert_eq!(labels(&svg(&["--forest"]), &["folded"]), ["L"]);
    assert_eq!(labels(&svg(&["--unfold"]), &["word"]).len(), 20_000);
}

#[test]
fn the_users_text_stays_text() {
    let word = "</text><script>&amp;\"\\N";
    let grammar = format!("S -> '{word}' '\u{1}\u{FFFF}'");
    let sentence = format!("{word} \u{1}\u{FFFF}");
    let tree = draw(&grammar, "parse", &[&sentence, "--emit", "svg"]);
    let forest = draw(&grammar, "parse", &[&sentence, "--emit", "svg", "--forest"]);
    for (svg, class) in [(tree, "word"), (forest, "word"), (draw(&grammar, "diagram", &[]), "terminal")] {
        assert_eq!(labels(&svg, &[class]), [format!("'{word}'"), "'\\u{1}\u{FFFD}'".into()]);
    }
    let dot = draw(&grammar, "parse", &[&sentence, "--emit", "dot"]);
    assert!(dot.contains(r#"label="'</text><script>&amp;amp;\"\\N'""#), "{dot}");
}

#[test]
fn the_left_corner_graph_shows_classes_loops_and_cycles() {
    let grammar = "S -> N S 'x' | A\nN -> | 'n'\nA -> A | 'a' B\nB -> 'b'";
    let svg = draw(grammar, "diagram", &["--left-corners"]);
    assert_eq!(labels(&svg, &["caption"]), ["class 1", "class 2"]);
    assert_eq!(labels(&svg, &["node", "looped"]), ["S", "A"]);
    assert_eq!(labels(&svg, &["cyclic"]), ["A"]);
    assert_eq!(labels(&svg, &["edge", "hidden", "looped"]).len(), 1);
    assert_eq!(draw(grammar, "diagram", &["--left-corners", "--dot"]).matches("->").count(), 4);
}

#[test]
fn every_bundled_grammar_has_its_pictures() {
    for grammar in grammars("grammars") {
        let drawn = run_in(project(), &["diagram", &grammar, "--json"], "").json();
        assert_eq!(json!(labels(drawn["svg"].as_str().unwrap(), &["caption"])), drawn["rules"], "{grammar}");
        let generated = run_in(project(), &["generate", &grammar, "--json"], "");
        let sentences = if generated.status == 0 { generated.json()["sentences"].clone() } else { json!([]) };
        for sentence in sentences.as_array().unwrap().iter().filter_map(Value::as_str).take(2) {
            let words = |more: &[&str]| {
                let arguments =
                    [&["parse", &grammar, "--emit", "svg", "--unfold", "--trees", "1"], more].concat();
                labels(&run_in(project(), &arguments, sentence).out, &["word"]).len()
            };
            assert!(words(&["--forest"]) >= words(&[]), "{grammar}: {sentence}");
        }
    }
}

#[test]
fn what_cannot_be_drawn_is_refused_with_the_reason() {
    let folder = Folder::with(&[("g.cfg", "Sum -> 'k'"), ("empty.cfg", "")]);
    for (arguments, status, reason) in [
        (&["diagram", "g.cfg", "Sun"][..], 2, "did you mean `Sum`"),
        (&["diagram", "empty.cfg"], 2, "no rules"),
        (&["parse", "g.cfg", "--lines", "g.cfg", "--emit", "svg"], 2, "one sentence"),
        (&["parse", "g.cfg", "k", "--emit", "text", "--forest"], 2, "--emit svg"),
        (&["parse", "g.cfg", "j", "--emit", "svg"], 1, "`j`"),
    ] {
        let ran = folder.run(arguments);
        assert_eq!((ran.status, ran.out.as_str()), (status, ""), "{arguments:?}");
        assert!(ran.err.contains(reason), "{}", ran.err);
    }
}

#[test]
fn the_server_draws_what_the_command_line_draws_and_folds_on_request() {
    let text = format!("S -> E\n{SUM}");
    let mut client = Client::start();
    client.open(URI, &text);
    let diagram = execute(
        &mut client,
        "leftcorner.diagram",
        json!({"grammar": URI, "position": position(&text, "'k'")}),
    );
    assert_eq!(diagram["svg"], draw(&text, "diagram", &["E"]));
    assert_eq!(diagram["users"][0]["name"], "S");

    let argument = json!({"grammar": URI, "text": "k + k + k", "readings": [{"reading": 2, "folds": {"1": true}}, {"reading": 3}]});
    let drawn = execute(&mut client, "leftcorner.draw", argument);
    assert_eq!(drawn["pictures"].as_array().unwrap().len(), 1);
    assert_eq!(labels(drawn["pictures"][0]["svg"].as_str().unwrap(), &["node"]), ["S", "E"]);
    assert_eq!(drawn["targets"][1]["range"], range(&text, "E '+' E"));
}

#[test]
fn the_forest_shows_further_ways_on_request() {
    let mut client = Client::start();
    client.open(URI, SUM);
    let mut forest = |folds: Value| {
        let argument = json!({"grammar": URI, "text": (["k"; 30].join(" + ")), "forest": {"folds": folds}});
        execute(&mut client, "leftcorner.draw", argument)["pictures"][0]["svg"].as_str().unwrap().to_owned()
    };
    let first = forest(json!({}));
    let document = Document::parse(&first).unwrap();
    let more = document.descendants().find_map(|it| it.attribute("data-fold").filter(|it| it.ends_with('+')));
    let ways = |svg: &str| labels(svg, &["way"]).iter().take_while(|it| *it != "more…").count();
    assert_eq!((ways(&first), ways(&forest(json!({more.unwrap(): false})))), (5, 29));
}

#[test]
fn a_list_is_drawn_with_its_comma() {
    let drawn = Folder::with(&[("g.abnf", "s = #x\nx = \"x\"")]).run(&["diagram", "g.abnf", "s"]).out;
    let picture = roxmltree::Document::parse(&drawn).unwrap();
    let labels: Vec<_> = picture
        .descendants()
        .filter(|it| it.has_tag_name("text"))
        .filter_map(|it| Some(it.text()?.trim()))
        .collect();
    assert!(labels.contains(&"','") && !labels.contains(&"#x"), "{labels:?}");
}
