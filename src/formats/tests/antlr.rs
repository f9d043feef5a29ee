use super::{check, sexp};
use crate::testing::Fixture;

fn antlr(rules: &str) -> Fixture {
    Fixture::new("G.g4", &format!("grammar G;\n{rules}"))
}

#[test]
fn what_does_not_bear_on_the_language_is_passed_over() {
    let rules = r#"options { language = Java; k = 'x'; } tokens { T, } channels { C } @parser::members { String s = "}"; }
        a[int[] i] returns [int j] throws E, F locals [char c = ']'] @init { } : x=b[1] ys+=ID* { f('}'); } EOF # First
          | <assoc=right> (options { greedy = false; } : ID<node=N>) '!' # Second ;
          catch [E e] { } finally { }
        b[int i] : ~(ID | '!') . ;
        ID : [a-z] ; N : '0'..'9' ;"#;
    check(&antlr(rules), &[], &[("1!ab", "1"), ("a!", "1"), ("ab", "0")]);
}

#[test]
fn the_longest_match_wins_then_a_literal_then_the_first_rule() {
    let fixture = antlr("s : 'if' ID KEY ; KEY : 'k' ; ID : [a-z]+ ; LATE : 'ab' ; WS : ' ' -> skip ;");
    check(&fixture, &[], &[("if ab k", "1"), ("if iff k", "1"), ("if if k", "0"), ("if k k", "0")]);
}

#[test]
fn a_non_greedy_loop_stops_at_its_first_chance_even_when_nested() {
    let fixture = antlr("s : (C | N | X)* ; C : '/*' .*? '*/' ; N : '{' (N | .)*? '}' ; X : 'x' ;");
    assert_eq!(sexp(&fixture, "/*a*/x/*b*/{a{b}c}x{}"), "(s /*a*/ x /*b*/ {a{b}c} x {})");
}

#[test]
fn modes_and_commands_run_as_in_antlr() {
    let lexer = "lexer grammar L; tokens { STRING } QUOTE : '\"' -> more, pushMode(IN) ; NOTE : '#' ~[\\n]* ('\\n' | EOF) -> channel(HIDDEN) ;
                 BANG : '!' -> mode(ONCE) ; mode IN; END : '\"' -> type(STRING), popMode ; ANY : . -> more ;
                 mode ONCE; UP : [A-Z] ; BACK : -> skip, mode(DEFAULT_MODE) ;";
    let parser = "parser grammar P; options { tokenVocab = L; } s : (STRING | '!' UP*)+ EOF ;";
    let fixture = Fixture::with_files("P.g4", parser, &[("L.g4", lexer)]);
    check(&fixture, &[], &[("\"open", "0"), ("A", "0")]);
    assert_eq!(sexp(&fixture, "\"a#\"!AB\"\"# end"), r#"(s "\"a#\"" ! A B "\"\"" <EOF>)"#);
}

#[test]
fn sets_know_unicode_and_case() {
    let rules = r"options { caseInsensitive = true; } s : 'go' A B C ; A : [\p{Script=Greek}\p{InCyrillic}] ;
                  B : ~[a-z\u{1F600}\-\]] ; C options { caseInsensitive = false; } : 'c' | '\u0064' ;";
    check(
        &antlr(rules),
        &[],
        &[("GoЖ1c", "1"), ("goλ😁d", "1"), ("goλQc", "0"), ("goλ😀c", "0"), ("goλ1C", "0")],
    );
}

#[test]
fn ignoring_case_adds_only_the_other_case() {
    let caseless = |rules| antlr(&format!("options {{ caseInsensitive = true; }} {rules}"));
    check(&caseless("s : 'sk' L ; L : [a-z] ;"), &[], &[("SkK", "1"), ("ſkk", "0"), ("sk\u{212A}", "0")]);
    check(&caseless(r"s : A+ ; A : ~[\u0080-\uFFFF] ;"), &[], &[("ask", "1")]);
    check(&antlr(r"s : A ; A : '\uD83D\uDE00' ;"), &[], &[("😀", "1")]);
}

#[test]
fn a_keyword_that_an_earlier_rule_takes_is_flagged_where_it_is_wanted() {
    check(
        &antlr("s : IF ID DO ; ID : [a-z]+ ; IF : 'if' ; DO : 'do' ;"),
        &["unproductive «IF» `IF` or `DO`, since `ID` takes"],
        &[],
    );
    check(&antlr("s : DOT LAST ; LAST : '.' EOF ; DOT : '.' ;"), &[], &[("..", "1")]);
    check(&antlr("s : IF ID ; IF : 'if' ; ID : [a-z]+ ;"), &[], &[]);
    check(&antlr("s : IF ID ; ID : [a-z]+ ; IF : 'if' | '?' ;"), &[], &[("?a", "1")]);
}

#[test]
fn the_importers_rules_win_and_an_imported_file_may_use_them() {
    let (main, part) =
        ("grammar G; import Part; s : a ; b : 'y' ; c : 'z' ;", "parser grammar Part; a : b c ; b : 'x' ;");
    check(&Fixture::with_files("G.g4", main, &[("Part.g4", part)]), &[], &[("yz", "1"), ("xz", "0")]);
    check(&Fixture::with_files("Part.g4", part, &[("G.g4", main)]), &[], &[]);
    check(&Fixture::new("Part.g4", part), &["undefined «c»"], &[]);
}

#[test]
fn a_missing_circular_or_broken_import_is_one_diagnostic() {
    check(&antlr("import Absent; s : a B ;"), &["import «Absent» no file `Absent.g4`"], &[]);
    let with = |part| Fixture::with_files("G.g4", "grammar G; import P; s : a ;", &[("P.g4", part)]);
    check(&with("parser grammar P; import G; a : 'x' ;"), &["import «P» G.g4 → P.g4 → G.g4"], &[("x", "1")]);
    check(&with("parser grammar P; a : ('x' ;"), &["syntax «P» in `P.g4`"], &[]);
}

#[test]
fn the_start_rule_is_one_that_ends_the_input() {
    check(
        &antlr("a : 'x' ; other : a a ; file : a EOF ;"),
        &["unreachable «other» entry point besides `file`"],
        &[("x", "1")],
    );
}

#[test]
fn what_antlr_refuses_or_we_cannot_run_is_named() {
    check(&antlr("a : b 'x' | 'y' ; b : a ;"), &["left-recursion «b» a → b → a"], &[("yx", "1")]);
    check(&antlr("a : A ; A : A 'x' | 'y' ;"), &["left-recursion «A» lexer"], &[]);
    check(
        &antlr("a : ('x'? 'y'*)+ ;"),
        &["nullable-repetition «('x'? 'y'*)+» `'x'?` and `'y'*`"],
        &[("x", "infinite")],
    );
    check(
        &antlr("a : {p}? 'x' | {q}? 'x' ;"),
        &["unsupported «{p}?» predicates count as true"],
        &[("x", "2")],
    );
    check(&antlr("a : 'x' b\nb : 'y' ;"), &["syntax «» expected `;`"], &[("xy", "1")]);
    check(&antlr("e : (e '+' e) | 'n' ;"), &["left-recursion «e» not direct"], &[]);
    check(&antlr(r#"a : '\"' ;"#), &[r#"syntax «\"» no such escape"#], &[("\"", "1")]);
    check(&antlr("a : 'a'..'z' ;"), &["syntax «'a'..'z'» lexer rule"], &[]);
    check(&antlr("a : 'a' -> skip ;"), &["syntax «-> skip» lexer rule"], &[]);
    check(&antlr("a : 'a' ; mode M; B : 'b' ;"), &["syntax «M» `lexer grammar`"], &[]);
    check(&antlr("a : NUM ;"), &["undefined «NUM» lexer rule"], &[]);
}
