//! What a rule is, and what the analyses know of it.

use super::View;
use super::facts::terminal_names;
use crate::ambiguity::Verdict;
use crate::analysis::corners::hiders;
use crate::base::{DocumentId, Span, lines};
use crate::db::sources::document;
use crate::db::{Db, File, analysis, parsing};
use crate::formats::directives::comment_lines;
use crate::formats::model::Rule;
use crate::grammar::names::DefinitionId;
use crate::grammar::{NonterminalId, Occurrence, Symbol, TerminalId};
use crate::render::prose::{Block, Fact};

#[derive(Debug, PartialEq, Eq)]
pub struct Hover {
    pub span: Span,
    pub blocks: Vec<Block>,
}

/// `verdict` is asked for on the start rule only.
pub fn hover<'a>(
    view: &View<'_>,
    offset: usize,
    verdict: impl FnOnce() -> Option<&'a Verdict>,
) -> Option<Hover> {
    let view = *view;
    let (name, span) = name_at(&view, offset)?;
    let definition = view.names.resolve(DocumentId::OWN, name)?;
    let mut blocks = definition_blocks(&view, definition);
    if let Some(Symbol::Nonterminal(rule)) = view.map.symbols[definition] {
        let mut facts = rule_facts(&view, rule);
        if rule == view.grammar.start() {
            facts.extend(grammar_facts(&view, verdict()));
        }
        blocks.push(Block::Facts(facts));
    }
    Some(Hover { span, blocks })
}

fn name_at<'db>(view: &View<'db>, offset: usize) -> Option<(&'db str, Span)> {
    let rule = view.document.rule_at(offset);
    let mut names: Vec<_> = rule
        .map(|it| &it.name)
        .into_iter()
        .chain(&view.document.start)
        .map(|it| (&it.text, it.span))
        .collect();
    rule.inspect(|rule| rule.walk(&mut |expr| names.extend(expr.name())));
    names.into_iter().rfind(|(_, span)| span.touches(offset)).map(|(name, span)| (name.as_str(), span))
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
    let mut facts = vec![nullability(view, rule)];
    facts.extend(recursion(view, rule));
    facts.extend([
        Fact::new("Left corners").set(names(&mut corners.ones().map(NonterminalId::from))),
        Fact::new("Left-corner class").set(names(&mut class.into_iter().flatten().copied())),
        Fact::new("FIRST").set(terminal_names(grammar, analysis::first(db, file).row(rule.index()))),
        Fact::new("FOLLOW").set(terminal_names(grammar, analysis::follow(db, file).row(rule.index()))),
        example(view, rule),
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
    let nested = analysis::uses(db, file).path(rule.index(), rule.index(), |_| true).is_some();
    vec![Fact::new("Recursion").words(if nested { "nested, neither left nor right" } else { "none" })]
}

fn example(view: &View<'_>, rule: NonterminalId) -> Fact {
    const MOST_TOKENS: usize = 200;
    let fact = Fact::new("Shortest example");
    let shortest = analysis::shortest(view.db, view.file);
    let rule = Symbol::Nonterminal(rule);
    let tokens: Vec<TerminalId> = shortest.expand(view.grammar, &[rule]).take(MOST_TOKENS + 1).collect();
    match (shortest.length(rule), tokens.len()) {
        (None, _) => fact.words("none, as it derives no sentence"),
        (_, 0) => fact.words("the empty sentence"),
        (_, length) if length > MOST_TOKENS => fact.words(format!("longer than {MOST_TOKENS} tokens")),
        _ => match parsing::scanner(view.db, view.file).spell(&tokens, None) {
            Some(spelled) if !spelled.text.is_empty() => fact.code(spelled.text),
            _ => fact.words("the tokens ").code(
                tokens
                    .iter()
                    .map(|&it| view.grammar.name(Symbol::Terminal(it)))
                    .collect::<Vec<_>>()
                    .join(" "),
            ),
        },
    }
}

#[cfg(test)]
mod tests {
    use crate::render::prose::plain;
    use crate::testing::Fixture;

    fn hover(marked: &str) -> String {
        let fixture = Fixture::new("g.cfg", marked);
        super::hover(&fixture.view(), fixture.offset(), || None)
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
