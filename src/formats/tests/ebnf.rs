use super::{check, sexp};
use crate::testing::Fixture;

fn ebnf(text: &str) -> Fixture {
    Fixture::new("g.ebnf", text)
}

#[test]
fn bnf_may_quote_its_terminals_or_not() {
    let counts = [("(1 + 7)", "1"), ("1+", "0")];
    check(&ebnf("<a sum> ::= <d> | ( <a  sum> + < d > )\n<d> ::= 0 | 1 | ... | 9"), &[], &counts);
    check(&ebnf("<sum> ::= <d> | \"(\" <sum> { '+' <d> } \")\" ;\n<d> ::= [0-9] ;"), &[], &counts);
    check(&ebnf("<a> ::= x <a> | ε\n"), &[], &[("", "1"), ("x x", "1")]);
    check(
        &ebnf("<a> ::= {<b> ,}* [ <b> ]\n<b> ::= b"),
        &["unsupported «[» read as terminals"],
        &[("b,b,[b]", "1")],
    );
}

#[test]
fn the_sql_standards_bnf_has_options_ellipses_and_prose() {
    let text = "A title\n\n--p\n<q> is a query.\n--/p\n<q> ::=\n\tSELECT <c> [ { <bar> <c> }... ]\n\nMore words.\n<bar> ::= |\n\n<c> ::= A | B";
    check(&ebnf(text), &["unsupported «A title» prose"], &[("SELECT A | B|A", "1"), ("SELECT A |", "0")]);
}

#[test]
fn w3c_has_numbers_classes_code_points_and_exceptions() {
    let text = "[1] doc ::= Name S? '=' [^#x22<]* #x22 [ wfc: Unique ]\n[2a] Name ::= [a-z]+ - ('x' 'ml' [a-z]*)\n[3] S ::= (#x20 | #x9)+";
    check(&ebnf(text), &[], &[("a\t=b c\"", "1"), ("xm=\"", "1"), ("xmlns=\"", "0"), (" a=\"", "0")]);
}

#[test]
fn white_space_may_stand_between_terminals_outside_lexical_rules() {
    for text in [
        "sum ::= NUM ('+' NUM)*\nNUM ::= DIGIT+\nDIGIT ::= '1' | '2'",
        "sum ::= num ('+' num)* $\n<?TOKENS?>\nnum ::= digit+\ndigit ::= [12]",
        "sum ::= num ('+' num)*\n@terminals\nnum ::= ('1' | '2')+",
        "sum ::= num ('+' num)*\nnum ::= [0-9]+",
        "Sum = num { `+` num } .\nnum = digit { digit } .\ndigit = \"0\" … \"9\" .",
    ] {
        check(&ebnf(text), &[], &[(" 12 +\n 2  ", "1"), ("1 2", "0")]);
    }
    assert_eq!(sexp(&ebnf("sum ::= NUM '+' NUM\nNUM ::= [0-9]+"), " 1 + 2 "), "(sum (NUM 1) + (NUM 2))");
}

#[test]
fn skipped_text_adds_no_trees() {
    check(
        &ebnf("a ::= '(' OPT OPT2 ')'\nOPT ::= 'x'?\nOPT2 ::= 'y'?"),
        &[],
        &[("(  )", "1"), ("( x  y )", "1")],
    );
    check(&ebnf("a ::= s ',' s\ns ::= '\"' c* '\"'\nc ::= [^\"]"), &[], &[("\" a \" , \"  \"", "1")]);
    let text = "a ::= 'x'+\nskip ::= ' ' | note /* ws: definition */\nnote ::= '{' (note | [a-z])* '}' /* ws: explicit */";
    check(&ebnf(text), &[], &[("{a}x {b{c}} x", "1"), ("x\nx", "0")]);
}

#[test]
fn iso_has_commas_spaced_names_counts_and_other_brackets() {
    let text = "(* a (* nested *) note *) long name = 2 * short one, (/ '!' /), { letter - 'b' }- ;\n\
                short one = 'x' / (: 'y' :), 'z' . letter = 'a' | 'b' | ? any ? ;";
    check(&ebnf(text), &["unsupported «? any ?» prose"], &[("x yyz ! aa", "1"), ("xxb", "0"), ("xx", "0")]);
    check(&ebnf("a = b, c ;\nb = 'b'\nc = 'c' ;"), &["syntax «» ends a rule"], &[("bc", "1")]);
}

#[test]
fn wirth_doubles_quotes_and_go_writes_prose_in_comments() {
    check(&ebnf("A = \"\"\"\" [ B ] \"\\\" .\nB = \"b\" ."), &[], &[("\"b\\", "1")]);
    let text = "// @token letter /\\p{L}/\nName = letter { letter } \"\\t\" .\nletter = /* any letter */ .";
    check(&ebnf(text), &["unsupported «/* any letter */» `@token`"], &[("éa\t", "1")]);
}

#[test]
fn brackets_are_an_option_where_the_text_shows_it() {
    check(
        &ebnf("a ::= [sign] digits\nsign ::= '-'\ndigits ::= [0-9] { [0-9] }"),
        &[],
        &[("-12", "1"), ("s1", "0")],
    );
}

#[test]
fn abnf_under_another_extension_is_recognized() {
    check(&Fixture::new("g.bnf", "; note\na = 1*DIGIT / %x41"), &[], &[("12", "1")]);
}

#[test]
fn hidden_left_recursion_names_the_option_that_hides_it() {
    let fixture = ebnf("a ::= ('m'? a 't' | 'k')");
    check(&fixture, &["hidden-left-recursion «a» (a → a) behind `'m'?`"], &[]);
    assert_eq!(crate::ide::facts::facts(&fixture.view()).unwrap().hidden_left_recursive, ["a"]);
    let plain = ebnf("a ::= (a 'b')* 'c'");
    let facts = crate::ide::facts::facts(&plain.view()).unwrap();
    assert_eq!((facts.left_recursive, facts.hidden_left_recursive), (vec!["a"], vec![]));
}
