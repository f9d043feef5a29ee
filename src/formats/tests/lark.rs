use super::{check, sexp};
use crate::testing::Fixture;

fn lark(text: &str) -> Fixture {
    Fixture::new("g.lark", text)
}

#[test]
fn modifiers_aliases_counts_and_priorities_are_read() {
    let text = "?start: a~2..3 [B] -> many\n  # a note\n\n  | \"Q\"i _c\n!a.2: \"a\"\n_c: \"0\"..\"9\" ~ 2\nB.-1: /b +  b/xi\n";
    check(
        &lark(text),
        &[],
        &[("aa", "1"), ("aaaBBb", "1"), ("a", "0"), ("aaaa", "0"), ("q12", "1"), ("Q1", "0")],
    );
}

#[test]
fn a_terminal_is_tried_where_it_is_expected_and_matches_once() {
    let text = "start: \"if\" NAME | NAME \"=\" | /a|ab/ \"!\"\nNAME: /[a-z]+/\n%ignore \" \"";
    check(&lark(text), &[], &[("ifx", "1"), (" if  = ", "1"), ("ab!", "0")]);
    check(&lark("start: A\nA: \"a\" | \"ab\" | \"abc\""), &[], &[("abc", "1")]);
    check(&lark("start: /[a-z]+/ /(?<=x)[0-9](?!9)/ \"9\"?"), &[], &[("x1", "1"), ("y1", "0"), ("x19", "0")]);
}

#[test]
fn ignored_text_adds_no_trees_and_may_be_a_token() {
    let text = "start: \"a\" NL \"b\"\nNL: /\\s*\\n/\n%ignore /[ \\n]/\n%ignore /[ ]+/";
    check(&lark(text), &[], &[("  a   \n  b \n", "1"), ("a b", "0")]);
    check(
        &lark("start: \"a\" _NL \"b\"\n_NL: \"\\n\"\n%ignore /\\s/"),
        &[],
        &[("a\n \n\nb", "1"), ("a b", "0")],
    );
}

#[test]
fn an_imported_start_rule_is_the_start_rule() {
    for change in ["", "%extend item: \"!\"", "%override item: \"a\" | \"!\""] {
        let text = format!("%import .base (start, item)\n{change}");
        let fixture = Fixture::with_files("g.lark", &text, &[("base.lark", "start: item+\nitem: \"a\"")]);
        check(&fixture, &[], &[("aa", "1"), ("a!", if change.is_empty() { "0" } else { "1" })]);
    }
}

#[test]
fn a_large_regular_expression_compiles_or_names_its_limit() {
    check(&lark(r"start: /\w{1,255}/"), &[], &[("abc", "1")]);
    check(&lark("start: A\nA: \"a\"~4000000000"), &["limit «A» LEFTCORNER_MAX_REGEX_MEGABYTES"], &[]);
}

#[test]
fn templates_take_symbols_and_other_templates() {
    let text = "start: twice{pair, \"x\"}\ntwice{t, x}: t{t{x}}\npair{y}: y y";
    check(&lark(text), &[], &[("xxxx", "1"), ("xx", "0")]);
    check(&lark("start: t{\"a\", \"b\"}\nt{x}: x"), &["syntax «t» takes 1 argument"], &[]);
    let endless = lark("start: t{\"a\"}\nt{x}: x | t{u{x}}\nu{x}: x");
    assert!(
        crate::ide::diagnostics::diagnostics(&endless.db, endless.file)
            .iter()
            .any(|it| it.code.name() == "limit")
    );
}

#[test]
fn imports_keep_their_own_names_and_can_be_changed() {
    let part = "list: item+\nitem: \"a\"\nsign: \"+\"\nunused: \"u\"\n%ignore \" \"";
    let text = "start: items item sign INT\nitem: \"b\"\n%import .sub.part.list -> items\n%import .sub.part (sign)\n\
                %import common.INT\n%extend items: \"-\"\n%override sign: \"*\"";
    let fixture = Fixture::with_files("g.lark", text, &[("sub/part.lark", part)]);
    check(&fixture, &[], &[("-b*1", "1"), ("ab+1", "0"), ("a b*1", "0")]);
    assert_eq!(sexp(&fixture, "ab*12"), "(start (items (part__item a)) (item b) (sign *) 12)");
}

#[test]
fn bad_imports_are_one_diagnostic() {
    check(&lark("start: A b\n%import .absent (A, b)"), &["import «%import .absent (A, b)» absent.lark"], &[]);
    check(&lark("start: NUMBR\n%import common.NUMBR"), &["undefined «NUMBR» `NUMBER`"], &[]);
    let circle =
        Fixture::with_files("g.lark", "start: b\n%import .h.b", &[("h.lark", "b: start\n%import .g.start")]);
    check(&circle, &["import «%import .h.b» g.lark → h.lark → g.lark"], &[]);
}

#[test]
fn what_lark_refuses_or_we_cannot_run_is_named() {
    check(&lark("start: A\nA: \"a\" A"), &["syntax «A» holds itself"], &[]);
    check(&lark("start: /a*/"), &["empty-terminal «/a*/» no text"], &[("aa", "1")]);
    check(&lark("start: \"a\"\nstart: \"b\""), &["duplicate «start»"], &[]);
    check(&lark("start: /(/ b\nb: \"b\""), &["syntax «/(/» cannot be read"], &[]);
    check(
        &lark("// @token _IN /\\{/\nstart: _IN\n%declare _IN"),
        &["unsupported «%declare _IN» indentation"],
        &[("{", "1")],
    );
}
