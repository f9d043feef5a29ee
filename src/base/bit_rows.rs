//! A bit matrix that stores of each row only the words from its first set bit to its last.

use fixedbitset::FixedBitSet;

use super::graph::Graph;
use super::limits::{Exceeded, SET_MEGABYTES};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct Window {
    stored_at: u32,
    first_word: u32,
    words: u32,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct BitRows {
    rows: Vec<Window>,
    words: Vec<u64>,
}

#[derive(Clone, Copy, Debug)]
pub struct Row<'a> {
    first_word: usize,
    words: &'a [u64],
}

impl Row<'_> {
    pub const EMPTY: Row<'static> = Row { first_word: 0, words: &[] };

    #[inline]
    pub fn word(self, index: usize) -> u64 {
        self.words.get(index.wrapping_sub(self.first_word)).copied().unwrap_or(0)
    }

    #[inline]
    pub fn contains(self, bit: usize) -> bool {
        self.word(bit / 64) >> (bit % 64) & 1 == 1
    }

    pub fn len(self) -> usize {
        self.words.iter().map(|word| word.count_ones() as usize).sum()
    }

    pub fn ones(self) -> impl Iterator<Item = usize> {
        (self.first_word..).zip(self.words).flat_map(|(index, &word)| {
            let nonzero = |word: u64| (word != 0).then_some(word);
            std::iter::successors(nonzero(word), move |word| nonzero(word & (word - 1)))
                .map(move |word| index * 64 + word.trailing_zeros() as usize)
        })
    }
}

/// A row in the making.
#[derive(Clone, Debug, Default)]
pub struct RowBuilder {
    words: Vec<u64>,
    used: Option<(usize, usize)>,
}

impl RowBuilder {
    pub fn insert(&mut self, bit: usize) {
        self.union(Row { first_word: bit / 64, words: &[1 << (bit % 64)] });
    }

    fn row(&self) -> Row<'_> {
        let (start, end) = self.used.unwrap_or_default();
        Row { first_word: start, words: &self.words[start..end] }
    }

    /// The bits so far, all below `width`. The builder is left empty.
    pub fn take_set(&mut self, width: usize) -> FixedBitSet {
        let mut set = FixedBitSet::with_capacity(width);
        set.extend(self.row().ones());
        self.clear();
        set
    }

    /// Moves the bits of `other` here, and says whether all of them were new.
    pub fn absorb(&mut self, other: &mut RowBuilder) -> bool {
        let more = other.row();
        let all_new =
            self.words.iter().skip(more.first_word).zip(more.words).all(|(own, more)| own & more == 0);
        self.union(more);
        other.clear();
        all_new
    }

    pub fn clear(&mut self) {
        let (start, end) = self.used.take().unwrap_or_default();
        self.words[start..end].fill(0);
    }

    pub fn union(&mut self, row: Row<'_>) {
        if row.words.is_empty() {
            return;
        }
        let (start, end) = (row.first_word, row.first_word + row.words.len());
        if self.words.len() < end {
            self.words.resize(end, 0);
        }
        self.words[start..end].iter_mut().zip(row.words).for_each(|(word, more)| *word |= more);
        let (low, high) = self.used.unwrap_or((start, end));
        self.used = Some((low.min(start), high.max(end)));
    }
}

impl BitRows {
    /// For each node of `graph`, the bits that `seed` gives it or any node that it leads to.
    /// This is DeRemer and Pennello's "digraph": a component's members share one row.
    pub fn closure(graph: &Graph, seed: impl Fn(usize, &mut RowBuilder)) -> Result<Self, Exceeded> {
        let components = graph.components();
        let mut rows = BitRows::default();
        let mut row = RowBuilder::default();
        let mut merged_into = vec![usize::MAX; components.count()];
        let mut nodes = 0;
        for component in 0..components.count() {
            merged_into[component] = component;
            for member in components.members(component) {
                nodes += 1;
                seed(member, &mut row);
                for next in graph.successors(member).map(|next| components.of(next)) {
                    if std::mem::replace(&mut merged_into[next], component) != component {
                        row.union(rows.row(next));
                    }
                }
            }
            SET_MEGABYTES.check((rows.bytes() + size_of_val(row.row().words)).div_ceil(1 << 20))?;
            rows.push(&mut row);
        }
        rows.rows = (0..nodes).map(|node| rows.rows[components.of(node)]).collect();
        Ok(rows)
    }

    /// Appends a row, leaves the builder empty, and returns the row's number.
    pub fn push(&mut self, row: &mut RowBuilder) -> usize {
        let (Row { first_word, words }, stored_at) = (row.row(), self.words.len() as u32);
        self.rows.push(Window { stored_at, first_word: first_word as u32, words: words.len() as u32 });
        self.words.extend_from_slice(words);
        row.clear();
        self.rows.len() - 1
    }

    #[inline]
    pub fn row(&self, index: usize) -> Row<'_> {
        let Window { stored_at, first_word, words } = self.rows[index];
        Row { first_word: first_word as usize, words: &self.words[stored_at as usize..][..words as usize] }
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.rows[..]) + size_of_val(&self.words[..])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn closure_collects_along_edges_and_around_loops() {
        let graph = Graph::new(5, &[(0, 1), (1, 2), (2, 1), (2, 3)]);
        let rows = BitRows::closure(&graph, |node, row| row.insert(node * 100)).unwrap();
        let ones = |node| rows.row(node).ones().collect::<Vec<_>>();
        assert_eq!(ones(0), [0, 100, 200, 300]);
        assert_eq!(ones(2), [100, 200, 300]);
        assert_eq!(ones(4), [400]);
        assert!(!rows.row(4).contains(16) && !rows.row(3).contains(400));
    }
}
