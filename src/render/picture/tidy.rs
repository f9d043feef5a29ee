//! Lays out a tree so that each subtree has a strip of its own, and the words stay in order.

use super::scene::{LINE, Placed, Point, Scene};

const GAP: f64 = 10.0;
const ROW: f64 = 48.0;

pub fn place(tree: &Scene) -> Placed {
    let count = tree.nodes.len();
    let mut children = vec![Vec::new(); count];
    tree.edges.iter().for_each(|edge| children[edge.from].push(edge.to));
    let (mut strip, mut below) = (vec![0.0; count], vec![0.0; count]);
    for node in (0..count).rev() {
        below[node] = children[node].iter().map(|&child| strip[child]).sum();
        strip[node] = (tree.nodes[node].width() + GAP).max(below[node]);
    }
    let mut corners = vec![Point { x: 0.0, y: LINE / 2.0 }; count];
    for node in 0..count {
        let Point { mut x, y } = corners[node];
        x += (strip[node] - below[node]) / 2.0;
        for &child in &children[node] {
            corners[child] = Point { x, y: y + ROW };
            x += strip[child];
        }
    }
    let mut nodes = corners.clone();
    for node in (0..count).rev() {
        let (left, half) = (corners[node].x, (tree.nodes[node].width() + GAP) / 2.0);
        let ends = children[node].first().zip(children[node].last());
        let middle = ends.map_or(left, |(&first, &last)| nodes[first].x.midpoint(nodes[last].x));
        nodes[node].x = middle.min(left + strip[node] - half).max(left + half);
    }
    Placed {
        width: strip.first().copied().unwrap_or_default(),
        height: nodes.iter().map(|it| it.y).fold(0.0, f64::max) + 2.0 * LINE,
        nodes,
        bends: vec![Vec::new(); tree.edges.len()],
    }
}
