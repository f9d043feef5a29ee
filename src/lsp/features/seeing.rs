use lsp_types::*;
use serde_json::json;

use crate::ambiguity::Verdict;
use crate::formats::directives::Subject;
use crate::ide::highlighting::{Colour, Highlight, highlights};
use crate::ide::{self, hints};
use crate::lsp::commands;
use crate::lsp::workspace::Snapshot;
use crate::render::prose;

/// Only kinds that every theme colours.
const COLOURS: [(Colour, SemanticTokenType); 10] = [
    (Colour::Rule, SemanticTokenType::FUNCTION),
    (Colour::Token, SemanticTokenType::ENUM_MEMBER),
    (Colour::Parameter, SemanticTokenType::PARAMETER),
    (Colour::Literal, SemanticTokenType::STRING),
    (Colour::Pattern, SemanticTokenType::REGEXP),
    (Colour::Number, SemanticTokenType::NUMBER),
    (Colour::Keyword, SemanticTokenType::KEYWORD),
    (Colour::Operator, SemanticTokenType::OPERATOR),
    (Colour::Comment, SemanticTokenType::COMMENT),
    (Colour::Code, SemanticTokenType::MACRO),
];

pub fn legend() -> SemanticTokensLegend {
    let token_modifiers = ["definition", "nullable", "recursive"].map(SemanticTokenModifier::new).into();
    SemanticTokensLegend { token_types: COLOURS.map(|(_, kind)| kind).into(), token_modifiers }
}

pub fn hover(snapshot: &Snapshot, params: HoverParams) -> Option<Hover> {
    let (file, offset) = snapshot.cursor(&params.text_document_position_params);
    let (_, view) = snapshot
        .grammar_at(&params.text_document_position_params.text_document.uri)
        .filter(|_| snapshot.settings.hover)?;
    let hover = ide::hover::hover(&view, file, offset, || snapshot.report(&view).map(|it| &it.verdict))?;
    let formats =
        snapshot.client.text_document.as_ref().and_then(|it| it.hover.as_ref()?.content_format.as_ref());
    let contents = match formats.is_none_or(|it| it.contains(&MarkupKind::Markdown)) {
        true => MarkupContent { kind: MarkupKind::Markdown, value: prose::markdown(&hover.blocks) },
        false => MarkupContent { kind: MarkupKind::PlainText, value: prose::plain(&hover.blocks) },
    };
    Some(Hover {
        contents: HoverContents::Markup(contents),
        range: Some(snapshot.range(file.at(hover.span))),
    })
}

pub fn semantic_tokens(snapshot: &Snapshot, params: SemanticTokensParams) -> Option<SemanticTokensResult> {
    let file = snapshot.file(&params.text_document.uri);
    let all = if snapshot.settings.semantic_tokens { highlights(&snapshot.db, file) } else { Vec::new() };
    let mut last = Position::default();
    let token = |Highlight { span, colour, traits }| {
        let Range { start, end } = snapshot.range(file.at(span));
        let previous = std::mem::replace(&mut last, start);
        SemanticToken {
            delta_line: start.line - previous.line,
            delta_start: start.character - if start.line == previous.line { previous.character } else { 0 },
            length: end.character - start.character,
            token_type: COLOURS.iter().position(|(it, _)| *it == colour).unwrap_or(0) as u32,
            token_modifiers_bitset: u32::from(traits.defines)
                | u32::from(traits.nullable) << 1
                | u32::from(traits.recursive) << 2,
        }
    };
    Some(SemanticTokens { result_id: None, data: all.into_iter().map(token).collect() }.into())
}

pub fn inlay_hints(snapshot: &Snapshot, params: InlayHintParams) -> Option<Vec<InlayHint>> {
    let (file, view) = snapshot.grammar_at(&params.text_document.uri)?;
    let (wanted, is_grammar, shown) =
        (&snapshot.settings.inlay_hints, file == view.file, snapshot.span(file, params.range));
    let all = [
        (is_grammar && wanted.nullable).then(|| hints::nullable(&view)),
        (is_grammar && wanted.hidden_left_recursion).then(|| hints::hidden_left_recursion(&view)),
        (is_grammar && wanted.coverage).then(|| hints::uncovered(&view)),
        wanted.tree_counts.then(|| hints::tree_counts(&view, file)),
    ];
    let hint = |hint: hints::Hint| InlayHint {
        position: snapshot.position(file, hint.offset),
        label: hint.label.into(),
        padding_left: Some(true),
        padding_right: None,
        kind: None,
        text_edits: None,
        tooltip: None,
        data: None,
    };
    Some(
        all.into_iter()
            .flatten()
            .flatten()
            .filter(|it| shown.touches(it.offset as usize))
            .map(hint)
            .collect(),
    )
}

pub fn code_lenses(snapshot: &Snapshot, params: CodeLensParams) -> Option<Vec<CodeLens>> {
    let (file, view) = snapshot.grammar_at(&params.text_document.uri)?;
    let (wanted, grammar) = (&snapshot.settings.code_lens, snapshot.uri(view.file)?);
    let headline = if file == view.file { hints::headline(&view)? } else { Default::default() };
    let about_grammar = |title, command: &str| {
        Command::new(title, command.into(), Some(vec![json!({"grammar": grammar, "show": true})]))
    };
    let mut all = Vec::new();
    if wanted.verdict && file == view.file {
        all.push((
            headline,
            match snapshot.report(&view).map(|it| (&it.verdict, it.witnesses.first())) {
                Some((_, Some(witness))) => commands::show_trees(
                    "ambiguous: show a witness",
                    &grammar,
                    &witness.sentence,
                    Some(view.grammar.rule_name(witness.start)),
                ),
                Some((verdict @ Verdict::Undecided(_), _)) => {
                    about_grammar(verdict.name().into(), commands::VERDICT)
                }
                Some((verdict, _)) => about_grammar(verdict.in_words(), commands::VERDICT),
                None => about_grammar("looking for ambiguity…".into(), commands::VERDICT),
            },
        ));
    }
    if wanted.samples {
        all.extend(
            hints::samples_summary(&view).map(|title| (headline, about_grammar(title, commands::SAMPLES))),
        );
        for (sample, results) in hints::samples(&view, file) {
            let Subject::Sentence(sentence) = &sample.subject else { continue };
            let title = if results[0].productions.is_empty() { "show where it stops" } else { "show trees" };
            all.push((
                sample.line,
                commands::show_trees(
                    title,
                    &grammar,
                    &sentence.text,
                    sample.start.as_ref().map(|it| it.text.as_str()),
                ),
            ));
        }
    }
    Some(
        all.into_iter()
            .map(|(span, command)| CodeLens {
                range: snapshot.range(file.at(span)),
                command: Some(command),
                data: None,
            })
            .collect(),
    )
}
