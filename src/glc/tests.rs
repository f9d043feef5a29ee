use std::collections::HashSet;

use proptest::prelude::*;

use crate::db::parsing::engine;
use crate::engine::Outcome;
use crate::forest::{Label, Tree};
use crate::grammar::{Grammar, Symbol};
use crate::testing::Fixture;
use crate::testing::naive::Naive;
use crate::testing::random::{WORDS, grammars, seeded, strings, text};

fn assert_is_derivation(tree: &Tree, grammar: &Grammar, words: &[usize]) {
    let mut wanted = vec![(tree.nodes[0].symbol, 0)];
    let mut leaves = Vec::new();
    for node in &tree.nodes {
        assert_eq!(wanted.pop(), Some((node.symbol, node.depth)));
        assert_eq!(node.span.start as usize, leaves.len() * 2 - usize::from(!leaves.is_empty()));
        match node.production {
            Some(production) => {
                assert_eq!(Symbol::Nonterminal(grammar.lhs(production)), node.symbol);
                wanted.extend(grammar.rhs(production).iter().rev().map(|&child| (child, node.depth + 1)));
            }
            None => leaves.push(grammar.name(node.symbol).trim_matches('\'')),
        }
    }
    assert_eq!((leaves.join(" "), wanted), (text(words), Vec::new()));
}

proptest! {
    #![proptest_config(seeded(3000))]

    #[test]
    fn counts_agree_with_a_naive_counter_and_trees_spell_the_input(plain in grammars(), longer in prop::collection::vec(0..2usize, 4..7)) {
        let fixture = Fixture::new("g.cfg", &plain.cfg());
        let mut engine = engine(&fixture.db, fixture.file);
        let grammar = fixture.view().grammar;
        for words in strings(3).into_iter().chain([longer]) {
            let mut naive = Naive::new(&plain, &words);
            for start in [0, plain.0.len() - 1] {
                let sentence = text(&words);
                let Outcome::Accepted(crate::engine::Accepted { forest, .. }) = engine.parse(start.into(), &sentence, &|| {}).unwrap() else {
                    prop_assert_eq!(naive.count(start), "0", "{}", sentence);
                    continue;
                };
                let count = forest.count(&|| {}).unwrap();
                prop_assert_eq!(count.to_string(), naive.count(start), "{}", sentence);
                let trees: Vec<Tree> = forest.trees(grammar, &|| {}).take(12).map(Result::unwrap).collect();
                prop_assert_eq!(trees.iter().collect::<HashSet<_>>().len(), count.at_most(12));
                prop_assert!(trees.len() == count.at_most(12) && trees.is_sorted_by_key(|tree| tree.nodes.len()));
                trees.iter().for_each(|tree| assert_is_derivation(tree, grammar, &words));
                let symbols = forest.bottom_up(&|| {}).nodes.into_iter().filter_map(|node| match forest.label(node) {
                    Label::Symbol(symbol) => Some((symbol, forest.span(node))),
                    _ => None,
                });
                let symbols: Vec<_> = symbols.collect();
                prop_assert_eq!(symbols.iter().collect::<HashSet<_>>().len(), symbols.len(), "one node per symbol and span");
            }
        }
    }
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn a_rejection_stops_at_the_first_word_that_cannot_continue(plain in grammars(), words in prop::collection::vec(0..3usize, 0..5)) {
        let parsed = Fixture::new("g.cfg", &plain.cfg()).parse(&text(&words), 0);
        let Some(error) = parsed.error else { return Ok(()) };
        let is_prefix = |words: &[usize]| Naive::new(&plain, words).is_prefix();
        let good = (1..=words.len()).take_while(|&length| is_prefix(&words[..length])).count();
        prop_assert_eq!(error.offset, (2 * good).min(text(&words).len()));
        let next = (0..WORDS.len()).filter(|&word| is_prefix(&[&words[..good], &[word]].concat()));
        let next: HashSet<String> = next.map(|word| format!("'{}'", WORDS[word])).collect();
        prop_assert_eq!(error.expected.into_iter().collect::<HashSet<_>>(), next);
        prop_assert_eq!(error.end_expected, Naive::new(&plain, &words[..good]).count(0) != "0");
    }
}

fn sexps(grammar: &str, sentence: &str, trees: usize) -> Vec<String> {
    Fixture::new("g.pcfg", grammar).parse(sentence, trees).readings.into_iter().map(|it| it.sexp).collect()
}

fn forest_nodes(grammar: &str, words: usize) -> usize {
    let fixture = Fixture::new("g.cfg", grammar);
    match engine(&fixture.db, fixture.file).parse(0.into(), &"a ".repeat(words), &|| {}).unwrap() {
        Outcome::Accepted(accepted) => accepted.forest.node_count(),
        Outcome::Rejected(rejection) => panic!("{rejection:?}"),
    }
}

#[test]
fn the_follow_check_keeps_right_recursion_linear() {
    assert!(forest_nodes("S -> 'a' S | 'a'", 1000) <= 3 * 1000);
    assert!(forest_nodes("S -> 'a' S |", 1000) <= 4 * 1000);
}

#[test]
fn subpacking_keeps_the_nodes_of_long_rules_quadratic() {
    assert!(forest_nodes("S -> S S S S | S S | 'a'", 40) <= 4 * 40 * 41 / 2);
}

#[test]
fn a_very_deep_tree_is_counted_and_drawn() {
    let parsed = Fixture::new("g.cfg", "S -> 'a' S | 'a'").parse(&"a ".repeat(50_000), 1);
    assert_eq!(parsed.readings[0].nodes.last().map(|node| node.depth), Some(50_000));
}

#[test]
fn the_most_probable_tree_comes_first_though_it_is_larger() {
    let grammar = "S -> 'a' [0.1] | A [0.9]\nA -> 'a' [0.5] | A [0.5]";
    assert_eq!(sexps(grammar, "a", 4), ["(S (A a))", "(S (A (A a)))", "(S (A (A (A a))))", "(S a)"]);
    let probability = Fixture::new("g.pcfg", grammar).parse("a", 1).readings[0].probability.unwrap();
    assert!((probability - 0.45).abs() < 1e-12);
}

#[test]
fn trees_show_their_empty_nodes() {
    let parsed = Fixture::new("g.cfg", "Top -> Opt Opt\nOpt -> 'k' |").parse("k", 2);
    let mut drawings: Vec<_> = parsed.readings.iter().map(|it| it.text.as_str()).collect();
    drawings.sort_unstable();
    assert_eq!(drawings, ["Top\n├─ Opt\n│  └─ 'k'\n└─ Opt ε\n", "Top\n├─ Opt ε\n└─ Opt\n   └─ 'k'\n"]);
}

#[test]
fn readings_part_at_the_innermost_rule_and_show_how() {
    let parting = |grammar: &str, sentence: &str| {
        let mut it = Fixture::new("g.cfg", grammar).parse(sentence, 0).ambiguity.unwrap();
        it.readings.sort();
        format!("{} {}..{}: {}", it.rule, it.start, it.end, it.readings.join(" / "))
    };
    assert_eq!(
        parting("S -> 'é' E ';'\nE -> E '+' E | 'k'", "é k + k + k ;"),
        "E 2..11: [k + k] + k / k + [k + k]"
    );
    assert_eq!(
        parting("S -> 'if' S | 'if' S 'else' S | 's'", "if if s else s"),
        "S 0..14: if [if s else s] / if [if s] else s"
    );
    assert_eq!(parting("S -> A | B\nA -> 'k'\nB -> 'k'", "k"), "S 0..1: [A k] / [B k]");
}

#[test]
fn an_unknown_word_is_named_as_such_and_only_when_it_is_the_first_fault() {
    let fixture = Fixture::new("g.cfg", "S -> 'a' 'b' | 'New York'");
    let message = |sentence| fixture.parse(sentence, 0).error.unwrap().message;
    assert_eq!(message("a zebra"), "unknown word `zebra`; expected 'b'");
    assert_eq!(message("a a zebra"), "unexpected `a`; expected 'b'");
    assert_eq!(message("a"), "the sentence ends too soon; expected 'b'");
    assert_eq!(message("a b b"), "unexpected `b`; expected the end");
    assert_eq!(fixture.count("New York"), "1");
}

#[test]
fn an_undefined_symbol_derives_nothing_and_stops_nothing() {
    let fixture = Fixture::new("g.cfg", "S -> 'a' Missing | 'b'");
    assert_eq!(fixture.count("b"), "1");
    assert_eq!(fixture.parse("a", 0).error.map(|it| (it.offset, it.expected)), Some((0, vec!["'b'".into()])));
}
