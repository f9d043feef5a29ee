//! Cocke, Kasami and Younger's algorithm (section 8): every span in turn, from every pair of
//! shorter spans, with no top-down filter. Incomplete edges stand in for Chomsky normal form.

use std::ops::Range;

use super::chart::{Chart, Edge};

pub fn fill(chart: &mut Chart<'_>) {
    let rules = chart.rules;
    // By start, the end and the edges of each cell that has any.
    let mut cells: Vec<Vec<(u32, Range<usize>)>> = vec![Vec::new(); chart.columns.len()];
    for (end, column) in (0..).zip(chart.columns) {
        chart.open_column();
        for start in (0..end).rev() {
            chart.tick();
            let first = chart.edges.len();
            column.arrived.iter().filter(|it| it.start == start).for_each(|&token| chart.add_token(token));
            for (middle, edges) in &cells[start as usize] {
                chart.tick();
                for index in edges.clone() {
                    let Some(left) = rules.incomplete(chart.edges[index].item) else { continue };
                    let right = Edge { item: left.daughter, start: *middle };
                    if chart.has(right) {
                        chart.propose(Edge { item: left.rest, start }, right);
                    }
                }
            }
            // What is complete over the span begins every rule that it can, unit rules among them.
            while let Some(edge) = chart.take() {
                if rules.incomplete(edge.item).is_none() {
                    for opening in &rules.openings[edge.item as usize] {
                        chart.propose(Edge { item: opening.rest, start }, edge);
                    }
                }
            }
            if first < chart.edges.len() {
                cells[start as usize].push((end, first..chart.edges.len()));
            }
        }
    }
}
