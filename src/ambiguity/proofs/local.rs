//! A grammar is unambiguous if no two alternatives of a rule share a phrase, and no alternative can
//! divide a phrase in two ways (Brabrand, Giegerich and Møller 2007). Here phrases are told apart
//! only by their terminals and lengths, which suits palindromes and other nested shapes.

use fixedbitset::FixedBitSet;

use crate::analysis::usefulness;
use crate::base::Poll;
use crate::grammar::{Grammar, Symbol};

/// Lengths are known exactly below this, and from here on only as even or odd.
const EXACT: usize = 16;

/// What is known of a set of phrases.
#[derive(Clone, Default, PartialEq)]
struct Shape {
    first: FixedBitSet,
    last: FixedBitSet,
    anywhere: FixedBitSet,
    /// Bit n for length n, and then one each for longer even and odd ones.
    lengths: u32,
}

impl Shape {
    fn empty_phrase() -> Shape {
        Shape { lengths: 1, ..Shape::default() }
    }

    fn is_nullable(&self) -> bool {
        self.lengths & 1 == 1
    }

    fn has_one_length(&self) -> bool {
        self.lengths.is_power_of_two() && self.lengths < 1 << EXACT
    }

    fn add(&mut self, other: &Shape) {
        self.first.union_with(&other.first);
        self.last.union_with(&other.last);
        self.anywhere.union_with(&other.anywhere);
        self.lengths |= other.lengths;
    }

    fn then(&self, next: &Shape) -> Shape {
        let each = |lengths: u32| (0..EXACT + 2).filter(move |length| lengths >> length & 1 == 1);
        let sums = each(self.lengths).flat_map(|one| each(next.lengths).map(move |other| one + other));
        let lengths = sums.fold(0, |all, sum| all | 1 << if sum < EXACT { sum } else { EXACT + sum % 2 });
        if lengths == 0 {
            return Shape::default();
        }
        Shape {
            first: if self.is_nullable() { &self.first | &next.first } else { self.first.clone() },
            last: if next.is_nullable() { &self.last | &next.last } else { next.last.clone() },
            anywhere: &self.anywhere | &next.anywhere,
            lengths,
        }
    }

    fn may_share_a_phrase(&self, other: &Shape) -> bool {
        let common = self.lengths & other.lengths;
        common & 1 == 1
            || common != 0 && !self.first.is_disjoint(&other.first) && !self.last.is_disjoint(&other.last)
    }

    /// For the border to move, some text must both end a phrase of the left and begin one of the right.
    fn border_may_move(&self, right: &Shape) -> bool {
        !self.has_one_length()
            && !right.has_one_length()
            && !self.anywhere.is_disjoint(&right.first)
            && !self.last.is_disjoint(&right.anywhere)
    }
}

pub fn prove(grammar: &Grammar, poll: Poll<'_>) -> bool {
    /// The test is quadratic in a rule's size, and large grammars never pass it.
    const MOST_PRODUCTIONS: usize = 400;
    if grammar.productions().len() > MOST_PRODUCTIONS
        || grammar.productions().indices().any(|it| grammar.rhs(it).len() > 100)
    {
        return false;
    }
    let of_all = |shapes: &[Shape], symbols: &[Symbol]| {
        poll();
        symbols.iter().fold(Shape::empty_phrase(), |shape, &it| shape.then(&shapes[grammar.number(it)]))
    };
    let mut shapes = vec![Shape::default(); grammar.nonterminals().len()];
    shapes.extend(grammar.terminals().indices().map(|terminal| {
        let only: FixedBitSet = [terminal.index()].into_iter().collect();
        Shape { first: only.clone(), last: only.clone(), anywhere: only, lengths: 2 }
    }));
    let mut earlier = Vec::new();
    while std::mem::replace(&mut earlier, shapes.clone()) != shapes {
        for production in grammar.productions().indices().rev() {
            let shape = of_all(&shapes, grammar.rhs(production));
            shapes[grammar.lhs(production).index()].add(&shape);
        }
    }
    usefulness::reachable(grammar, &usefulness::uses(grammar, |_| true)).ones().all(|rule| {
        let sides: Vec<&[Symbol]> =
            grammar.productions_of(rule.into()).iter().map(|&it| grammar.rhs(it)).collect();
        let whole: Vec<Shape> = sides.iter().map(|rhs| of_all(&shapes, rhs)).collect();
        let divides_once = |rhs: &&[Symbol]| {
            (1..rhs.len())
                .all(|at| !of_all(&shapes, &rhs[at - 1..at]).border_may_move(&of_all(&shapes, &rhs[at..])))
        };
        sides.iter().all(divides_once)
            && whole
                .iter()
                .enumerate()
                .all(|(index, one)| whole[..index].iter().all(|other| !one.may_share_a_phrase(other)))
    })
}
