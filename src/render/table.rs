//! Plain-text tables.

/// Columns two spaces apart, those that are `numeric` set to the right. Nothing pads the last
/// cell of a row, and unless it is numeric it does not widen its column.
pub fn table(rows: &[Vec<String>], numeric: impl Fn(usize) -> bool) -> String {
    let mut widths: Vec<usize> = Vec::new();
    for row in rows {
        widths.resize(widths.len().max(row.len()), 0);
        for (column, cell) in row.iter().enumerate().filter(|&(it, _)| it + 1 < row.len() || numeric(it)) {
            widths[column] = widths[column].max(cell.chars().count());
        }
    }
    let mut text = String::new();
    for row in rows {
        let padded = row.iter().zip(&widths).enumerate().map(|(column, (cell, width))| {
            let padding = " ".repeat(width.saturating_sub(cell.chars().count()));
            if numeric(column) { padding + cell } else { format!("{cell}{padding}") }
        });
        text += padded.collect::<Vec<_>>().join("  ").trim_end();
        text.push('\n');
    }
    text
}
