//! Each analysis against its definition, worked out by brute force.

use std::collections::BTreeSet;

use proptest::prelude::*;

use crate::ide::facts::facts;
use crate::testing::Fixture;
use crate::testing::random::{Part, Plain, WORDS, grammars, seeded};

type Pairs = BTreeSet<(usize, usize)>;

/// In a pair, words are numbered from here, after the rules. The end of the input comes last.
const WORD: usize = 10;
const END: usize = 20;

fn number(part: Part) -> usize {
    match part {
        Part::Rule(rule) => rule,
        Part::Word(word) => WORD + word,
    }
}

fn least<T: Ord + Clone>(step: impl Fn(&BTreeSet<T>) -> Vec<T>) -> BTreeSet<T> {
    let mut set = BTreeSet::new();
    loop {
        let known = set.len();
        set.extend(step(&set));
        if set.len() == known {
            return set;
        }
    }
}

fn transitive(pairs: &Pairs) -> Pairs {
    least(|known: &Pairs| {
        let longer = known
            .iter()
            .flat_map(|&(from, via)| pairs.iter().filter(move |it| it.0 == via).map(move |it| (from, it.1)));
        pairs.iter().copied().chain(longer).collect()
    })
}

/// A rule, what stands before a part of one of its alternatives, the part, and what stands after.
fn places(plain: &Plain) -> Vec<(usize, &[Part], usize, &[Part])> {
    let alternatives =
        plain.0.iter().enumerate().flat_map(|(rule, all)| all.iter().map(move |parts| (rule, parts)));
    alternatives
        .flat_map(|(rule, parts)| {
            (0..parts.len()).map(move |at| (rule, &parts[..at], number(parts[at]), &parts[at + 1..]))
        })
        .collect()
}

fn sorted(names: &[&str]) -> BTreeSet<String> {
    names.iter().map(|name| name.to_string()).collect()
}

fn named(numbers: impl IntoIterator<Item = usize>) -> BTreeSet<String> {
    let name = |number| match number {
        END => "$end".into(),
        WORD.. => format!("'{}'", WORDS[number - WORD]),
        _ => format!("r{number}"),
    };
    numbers.into_iter().map(name).collect()
}

proptest! {
    #![proptest_config(seeded(2000))]

    #[test]
    fn the_facts_meet_their_definitions(plain in grammars()) {
        let fixture = Fixture::new("g.cfg", &plain.cfg());
        let facts = facts(&fixture.view()).unwrap();
        let rules = || 0..plain.0.len();
        let deriving = |words: bool| least(|known: &BTreeSet<usize>| {
            let fits = |part: &Part| known.contains(&number(*part)) || words && number(*part) >= WORD;
            rules().filter(|&rule| plain.0[rule].iter().any(|parts| parts.iter().all(fits))).collect()
        });
        let (nullable, productive) = (deriving(false), deriving(true));
        let empty = |parts: &[Part]| parts.iter().all(|&part| nullable.contains(&number(part)));
        let places = places(&plain);
        let relation = |keep: &dyn Fn(&[Part], &[Part]) -> bool| -> Pairs {
            transitive(&places.iter().filter(|it| keep(it.1, it.3)).map(|it| (it.0, it.2)).collect())
        };
        let corners = relation(&|before, _| empty(before));
        let alone = relation(&|before, after| empty(before) && empty(after));
        let uses = relation(&|_, _| true);
        let reachable = |rule| rule == 0 || uses.contains(&(0, rule));
        let hidden = places.iter().filter(|&&(rule, before, part, _)| {
            !before.is_empty() && empty(before) && (part == rule || corners.contains(&(part, rule)))
        });
        let goals = places.iter().filter(|it| !it.1.is_empty() && it.2 < WORD).map(|it| it.2);
        let first = |symbol: usize| corners.iter().filter(move |it| it.0 == symbol).map(|it| it.1).chain([symbol]).filter(|&it| it >= WORD);
        let follow = least(|known: &Pairs| {
            let mut found = vec![(0, END)];
            for &(rule, _, part, after) in places.iter().filter(|it| reachable(it.0)) {
                for next in (0..after.len()).filter(|&next| empty(&after[..next])) {
                    found.extend(first(number(after[next])).map(|word| (part, word)));
                }
                found.extend(known.iter().filter(|it| it.0 == rule && empty(after)).map(|it| (part, it.1)));
            }
            found
        });
        let related = transitive(&corners.iter().filter(|it| it.1 < WORD).flat_map(|&(a, b)| [(a, b), (b, a)]).collect());
        let class = |rule| named(rules().filter(|&other| other == rule || related.contains(&(rule, other))));

        prop_assert_eq!(sorted(&facts.nullable), named(nullable.iter().copied()));
        prop_assert_eq!(sorted(&facts.unproductive), named(rules().filter(|it| !productive.contains(it))));
        prop_assert_eq!(sorted(&facts.unreachable), named(rules().filter(|&it| !reachable(it))));
        prop_assert_eq!(sorted(&facts.cyclic), named(rules().filter(|&it| alone.contains(&(it, it)))));
        prop_assert_eq!(sorted(&facts.left_recursive), named(rules().filter(|&it| corners.contains(&(it, it)))));
        prop_assert_eq!(sorted(&facts.hidden_left_recursive), named(hidden.map(|it| it.0)));
        prop_assert_eq!(sorted(&facts.goals), named(goals.chain([0])));
        prop_assert_eq!(facts.left_corner_classes.iter().map(|it| sorted(it)).collect::<BTreeSet<_>>(), rules().map(class).collect());
        for rule in rules() {
            prop_assert_eq!(sorted(&facts.first[rule]), named(first(rule)));
            prop_assert_eq!(sorted(&facts.follow[rule]), named(follow.iter().filter(|it| it.0 == rule).map(|it| it.1)));
        }

        let unproductive = crate::ide::diagnostics::diagnostics(&fixture.db, fixture.file).iter();
        let blamed = unproductive.filter(|it| it.code.name() == "unproductive").count();
        prop_assert_eq!(blamed > 0, productive.len() < plain.0.len());
    }
}

#[test]
fn nederhofs_example_has_his_goals_and_one_class() {
    let fixture = Fixture::new("g.cfg", include_str!("../../tests/cases/time-flies.cfg"));
    let facts = facts(&fixture.view()).unwrap();
    assert_eq!(facts.goals, ["S", "NP", "VP", "PP"]);
    assert_eq!(facts.left_corner_classes, [["S", "NP", "VP", "PP", "VorN", "VorP"]]);
}
