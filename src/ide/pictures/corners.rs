//! The left-corner graph between the author's rules, with one scene for each class.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Targets;
use crate::analysis::corners::{corner_occurrences, hiders};
use crate::base::phrasing::counted;
use crate::db::analysis;
use crate::grammar::{NonterminalId, Role};
use crate::ide::View;
use crate::render::picture::scene::{Edge, Mark, Node, Scene, Shape, shortened};

/// Of a larger class, only the rules nearest to one are drawn.
const MOST_RULES: usize = 24;

/// Each left corner of a rule, and whether it stands only behind something nullable.
type Corners = IndexMap<NonterminalId, bool>;

/// The class of the `chosen` rule comes first.
pub fn classes(
    view: &View<'_>,
    chosen: Option<NonterminalId>,
    whole: bool,
    targets: &mut Targets,
) -> Vec<Scene> {
    let View { db, file, grammar, .. } = *view;
    let (loops, cycles) = (analysis::left_corners(db, file), analysis::cycles(db, file));
    let corners: FxHashMap<_, _> = view.authors().map(|rule| (rule, corners_of(view, rule))).collect();
    let authors =
        |class: &Vec<_>| class.iter().copied().filter(|&it| view.is_authors(it)).collect::<Vec<_>>();
    let mut classes: Vec<_> =
        (1..).zip(analysis::classes(db, file).iter().map(authors).filter(|it| !it.is_empty())).collect();
    let holds_chosen = |class: &[NonterminalId]| chosen.filter(|it| class.contains(it));
    classes.sort_by_key(|(_, class)| (holds_chosen(class).is_none(), class.len() == 1));
    let mut scene = |(number, class): (usize, Vec<NonterminalId>)| {
        let mut caption = format!("class {number}");
        let mut rules = IndexSet::<_>::from_iter(class.iter().copied());
        if !whole && class.len() > MOST_RULES {
            let centre = holds_chosen(&class).unwrap_or(class[0]);
            rules = nearest(centre, &class, &corners);
            let name = shortened(grammar.rule_name(centre), 40);
            caption += &format!(": {} of {}, near {name}", rules.len(), counted(class.len(), "rule"));
        }
        let node = |&rule: &NonterminalId| {
            let (looped, cyclic) = (loops.is_looped(rule), cycles.is_looped(rule));
            Node {
                label: shortened(grammar.rule_name(rule), 40),
                tip: if cyclic {
                    "derives itself"
                } else if looped {
                    "left recursive"
                } else {
                    ""
                }
                .into(),
                marks: Mark::those([
                    (Mark::Looped, looped),
                    (Mark::Cyclic, cyclic),
                    (Mark::Chosen, chosen == Some(rule)),
                ]),
                target: Some(targets.number(view.map.nonterminals[rule])),
                ..Node::default()
            }
        };
        let mut scene = Scene {
            caption,
            shape: Shape::Graph,
            nodes: rules.iter().map(node).collect(),
            edges: Vec::new(),
        };
        for (from, rule) in rules.iter().enumerate() {
            scene.edges.extend(corners[rule].iter().filter_map(|(corner, &hidden)| {
                let looped = loops.components.together(rule.index(), corner.index());
                let marks = Mark::those([(Mark::Looped, looped), (Mark::Hidden, hidden)]);
                Some(Edge { from, to: rules.get_index_of(corner)?, marks })
            }));
        }
        scene
    };
    classes.into_iter().map(&mut scene).collect()
}

fn corners_of(view: &View<'_>, rule: NonterminalId) -> Corners {
    let (grammar, nullable) = (view.grammar, analysis::nullable(view.db, view.file));
    let mut corners = Corners::new();
    let (mut waiting, mut seen) = (vec![(rule, false)], FxHashSet::default());
    while let Some((lhs, behind)) = waiting.pop() {
        for step in corner_occurrences(grammar, nullable, grammar.productions_of(lhs).iter().copied()) {
            let Some(corner) = grammar.symbol_at(step).nonterminal() else { continue };
            let is_seen = |position: u32| {
                grammar.rhs(step.production)[position as usize]
                    .nonterminal()
                    .is_none_or(|it| grammar.role(it) != Role::Silent)
            };
            let hidden = behind || hiders(grammar, step).any(is_seen);
            if view.is_authors(corner) {
                *corners.entry(corner).or_insert(true) &= hidden;
            } else if matches!(grammar.role(corner), Role::Part { .. } | Role::Loop { .. })
                && seen.insert((corner, hidden))
            {
                waiting.push((corner, hidden));
            }
        }
    }
    corners
}

/// Breadth first, along the edges and against them.
fn nearest(
    centre: NonterminalId,
    class: &[NonterminalId],
    corners: &FxHashMap<NonterminalId, Corners>,
) -> IndexSet<NonterminalId> {
    let mut rules = IndexSet::from([centre]);
    for next in 0..MOST_RULES {
        let Some(&rule) = rules.get_index(next) else { break };
        rules.extend(corners[&rule].keys().copied());
        rules.extend(class.iter().copied().filter(|user| corners[user].contains_key(&rule)));
        rules.truncate(MOST_RULES);
    }
    rules
}
