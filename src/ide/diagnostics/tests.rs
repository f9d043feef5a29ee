use super::diagnostics;
use crate::testing::Fixture;

#[track_caller]
fn check(text: &str, expected: &[&str]) {
    Fixture::new("g.cfg", text).expect_diagnostics(expected);
}

/// What the only diagnostic links to.
fn links(text: &str) -> Vec<String> {
    let fixture = Fixture::new("g.cfg", text);
    let [only] = diagnostics(&fixture.db, fixture.file) else { panic!("not one diagnostic") };
    only.related.iter().map(|(at, part)| format!("«{}» {part}", at.span.of(text))).collect()
}

#[test]
fn a_misspelling_is_one_diagnostic_with_the_nearest_name() {
    let text = "S -> Nuon Verb | Nuon\nNoun -> Stem\nStem -> 'dog'\nVerb -> 'runs'";
    check(text, &["undefined «Nuon» did you mean `Noun`?"]);
    assert_eq!(links(text), ["«Nuon» also used here", "«Noun» `Noun` is defined here"]);
    check("S -> dog", &["undefined «dog» put it in quotes"]);
    check("%start Sentense\nWord -> 'a'\nSentence -> Word", &["undefined «Sentense» `Sentence`"]);
}

#[test]
fn a_half_typed_rule_costs_that_rule_only() {
    check("# @accept a b\nS -> A 'b'\nA -> B 'a\nB -> 'c'", &["syntax «'a» never closed"]);
    check("S -> A B\nA\nB -> 'b' | B", &["syntax «» expected `->`", "cycle «B»"]);
    check("S -> 'a'\n  | B\nB -> 'b'", &["syntax «|» end the line above"]);
    check("S -> A\nA->'a'", &["syntax «->» put a space"]);
}

#[test]
fn unreachable_rules_are_blamed_on_the_one_that_nothing_uses() {
    check(
        "S -> 'a'\nC -> 'c'\nA -> B\nB -> C | B 'b'",
        &["unreachable «A» `S`, and so neither can `B` and `C`"],
    );
}

#[test]
fn unproductive_rules_are_blamed_on_those_that_never_end() {
    check("S -> A 'x' | A A\nA -> 'a' B\nB -> A 'b'", &["unproductive «A» `A` and `B` derive no sentence"]);
    check("S -> 'a' S B\nB -> B 'b'", &["unproductive «S»", "unproductive «B»"]);
    check("S -> S", &["unproductive «S»"]);
}

#[test]
fn a_cycle_spells_out_its_chain_and_its_nullable_siblings() {
    let text = "A -> 'a' | Pad B\nB -> A Pad\nPad -> | 'p'";
    check(text, &["cycle «B» (A → B → A, since `Pad` can be empty)"]);
    assert_eq!(links(text), ["«A» `B` can be just `A`", "«» `Pad` can be empty"]);
    check("Run -> Run Run | 'k' |", &["cycle «Run» Run → Run"]);
}

#[test]
fn hidden_left_recursion_names_what_hides_it() {
    check(
        "S -> A B T 'b' | 'x'\nT -> S 't'\nA ->\nB -> 'm' |",
        &["hidden-left-recursion «T» (S → T → S) behind `A` and `B`"],
    );
    check("S -> S 'b' | 'x'", &[]);
}

#[test]
fn empty_quotes_are_not_an_empty_alternative() {
    check("S -> 'a' | ''", &["empty-terminal «''» not an empty alternative"]);
    assert_eq!(Fixture::new("g.cfg", "S -> 'a' | ''").count(""), "0");
}

#[test]
fn a_repeated_alternative_links_the_first() {
    check("S -> 'a' 'b' | 'c'\nS -> \"a\"  'b'", &["duplicate «\"a\"  'b'»"]);
}

#[test]
fn nltk_notation_is_read_whole() {
    check("%start B/x\r\nA -> \"it's\" \\\r\n  | '#'\r\n\t# note\r\nB/x -> A A^<b>\rA^<b> ->", &[]);
    check("S -> 'a' [0.5]| 'b'[.25]\nS -> 'c' [0.25]", &[]);
    check("S -> 'a' [0.5] | 'b'", &["probability «S» add up to 0.5"]);
    check("S -> 'a' [1.5]", &["syntax «[1.5]» from 0 to 1"]);
    check("S -> 'a' # note", &["syntax «# note» NLTK refuses"]);
    check("S -> ‘a’", &["syntax «‘» a curly quote"]);
    check(
        "% start S\nS -> N[NUM=?n] V[NUM=[a]]\nN[NUM=sg] -> 'a'\nV -> 'b'",
        &["unsupported «[NUM=?n]» features are ignored"],
    );
}

#[test]
fn a_settings_file_gets_silence() {
    check("# setup\n[metadata]\nname = a -> b\n", &[]);
    check("color=red\nsize: 3\n", &[]);
}

#[test]
fn a_failing_sample_is_marked_on_its_own_line() {
    check(
        "# @accept a z\n# @reject a\n# @trees 2 a\n# @accept[T] a\n# @trees 1 a\n# @accept ``\nS -> 'a'",
        &[
            "sample-failed «z» unknown word `z`",
            "sample-failed «@reject a» should be rejected, but has 1 tree",
            "sample-failed «@trees 2 a» should have 2 trees, but has 1 tree",
            "sample-failed «@accept[T] a» no rule `T`",
            "sample-failed «@accept ``» ends too soon",
        ],
    );
}

#[test]
fn samples_may_be_whole_files() {
    let grammar = "# @accept-files ok/*\n# @reject-files *.bad\nS -> 'a' 'a'";
    Fixture::with_files("d/g.cfg", grammar, &[("d/ok/1", "a\na\n"), ("d/ok/2", "a\n  b")])
        .expect_diagnostics(&[
            "sample-failed «@accept-files ok/*» `2` is rejected at line 2, column 3",
            "sample-failed «@reject-files *.bad» no file matches",
        ]);
}

#[test]
fn directives_set_the_start_and_the_text_of_tokens() {
    check(
        "# @start T\n# @token NUM /[0-9]+/\n# @skip /;.*/\n# @accept a 12 ; note\nS -> 'a'\nT -> S NUM",
        &[],
    );
}

#[test]
fn allow_silences_the_next_rule_or_the_file() {
    check("S -> A | B\n# @allow cycle\nA -> 'a'\nA -> A\nB -> B | 'b'", &["cycle «B»"]);
    check("S -> S | U\n# @allow-file cycle undefined", &[]);
}
