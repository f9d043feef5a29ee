//! Earley's algorithm as Graham, Harrison and Ruzzo refine it (section 8): each nonterminal is
//! predicted once a column. It has the items and the bottom-up check of the left-corner parsers.

use super::chart::{Chart, Edge};

pub fn fill(chart: &mut Chart<'_>) {
    let rules = chart.rules;
    let mut predicted_in = vec![u32::MAX; rules.corners.nonterminals];
    for (here, column) in (0..).zip(chart.columns) {
        let mut predict = |chart: &mut Chart<'_>, symbol: u32| {
            if predicted_in.get_mut(symbol as usize).is_some_and(|it| std::mem::replace(it, here) != here) {
                for &item in &rules.initial[symbol as usize] {
                    if chart.fits_next_token(item) {
                        chart.add(Edge { item, start: here }, None);
                    }
                }
            }
        };
        chart.open_column();
        if here == 0 {
            predict(chart, chart.start.raw());
        }
        // To scan a token is to complete it.
        column.arrived.iter().for_each(|&token| chart.add_token(token));
        while let Some(edge) = chart.take() {
            match rules.incomplete(edge.item) {
                Some(incomplete) => predict(chart, incomplete.daughter),
                None if edge.start < here => chart.combine(edge),
                // Whatever needs an empty phrase steps over it.
                None => {}
            }
        }
        chart.close_column();
    }
}
