//! A parse tree as the user sees it: no helpers, and each leaf with its text.

use crate::base::Span;
use crate::base::phrasing::visible;
use crate::forest::Tree;
use crate::grammar::{Grammar, ProductionId, Role, Symbol};
use crate::scan::Sentence;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct OutlineNode<'a> {
    pub name: &'a str,
    /// `None` for a leaf.
    pub production: Option<ProductionId>,
    pub depth: usize,
    /// In the sentence.
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Outline<'a> {
    pub sentence: &'a str,
    /// In preorder.
    pub nodes: Vec<OutlineNode<'a>>,
}

/// For each node of the tree, the text that it covers, without skipped text at either end.
pub fn text_spans(tree: &Tree, grammar: &Grammar, sentence: &Sentence<'_>) -> Vec<Span> {
    let mut spans: Vec<Span> = Vec::with_capacity(tree.nodes.len());
    let mut open: Vec<usize> = Vec::new();
    let mut end = 0;
    // How many of the open nodes already have a token, and so a start.
    let mut started = 0;
    for (index, node) in tree.nodes.iter().enumerate() {
        open.drain(node.depth as usize..).for_each(|closed| spans[closed].end = end.max(spans[closed].start));
        started = started.min(open.len());
        let is_silent = |&parent: &usize| {
            tree.nodes[parent].symbol.nonterminal().is_some_and(|it| grammar.role(it) == Role::Silent)
        };
        spans.push(Span { start: end, end });
        let skipped = open.last().is_some_and(is_silent);
        open.push(index);
        if let Some(terminal) = node.symbol.terminal().filter(|_| !skipped) {
            let text = sentence.token_text(terminal, node.span.clone());
            open[started..].iter().for_each(|&unstarted| spans[unstarted].start = text.start);
            (started, end) = (open.len(), text.end);
        }
    }
    open.into_iter().for_each(|closed| spans[closed].end = end.max(spans[closed].start));
    spans
}

impl<'a> Outline<'a> {
    /// `spans` are the tree's [`text_spans`].
    pub fn new(tree: &Tree, spans: &[Span], grammar: &'a Grammar, sentence: &'a str) -> Self {
        let mut nodes = Vec::new();
        // By depth in the tree, the depth at which children are shown, if they are.
        let mut depths: Vec<Option<usize>> = vec![Some(0)];
        for (node, &span) in tree.nodes.iter().zip(spans) {
            depths.truncate(node.depth as usize + 1);
            let Some(depth) = depths[node.depth as usize] else {
                depths.push(None);
                continue;
            };
            let mut show = |production| {
                nodes.push(OutlineNode { name: grammar.name(node.symbol), production, depth, span })
            };
            depths.push(match node.symbol {
                Symbol::Nonterminal(id) if grammar.is_written(id) => {
                    show(node.production);
                    Some(depth + 1)
                }
                Symbol::Nonterminal(id) if grammar.role(id) == Role::Silent => None,
                Symbol::Nonterminal(id) if grammar.role(id) != Role::Leaf => Some(depth),
                _ => {
                    show(None);
                    None
                }
            });
        }
        Outline { sentence, nodes }
    }

    /// Whether the node is a rule without children.
    pub fn is_empty_rule(&self, index: usize) -> bool {
        let node = &self.nodes[index];
        node.production.is_some() && self.nodes.get(index + 1).is_none_or(|next| next.depth <= node.depth)
    }

    /// A rule's name, or a leaf's text in quotes after its token's name if that says more.
    pub fn label(&self, index: usize) -> String {
        let OutlineNode { name, production, span, .. } = self.nodes[index];
        let text = span.of(self.sentence);
        let is_named = name.starts_with(|c: char| c.is_alphabetic() || c == '_') && !name.contains(' ');
        match production {
            Some(_) => visible(name),
            None if is_named && (text.is_empty() || text == name) => name.into(),
            None if is_named => format!("{name} {}", crate::base::phrasing::quoted(text)),
            None => crate::base::phrasing::quoted(text),
        }
    }

    /// One line a node, in box-drawing characters.
    pub fn drawing(&self) -> String {
        /// Deeper nodes give their depth as a number, or a deep tree's drawing would be quadratic.
        const WIDEST: usize = 48;
        let mut has_later_sibling = vec![false; self.nodes.len()];
        let mut later_at_depth: Vec<bool> = Vec::new();
        for (index, node) in self.nodes.iter().enumerate().rev() {
            later_at_depth.resize(node.depth + 1, false);
            has_later_sibling[index] = std::mem::replace(&mut later_at_depth[node.depth], true);
        }
        let mut drawing = String::new();
        let mut rails: Vec<bool> = Vec::new();
        for (index, node) in self.nodes.iter().enumerate() {
            rails.truncate(node.depth);
            drawing.extend(
                rails.iter().skip(1).take(WIDEST).map(|&goes_on| if goes_on { "│  " } else { "   " }),
            );
            if node.depth > WIDEST + 1 {
                drawing.push_str(&format!("⋯{} ", node.depth));
            }
            if node.depth > 0 {
                drawing.push_str(if has_later_sibling[index] { "├─ " } else { "└─ " });
            }
            rails.push(has_later_sibling[index]);
            drawing.push_str(&self.label(index));
            drawing.push_str(if self.is_empty_rule(index) { " ε\n" } else { "\n" });
        }
        drawing
    }

    /// `(S (NP time) (VP flies))`. An empty rule is `(Name)`, and an odd word is a JSON string.
    pub fn sexp(&self) -> String {
        let atom = |text: &str| {
            let odd = |c: char| c.is_whitespace() || c.is_control() || matches!(c, '(' | ')' | '"' | '\\');
            if text.contains(odd) { serde_json::Value::from(text).to_string() } else { text.to_owned() }
        };
        let mut sexp = String::new();
        let mut open = 0;
        for node in &self.nodes {
            sexp.extend(std::iter::repeat_n(')', open - node.depth));
            sexp.extend((node.depth > 0).then_some(' '));
            open = node.depth + usize::from(node.production.is_some());
            sexp.push_str(&match node.production {
                Some(_) => format!("({}", atom(node.name)),
                None if node.span.is_empty() => format!("<{}>", node.name),
                None => atom(node.span.of(self.sentence)),
            });
        }
        sexp.extend(std::iter::repeat_n(')', open));
        sexp
    }
}
