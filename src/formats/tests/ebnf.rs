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
fn a_comment_may_trail_a_rule_in_angle_brackets() {
    for comment in ["// the note is here", "# a <t> | more", "; the note is here", "(* the note is here *)"] {
        check(&ebnf(&format!("<s> ::= \"a\" <t>  {comment}\n<t> ::= \"b\"")), &[], &[("ab", "1")]);
    }
    check(
        &ebnf("<s> ::= a <t> // the note\n<t> ::= b ; end | # if"),
        &[],
        &[("a b ; end", "1"), ("a # if", "1")],
    );
}

#[test]
fn a_sign_is_a_terminal_where_it_makes_no_sense_as_an_operator() {
    check(
        &ebnf("<e> ::= <e> + <t> | <t>\n<t> ::= ( <e> ) | \"0\" | \"1\""),
        &["unsupported «+» read as terminals"],
        &[("(0+1)", "1")],
    );
    check(&ebnf("<b> ::= ( <b> ) <b> | ε"), &[], &[("(())()", "1")]);
    check(&ebnf("<s> ::= \"(\" ( <t> )\n<t> ::= \"t\""), &[], &[("(t", "1")]);
    check(
        &ebnf("<s> ::= \"let\" <v> = <n>\n<v> ::= \"x\"\n<n> ::= \"1\""),
        &[],
        &[("let x = 1", "1"), ("let", "0")],
    );
    check(&ebnf("<e> ::= <e> || <t> | <t>\n<t> ::= x | |= | <t>*"), &[], &[("x* || |=", "1"), ("", "0")]);
    check(&ebnf("<s> ::= <t> ;\n<t> ::= a | b ;"), &[], &[("a", "1"), ("b;", "0")]);
    check(&ebnf("<s> ::= <t> ;\n<t> ::= a | b"), &[], &[("a;", "1")]);
}

#[test]
fn a_sign_that_clings_repeats_even_among_bare_terminals() {
    let fixture = ebnf("<s> ::= <a>+ (, <a>)*\n<a> ::= x | y");
    check(&fixture, &["unsupported «+» read as repetitions"], &[("xy,y,x", "1"), ("x+", "0")]);
}

#[test]
fn a_space_among_characters_or_a_line_end_does_not_spell_all_white_space() {
    let text =
        "stmt ::= \"let\" name \"=\" str\nname ::= [a-z]+\nstr ::= '\"' char* '\"'\nchar ::= [a-z] | \" \"";
    check(&ebnf(text), &[], &[("let a = \" a  b \"", "1")]);
    check(&ebnf("S = \"let\" N \"\\n\" .\nN = \"n\" ."), &[], &[("let  n \n", "1"), ("let\nn\n", "0")]);
    check(&ebnf("s ::= 'a' 'b' end\nend ::= ' ' | #x9 | '.'"), &[], &[("ab ", "1"), ("a b.", "0")]);
    check(&ebnf("s ::= 'a' gap 'b' 'c'\ngap ::= ' '+"), &[], &[("a  bc", "1"), ("a b c", "0")]);
}

#[test]
fn escapes_count_where_the_author_has_no_other_way() {
    check(&ebnf(r#"s ::= '"' [^"\n\]]* '"'"#), &[], &[("\"no\"", "1"), ("\"\n\"", "0"), ("\"]\"", "0")]);
    for name in ["s", "instruction", "description"] {
        let text = format!(r"{name} ::= 'a' '\n'");
        check(&ebnf(&text), &[r"unsupported «'\n'» no escapes"], &[("a\n", "1")]);
    }
    check(&ebnf(r"s ::= '\' [\nt] | '\n' #x20"), &[], &[(r"\\", "1"), (r"\n", "1"), (r"\n ", "1")]);
    check(&ebnf(r"s ::= [\d\n]"), &[r"unsupported «\» sets such as"], &[]);
}

#[test]
fn options_and_classes_may_share_a_file() {
    for option in ["[type-spec]", "[ b ]", "[id]", "[('b'|'c')]", "[id('x')?]"] {
        let rest = ["type-spec", "id", " b "]
            .iter()
            .find(|it| option.contains(**it))
            .map(|it| format!("{it} ::= 'b'"));
        let text = format!("s ::= 'a' {option} ';'\n{}", rest.unwrap_or_default().trim());
        check(&ebnf(&text), &[], &[("a;", "1"), ("ab;", "1")]);
    }
    check(&ebnf("q ::= ['\"'] [abc]"), &[], &[("\"b", "1")]);
    check(&ebnf("n ::= [+-] { d }\nd ::= '1'"), &[], &[("-11", "1"), ("11", "0")]);
}

#[test]
fn informal_ranges_are_ranges() {
    for text in [
        "d ::= '0' - '9'",
        "<d> ::= 0|1|...|9",
        "<d> ::= 0 | 1 | … | 9",
        "<d> ::= 0..9",
        "<d> ::= 0-9 | x",
        "d = '0' | '1' ... | '9' ;",
        "d = '0' | ... '9' ;",
    ] {
        check(&ebnf(text), &[], &[("0", "1"), ("5", "1"), ("9", "1"), (":", "0")]);
    }
    check(&ebnf("s = 'a' { ',' 'a' } ... ;"), &["unsupported «...» matches nothing"], &[]);
}

#[test]
fn what_other_notations_add_is_read_or_named() {
    check(&ebnf("t ::= 'a' t'\nt' ::= 'b' t' | ε"), &[], &[("abb", "1")]);
    check(&ebnf("s ::= ? any letter ? | 'a'"), &["unsupported «? any letter ?» prose"], &[("a", "1")]);
    check(&ebnf("<s> ::= ? any letter ? | a"), &["unsupported «? any letter ?» prose"], &[("a", "1")]);
    check(&ebnf("s = 'a' !'b' 'c' ;"), &["unsupported «!'b'» look-ahead"], &[("ac", "1"), ("a", "0")]);
    check(&ebnf("s = /[a-z]+/ ;\nt = s ;"), &["unsupported «/[a-z]+/» regular expression"], &[("", "0")]);
    check(&ebnf("pin = 4*digit ;\ndigit = \"a\" ;"), &[], &[("aaaa", "1"), ("aaaaa", "0")]);
}

#[test]
fn a_rule_for_comments_or_escapes_leaves_white_space_to_be_skipped() {
    let rules = "prog ::= stmt*\nstmt ::= 'let' id ';' | more\nid ::= [a-z]+\n";
    check(&ebnf(&format!("{rules}more ::= '//' [^#xA]* #xA")), &[], &[("let a;\n// b\nlet c;", "1")]);
    check(&ebnf(&format!("{rules}more ::= '<' esc\nesc ::= '\\n' | '\\t'")), &[], &[("let a; <\\n", "1")]);
    let iso = "prog = {'let', ';'} ;\ncomment = '#', '\\n' ;";
    assert_eq!(ebnf(iso).count("let;\nlet ;"), "1");
}

#[test]
fn a_guess_does_not_override_plain_evidence() {
    for (text, sentence) in [
        ("<b> ::= \"begin\" ( <s> ) + \"end\"\n<s> ::= \"x\"", "begin x x end"),
        ("<s> ::= ( <c> ) ( \",\" <c> ) *\n<c> ::= \"a\"", "a,a"),
        ("s ::= [^\"\\] ws\nws ::= [ \\t]*", "a\t"),
        ("<e> ::= a-b | a+b", "a-b"),
        ("<op> ::= + | .. | -", ".."),
        ("<p> ::= begin <s> end .\n<s> ::= x ;", "begin x ; end ."),
        ("s ::= x [`-`] {x}\nx ::= 'x'", "xx"),
        ("s = \"a\" /\"+\"/\"-\" ;", "+"),
        ("s ::= 'a' -- a note", "a"),
    ] {
        check(&ebnf(text), &[], &[(sentence, "1")]);
    }
}

#[test]
fn rex_has_contexts_and_tokens_named_like_rules() {
    let text = "s ::= Name '*'^Op\nName ::= Name^Token | '?'\n<?TOKENS?>\nName ::= [a-z]+";
    check(&ebnf(text), &[], &[("ab *", "1"), ("?*", "1"), ("a b*", "0")]);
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
