//! Directed graphs over dense ids. Nothing here recurses, so a chain may be any length.

use std::collections::VecDeque;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::groups::Groups;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Graph {
    nodes: usize,
    successors: Groups<u32>,
}

impl Graph {
    pub fn new(nodes: usize, edges: &[(u32, u32)]) -> Self {
        Graph { nodes, successors: Groups::new(nodes, edges) }
    }

    pub fn successors(&self, node: usize) -> impl Iterator<Item = usize> {
        self.successors[node].iter().map(|&next| next as usize)
    }

    /// The `seeds` and everything that they lead to.
    pub fn reach(&self, seeds: impl IntoIterator<Item = usize>) -> FixedBitSet {
        let mut reached = FixedBitSet::with_capacity(self.nodes);
        let mut open: Vec<usize> = seeds.into_iter().filter(|&seed| !reached.put(seed)).collect();
        while let Some(node) = open.pop() {
            open.extend(self.successors(node).filter(|&next| !reached.put(next)));
        }
        reached
    }

    /// The nodes after `from` on a shortest path of one edge or more to `to`, through `allowed` nodes.
    pub fn path(&self, from: usize, to: usize, allowed: impl Fn(usize) -> bool) -> Option<Vec<usize>> {
        let mut came_from = FxHashMap::default();
        let mut open = VecDeque::from([from]);
        while !came_from.contains_key(&to) {
            let node = open.pop_front()?;
            for next in self.successors(node).filter(|&next| allowed(next)) {
                came_from.entry(next).or_insert_with(|| {
                    open.push_back(next);
                    node
                });
            }
        }
        let back = |node: &usize| Some(came_from[node]).filter(|&previous| previous != from);
        let mut path: Vec<usize> = std::iter::successors(Some(to), back).collect();
        path.reverse();
        Some(path)
    }

    /// Tarjan's algorithm. petgraph's recurses, and its other one needs a copy of the graph.
    pub fn components(&self) -> Components {
        const NONE: u32 = u32::MAX;
        let mut of = vec![NONE; self.nodes];
        // By node, the lowest place on `unsettled` that it is known to lead to.
        let mut lowest = vec![NONE; self.nodes];
        let mut looped = FixedBitSet::with_capacity(self.nodes);
        let (mut unsettled, mut path, mut count) = (Vec::new(), Vec::new(), 0);
        for root in 0..self.nodes {
            let mut entered = (lowest[root] == NONE).then_some(root);
            loop {
                if let Some(node) = entered.take() {
                    lowest[node] = unsettled.len() as u32;
                    path.push((node, unsettled.len(), self.successors[node].iter()));
                    unsettled.push(node);
                }
                let Some((node, place, successors)) = path.last_mut() else { break };
                let (node, place) = (*node, *place);
                // An edge is looked at again when the search comes back over it.
                match successors.as_slice().first().map(|&next| next as usize) {
                    Some(next) if lowest[next] == NONE => entered = Some(next),
                    Some(next) => {
                        successors.next();
                        if of[next] == NONE {
                            lowest[node] = lowest[node].min(lowest[next]);
                            looped.insert(node);
                        }
                    }
                    None => {
                        path.pop();
                        if lowest[node] as usize == place {
                            unsettled.drain(place..).for_each(|member| of[member] = count);
                            count += 1;
                        }
                    }
                }
            }
        }
        let pairs: Vec<(u32, u32)> = of.iter().copied().zip(0..).collect();
        Components { count: count as usize, members: Groups::new(count as usize, &pairs), of, looped }
    }
}

/// Strongly connected components, numbered so that edges never lead to a higher number.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Components {
    count: usize,
    of: Vec<u32>,
    members: Groups<u32>,
    looped: FixedBitSet,
}

impl Components {
    pub fn count(&self) -> usize {
        self.count
    }

    pub fn of(&self, node: usize) -> usize {
        self.of[node] as usize
    }

    /// In ascending order.
    pub fn members(&self, component: usize) -> impl Iterator<Item = usize> + Clone {
        self.members[component].iter().map(|&member| member as usize)
    }

    pub fn together(&self, one: usize, other: usize) -> bool {
        self.of[one] == self.of[other]
    }

    /// Whether a path of one edge or more leads from the node to itself.
    pub fn on_loop(&self, node: usize) -> bool {
        self.looped.contains(node)
    }
}

#[cfg(test)]
mod tests {
    use super::Graph;

    #[test]
    fn components_are_the_nodes_that_reach_each_other() {
        let mut random = fastrand::Rng::with_seed(1972);
        for _ in 0..2000 {
            let nodes = random.u32(1..10);
            let edges: Vec<_> =
                (0..random.u32(..2 * nodes)).map(|_| (random.u32(..nodes), random.u32(..nodes))).collect();
            let graph = Graph::new(nodes as usize, &edges);
            let components = graph.components();
            for one in 0..nodes as usize {
                assert_eq!(components.on_loop(one), graph.reach(graph.successors(one)).contains(one));
                for other in graph.reach([one]).ones() {
                    assert!(components.of(other) <= components.of(one));
                    assert_eq!(components.together(one, other), graph.reach([other]).contains(one));
                }
            }
            assert!((0..components.count()).all(|it| {
                graph.reach(components.members(it).take(1)).is_superset(&components.members(it).collect())
            }));
        }
    }
}
