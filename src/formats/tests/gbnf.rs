use super::check;
use crate::testing::Fixture;

fn gbnf(text: &str) -> Fixture {
    Fixture::new("g.gbnf", text)
}

#[test]
fn todays_syntax_is_read() {
    let text = "item-1 ::= [^a-c\\x41\\]-] | \"\\u00e9\\n\" |\n  .{2} \"!\"\nroot ::=\n (\n item-1 # note\n | \"a\"\n ){1, 2} \"z\"{2,}";
    check(
        &gbnf(text),
        &[],
        &[("xzz", "1"), ("é\nazz", "1"), ("A-!zz", "1"), ("Azz", "0"), ("-zz", "0"), ("xz", "0")],
    );
}

#[test]
fn left_recursion_is_an_error_and_repetition_is_not() {
    check(
        &gbnf("root ::= root \"a\" | \"b\"+"),
        &["left-recursion «root» llama.cpp refuses"],
        &[("bba", "1")],
    );
    check(
        &gbnf("root ::= \" \"? x\nx ::= root \"a\" | \"b\""),
        &["left-recursion «x» root → x → root, behind `\" \"?`"],
        &[],
    );
    check(&gbnf("root ::= (\"a\" root?)* \"b\""), &[], &[]);
}

#[test]
fn what_llama_cpp_refuses_is_flagged() {
    check(&gbnf("root ::= a_b\na_b ::= \"x\""), &["syntax «a_b» ASCII letters"], &[("x", "1")]);
    check(&gbnf("root ::= \"x\"\n  | \"y\""), &["syntax «|» end the line above"], &[("y", "1")]);
    check(&gbnf("root ::= a |\na ::= \"x\""), &["syntax «» reads the next rule as part"], &[]);
    check(&gbnf("root ::= [\\d]"), &["syntax «\\d» escapes"], &[]);
    check(&gbnf("top ::= \"x\""), &["undefined «top» no rule `root`"], &[("x", "1")]);
    check(
        &gbnf("root ::= \"x\"\nroot ::= \"y\""),
        &["duplicate «root» drops the earlier"],
        &[("x", "0"), ("y", "1")],
    );
    check(&gbnf("root ::= \"x\"{5000}"), &["limit «{5000}» 2000"], &[]);
    check(
        &gbnf("root ::= <think> !</think>* <[7]>"),
        &["unsupported «<think>» vocabulary"],
        &[("<think>hm<[7]>", "1")],
    );
}

#[test]
fn a_repetition_of_something_nullable_is_one_warning() {
    let fixture = gbnf(include_str!("../../../tests/cases/nullable-repetition.gbnf"));
    check(&fixture, &["nullable-repetition «(pad | \"n\")*» `pad` can be empty"], &[]);
}
