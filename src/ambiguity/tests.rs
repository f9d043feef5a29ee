use std::time::Duration;

use proptest::prelude::*;

use super::proofs::every_proof;
use super::{Report, Verdict, investigate};
use crate::ide::ambiguity::{findings, question};
use crate::testing::Fixture;
use crate::testing::naive::Naive;
use crate::testing::random::{WORDS, grammars, seeded, strings};

/// No test may depend on the clock, so the budget is never what ends a search here.
fn report(fixture: &Fixture) -> Report {
    investigate(&question(&fixture.view()).unwrap(), Duration::MAX, &|| {})
}

fn warnings(name: &str, text: &str) -> Vec<String> {
    let fixture = Fixture::new(name, text);
    let found = report(&fixture);
    let findings = findings(&fixture.view(), &found).into_iter().map(|it| it.diagnostic);
    findings.map(|it| format!("{} «{}» {}", it.code.name(), it.at.span.of(text), it.message)).collect()
}

fn proofs(name: &str, text: &str) -> Vec<String> {
    every_proof(&question(&Fixture::new(name, text).view()).unwrap())
}

proptest! {
    #![proptest_config(seeded(2500))]

    #[test]
    fn no_proof_holds_where_brute_force_finds_an_ambiguity(plain in grammars()) {
        let is_ambiguous = |words: &Vec<usize>| !["0", "1"].contains(&Naive::new(&plain, words).count(0).as_str());
        let holding = proofs("g.cfg", &plain.cfg());
        if !holding.is_empty() {
            prop_assert_eq!(strings(5).into_iter().find(is_ambiguous), None, "{:?}", holding);
        }
    }
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn what_brute_force_finds_gets_witnesses_that_it_confirms(plain in grammars()) {
        let count = |words: &[usize]| Naive::new(&plain, words).count(0);
        if strings(4).iter().any(|words| !["0", "1"].contains(&count(words).as_str())) {
            let found = report(&Fixture::new("g.cfg", &plain.cfg()));
            prop_assert_eq!(found.verdict, Verdict::Ambiguous);
            for witness in found.witnesses.iter().filter(|it| it.tokens.len() < 12) {
                let words: Vec<usize> = witness.sentence.split_whitespace().map(|word| WORDS.iter().position(|it| *it == word).unwrap()).collect();
                prop_assert!(witness.trees > crate::forest::Count::of(1) && witness.readings[0] != witness.readings[1]);
                prop_assert_eq!(count(&words), witness.trees.to_string());
            }
        }
    }
}

#[test]
fn each_proof_reaches_past_the_one_before() {
    for (grammar, proof) in [
        ("S -> 'a' S |", "LL(1)"),
        ("S -> S '+' T | T\nT -> 'a' | 'a' '!'", "SLR(1)"),
        ("S -> L '=' R | R\nL -> '*' R | 'i'\nR -> L", "LALR(1)"),
        ("S -> 'a' E 'c' | 'a' F 'd' | 'b' F 'c' | 'b' E 'd'\nE -> 'e'\nF -> 'e'", "LR(1)"),
        ("S -> P 'k' 'x' | Q 'k' 'y'\nP -> 'm'\nQ -> 'm'", "LR(2)"),
        (
            "S -> P 'k' 'k' 'k' 'k' 'x' | Q 'k' 'k' 'k' 'k' 'y'\nP -> 'm'\nQ -> 'm'",
            "a finite language, listed in full",
        ),
        (
            "S -> 'a' S 'a' | 'b' S 'b' | 'a' | 'b' |",
            "alternatives differ, and each divides its text in one way",
        ),
        ("S -> P L 'x' 'e' | Q L 'y' 'e'\nL -> '(' L ')' L |\nP -> 'm'\nQ -> 'm'", "the noncanonical test"),
        ("S -> S 'a'", "the language is empty"),
    ] {
        assert_eq!(
            report(&Fixture::new("g.cfg", grammar)).verdict,
            Verdict::Unambiguous(proof.into()),
            "{grammar}"
        );
    }
}

#[test]
fn the_dangling_else_is_one_warning_that_also_tells_of_its_conflict() {
    let grammar = "%token if e else s\n%expect 1\n%%\ntop : '{' stmt '}' ;\nstmt : if e stmt | if e stmt else stmt | s ;";
    let expected = "ambiguous «if e stmt else stmt» `if e if e s else s` has two readings\n    if e [if e s else s]\n    if e [if e s] else s\n\
                    It occurs in the sentence `{ if e if e s else s }`.\nThis is the shift/reduce conflict on else.\nYacc picks the first in silence.";
    assert_eq!(warnings("g.y", grammar), [expected]);
}

#[test]
fn a_conflict_alone_is_not_called_an_ambiguity_and_expect_quiets_it() {
    let grammar = include_str!("../../tests/cases/conflict-not-ambiguity.y");
    let [only] = &warnings("g.y", grammar)[..] else { panic!() };
    assert!(
        only.starts_with("conflict «'m'» reduce/reduce conflict on 'k': after `'m'`")
            && only.contains("is unambiguous"),
        "{only}"
    );
    assert_eq!(warnings("g.y", &format!("%expect-rr 1\n{grammar}")), [""; 0]);
    assert!(
        warnings("g.y", &format!("%expect-rr 2\n{grammar}"))[0]
            .starts_with("conflict «%expect-rr 2» the grammar has 1 reduce/reduce conflict,")
    );
}

#[test]
fn a_conflict_is_told_of_as_the_parser_that_is_asked_for_meets_it() {
    let lr1 = "%%\ns: 'a' e 'c' | 'a' f 'd' | 'b' f 'c' | 'b' e 'd' ; e: 'e' ; f: 'e' ;";
    assert!(warnings("g.y", lr1)[0].contains("`%define lr.type ielr` removes"));
    assert_eq!(warnings("g.y", &format!("%define lr.type ielr\n{lr1}")), [""; 0]);
    assert!(warnings("g.y", &format!("%glr-parser\n{lr1}"))[0].contains("tries both"));
    assert!(warnings("g.y", "%glr-parser\n%%\ne: e e | 'a' ;")[0].contains("stops at it with an error"));
}

#[test]
fn an_allowed_ambiguity_does_not_come_back_as_a_conflict() {
    assert_eq!(warnings("g.y", "// @allow-file ambiguous\n%%\ne : 'n' | e '+' e | '-' e ;"), [""; 0]);
}

#[test]
fn an_alternative_that_precedence_rules_out_is_flagged() {
    let found = warnings("g.y", "%precedence 'e'\n%precedence 'i'\n%%\ns : 'i' s | 'i' s 'e' s | 'x' ;");
    assert!(
        found.len() == 1 && found[0].starts_with("conflict «'i' s 'e' s» precedence decides"),
        "{found:?}"
    );
}

#[test]
fn what_precedence_settles_is_not_reported_and_the_rest_is() {
    assert_eq!(warnings("g.y", "%left '+'\n%%\ne : e '+' e | 'a' ;"), [""; 0]);
    assert_eq!(warnings("g.g4", "grammar g; e : '-' e | e '*' e | e '+' e | 'a' ;"), [""; 0]);
    let left = warnings("g.y", "%left '+'\n%precedence '*'\n%%\ne : e '+' e | e '*' e | 'a' ;");
    assert!(left.len() == 1 && left[0].starts_with("ambiguous «e '*' e» `a * a * a`"), "{left:?}");
}

#[test]
fn each_cause_is_reported_once_up_to_a_cap_and_allow_makes_room() {
    assert_eq!(warnings("g.cfg", "E -> E '+' E | E '*' E | 'a'").len(), 3);
    let many: String = "abcdefgh".chars().map(|sign| format!("E '{sign}' E | ")).collect();
    let grammar = format!("S -> E | T\nE -> {many}'x'\nT -> T T | 't'");
    let capped = warnings("g.cfg", &grammar);
    assert!(capped.len() == 10 && capped[9].contains("there may be more"));
    let allowed = warnings("g.cfg", &grammar.replace("\nE ->", "\n# @allow ambiguous\nE ->"));
    assert!(allowed.len() == 1 && allowed[0].starts_with("ambiguous «T T»"), "{allowed:?}");
    assert_eq!(report(&Fixture::new("g.cfg", &grammar)), report(&Fixture::new("g.cfg", &grammar)));
}

#[test]
fn a_cycle_or_a_repeated_alternative_is_ambiguous_and_keeps_its_one_diagnostic() {
    for grammar in ["S -> S | 'a'", "S -> 'a' | 'a'"] {
        assert_eq!(
            (report(&Fixture::new("g.cfg", grammar)).verdict, warnings("g.cfg", grammar)),
            (Verdict::Ambiguous, vec![])
        );
    }
}

#[test]
fn a_witness_is_text_that_scans_back() {
    for (name, grammar, sentence) in [
        (
            "g.g4",
            "grammar g; s : 'a' x EOF | 'a' ID ID EOF ; x : ID+ ; ID : [a-z] ; WS : '_' -> skip ;",
            "abb",
        ),
        ("g.abnf", "a = 1*DIGIT *HEXDIG", "11"),
        ("g.lark", "start: \"no\" | NAME\nNAME: /[a-z]+/", "no"),
        ("g.y", "// @token N /[0-9]{2}/\n%token N\n%%\ne : e e | N ;", "11 11 11"),
    ] {
        let fixture = Fixture::new(name, grammar);
        let found = report(&fixture).witnesses.remove(0).sentence;
        assert!(found.len() == sentence.len() && fixture.count(&found) == "2", "{name}: {found}");
    }
}

#[test]
fn a_proof_about_tokens_is_not_claimed_for_text_that_they_compete_for() {
    assert_eq!(proofs("g.lark", "start: A | B\nA: /a[0-9]{9}/\nB: /[a-z]1234[0-9]{5}/"), [""; 0]);
    assert_eq!(proofs("g.cfg", "S -> 'New York' | 'New' 'York'"), [""; 0]);
    assert!(!proofs("g.lark", "start: N (\"<\" | \"<=\") N\nN: /[0-9]+/\n%ignore \" \"").is_empty());
    assert!(matches!(report(&Fixture::new("g.gbnf", "top ::= \"a\"")).verdict, Verdict::Undecided(_)));
    assert!(matches!(report(&Fixture::new("g.cfg", "S -> 'a' | Missing")).verdict, Verdict::Undecided(_)));
}

#[test]
fn an_ambiguous_accept_sample_is_flagged_on_its_line() {
    let grammar = "# @accept a a a\n# @trees 2 a a a\n# @accept a a\nS -> S S | 'a'";
    Fixture::new("g.cfg", grammar)
        .expect_diagnostics(&["ambiguous «@accept a a a» has 2 trees … `@trees 2` … [a a] a"]);
    Fixture::new("g.cfg", &grammar.replace("S ->", "# @allow ambiguous\nS ->")).expect_diagnostics(&[]);
}
