//! Each notation as its users write it, judged by diagnostics and by what then parses.

mod abnf;
mod antlr;
mod ebnf;
mod gbnf;
mod lark;
mod robustness;
mod yacc;

use crate::testing::Fixture;

/// The grammar has just these diagnostics, and each sentence this many trees.
#[track_caller]
fn check(fixture: &Fixture, diagnostics: &[&str], counts: &[(&str, &str)]) {
    fixture.expect_diagnostics(diagnostics);
    let found: Vec<_> = counts.iter().map(|&(sentence, _)| (sentence, fixture.count(sentence))).collect();
    assert_eq!(
        found,
        counts.iter().map(|&(sentence, count)| (sentence, count.to_owned())).collect::<Vec<_>>()
    );
}

fn sexp(fixture: &Fixture, sentence: &str) -> String {
    fixture.parse(sentence, 1).readings.remove(0).sexp
}
