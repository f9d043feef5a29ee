use super::{check, sexp};
use crate::testing::Fixture;

fn yacc(text: &str) -> Fixture {
    Fixture::new("g.y", text)
}

#[test]
fn bisons_declarations_are_all_read() {
    let text = r#"%{ char *s = "%}"; /* %} */ %}
        %require "3.8" %define api.value.type {struct { int a; }} %define parse.error verbose
        %name_prefix="x" %code requires { #define B '}' } %union value { int i; };
        %token <std::map<int, decltype(a->b)>> NUM 0x101 _("number") ID 300, ARROW "->" END 0 "end"
        %nterm <int> item %destructor { free($$); } <*> <> ID %param {int a} {int b} %expect 0
        %start top
        %%
        item[it]: NUM[n] <int>{ $$ = 1; }[mid] "->" ID | error '\n' | '\x41' '\'' ;;
        %token LATE;
        top: %empty { } | top item LATE ; | top '.' END
        %%
        } anything { "#;
    check(
        &yacc(text),
        &[],
        &[("NUM->ID LATE number ARROW ID LATE", "1"), ("error\nLATE A'LATE .", "1"), ("NUM", "0")],
    );
    assert_eq!(sexp(&yacc(text), "NUM -> ID LATE"), "(top (top) (item NUM -> ID) LATE)");
}

#[test]
fn actions_may_hold_braces_in_any_languages_strings_and_comments() {
    for action in [
        r#"s = "\"}"; c = '}'; d = '\''; n = 1'000; // }
        "#,
        r#"auto s = R"x(}")x"; /* } */"#,
        "tag = 'fmt ';",
        "s := `}\"\n`; r := '\"'",
        "String s = \"\"\"\n}\"\n\"\"\";",
        r###"fn f<'a>(x: &'a str) { r#"}""#; 'outer: loop { '{'; } }"###,
    ] {
        check(&yacc(&format!("%%\na: 'x' {{ {action} }} | b ;\nb: 'y' ;")), &[], &[("y", "1")]);
    }
}

#[test]
fn c_has_no_strings_in_backticks_and_no_nested_comments() {
    let text = "%{\n#include <a.h>\n%}\n/* no %epp */\n%%\na: 'x' { ` /* /* */ } | 'y' { \"`\" } ;";
    check(&yacc(text), &[], &[("x", "1"), ("y", "1")]);
}

#[test]
fn rarer_declarations_mean_what_their_tools_take_them_for() {
    check(&yacc("%token A B\n%error A ':' $end B : \"expected C\"\n%%\ns: A B ;"), &[], &[("A B", "1")]);
    check(&yacc("%no-default-prec %default-prec %left '+'\n%%\ne: e '+' e | 'n' ;"), &[], &[("n+n+n", "1")]);
    for declarations in ["%left END 0", "%token END\n%left END 0", "%token END 0\n%left END"] {
        check(&yacc(&format!("{declarations}\n%%\ns: 'a' END ;")), &[], &[("a", "1")]);
    }
    check(&yacc("%%\ns: error | YYerror ;"), &["duplicate «YYerror»"], &[("error", "2")]);
    check(&yacc("%grmtools{yacckind: Original(NoAction)}\n%%\nS: '\\' 'x' ;"), &[], &[("\\x", "1")]);
}

#[test]
fn grmtools_names_tokens_in_quotes() {
    let text = "// @token INT /[0-9]+/\n%start Sum\n%avoid_insert \"INT\"\n%parse-param p: &'a mut T\n%expect-unused Bad\n%left \"+\"\n%%\n\
                Sum -> Result<u64, Box<dyn a::B>>: Sum '+' 'INT' { Ok(\"\n}\") } | \"INT\" { $1 };\nBad -> (): 'BAD' { };";
    check(&yacc(text), &[], &[("1+22 + INT", "1")]);
}

#[test]
fn a_keyword_wins_a_tie_and_a_longer_name_wins_over_it() {
    let text = "// @token ID /[a-z]+/\n// @skip /\\/\\/.*/\n%token ID IF \"if\"\n%%\ns: IF ID | ID '/' ID ;";
    check(&yacc(text), &[], &[("if iffy // note", "1"), ("if if", "0"), ("error/b", "1")]);
}

#[test]
fn slips_are_one_diagnostic_each() {
    check(&yacc("%%\na: b { oops ;\nb: 'x' { } ;"), &["syntax «{» never closed"], &[]);
    check(&yacc("%tokn A\n%%\na: 'x' ;"), &["syntax «%tokn» `%token`"], &[("x", "1")]);
    check(&yacc("a: 'x' ;"), &["syntax «a» `%%`"], &[("x", "1")]);
    check(&yacc("%%\na: NUM ;"), &["undefined «NUM» `%token`"], &[]);
    check(&yacc("%token a\n%%\na: 'x' ;"), &["duplicate «a» token"], &[]);
    check(
        &yacc("%%\na: 'x' %dprec 1 | 'x' %?{ p() } ;"),
        &["unsupported «%dprec 1» more trees"],
        &[("x", "2")],
    );
    check(&yacc("%%\na: %empty 'x' ;"), &["syntax «%empty» not empty"], &[("x", "1")]);
    check(&yacc("%type <x>\n%%\na: 'x' ;"), &["syntax «%type <x>» wants a symbol"], &[("x", "1")]);
    check(&yacc("%%\nerror: 'x' ;"), &["syntax «error» can have no rule"], &[]);
    check(&yacc("%include { }\na ::= B."), &["unsupported «::=» Lemon"], &[]);
}
