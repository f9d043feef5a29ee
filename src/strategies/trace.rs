//! The steps by which the nondeterministic left-corner parser of Nederhof 1993, section 2, finds a
//! given tree. The tree settles each of the parser's choices.

/// A tree by the indices of its nodes, of which the root is 0.
pub struct Shape {
    /// `None` for a token.
    children: Vec<Option<Vec<usize>>>,
    parents: Vec<usize>,
}

impl Shape {
    /// From the depth of each node in preorder, and whether it is a token.
    pub fn new(nodes: impl Iterator<Item = (usize, bool)>) -> Self {
        let mut shape = Shape { children: Vec::new(), parents: Vec::new() };
        let mut path: Vec<usize> = Vec::new();
        for (node, (depth, is_token)) in nodes.enumerate() {
            path.truncate(depth);
            if let Some(&parent) = path.last() {
                shape.children[parent].get_or_insert_default().push(node);
            }
            shape.parents.push(path.last().copied().unwrap_or(0));
            shape.children.push((!is_token).then(Vec::new));
            path.push(node);
        }
        shape
    }

    pub fn children(&self, node: usize) -> &[usize] {
        self.children[node].as_deref().unwrap_or_default()
    }

    /// The child at an index, if it is there and is no token.
    fn phrase_at(&self, node: usize, index: usize) -> Option<usize> {
        self.children(node).get(index).copied().filter(|&child| self.children[child].is_some())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Element {
    Goal(usize),
    /// A node's rule, with so many children before the dot.
    Item(usize, usize),
}

/// Calls `step` with the stack at the start and after each step. With it go the paper's name for the
/// clause, and the token read. Clause 5, which pushes a goal, is part of the step before it.
pub fn trace(tree: &Shape, mut step: impl FnMut(Option<&'static str>, &[Element], Option<usize>)) {
    use Element::{Goal, Item};
    let mut stack = vec![Goal(0)];
    step(None, &stack, None);
    loop {
        let (clause, popped, (node, dot), read) = match stack[..] {
            [.., Goal(goal)] => {
                let spine = std::iter::successors(Some(goal), |&node| tree.phrase_at(node, 0));
                let lowest = spine.last().unwrap_or(goal);
                match tree.children(lowest).first() {
                    Some(&token) => ("1a", 0, (lowest, 1), Some(token)),
                    None => ("1b", 0, (lowest, 0), None),
                }
            }
            [.., Item(node, dot)] if dot < tree.children(node).len() => {
                ("2", 1, (node, dot + 1), Some(tree.children(node)[dot]))
            }
            [.., Goal(goal), Item(node, _)] if node != goal => ("3", 1, (tree.parents[node], 1), None),
            [.., Item(parent, dot), Goal(_), Item(..)] => ("4", 3, (parent, dot + 1), None),
            _ => return step(Some("6"), &[], None),
        };
        stack.truncate(stack.len() - popped);
        stack.push(Item(node, dot));
        stack.extend(tree.phrase_at(node, dot).map(Goal));
        step(Some(clause), &stack, read);
    }
}
