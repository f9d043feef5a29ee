use proptest::prelude::*;

use super::draft::Kind;
use super::moore::{Algorithm, ChartParser, Filtering, Transformation};
use super::{Budget, Lattice, Measurement, Sample, Strategy, measure};
use crate::db::parsing::{engine, prepared, scanner};
use crate::engine::Outcome;
use crate::forest::Forest;
use crate::formats::directives::Subject;
use crate::grammar::{ProductionId, Symbol};
use crate::ide::compare::compare;
use crate::ide::holes::fill;
use crate::ide::parse::{Request, parse_to_grammar};
use crate::render::steps::Step;
use crate::testing::random::{WORDS, grammars, seeded, strings, text};
use crate::testing::{Fixture, bundled};

const TIME_FLIES: &str = include_str!("../../tests/cases/time-flies.cfg");
const COMMON_PREFIXES: &str = include_str!("../../tests/cases/common-prefixes.cfg");
const AMPLE: Budget = Budget { seconds: f64::INFINITY, megabytes: 1000 };

fn named(name: &str) -> Strategy {
    Strategy::all().into_iter().find(|it| it.name == name).unwrap()
}

fn lattice<'a>(fixture: &'a Fixture, text: &'a str) -> Lattice<'a> {
    Lattice::new(scanner(&fixture.db, fixture.file).scan(text, &|| {}).unwrap(), &|| {}).unwrap()
}

fn measured(
    fixture: &Fixture,
    strategy: &Strategy,
    texts: &[impl AsRef<str>],
    budget: Budget,
) -> Measurement {
    let start = fixture.view().grammar.start();
    let samples: Vec<_> =
        texts.iter().map(|it| Sample { start, lattice: lattice(fixture, it.as_ref()) }).collect();
    measure(strategy, prepared(&fixture.db, fixture.file), &samples, budget, &|| {})
}

#[track_caller]
fn all_agree(fixture: &Fixture, texts: &[impl AsRef<str>]) {
    let expected: Vec<String> = texts.iter().map(|it| fixture.count(it.as_ref())).collect();
    for strategy in Strategy::all() {
        let found = measured(fixture, &strategy, texts, AMPLE).trees;
        assert_eq!(found.iter().map(ToString::to_string).collect::<Vec<_>>(), expected, "{}", strategy.name);
    }
}

fn texts(most: usize) -> Vec<String> {
    strings(most).iter().map(|it| text(it)).collect()
}

fn draft(fixture: &Fixture, name: &str, text: &str) -> super::Draft {
    let (grammar, lattice) = (fixture.view().grammar, lattice(fixture, text));
    let parsed = AMPLE.spend(&|| {}, |meter| {
        let parser = named(name).recipe.unwrap().prepare(grammar, meter)?;
        Ok(parser.parse(grammar.start(), &lattice, meter).into_draft())
    });
    parsed.unwrap()
}

/// A tree, as the productions of its leftmost derivation.
type Derivation = Vec<ProductionId>;

/// Up to `most`, sorted.
fn derivations(fixture: &Fixture, forest: &Forest, most: usize) -> Vec<Derivation> {
    let trees = forest.trees(fixture.view().grammar, &|| {}).take(most).map(Result::unwrap);
    let mut all: Vec<Derivation> =
        trees.map(|tree| tree.nodes.iter().filter_map(|it| it.production).collect()).collect();
    all.sort();
    all
}

fn trees(fixture: &Fixture, name: &str, text: &str, most: usize) -> Vec<Derivation> {
    let mut draft = draft(fixture, name, text);
    draft.keep_readings(fixture.view().grammar, &lattice(fixture, text));
    let forest = AMPLE.spend(&|| {}, |meter| Ok(draft.forest(meter))).unwrap();
    forest.map(|(forest, _)| derivations(fixture, &forest, most)).unwrap_or_default()
}

fn engines_trees(fixture: &Fixture, text: &str, most: usize) -> Vec<Derivation> {
    match engine(&fixture.db, fixture.file).parse(fixture.view().grammar.start(), text, &|| {}).unwrap() {
        Outcome::Accepted(accepted) => derivations(fixture, &accepted.forest, most),
        Outcome::Rejected(_) => Vec::new(),
    }
}

fn forest_grammar(fixture: &Fixture, text: &str) -> Option<Fixture> {
    let view = fixture.view();
    let request = Request { start: view.grammar.start(), text, trees: Some(0) };
    let written = parse_to_grammar(&view, &mut engine(view.db, view.file), &request).unwrap().grammar?;
    Some(Fixture::new(&format!("forest.{}", written.format), &written.text))
}

fn fillings(fixture: &Fixture, text: &str, most: usize) -> Vec<String> {
    let view = fixture.view();
    fill(&view, view.grammar.start(), text, most)
        .unwrap()
        .fillings
        .into_iter()
        .map(|it| it.sentence)
        .collect()
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn every_strategy_counts_as_the_engine_does(plain in grammars()) {
        all_agree(&Fixture::new("g.cfg", &plain.cfg()), &texts(4));
    }

    #[test]
    fn every_strategy_builds_the_engines_very_trees(plain in grammars()) {
        const MOST: usize = 30;
        let fixture = Fixture::new("g.cfg", &plain.cfg());
        for text in texts(3) {
            let expected = engines_trees(&fixture, &text, MOST);
            for strategy in Strategy::all().iter().skip(1).filter(|_| (1..MOST).contains(&expected.len())) {
                prop_assert_eq!(&trees(&fixture, &strategy.name, &text, MOST), &expected, "{}", strategy.name);
            }
        }
    }

    #[test]
    fn every_strategy_honours_declared_precedence(plain in grammars()) {
        let rules = plain.written(":", "|", '\'', " ;");
        all_agree(&Fixture::new("g.y", &format!("%left 'a'\n%right 'b'\n%nonassoc 'c'\n%%\n{rules}")), &texts(4));
    }

    #[test]
    fn every_strategy_takes_tokens_of_competing_lengths(plain in grammars()) {
        let fixture = Fixture::new("g.cfg", &plain.cfg().replace("'c'", "'a b'"));
        all_agree(&fixture, &texts(4).into_iter().filter(|it| !it.contains('c')).collect::<Vec<_>>());
    }

    #[test]
    fn lc1_and_lc2_build_the_same_edges(plain in grammars()) {
        let fixture = Fixture::new("g.cfg", &plain.cfg());
        let grammar = fixture.view().grammar;
        let parsers = [Filtering::TopDownFirst, Filtering::BottomUpFirst]
            .map(|it| ChartParser::new(grammar, Algorithm::LeftCorner(it), Transformation::None, false).unwrap());
        for text in texts(4) {
            let lattice = lattice(&fixture, &text);
            let edges = |parser: &ChartParser| {
                AMPLE.spend(&|| {}, |meter| Ok(parser.chart(grammar.start(), &lattice, meter).edges)).unwrap()
            };
            prop_assert_eq!(edges(&parsers[0]), edges(&parsers[1]));
        }
    }

    #[test]
    fn the_forest_grammar_has_that_sentence_alone_with_the_same_count(plain in grammars()) {
        let fixture = Fixture::new("g.cfg", &plain.cfg());
        for (sentence, forest) in texts(3).iter().filter_map(|it| Some((it, forest_grammar(&fixture, it)?))).take(6) {
            for other in texts(4) {
                let expected = if other == *sentence { fixture.count(sentence) } else { "0".into() };
                prop_assert_eq!(forest.count(&other), expected, "{} as {}", sentence, other);
            }
        }
    }

    #[test]
    fn holes_are_filled_with_the_shortest_sentences_that_fit(plain in grammars()) {
        const LONGEST: usize = 4;
        let fixture = Fixture::new("g.cfg", &plain.cfg());
        let sentences: Vec<_> = strings(LONGEST).into_iter().filter(|it| fixture.count(&text(it)) != "0").collect();
        type Fits = fn(&[usize]) -> bool;
        let patterns: [(&str, Fits); 4] = [
            ("*", |_| true),
            ("? ?", |it| it.len() == 2),
            ("a * ?", |it| matches!(it, [0, .., _])),
            ("* * b", |it| matches!(it, [.., 1])),
        ];
        for (pattern, fits) in patterns {
            let word = |word: &str| WORDS.iter().position(|&it| it == word).unwrap();
            let found: Vec<Vec<usize>> =
                fillings(&fixture, pattern, 6).iter().map(|it| it.split_whitespace().map(word).collect()).collect();
            prop_assert!(found.iter().all(|it| fits(it)), "{}: {:?}", pattern, found);
            let lengths: Vec<usize> = found.iter().map(Vec::len).filter(|&it| it <= LONGEST).collect();
            let expected: Vec<usize> = sentences.iter().filter(|it| fits(it)).map(Vec::len).take(6).collect();
            prop_assert_eq!(lengths, expected, "{}", pattern);
        }
    }
}

#[test]
fn every_strategy_agrees_on_the_samples_of_every_bundled_grammar() {
    // A lexer grammar has no samples of its own.
    for (name, text) in bundled::grammars().into_iter().filter(|it| !it.1.contains("lexer grammar")) {
        let fixture = bundled::fixture(&name, &text);
        let comparison = compare(&fixture.view(), &Strategy::all(), AMPLE, &|_, _| {});
        for row in comparison.unwrap().strategies {
            assert_eq!((row.stopped, row.disagreement), (None, None), "{} on {name}", row.name);
        }
    }
}

#[test]
fn exceptions_bar_phrases_in_every_strategy() {
    let fixture = Fixture::new("g.ebnf", "s ::= w+\nw ::= [a-c]* - ('ab' | '')\n");
    assert_eq!(fixture.count("ab"), "1");
    all_agree(&fixture, &["", "ab", "abc", "cabab"]);
}

#[test]
fn the_trace_is_figure_1_of_nederhof_1993() {
    let text = "time flies like an arrow";
    let fixture = Fixture::new("g.cfg", TIME_FLIES);
    let parsed = fixture.parse(text, 2);
    let reading = 1 + parsed.readings.iter().position(|it| it.sexp.starts_with("(S (NP (NP")).unwrap();
    let steps = steps_of(&fixture, text, reading);
    let rows: Vec<_> =
        steps.iter().map(|it| (it.stack.join(" "), it.read.as_deref().unwrap_or(""))).collect();
    let figure = [
        ("S", ""),
        ("S [NP → 'time' .]", "time"),
        ("S [NP → NP . NP] NP", ""),
        ("S [NP → NP . NP] NP [VorN → 'flies' .]", "flies"),
        ("S [NP → NP . NP] NP [NP → VorN .]", ""),
        ("S [NP → NP NP .]", ""),
        ("S [S → NP . VP] VP", ""),
        ("S [S → NP . VP] VP [VorP → 'like' .]", "like"),
        ("S [S → NP . VP] VP [VP → VorP . NP] NP", ""),
        ("S [S → NP . VP] VP [VP → VorP . NP] NP [NP → 'an' . 'arrow']", "an"),
        ("S [S → NP . VP] VP [VP → VorP . NP] NP [NP → 'an' 'arrow' .]", "arrow"),
        ("S [S → NP . VP] VP [VP → VorP NP .]", ""),
        ("S [S → NP VP .]", ""),
        ("", ""),
    ];
    assert_eq!(rows, figure.map(|(stack, read)| (stack.to_owned(), read)));
}

#[test]
fn an_empty_rule_is_traced_by_clause_1b() {
    let fixture = Fixture::new("g.cfg", "S -> A 'x' A\nA ->\n");
    let clauses: Vec<_> = steps_of(&fixture, "x", 1).iter().filter_map(|it| it.clause).collect();
    assert_eq!(clauses, ["1b", "3", "2", "1b", "4", "6"]);
}

/// How many tokens the last item of the table has behind it.
fn tokens_read(fixture: &Fixture, name: &str, text: &str) -> u32 {
    let draft = draft(fixture, name, text);
    assert!(draft.roots.iter().all(|&it| draft.nodes[it as usize].1.end < text.split(' ').count() as u32));
    draft.nodes.iter().filter(|it| it.0 == Kind::List).map(|it| it.1.end).max().unwrap()
}

#[test]
fn cp_reads_past_the_bad_token_where_elr_stops() {
    let fixture = Fixture::new("g.cfg", COMMON_PREFIXES);
    let read = ["plr", "elr", "cp"].map(|name| tokens_read(&fixture, name, "a + a ^ a"));
    assert_eq!(read, [3, 3, 5]);
}

#[test]
fn pseudo_elr_lacks_the_correct_prefix_property_too() {
    let fixture = Fixture::new("g.cfg", "S -> 'a' X | 'b' B\nB -> 'a' Y\nX -> 'x'\nY -> 'y' 'y'\n");
    assert_eq!(["elr", "pseudo-elr"].map(|name| tokens_read(&fixture, name, "a y y")), [1, 3]);
}

#[test]
fn glr_builds_shabans_two_trees_and_not_his_four() {
    let fixture = Fixture::new("g.cfg", "CP -> NP IP\nIP -> NP 'verb'\nNP -> | 'noun'\n");
    let mut shown: Vec<_> = fixture.parse("noun verb", 9).readings.into_iter().map(|it| it.sexp).collect();
    shown.sort();
    assert_eq!(shown, ["(CP (NP noun) (IP (NP) verb))", "(CP (NP) (IP (NP noun) verb))"]);
    for name in ["glr", "glr+lalr"] {
        assert_eq!(trees(&fixture, name, "noun verb", 9), engines_trees(&fixture, "noun verb", 9));
    }
    // His first grammar, on which Tomita's own parser loops.
    all_agree(&Fixture::new("g.cfg", "S -> A S 'b' | 'x'\nA ->\n"), &["x b b b"]);
}

#[test]
fn the_transformations_give_moores_grammars() {
    let check = |transformation: Transformation, written: &str, expected: &[&str]| {
        let fixture = Fixture::new("g.cfg", written);
        let grammar = transformation.apply(fixture.view().grammar).grammar;
        let name = |symbol| Some(grammar.name(symbol)).filter(|it| !it.is_empty()).unwrap_or("N");
        let rule = |it| {
            let rhs: String = grammar.rhs(it).iter().map(|&symbol| name(symbol)).collect();
            format!("{}>{rhs}", name(Symbol::Nonterminal(grammar.lhs(it))))
        };
        assert_eq!(grammar.productions().indices().map(rule).collect::<Vec<_>>(), expected);
    };
    check(Transformation::FullLeftFactoring, "A -> B C | B C D", &["A>BCN", "N>", "N>D"]);
    check(Transformation::PartialLeftFactoring, "A -> B C | B C D", &["A>BN", "N>C", "N>CD"]);
    check(Transformation::PrefixMerging, "A -> X Y C | X D\nB -> X Y", &["N>XY", "A>XD", "A>NC", "B>N"]);
}

#[test]
fn filters_and_lookahead_spare_items() {
    let fixture = Fixture::new("g.cfg", COMMON_PREFIXES);
    let items = |name| measured(&fixture, &named(name), &["a * a + a ^ a", "a ^ a * a + a"], AMPLE).items;
    for (fewer, more) in [
        ("lc2", "cky"),
        ("lc2", "earley"),
        ("lc2+follow", "lc2"),
        ("elr", "plr"),
        ("elr", "cp"),
        ("glr+follow", "glr"),
        ("glr+lalr", "glr"),
        ("pdt-lalr1", "pdt-lr0"),
    ] {
        assert!(items(fewer) < items(more), "{fewer} and {more}");
    }
}

#[test]
fn a_long_sentence_needs_no_deep_recursion() {
    let fixture = Fixture::new("g.cfg", "S -> S 'a' | 'b'");
    let text = format!("b{}", " a".repeat(50_000));
    for name in ["lc2+flf", "earley", "elr", "glr", "pdt-ll0", "pdt-lr0"] {
        assert_eq!(measured(&fixture, &named(name), &[&text], AMPLE).trees[0].to_string(), "1");
    }
}

#[test]
fn a_forest_grammar_keeps_text_that_nltk_cannot_spell() {
    let fixture = Fixture::new("g.gbnf", "root ::= any+ any+\nany ::= .\n");
    for text in ["a'\"\\", "\n\u{1b}é #", "# @start x\n::="] {
        let forest = forest_grammar(&fixture, text).unwrap();
        forest.expect_diagnostics(&[]);
        assert_eq!(forest.count(text), fixture.count(text));
        assert_eq!(forest.count(&format!("{text} ")), "0");
    }
}

#[test]
fn the_forest_grammar_of_every_bundled_sample_reads_back() {
    let mut read_back = 0;
    for (name, text) in bundled::grammars() {
        let fixture = bundled::fixture(&name, &text);
        for sample in &crate::db::sources::directives(&fixture.db, fixture.file).samples {
            if let Subject::Sentence(sentence) = &sample.subject
                && let Some(forest) = forest_grammar(&fixture, &sentence.text)
            {
                assert_eq!(
                    forest.count(&sentence.text),
                    fixture.count(&sentence.text),
                    "{name}: {}",
                    sentence.text
                );
                read_back += 1;
            }
        }
    }
    assert!(read_back > 10);
}

#[test]
fn holes_respect_precedence_and_escapes() {
    let fixture = Fixture::new("g.y", "%nonassoc '<'\n%left '*'\n%%\ne : e '<' e | e '*' e | '1' ;");
    assert_eq!(fillings(&fixture, "1 < 1 ? 1", 9), ["1 < 1 * 1"]);
    assert_eq!(fillings(&fixture, "1 \\* *", 1), ["1 * 1"]);
    assert_eq!(fillings(&fixture, "1 < 1 < ?", 1), [""; 0]);
}

#[test]
fn a_filling_is_shown_only_if_its_text_scans_back_to_it() {
    let fixture = Fixture::new("g.g4", "grammar g;\ns : A+ EOF ;\nA : 'a'+ ;\n");
    assert_eq!(fillings(&fixture, "?", 9), ["a"]);
    assert_eq!(fillings(&fixture, "??", 9), [""; 0]);
}

#[test]
fn over_characters_a_hole_is_one_character() {
    let fixture = Fixture::new("g.abnf", "s = %s\"ab\" / %s\"a b\" / %s\"cd\"\n");
    assert_eq!(fillings(&fixture, "a?", 9), ["ab"]);
    assert_eq!(fillings(&fixture, "? ?", 9), ["a b"]);
    assert_eq!(fillings(&fixture, "*b", 9), ["ab", "a b"]);
}

fn steps_of(fixture: &Fixture, text: &str, reading: usize) -> Vec<Step> {
    let (view, engine) = (fixture.view(), &mut crate::db::parsing::engine(&fixture.db, fixture.file));
    let request = crate::ide::parse::Request { start: view.grammar.start(), text, trees: Some(0) };
    crate::ide::trace::traces(&view, engine, &request, reading..=reading).unwrap().1.remove(0).steps
}
