//! What a rule or a part of one is, and what the analyses know of it.

mod parts;

use super::View;
use super::facts::terminal_names;
use super::symbols::{self, Kind};
use crate::ambiguity::Verdict;
use crate::analysis::corners::hiders;
use crate::base::bit_rows::BitRows;
use crate::base::limits::Exceeded;
use crate::base::{DocumentId, Span, lines};
use crate::db::sources::document;
use crate::db::{Db, File, analysis};
use crate::formats::directives::comment_lines;
use crate::formats::model::Rule;
use crate::grammar::names::DefinitionId;
use crate::grammar::{NonterminalId, Occurrence, Symbol};
use crate::render::prose::{Block, Fact};

#[derive(Debug, PartialEq, Eq)]
pub struct Hover {
    pub span: Span,
    pub blocks: Vec<Block>,
}

/// `verdict` is asked for on the start rule only. The `file` is the grammar or its side file.
pub fn hover<'a>(
    view: &View<'_>,
    file: File,
    offset: usize,
    verdict: impl FnOnce() -> Option<&'a Verdict>,
) -> Option<Hover> {
    let Some(found) = symbols::mention_at(view.db, file, offset).filter(|it| it.kind != Kind::Literal) else {
        return parts::hover(view, offset).filter(|_| file == view.file);
    };
    let definition = view
        .names
        .resolve(DocumentId::OWN, &found.name)
        .filter(|_| !matches!(found.kind, Kind::Parameter(_)))?;
    let mut blocks = definition_blocks(view, definition);
    match view.map.symbols[definition] {
        Some(Symbol::Nonterminal(rule)) => {
            let mut facts = rule_facts(view, rule);
            if rule == view.grammar.start() {
                facts.extend(grammar_facts(view, verdict()));
            }
            blocks.push(Block::Facts(facts));
        }
        Some(terminal) => blocks.push(Block::Facts(parts::terminal_facts(view, terminal))),
        None => {}
    }
    Some(Hover { span: found.span, blocks })
}

/// The text of the definition, and the comment above it.
fn definition_blocks(view: &View<'_>, definition: DefinitionId) -> Vec<Block> {
    const MOST_LINES: usize = 12;
    const WIDEST: usize = 200;
    let format = view.file.format(view.db).map_or("", |format| format.name);
    let all = view.rules_of(definition).flat_map(|(file, rule)| {
        let text = file.text(view.db);
        lines::split(text, rule.span).map(move |line| line.of(text))
    });
    let cut = |line: &str| {
        line.char_indices().nth(WIDEST).map_or(line.into(), |(end, _)| format!("{} …", &line[..end]))
    };
    let all: Vec<&str> = all.collect();
    let mut shown: Vec<String> = all.iter().take(MOST_LINES).map(|line| cut(line)).collect();
    shown.extend((all.len() > MOST_LINES).then(|| format!("… {} more lines", all.len() - MOST_LINES)));
    if shown.is_empty() {
        shown.push(view.names.definitions[definition].name.to_string());
    }
    let comment =
        view.rules_of(definition).map(|(file, rule)| comment(view.db, file, rule)).find(|it| !it.is_empty());
    std::iter::once(Block::Source(shown.join("\n"), format)).chain(comment.map(Block::Paragraph)).collect()
}

fn comment(db: &dyn Db, file: File, rule: &Rule) -> String {
    let text = file.text(db);
    let lines =
        document(db, file).comments_above(rule, text).iter().flat_map(|comment| comment_lines(text, comment));
    let prose: Vec<&str> =
        lines.map(|line| line.of(text)).filter(|line| !line.starts_with('@')).take(30).collect();
    prose.join("\n").trim().into()
}

fn rule_facts(view: &View<'_>, rule: NonterminalId) -> Vec<Fact> {
    let View { db, file, grammar, .. } = *view;
    let names = |rules: &mut dyn Iterator<Item = NonterminalId>| -> Vec<&str> {
        rules.filter(|&it| grammar.is_written(it)).map(|it| grammar.rule_name(it)).collect()
    };
    let corners = &analysis::left_corners(db, file).graph;
    let corners = corners.reach(corners.successors(rule.index()));
    let class = analysis::classes(db, file).iter().find(|class| class.contains(&rule));
    let terminals = |label, sets: Result<&BitRows, &Exceeded>| match sets {
        Ok(sets) => Fact::new(label).set(terminal_names(grammar, sets.row(rule.index()))),
        Err(exceeded) => Fact::new(label).words(exceeded.to_string()),
    };
    let mut facts = vec![nullability(view, rule)];
    facts.extend(recursion(view, rule));
    facts.extend([
        Fact::new("Left corners").set(names(&mut corners.ones().map(NonterminalId::from))),
        Fact::new("Left-corner class").set(names(&mut class.into_iter().flatten().copied())),
        terminals("FIRST", analysis::first(db, file)),
        terminals("FOLLOW", analysis::follow(db, file)),
        parts::example(view, &[Symbol::Nonterminal(rule)]),
    ]);
    facts
}

fn grammar_facts(view: &View<'_>, verdict: Option<&Verdict>) -> impl Iterator<Item = Fact> {
    let class = Fact::new("Grammar class").words(analysis::grammar_classes(view.db, view.file).in_words());
    std::iter::once(class).chain(verdict.map(|it| Fact::new("Verdict").words(it.in_words())))
}

fn nullability(view: &View<'_>, rule: NonterminalId) -> Fact {
    let nullable = analysis::nullable(view.db, view.file);
    let mut fact = Fact::new("Nullable");
    if !nullable.contains(rule) {
        return fact.words("no");
    }
    let mut reasons = indexmap::IndexSet::from([rule]);
    let mut next = 0;
    let mut shown = 0;
    while let Some(production) =
        reasons.get_index(next).and_then(|&it| nullable.reason(it)).filter(|_| shown < 4)
    {
        next += 1;
        reasons.extend(view.grammar.rhs(production).iter().filter_map(|it| it.nonterminal()));
        if view.is_authors(view.grammar.lhs(production)) {
            fact = fact
                .words(if shown == 0 { "yes, by " } else { " and " })
                .code(view.shown_production(production));
            shown += 1;
        }
    }
    if shown == 0 { fact.words("yes") } else { fact }
}

fn recursion(view: &View<'_>, rule: NonterminalId) -> Vec<Fact> {
    let View { db, file, grammar, .. } = *view;
    let left = analysis::left_corners(db, file);
    let with_chain = |label, steps: Vec<Occurrence>| Fact::new(label).code(view.chain(&steps));
    let hidden = analysis::hidden_left_recursion(db, file).iter().find(|it| {
        let lhs = grammar.lhs(it.production);
        grammar.owner(lhs) == rule && left.components.together(lhs.index(), rule.index())
    });
    let hidden = hidden.and_then(|&corner| {
        let hiders = hiders(grammar, corner).map(|position| view.shown(Occurrence { position, ..corner }));
        Some(
            with_chain("Hidden left recursion", left.loop_through(grammar, corner)?)
                .words(", behind ")
                .set(hiders),
        )
    });
    let facts: Vec<Fact> = [
        analysis::cycles(db, file).shortest_loop(grammar, rule).map(|steps| with_chain("Cycle", steps)),
        hidden.or_else(|| left.shortest_loop(grammar, rule).map(|steps| with_chain("Left recursion", steps))),
        analysis::right_corners(db, file)
            .shortest_loop(grammar, rule)
            .map(|steps| with_chain("Right recursion", steps)),
    ]
    .into_iter()
    .flatten()
    .collect();
    if !facts.is_empty() {
        return facts;
    }
    let nested = analysis::recursion(db, file).on_loop(rule.index());
    vec![Fact::new("Recursion").words(if nested { "nested, neither left nor right" } else { "none" })]
}

#[cfg(test)]
mod tests {
    use crate::render::prose::plain;
    use crate::testing::Fixture;

    fn hover(marked: &str) -> String {
        let fixture = Fixture::new("g.cfg", marked);
        super::hover(&fixture.view(), fixture.file, fixture.offset(), || None)
            .map(|it| plain(&it.blocks))
            .unwrap_or_default()
    }

    #[test]
    fn a_rule_shows_its_text_its_comment_and_its_facts() {
        assert_eq!(
            hover("# Unrelated.\n\n# A list.\n# @accept x\nS -> A $0S 'b' | 'x'\nA -> B B\nB -> 'm' |"),
            "S -> A S 'b' | 'x'\n\nA list.\n\nNullable: no\nHidden left recursion: S → S, behind A\n\
             Left corners: S, A, B\nLeft-corner class: S, A, B\nFIRST: 'x', 'm'\nFOLLOW: 'b', $end\nShortest example: x\n\
             Grammar class: neither LL(1) nor LR(1)"
        );
    }

    #[test]
    fn nullability_has_its_reasons() {
        assert!(
            hover("$0A -> 'a' | B B\nB -> 'm' |")
                .contains("Nullable: yes, by A → B B and B → ε\nRecursion: none")
        );
    }

    #[test]
    fn each_kind_of_recursion_is_named() {
        assert!(
            hover("$0A -> B | 'a'\nB -> A")
                .contains("Cycle: A → B → A\nLeft recursion: A → B → A\nRight recursion")
        );
        assert!(hover("$0A -> '(' A ')' | 'a'").contains("Recursion: nested"));
    }

    #[test]
    fn long_sets_and_rules_are_cut_short() {
        let rules: String = (0..40).map(|number| format!("W -> 'w{number}'\n")).collect();
        let shown = hover(&format!("$0{rules}"));
        assert!(
            shown.contains("'w11' and 28 more")
                && shown.contains("… 28 more lines")
                && !shown.contains("w12"),
            "{shown}"
        );
    }
}
