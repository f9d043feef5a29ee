//! The shared forest in the author's terms: no helpers, and one node for each rule over each phrase.

use std::collections::VecDeque;
use std::fmt;
use std::rc::Rc;

use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Targets;
use super::folding::Folds;
use super::trees::{alternative, note};
use crate::base::Span;
use crate::base::phrasing::quoted;
use crate::db::{parsing, polling};
use crate::engine::{Accepted, Prepared};
use crate::forest::{Forest, Label, NodeId};
use crate::grammar::{NonterminalId, ProductionId, Role};
use crate::ide::View;
use crate::render::picture::scene::{Edge, Fold, Kind, Mark, Node, Scene, Shape, shortened};

/// A forest with more edges is a tangle, so it opens a little at a time.
const WHOLE: usize = 80;
const A_LITTLE: usize = 16;
/// A node can have exponentially many ways.
const MOST_WAYS: usize = 48;
/// So many are drawn until the user asks for more.
const FIRST_WAYS: usize = 5;

/// The forest shares an empty node between all positions. The picture has one at each.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Key {
    node: NodeId,
    text: Span,
}

impl fmt::Display for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}@{}", self.node.index(), self.text.start)
    }
}

#[derive(Clone)]
struct Way {
    production: Option<ProductionId>,
    children: Vec<Key>,
}

#[derive(Default)]
struct Ways {
    listed: Vec<Way>,
    more: bool,
}

struct Reader<'a> {
    view: &'a View<'a>,
    prepared: &'a Prepared,
    forest: &'a Forest,
    folds: &'a Folds,
    /// By node, the text that it covers, if any.
    texts: Vec<Option<Span>>,
    ways: FxHashMap<Key, Rc<Ways>>,
}

pub fn forest(
    view: &View<'_>,
    accepted: &Accepted<'_>,
    text: &str,
    folds: &Folds,
    targets: &mut Targets,
) -> Scene {
    let mut reader = Reader::new(view, accepted, folds);
    let root = reader.key(reader.forest.root(), 0);
    let open = reader.open_nodes(root);
    let characters = ropey::Rope::from_str(text);
    let offset = |byte: u32| characters.byte_to_char(byte as usize);
    let mut keys = IndexSet::from([root]);
    // A way has no key, so it and its edges get their numbers once all nodes have theirs.
    let mut forks: Vec<(usize, Node, Vec<usize>)> = Vec::new();
    let mut scene = Scene { shape: Shape::Forest, ..Scene::default() };
    while let Some(&key) = keys.get_index(scene.nodes.len()) {
        let (own, ways) = (scene.nodes.len(), reader.ways(key));
        let covers = Some((offset(key.text.start), offset(key.text.end)));
        let mut node = Node { covers, ..reader.node(key, &ways, text, targets) };
        let has_children = ways.listed.iter().any(|way| !way.children.is_empty());
        let folded = has_children && !open.contains(&key);
        node.fold = has_children.then(|| Fold { key: key.to_string(), folded });
        let is_fork = ways.listed.len() > 1 || ways.more;
        if folded || node.kind == Kind::Rule && !has_children && !is_fork {
            node.note = note(key.text.of(text));
        }
        node.marks = Mark::those([(Mark::Different, is_fork)]);
        scene.nodes.push(node);
        for way in ways.listed.iter().filter(|_| !folded) {
            let children = way.children.iter().map(|&child| keys.insert_full(child).0);
            if is_fork {
                let label = "•".into();
                forks.push((
                    own,
                    Node { kind: Kind::Way, label, covers, ..alternative(view, way.production, targets) },
                    children.collect(),
                ));
            } else {
                scene.edges.extend(children.map(|to| Edge { from: own, to, marks: Vec::new() }));
            }
        }
        if ways.more && !folded {
            let fold = (!reader.wants_all_ways(key)).then(|| Fold { key: format!("{key}+"), folded: true });
            forks.push((
                own,
                Node { kind: Kind::Way, label: "more…".into(), fold, covers, ..Node::default() },
                Vec::new(),
            ));
        }
    }
    for (parent, node, children) in forks {
        let own = scene.nodes.len();
        scene.nodes.push(Node { marks: vec![Mark::Different], ..node });
        scene.edges.push(Edge { from: parent, to: own, marks: vec![Mark::Different] });
        scene.edges.extend(children.into_iter().map(|to| Edge { from: own, to, marks: Vec::new() }));
    }
    scene
}

impl<'a> Reader<'a> {
    fn new(view: &'a View<'a>, accepted: &'a Accepted<'_>, folds: &'a Folds) -> Self {
        let forest = &*accepted.forest;
        let (prepared, texts) = (parsing::prepared(view.db, view.file), vec![None; forest.node_count()]);
        let mut reader = Reader { view, prepared, forest, folds, texts, ways: FxHashMap::default() };
        for node in polling(view.db, |poll| forest.bottom_up(poll)).nodes {
            let parts = forest.derivations(node).flat_map(|it| it.parts).filter_map(NodeId::get);
            reader.texts[node.index()] = match forest.label(node) {
                Label::Token(terminal) => Some(accepted.sentence.token_text(terminal, forest.span(node))),
                _ if reader.role(node) == Some(Role::Silent) => None,
                _ => parts.filter_map(|part| reader.texts[part.index()]).reduce(|one, other| Span {
                    start: one.start.min(other.start),
                    end: one.end.max(other.end),
                }),
            };
        }
        reader
    }

    fn symbol(&self, node: NodeId) -> Option<NonterminalId> {
        let production = self.forest.derivations(node).next()?.production?;
        Some(self.view.grammar.lhs(self.prepared.origin(production)))
    }

    fn role(&self, node: NodeId) -> Option<Role> {
        self.symbol(node).map(|it| self.view.grammar.role(it))
    }

    fn is_word(&self, node: NodeId) -> bool {
        matches!(self.forest.label(node), Label::Token(_)) || self.role(node) == Some(Role::Leaf)
    }

    fn key(&self, node: NodeId, after: u32) -> Key {
        Key { node, text: self.texts[node.index()].unwrap_or(Span { start: after, end: after }) }
    }

    fn children(&mut self, key: Key) -> Vec<Key> {
        self.ways(key).listed.iter().flat_map(|way| way.children.iter().copied()).collect()
    }

    fn open_nodes(&mut self, root: Key) -> FxHashSet<Key> {
        let fitting = Folds::default().open_nodes(root, WHOLE, |_| true, |key| self.children(key));
        let is_small = fitting.iter().all(|&key| self.children(key).iter().all(|it| fitting.contains(it)));
        // The way down to the first choice is open, as is a node whose further ways were asked for.
        let only_child = |&key: &Key| self.children(key).try_into().ok().map(|[only]: [Key; 1]| only);
        let spine = std::iter::successors(Some(root), only_child).take(A_LITTLE).map(|it| it.to_string());
        let mut opened: Vec<String> = spine.collect();
        opened.extend(self.folds.folds.keys().filter_map(|it| it.strip_suffix('+')).map(String::from));
        let mut wishes = self.folds.clone();
        opened.into_iter().for_each(|key| _ = wishes.folds.entry(key).or_insert(false));
        wishes.open_nodes(root, if is_small { WHOLE } else { A_LITTLE }, |_| true, |key| self.children(key))
    }

    fn wants_all_ways(&self, key: Key) -> bool {
        self.folds.unfold || self.folds.folds.contains_key(&format!("{key}+"))
    }

    fn ways(&mut self, key: Key) -> Rc<Ways> {
        if !self.ways.contains_key(&key) {
            let ways = if self.is_word(key.node) { Ways::default() } else { self.list_ways(key) };
            self.ways.insert(key, Rc::new(ways));
        }
        self.ways[&key].clone()
    }

    /// Expands prefixes and helpers, from the left, until only what the user sees remains.
    fn list_ways(&self, key: Key) -> Ways {
        let mut ways = Ways::default();
        let mut begun = VecDeque::from([(Way { production: None, children: Vec::new() }, vec![key.node])]);
        let most = if self.wants_all_ways(key) { MOST_WAYS } else { FIRST_WAYS };
        let mut is_top = true;
        // Helpers that derive each other would go on for ever.
        let mut steps = most * (4 * self.forest.node_count() + 1000);
        while let Some((mut way, mut rest)) = begun.pop_front() {
            while let Some(node) = rest.pop() {
                let role = self.role(node);
                let Some(left) = steps.checked_sub(1) else { return Ways { more: true, ..ways } };
                steps = left;
                if !is_top && (self.is_word(node) || role == Some(Role::Rule)) {
                    let after = way.children.last().map_or(key.text.start, |it| it.text.end);
                    way.children.push(self.key(node, after));
                } else if role != Some(Role::Silent) {
                    let room = most - ways.listed.len() - begun.len();
                    ways.more |= self.forest.derivations(node).len() > room;
                    let follow = |number, way: &mut Way, rest: &mut Vec<NodeId>| {
                        let derivation = self.forest.derivation(node, number);
                        let production = derivation.production.map(|it| self.prepared.origin(it));
                        way.production = way.production.or(production);
                        rest.extend(derivation.parts.into_iter().rev().filter_map(NodeId::get));
                    };
                    for number in 1..self.forest.derivations(node).len().min(room) {
                        let (mut way, mut rest) = (way.clone(), rest.clone());
                        follow(number, &mut way, &mut rest);
                        begun.push_back((way, rest));
                    }
                    follow(0, &mut way, &mut rest);
                }
                is_top = false;
            }
            ways.listed.push(way);
        }
        ways
    }

    fn node(&self, key: Key, ways: &Ways, text: &str, targets: &mut Targets) -> Node {
        match (self.symbol(key.node), &ways.listed[..]) {
            _ if self.is_word(key.node) => {
                Node { kind: Kind::Word, label: quoted(&shortened(key.text.of(text), 40)), ..Node::default() }
            }
            // The scanner let the sentence end at several places.
            (None, _) => Node { label: "sentence".into(), ..Node::default() },
            (Some(rule), listed) => {
                let label = shortened(self.view.grammar.rule_name(rule), 40);
                match listed {
                    [only] => Node { label, ..alternative(self.view, only.production, targets) },
                    _ => Node {
                        label,
                        target: Some(targets.number(self.view.map.nonterminals[rule])),
                        ..Node::default()
                    },
                }
            }
        }
    }
}
