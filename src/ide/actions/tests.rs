use std::collections::BTreeMap;

use proptest::prelude::*;
use proptest::test_runner::TestRunner;

use super::refactorings;
use crate::base::Span;
use crate::ide::ambiguity::Finding;
use crate::ide::diagnostics::diagnostics;
use crate::ide::edit::apply;
use crate::ide::generate::Generator;
use crate::testing::Fixture;
use crate::testing::random::{self, Plain, seeded};

/// The grammar in one of the notations, with what stands between the words of a sentence.
fn written(plain: &Plain, notation: usize) -> (&'static str, String, &'static str) {
    match notation {
        0 => ("g.cfg", plain.cfg(), " "),
        1 => ("g.y", format!("%%\n{}", plain.written(":", "|", '\'', " ;")), " "),
        2 => ("G.g4", format!("grammar G;\n{}", plain.written(":", "|", '\'', " ;")), ""),
        3 => ("g.lark", format!("start: r0\n{}", plain.written(":", "|", '"', "")), ""),
        4 => (
            "g.abnf",
            plain.written("= \"\"", "/ \"\"", '"', "").replace("\"\" r", "r").replace("\"\" \"", "\""),
            "",
        ),
        5 => (
            "g.gbnf",
            format!(
                "root ::= r0\n{}",
                plain.written("::= \"\"", "| \"\"", '"', "").replace("\"\" r", "r").replace("\"\" \"", "\"")
            ),
            "",
        ),
        _ => ("g.ebnf", plain.written("=", "|", '"', " ;"), ""),
    }
}

fn language(fixture: &Fixture, space: &str) -> Vec<String> {
    let all = random::strings(4).into_iter().map(|words| random::text(&words).replace(' ', space));
    all.filter(|text| fixture.count(text) != "0").collect()
}

/// Each rule's name, each item and each run of items or of alternatives.
fn selections(fixture: &Fixture) -> Vec<Span> {
    let mut all = Vec::new();
    for rule in &fixture.view().document.rules {
        let items: Vec<Span> = rule.alternatives.iter().flat_map(|it| &it.items).map(|it| it.span).collect();
        all.extend([rule.name.span].iter().chain(&items).map(|it| Span { start: it.start, end: it.start }));
        for (index, first) in items.iter().enumerate() {
            all.extend(items[index..].iter().map(|last| Span { start: first.start, end: last.end }));
        }
    }
    all
}

#[test]
fn every_refactoring_keeps_the_language() {
    let tried = std::cell::RefCell::new(BTreeMap::<String, usize>::new());
    let outcome = TestRunner::new(seeded(280)).run(&(random::grammars(), 0..7usize), |(plain, notation)| {
        let (name, text, space) = written(&plain, notation);
        let before = Fixture::new(name, &text);
        let expected = language(&before, space);
        let mut seen = std::collections::HashSet::new();
        for action in selections(&before).into_iter().flat_map(|it| refactorings(&before.view(), it)) {
            let changed = apply(&text, &action.edits);
            if seen.insert(changed.clone()) {
                let found = language(&Fixture::new(name, &changed), space);
                prop_assert_eq!(&found, &expected, "{}\n{}\n{}", action.title, text, changed);
                let kind = action.title.split(' ').next().unwrap().to_owned();
                *tried
                    .borrow_mut()
                    .entry(kind + if action.title.contains("partly") { " partly" } else { "" })
                    .or_default() += 1;
            }
        }
        Ok(())
    });
    outcome.unwrap_or_else(|error| panic!("{error}"));
    let tried = tried.into_inner();
    let kinds = ["Expose", "Extract", "Inline", "Left-factor", "Left-factor partly", "Merge", "Remove"];
    assert!(tried.keys().eq(kinds), "{tried:?}");
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn generated_sentences_parse(plain in random::grammars(), notation in 0..7usize, seed: u64) {
        let (name, text, space) = written(&plain, notation);
        let fixture = Fixture::new(name, &text);
        let mut generator = Generator::new(&fixture.view(), fixture.view().grammar.start(), seed);
        let sentences = [generator.varied(5), generator.covering().0].concat();
        prop_assert!(!sentences.is_empty() || language(&fixture, space).is_empty(), "{}", text);
        for sentence in sentences {
            prop_assert_ne!(fixture.count(&sentence), "0", "{} by\n{}", sentence, text);
        }
    }
}

fn refactored(name: &str, marked: &str, title: &str) -> Option<String> {
    let fixture = Fixture::new(name, marked);
    let action = refactorings(&fixture.view(), fixture.selection)
        .into_iter()
        .find(|it| it.title.starts_with(title))?;
    Some(apply(fixture.view().source(), &action.edits))
}

#[test]
fn nothing_is_offered_that_would_drop_an_action_or_a_label() {
    let (factor, remove) = ("Left-factor", "Remove the left recursion");
    for (name, title, text, mark) in [
        ("g.y", factor, "%%\n$0e: e 'a' $1 | e 'b' | 'c' ;", "{ f(); }"),
        ("g.y", remove, "%%\n$0e: e 'a' $1 | e 'b' | 'c' ;", "{ f(); }"),
        ("G.g4", factor, "grammar G; $0e: 'x' 'a' $1 | 'x' 'b' $1 ;", "# A"),
        ("G.g4", remove, "grammar G; $0e: e 'a' $1 | 'c' $1 ;", "# A"),
        ("g.lark", factor, "$0start: start \"a\" $1\n | start \"b\"\n | \"c\"", "-> a"),
        ("g.lark", remove, "$0start: start \"a\" $1\n | \"c\"", "-> a"),
    ] {
        assert!(refactored(name, &text.replace("$1", ""), title).is_some(), "{name}: {title}");
        assert_eq!(refactored(name, &text.replace("$1", mark), title), None, "{name}: {title}");
    }
}

#[test]
fn comments_outlive_a_refactoring() {
    let text = "%%\ns: e ;\n$0e: e 'a' /* one */\n | /* two */ e 'b'\n | 'c' // three\n ;\n";
    for title in ["Left-factor", "Remove the left recursion"] {
        let changed = refactored("g.y", text, title).unwrap();
        assert!(["one", "two", "three"].iter().all(|it| changed.matches(it).count() == 1), "{changed}");
    }
}

/// The text after the fix with this title, of any diagnostic.
fn fixed(fixture: &Fixture, title: &str) -> Option<String> {
    let findings = diagnostics(&fixture.db, fixture.file).iter().map(|it| Finding {
        diagnostic: it.clone(),
        witness: None,
        clash: None,
    });
    let action =
        findings.flat_map(|it| super::fixes(&fixture.view(), &it)).find(|it| it.title.starts_with(title))?;
    Some(apply(fixture.view().source(), &action.edits))
}

#[test]
fn an_unused_rule_goes_with_its_declarations_unless_something_needs_it() {
    let remove = |fixture| fixed(&fixture, "Remove the unused");
    let declared = "%type <x> u\n%destructor { f(); } u\n%type <y> s u\n%%\ns: 'a' ;\nu: 'u' ;\n";
    assert_eq!(remove(Fixture::new("g.y", declared)).unwrap(), "%type <y> s \n%%\ns: 'a' ;\n");
    assert_eq!(remove(Fixture::new("g.cfg", "S -> 'a'\n# @accept[U] u\nU -> 'u'")), None);
    let library =
        |main| Fixture::with_files("lib.lark", "start: \"a\"\nextra: \"e\"", &[("main.lark", main)]);
    assert!(remove(library("start: \"b\"")).is_some());
    assert_eq!(remove(library("%import .lib (extra)\nstart: extra")), None);
}

#[test]
fn a_duplicate_stays_if_it_has_code_or_a_probability_of_its_own() {
    let remove = |name, text| fixed(&Fixture::new(name, text), "Remove the duplicate");
    assert_eq!(remove("g.y", "%%\ns: 'a' { f(); } | 'a' { f(); } ;").unwrap(), "%%\ns: 'a' { f(); } ;");
    assert_eq!(remove("g.y", "%%\ns: 'a' { f(); } | 'a' { g(); } ;"), None);
    assert_eq!(remove("g.lark", "start: \"a\" -> one | \"a\" -> two"), None);
    assert_eq!(remove("g.pcfg", "S -> 'a' [0.5] | 'a' [0.5]"), None);
}

#[test]
fn a_corrected_name_is_corrected_in_the_actions_too() {
    let fixture = Fixture::new("g.y", "%%\ns: exp { f($exp); } ;\nexpr: 'a' ;");
    assert_eq!(fixed(&fixture, "Change to").unwrap(), "%%\ns: expr { f($expr); } ;\nexpr: 'a' ;");
    assert_eq!(fixed(&Fixture::new("g.lark", "start: sep{\"x\"}"), "Create"), None);
}

#[test]
fn a_list_that_may_be_empty_is_not_taken_apart() {
    assert_eq!(refactored("g.abnf", "$0s = #x s \"z\" / \"y\"\nx = \"x\"", "Expose"), None);
    assert_eq!(fixed(&Fixture::new("g.abnf", "s = *( #x )\nx = \"x\""), "Repeat only"), None);
}

#[test]
fn a_rule_that_an_importer_changes_or_that_has_a_priority_is_not_inlined() {
    let is_offered = |main| {
        let fixture = Fixture::with_files(
            "L.g4",
            "parser grammar L; item : $0atom '!' ; atom : 'a' ;",
            &[("M.g4", main)],
        );
        refactorings(&fixture.view(), fixture.selection).iter().any(|it| it.title.starts_with("Inline"))
    };
    assert!(is_offered("grammar M; import L; s : item ;"));
    assert!(!is_offered("grammar M; import L; s : item ; atom : 'z' ;"));
    assert_eq!(refactored("g.lark", "start: $0_c\n_c.2: \"c\"", "Inline"), None);
}

#[test]
fn what_would_change_its_meaning_or_be_vast_is_not_offered() {
    assert_eq!(refactored("G.g4", "grammar G; s : ~($0'a' | 'b'$0) | 'c' 'c' ;", "Extract"), None);
    assert_eq!(refactored("g.fcfg", "$0S[X=1] -> 'a' 'b'\nS[X=2] -> 'a' 'c'", "Left-factor"), None);
    let pairs = |count| (0..count).map(|it| format!("S -> 'w{it}' 'a' | 'w{it}' 'b'\n")).collect::<String>();
    assert!(refactored("g.cfg", &pairs(20), "Left-factor").is_some());
    assert_eq!(refactored("g.cfg", &pairs(2000), "Left-factor"), None);
}

#[test]
fn items_that_move_keep_their_tokens_in_larks_trees() {
    let factored = refactored("g.lark", "!$0start: \"a\" \"b\" | \"a\" \"c\"", "Left-factor");
    assert_eq!(factored.unwrap(), "!start: \"a\" start_rest\n!start_rest: \"b\" | \"c\"");
    for (title, text) in [
        ("Inline", "start: $0sign \"a\"\n$1sign: \"+\""),
        ("Merge", "start: $0\"a\" \"b\" other\n$1other: \"a\" \"b\" \"c\""),
        ("Expose", "$0start: sign start \"a\" | \"b\"\n$1sign: \"+\" |"),
    ] {
        assert!(refactored("g.lark", &text.replace("$1", ""), title).is_some(), "{title}");
        assert_eq!(refactored("g.lark", &text.replace("$1", "!"), title), None, "{title}");
    }
}
