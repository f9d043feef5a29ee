use std::collections::{BTreeMap, BTreeSet};

use proptest::prelude::*;

use super::Outcome;
use crate::db::parsing::{prepared, scanner};
use crate::forest::Tree;
use crate::grammar::precedence::Precedence;
use crate::testing::Fixture;
use crate::testing::random::{Part, Plain, WORDS, grammars, seeded, strings, text};

/// An LALR(1) parser made the slow way, by merging the states of the canonical LR(1) one.
/// It shares no code with ours.
struct Textbook {
    /// The first is the added start rule.
    rules: Vec<(usize, Vec<Part>)>,
    states: Vec<BTreeSet<Item>>,
    levels: Vec<Option<(usize, &'static str)>>,
}

/// A rule, a dot and a lookahead.
type Item = (usize, usize, usize);

const END: usize = WORDS.len();

#[derive(Clone, Copy, PartialEq)]
enum Move {
    Shift,
    Reduce(usize),
}

impl Textbook {
    fn new(plain: &Plain, levels: Vec<Option<(usize, &'static str)>>) -> Self {
        let mut rules = vec![(usize::MAX, vec![Part::Rule(0), Part::Word(END)])];
        rules.extend(
            plain
                .0
                .iter()
                .enumerate()
                .flat_map(|(rule, all)| all.iter().map(move |parts| (rule, parts.clone()))),
        );
        let mut parser = Textbook { rules, states: Vec::new(), levels };
        let mut canonical = vec![parser.closure([(0, 0, END)].into())];
        let mut next = 0;
        while let Some(state) = canonical.get(next).cloned() {
            next += 1;
            for part in (0..plain.0.len()).map(Part::Rule).chain((0..=END).map(Part::Word)) {
                let after = parser.goto(&state, part);
                if !after.is_empty() && !canonical.contains(&after) {
                    canonical.push(after);
                }
            }
        }
        let mut merged = BTreeMap::<_, BTreeSet<Item>>::new();
        canonical.into_iter().for_each(|state| merged.entry(core(&state)).or_default().extend(state));
        parser.states = merged.into_values().collect();
        parser
    }

    fn first(&self, parts: &[Part], then: usize) -> BTreeSet<usize> {
        let mut sets = BTreeMap::<usize, BTreeSet<Option<usize>>>::new();
        let of = |sets: &BTreeMap<_, BTreeSet<_>>, parts: &[Part]| {
            parts.iter().fold(BTreeSet::from([None]), |mut all, part| {
                if all.remove(&None) {
                    match *part {
                        Part::Word(word) => all.extend([Some(word)]),
                        Part::Rule(rule) => all.extend(sets.get(&rule).into_iter().flatten()),
                    }
                }
                all
            })
        };
        for (rule, parts) in self.rules.iter().cycle().take(self.rules.len() * 12) {
            let found = of(&sets, parts);
            sets.entry(*rule).or_default().extend(found);
        }
        of(&sets, parts).into_iter().map(|word| word.unwrap_or(then)).collect()
    }

    fn closure(&self, mut items: BTreeSet<Item>) -> BTreeSet<Item> {
        let mut open: Vec<Item> = items.iter().copied().collect();
        while let Some((rule, dot, then)) = open.pop() {
            if let [Part::Rule(next), rest @ ..] = &self.rules[rule].1[dot..] {
                for word in self.first(rest, then) {
                    let own = (0..self.rules.len()).filter(|&it| self.rules[it].0 == *next);
                    open.extend(own.map(|it| (it, 0, word)).filter(|&item| items.insert(item)));
                }
            }
        }
        items
    }

    fn goto(&self, state: &BTreeSet<Item>, part: Part) -> BTreeSet<Item> {
        self.closure(
            state
                .iter()
                .filter(|it| self.rules[it.0].1.get(it.1) == Some(&part))
                .map(|it| (it.0, it.1 + 1, it.2))
                .collect(),
        )
    }

    fn next(&self, state: usize, part: Part) -> usize {
        let cores: BTreeSet<_> = self.states[state]
            .iter()
            .filter(|it| self.rules[it.0].1.get(it.1) == Some(&part))
            .map(|it| (it.0, it.1 + 1))
            .collect();
        self.states
            .iter()
            .position(|it| core(it).into_iter().filter(|it| it.1 > 0).eq(cores.iter().copied()))
            .unwrap()
    }

    fn moves(&self, state: usize, word: usize) -> Vec<Move> {
        let items = &self.states[state];
        let mut shifts = items.iter().any(|it| self.rules[it.0].1.get(it.1) == Some(&Part::Word(word)));
        let mut moves = Vec::new();
        for &(rule, ..) in items.iter().filter(|it| it.1 == self.rules[it.0].1.len() && it.2 == word) {
            let last = self.rules[rule]
                .1
                .iter()
                .rev()
                .find_map(|part| if let Part::Word(word) = part { Some(*word) } else { None });
            let level = |word: usize| self.levels.get(word).copied().flatten();
            match last.and_then(level).zip(level(word)).filter(|_| shifts) {
                Some(((own, _), (next, kind))) if own < next || own == next && kind == "right" => continue,
                Some(((own, _), (next, kind))) if own > next || kind == "left" => shifts = false,
                Some((_, (_, "nonassoc"))) => return Vec::new(),
                _ => {}
            }
            moves.push(Move::Reduce(rule));
        }
        moves.extend(shifts.then_some(Move::Shift));
        moves
    }

    /// The tree, or the index of the word at which it stops. `None` if it meets a conflict or loops.
    fn parse(&self, words: &[usize]) -> Option<Result<String, usize>> {
        let mut stack =
            vec![(self.states.iter().position(|it| it.contains(&(0, 0, END))).unwrap(), String::new())];
        let mut at = 0;
        for _ in 0..500 {
            let (word, top) = (words.get(at).copied().unwrap_or(END), stack.last().unwrap().0);
            match self.moves(top, word)[..] {
                [] => return Some(Err(at)),
                [Move::Shift] if word == END => return Some(Ok(stack.pop().unwrap().1)),
                [Move::Shift] => {
                    stack.push((self.next(top, Part::Word(word)), WORDS[word].into()));
                    at += 1;
                }
                [Move::Reduce(rule)] => {
                    let (lhs, parts) = &self.rules[rule];
                    let children: String =
                        stack.drain(stack.len() - parts.len()..).map(|it| format!(" {}", it.1)).collect();
                    stack.push((
                        self.next(stack.last().unwrap().0, Part::Rule(*lhs)),
                        format!("(r{lhs}{children})"),
                    ));
                }
                _ => return None,
            }
        }
        None
    }
}

fn core(state: &BTreeSet<Item>) -> BTreeSet<(usize, usize)> {
    state.iter().map(|it| (it.0, it.1)).collect()
}

/// Whether the parser's forest keeps any tree, with no short cut through the deterministic parser.
fn survives_the_filter(fixture: &Fixture, sentence: &str) -> bool {
    let prepared = prepared(&fixture.db, fixture.file);
    let mut sentence = scanner(&fixture.db, fixture.file).scan(sentence, &|| {}).unwrap();
    let (steps, (lalr, first)) = (sentence.only_tokens().unwrap(), prepared.lalr(0.into(), &|| {}).unwrap());
    let next = |at| steps.iter().find(|step| step.to > at).map_or(lalr.automaton.end, |step| step.terminal);
    let mut parser = crate::glc::Parser::new(&prepared.tables);
    parser.parse(0.into(), &mut sentence, &|| {}).unwrap()
        && parser.forest().filtered(&lalr, first, next, &|| {}).unwrap().is_some()
}

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn precedence_agrees_with_a_plain_lalr_parser_wherever_that_meets_no_conflict(
        mut plain in grammars(),
        operators in prop::collection::vec((0..3usize, 0..3usize), 0..4),
        ranks in prop::collection::vec(prop::option::weighted(0.9, 0..3usize), 3),
        kinds in prop::collection::vec(prop::sample::select(vec!["left", "right", "nonassoc", "precedence"]), 3),
    ) {
        for (word, shape) in operators {
            plain.0[0].push([Part::Rule(0), Part::Word(word), Part::Rule(0)][shape / 2..3 - shape % 2].to_vec());
        }
        // With every rule productive the two parsers have the same states.
        plain.0.iter_mut().for_each(|alternatives| alternatives.push(vec![Part::Word(2), Part::Word(2)]));
        let declare = |level: usize| {
            let words = (0..3).filter(|&word| ranks[word] == Some(level)).map(|word| format!(" '{}'", WORDS[word]));
            format!("%{}{}\n", kinds[level], words.collect::<String>())
        };
        let fixture = Fixture::new("g.y", &format!("{}%%\n{}", (0..3).map(declare).collect::<String>(), plain.written(":", "|", '\'', " ;")));
        let textbook = Textbook::new(&plain, ranks.iter().map(|rank| rank.map(|level| (level, kinds[level]))).collect());
        for words in strings(5).into_iter().step_by(3) {
            let Some(expected) = textbook.parse(&words) else { continue };
            let sentence = text(&words);
            let parsed = fixture.parse(&sentence, 2);
            let trees: Vec<_> = parsed.readings.into_iter().map(|it| it.sexp).collect();
            prop_assert_eq!(trees, Vec::from_iter(expected.clone()), "{}", sentence);
            prop_assert_eq!(parsed.error.map(|it| it.offset), expected.as_ref().err().map(|at| (2 * at).min(sentence.len())), "{}", sentence);
            prop_assert_eq!(survives_the_filter(&fixture, &sentence), expected.is_ok(), "{}", sentence);
        }
    }
}

fn readings(name: &str, grammar: &str, sentence: &str) -> Vec<String> {
    let parsed = Fixture::new(name, grammar).parse(sentence, 5);
    let bare = |sexp: String| {
        ["(e a)", "(e b)", "(e c)", "(e d)"]
            .iter()
            .fold(sexp, |sexp, leaf| sexp.replace(leaf, &leaf[3..4]))
            .replace("(e ", "(")
    };
    parsed.readings.into_iter().map(|it| bare(it.sexp)).collect()
}

#[test]
fn antlrs_order_gives_each_expression_the_tree_of_precedence_climbing() {
    let grammar = "grammar g; e : <assoc=right> e '^' e | '-' e | e '*' e | e '+' e | e '!' | '~' e | <assoc=right> e '?' e ':' e | N ;
                   N : [a-d] ;";
    for (sentence, tree) in [
        ("a+b*c+d", "((a + (b * c)) + d)"),
        ("a^b^c", "(a ^ (b ^ c))"),
        ("-a^b*c", "((- (a ^ b)) * c)"),
        ("a^-b^c", "(a ^ (- (b ^ c)))"),
        ("a*~b+c", "(a * (~ (b + c)))"),
        ("a+b!*c", "(((a + b) !) * c)"),
        ("a?b:c?d:a+b", "(a ? b : (c ? d : (a + b)))"),
    ] {
        assert_eq!(readings("g.g4", grammar, sentence), [tree]);
    }
}

#[test]
fn antlrs_choice_is_found_among_any_number_of_trees() {
    let fixture = Fixture::new("g.g4", "grammar g; s : x* EOF ; x : p | q ; p : r ; r : 'a' ; q : 'a' ;");
    assert_eq!(
        fixture.parse(&"a".repeat(500), 1).readings[0].sexp,
        format!("(s{} <EOF>)", " (x (p (r a)))".repeat(500))
    );
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn antlrs_choice_is_the_least_of_all_the_trees(plain in grammars(), loops: u64) {
        let mut bits = (0..64).cycle().map(|it| ["", "", "*", "?", "+", "??", "+?", ""][(loops >> it) as usize & 7]);
        let rules = plain.written(":", "|", '\'', " ;");
        let rules: String = rules.split_inclusive("'a'").map(|it| it.to_owned() + if it.ends_with("'a'") { bits.next().unwrap() } else { "" }).collect();
        let fixture = Fixture::new("g.g4", &format!("grammar g; // @start r0\n{rules}"));
        let grammar = fixture.view().grammar;
        let Precedence::Ordered(ordered) = grammar.precedence() else { unreachable!() };
        let mut engine = crate::db::parsing::engine(&fixture.db, fixture.file);
        for words in strings(4) {
            let sentence = text(&words).replace(' ', "");
            let Outcome::Accepted(mut accepted) = engine.parse(grammar.start(), &sentence, &|| {}).unwrap() else { continue };
            let count = accepted.forest.count(&|| {}).unwrap();
            if count.at_most(300) < 300 {
                let decisions = |tree: &Tree| super::preference::decisions(tree, grammar, ordered);
                let least = accepted.ranked(&|| {}).map(|it| decisions(&it.unwrap())).min();
                prop_assert_eq!(accepted.favourite(&count, &|| {}).as_ref().map(decisions), least, "{} by {}", sentence, rules);
            }
        }
    }
}

#[test]
fn a_tools_silent_choice_comes_first_and_removes_nothing() {
    let (near, far) = ("(i (i a x b))", "(i (i a) x b)");
    assert_eq!(readings("g.y", "%%\ne : 'i' e 'x' e | 'i' e | 'a' | 'b' ;", "iiaxb"), [near, far]);
    assert_eq!(readings("g.y", "%%\ne : e '-' e | 'a' ;", "a-a-a"), ["(a - (a - a))", "((a - a) - a)"]);
    assert_eq!(readings("g.g4", "grammar g; e : 'i' e ('x' e)? | 'a' | 'b' ;", "iiaxb"), [near, far]);
    assert_eq!(readings("g.g4", "grammar g; e : 'i' e ('x' e)?? | 'a' | 'b' ;", "iiaxb"), [far, near]);
    assert_eq!(readings("g.g4", "grammar g; e : 'i' e 'x' e | 'i' e | 'a' | 'b' ;", "iiaxb"), [far, near]);
    assert_eq!(
        readings("g.g4", "grammar g; s : (x | 'a' 'a')+ ; x : y+ ; y : 'a' ;", "aa")[0],
        "(s (x (y a) (y a)))"
    );
    assert_eq!(readings("g.lark", "e: x | \"a\"\nx: y\ny: \"a\"", "a"), ["((x (y a)))", "a"]);
}

#[test]
fn a_long_expression_is_parsed_under_precedence_and_nonassoc_names_its_word() {
    let fixture = Fixture::new("g.y", "%nonassoc '<'\n%left '+'\n%%\ne : e '+' e | e '<' e | 'a' ;");
    assert_eq!(fixture.count(&["a"; 20_000].join("+")), "1");
    assert_eq!(fixture.parse("a<a<a", 0).error.unwrap().message, "unexpected `<`; expected the end or '+'");
    assert_eq!(
        Fixture::new("g.g4", "grammar g; e : e '*' e | e '+' e | 'a' ;").count(&["a*a"; 10_000].join("+")),
        "1"
    );
}

#[test]
fn the_end_of_the_input_adds_no_trees() {
    assert_eq!(Fixture::new("g.g4", "grammar g; s : 'a' EOF? ;").count("a"), "1");
}
