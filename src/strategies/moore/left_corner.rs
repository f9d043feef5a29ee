//! LC1 to LC4 (section 5). The numbers of the rules are the paper's.

use super::chart::{Chart, Edge};
use crate::base::bit_rows::{BitRows, RowBuilder};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Filtering {
    /// LC1: the top-down check, which walks the list of predictions, and then the bottom-up check.
    TopDownFirst,
    /// LC2: the same two checks, the other way round.
    BottomUpFirst,
    /// LC3: the predictions are expanded to all their left corners, so the top-down check is one test.
    CockeSchwartz,
    /// LC4: as LC3, without the left corners that the next token cannot begin.
    FilteredCockeSchwartz,
}

pub fn fill(chart: &mut Chart<'_>, filtering: Filtering) {
    let (rules, corners) = (chart.rules, &chart.rules.corners);
    // The predictions of each column: as a list, or expanded.
    let mut lists: Vec<Vec<u32>> = Vec::new();
    let mut expanded = BitRows::default();
    let mut row = RowBuilder::default();
    for column in chart.columns {
        chart.open_column();
        // Rule 3.
        column.arrived.iter().for_each(|&token| chart.add_token(token));
        while let Some(edge) = chart.take() {
            if rules.incomplete(edge.item).is_some() {
                continue;
            }
            chart.combine(edge);
            // Rules 6 and 7.
            for opening in &rules.openings[edge.item as usize] {
                let (mother, at) = (opening.mother as usize, edge.start as usize);
                let bottom_up = || chart.fits_next_token(opening.rest);
                let top_down = || lists[at].iter().any(|&it| corners.below.row(it as usize).contains(mother));
                let passes = match filtering {
                    Filtering::TopDownFirst => top_down() && bottom_up(),
                    Filtering::BottomUpFirst => bottom_up() && top_down(),
                    _ => expanded.row(at).contains(mother) && bottom_up(),
                };
                if passes {
                    chart.add(Edge { item: opening.rest, start: edge.start }, Some(edge));
                }
            }
        }
        chart.close_column();
        // Rules 1 and 2.
        if let Filtering::TopDownFirst | Filtering::BottomUpFirst = filtering {
            lists.push(chart.predictions().collect());
            continue;
        }
        chart.predictions().for_each(|it| row.union(corners.below.row(it as usize)));
        if filtering == Filtering::FilteredCockeSchwartz {
            let all = row.take_set(corners.nonterminals);
            all.ones().filter(|&it| corners.can_begin(it as u32, column)).for_each(|it| row.insert(it));
        }
        expanded.push(&mut row);
    }
}
