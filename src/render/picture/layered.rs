//! Lays out a directed graph in rows (Sugiyama, Tagawa and Toda 1981), without recursion.

use super::scene::{LINE, Placed, Point, Scene};

const GAP: f64 = 14.0;
const ROW: f64 = 64.0;
/// Room beside a node for an edge to itself.
const SELF_LOOP: f64 = 24.0;
const SWEEPS: usize = 8;
const MOST_POINTS: usize = 200_000;

/// A node, or a point where an edge crosses a row.
#[derive(Default)]
struct Slot {
    row: usize,
    width: f64,
    x: f64,
    /// Where it belongs, whatever its neighbours do.
    anchor: Option<f64>,
    above: Vec<usize>,
    below: Vec<usize>,
}

pub fn place(scene: &Scene) -> Result<Placed, String> {
    let depths = depths(scene);
    if scene.edges.iter().map(|it| depths[it.from].abs_diff(depths[it.to])).sum::<usize>() > MOST_POINTS {
        return Err("limit: this graph is too large to lay out; draw less of it, or write it as DOT".into());
    }
    let slot = |(node, &row): (&super::scene::Node, &usize)| Slot {
        row,
        width: node.width() + GAP,
        ..Slot::default()
    };
    let mut slots: Vec<Slot> = scene.nodes.iter().zip(&depths).map(slot).collect();
    anchor_to_words(scene, &mut slots);
    let crossings: Vec<_> = scene.edges.iter().map(|edge| connect(&mut slots, edge.from, edge.to)).collect();
    let mut rows = rows_in_order(&slots);
    for sweep in 0..2 * SWEEPS {
        let reorder = sweep < SWEEPS;
        for step in 0..rows.len() {
            let row = if sweep % 2 == 0 { step } else { rows.len() - 1 - step };
            settle(&mut slots, &mut rows[row], reorder);
        }
    }
    let left = slots.iter().map(|it| it.x - it.width / 2.0).fold(f64::MAX, f64::min);
    let width = slots.iter().map(|it| it.x + it.width / 2.0 - left).fold(0.0, f64::max);
    // In a wide picture, edges between close rows would lie flat on each other.
    let pitch = (width / 2.0 / rows.len().max(1) as f64).clamp(ROW, 2.0 * ROW);
    let point =
        |slot: usize| Point { x: slots[slot].x - left, y: slots[slot].row as f64 * pitch + LINE / 2.0 };
    let has_notes = scene.nodes.iter().any(|it| !it.note.is_empty());
    Ok(Placed {
        nodes: (0..scene.nodes.len()).map(point).collect(),
        bends: crossings.into_iter().map(|slots| slots.map(point).collect()).collect(),
        width,
        height: rows.len().saturating_sub(1) as f64 * pitch + if has_notes { 2.0 * LINE } else { LINE },
    })
}

/// A forest's nodes stand over the words that they cover, so that it reads from left to right.
fn anchor_to_words(scene: &Scene, slots: &mut [Slot]) {
    const WORD: f64 = 76.0;
    let mut starts: Vec<usize> = scene.nodes.iter().filter_map(|it| Some(it.covers?.0)).collect();
    starts.sort_unstable();
    starts.dedup();
    let words_before = |offset| starts.partition_point(|&start| start < offset) as f64;
    for (node, slot) in scene.nodes.iter().zip(slots) {
        slot.anchor = node.covers.map(|(start, end)| words_before(start).midpoint(words_before(end)) * WORD);
    }
}

/// Each node's row: below all that lead to it, but for the edges that close a loop.
fn depths(scene: &Scene) -> Vec<usize> {
    let count = scene.nodes.len();
    let mut successors = vec![Vec::new(); count];
    scene.edges.iter().for_each(|edge| successors[edge.from].push(edge.to));
    let (mut entered, mut finished) = (vec![false; count], Vec::new());
    let mut open: Vec<_> = (0..count).rev().map(|node| (node, false)).collect();
    while let Some((node, leaving)) = open.pop() {
        if leaving {
            finished.push(node);
        } else if !std::mem::replace(&mut entered[node], true) {
            open.push((node, true));
            open.extend(successors[node].iter().rev().map(|&next| (next, false)));
        }
    }
    let (mut depths, mut placed) = (vec![0; count], vec![false; count]);
    for &node in finished.iter().rev() {
        placed[node] = true;
        for &next in successors[node].iter().filter(|&&next| !placed[next]) {
            depths[next] = depths[next].max(depths[node] + 1);
        }
    }
    depths
}

/// Joins two nodes through a new slot in each row between them, and returns those slots.
fn connect(slots: &mut Vec<Slot>, from: usize, to: usize) -> std::ops::Range<usize> {
    let first = slots.len();
    if from == to {
        slots[from].width += 2.0 * SELF_LOOP;
        return first..first;
    }
    let (mut upper, lower) = if slots[from].row < slots[to].row { (from, to) } else { (to, from) };
    slots.extend((slots[upper].row + 1..slots[lower].row).map(|row| Slot {
        row,
        width: GAP,
        ..Slot::default()
    }));
    for next in (first..slots.len()).chain([lower]) {
        slots[upper].below.push(next);
        slots[next].above.push(upper);
        upper = next;
    }
    first..slots.len()
}

/// The slots of each row, in the order in which a walk from the top and the left meets them.
fn rows_in_order(slots: &[Slot]) -> Vec<Vec<usize>> {
    let mut rows = vec![Vec::new(); slots.iter().map(|it| it.row + 1).max().unwrap_or(0)];
    let mut seen = vec![false; slots.len()];
    let mut open: Vec<usize> = (0..slots.len()).rev().collect();
    while let Some(slot) = open.pop() {
        if !std::mem::replace(&mut seen[slot], true) {
            rows[slots[slot].row].push(slot);
            open.extend(slots[slot].below.iter().rev());
        }
    }
    rows
}

/// Moves a row's slots as near to their neighbours as they can be without overlapping.
fn settle(slots: &mut [Slot], row: &mut Vec<usize>, reorder: bool) {
    let wish = |&slot: &usize| {
        let Slot { above, below, x, anchor, .. } = &slots[slot];
        let sum: f64 = above.iter().chain(below).map(|&it| slots[it].x).sum();
        let count = above.len() + below.len();
        (slot, anchor.unwrap_or(if count == 0 { *x } else { sum / count as f64 }))
    };
    let mut wishes: Vec<(usize, f64)> = row.iter().map(wish).collect();
    if reorder {
        wishes.sort_by(|one, other| one.1.total_cmp(&other.1));
        *row = wishes.iter().map(|it| it.0).collect();
    }
    // Pack the row, then shift each run of touching slots by its mean wish (isotonic regression).
    let mut runs: Vec<(f64, usize)> = Vec::new();
    let mut end = 0.0;
    for (slot, wish) in wishes {
        slots[slot].x = end + slots[slot].width / 2.0;
        end += slots[slot].width;
        let (mut sum, mut length) = (wish - slots[slot].x, 1);
        while let Some(before) = runs.pop_if(|it| it.0 / it.1 as f64 > sum / length as f64) {
            (sum, length) = (sum + before.0, length + before.1);
        }
        runs.push((sum, length));
    }
    let shifts = runs.into_iter().flat_map(|(sum, length)| std::iter::repeat_n(sum / length as f64, length));
    row.iter().zip(shifts).for_each(|(&slot, shift)| slots[slot].x += shift);
}
