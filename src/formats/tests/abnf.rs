use super::{check, sexp};
use crate::testing::Fixture;

fn abnf(text: &str) -> Fixture {
    Fixture::new("g.abnf", text)
}

#[test]
fn names_and_strings_ignore_case_unless_told() {
    let fixture = abnf("Top = \"ok\" PART\npart = %s\"Aa\" / %i\"b\"\nPART =/ %x43 %d68.69 %b110000-110001");
    check(
        &fixture,
        &[],
        &[("OKAa", "1"), ("okaa", "0"), ("okB", "1"), ("okCDE1", "1"), ("okcDE1", "0"), ("o\u{212A}b", "0")],
    );
}

#[test]
fn counted_repetition_adds_no_ambiguity_and_shows_no_helpers() {
    let fixture = abnf("a = 2*4\"x\" *2( \"y\" / \"zz\" ) 2[ \"!\" \"?\" ] 0<nothing>");
    check(&fixture, &[], &[("x", "0"), ("xxxyzz", "1"), ("xxxxx", "0"), ("xxyyy", "0"), ("xx!?", "2")]);
    assert_eq!(sexp(&fixture, "xxXzzy"), "(a x x X zz y)");
}

#[test]
fn core_rules_are_there_unless_redefined() {
    let fixture = abnf("a = char DIGIT hexdig CRLF\nchar = \"é\"");
    check(&fixture, &[], &[("é1f\r\n", "1"), ("e1f\r\n", "0")]);
    assert_eq!(crate::ide::facts::facts(&fixture.view()).unwrap().first.len(), 2);
}

#[test]
fn a_core_rule_can_be_added_to() {
    check(&abnf("s = 1*ALPHA\nALPHA =/ \"_\""), &[], &[("a_", "1")]);
}

#[test]
fn half_a_surrogate_pair_is_no_error() {
    check(&abnf("s = %xD800 / \"a\""), &[], &[("a", "1")]);
}

#[test]
fn rules_go_on_over_lines_however_they_were_pasted() {
    let fixture = abnf(
        "\t a = b ; note\r\r\t    / ( c\r c )\r\t b = \"b\" /\rc \"!\"\r\t    =/ \"d\"\r\t c\r\t   = \"c\"",
    );
    check(&fixture, &[], &[("cc", "1"), ("c!", "1"), ("d", "1")]);
    check(&abnf("a = b\nhalf\nb = \"b\""), &["syntax «» expected `=`"], &[("b", "1")]);
}

#[test]
fn http_lists_are_read() {
    check(
        &abnf("a = 1#ALPHA \";\" #2DIGIT"),
        &[],
        &[("a , b;", "1"), ("a;1,2", "1"), (";", "0"), ("a;1,2,3", "0")],
    );
}

#[test]
fn prose_is_one_note_and_can_be_given_text() {
    let text = "a = host / <other>\nhost = <host, see\n   RFC 3986>";
    check(&abnf(text), &["unsupported «<other>» prose matches nothing"], &[("x", "0")]);
    assert_eq!(abnf(&format!("; @token host /[a-z]+/\n{text}")).count("example"), "1");
}

#[test]
fn the_start_rule_is_the_one_that_reaches_the_rest() {
    check(
        &abnf("digit2 = 2DIGIT\nclock = digit2 \":\" digit2\nspan = clock \"-\" clock"),
        &[],
        &[("10:00-11:30", "1")],
    );
}
