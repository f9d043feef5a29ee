//! Half-typed, damaged and oddly saved grammars.

use crate::base::lines;
use crate::formats::Format;
use crate::formats::model::Document;
use crate::ide::diagnostics::diagnostics;
use crate::testing::{Fixture, bundled};

/// Each rule that is whole, by its text.
fn whole_rules<'a>(document: &Document, text: &'a str) -> Vec<&'a str> {
    document.rules.iter().filter(|rule| !rule.broken).map(|rule| rule.span.of(text)).collect()
}

fn read(name: &str, text: &str) -> Document {
    (Format::of_path(name.as_ref()).unwrap().read)(text)
}

#[test]
fn every_prefix_keeps_the_rules_that_it_holds_whole() {
    for (name, text) in bundled::grammars() {
        let full = read(&name, &text);
        for end in (0..=text.len()).filter(|&end| text.is_char_boundary(end)) {
            let prefix = &text[..end];
            let fixture = bundled::fixture(&name, prefix);
            diagnostics(&fixture.db, fixture.file);
            let kept = fixture.view().document;
            let before =
                full.rules.iter().filter(|rule| (rule.span.end as usize) < lines::line_start(&text, end));
            for rule in before {
                let same = kept.rules.iter().find(|it| it.name == rule.name);
                assert!(
                    same.is_some_and(|it| it.alternatives.len() >= rule.alternatives.len()),
                    "{name} cut at {end} loses {}",
                    rule.name.text
                );
            }
        }
    }
}

#[test]
fn an_edit_inside_one_rule_leaves_the_others_intact() {
    let slips = [
        "", "(", ")", "[", "]", "{", "}", "'", "\"", "|", "<", "/*", "%", "\\", "?", "*", "😀", "\u{a0}",
        "“", "x", "\r", "~", "#", ";",
    ];
    let mut random = fastrand::Rng::with_seed(3);
    let mut losses = Vec::new();
    for (name, text) in bundled::grammars() {
        let full = read(&name, &text);
        for _ in 0..300 {
            let rule = random.choice(&full.rules).unwrap();
            let start =
                text.floor_char_boundary(random.usize(rule.name.span.end as usize..=rule.span.end as usize));
            let end = text.floor_char_boundary((start + random.usize(..3)).min(rule.span.end as usize));
            let slip = random.choice(slips).unwrap();
            let edited = format!("{}{slip}{}", &text[..start], &text[end..]);
            let fixture = bundled::fixture(&name, &edited);
            diagnostics(&fixture.db, fixture.file);
            // These can rightly reach into the lines below: a comment that some later one closes, and a continuation.
            if slip == "/*"
                || slip == "\\"
                || edited.matches("/*").count() + edited.matches("(*").count()
                    > text.matches("/*").count() + text.matches("(*").count()
            {
                continue;
            }
            let kept = whole_rules(fixture.view().document, &edited);
            for other in full.rules.iter().filter(|other| other.span != rule.span) {
                if !kept.contains(&other.span.of(&text)) {
                    let line = &edited
                        [lines::line_start(&edited, start)..lines::line_end(&edited, start + slip.len())];
                    losses.push(format!("{name}: {line:?} costs {}", other.name.text));
                }
            }
        }
    }
    assert!(losses.is_empty(), "{losses:#?}");
}

#[test]
fn line_ends_marks_tabs_and_extensions_change_nothing() {
    for (name, text) in bundled::grammars() {
        let clean = bundled::fixture(&name, &text);
        let upper = name
            .rsplit_once('.')
            .map(|(stem, extension)| format!("{stem}.{}", extension.to_uppercase()))
            .unwrap();
        for (name, variant) in [
            (&name, text.replace('\n', "\r\n")),
            (&name, text.replace('\n', "\r")),
            (&name, format!("\u{feff}{}", text.trim_end())),
            (&name, text.replace("    ", "\t")),
            (&upper, text.clone()),
        ] {
            let fixture = bundled::fixture(name, &variant);
            fixture.expect_diagnostics(&[]);
            assert!(fixture.view().grammar == clean.view().grammar, "{name}: {variant:?}");
        }
    }
}

#[test]
fn pasted_quotes_and_spaces_are_named_in_every_format() {
    for (name, text) in [
        ("g.cfg", "a -> 'x' 'y'"),
        ("g.y", "%%\na : 'x' 'y' ;"),
        ("g.g4", "grammar g;\na : 'x' 'y' ;"),
        ("g.lark", "a: \"x\" \"y\""),
        ("g.abnf", "a = \"x\" \"y\""),
        ("g.gbnf", "root ::= \"x\" \"y\""),
        ("g.ebnf", "a ::= 'x' 'y'"),
        ("g.bnf", "<a> ::= 'x' 'y'"),
    ] {
        let curly = text.replace("'y'", "‘y’").replace("\"y\"", "“y”").replace('“', "‘");
        Fixture::new(name, &curly).expect_diagnostics(&["syntax «‘» curly quote"]);
        let spaced = text.replace(" '", "\u{a0}'").replace(" \"", "\u{a0}\"");
        Fixture::new(name, &spaced).expect_diagnostics(&["syntax «\u{a0}» no-break space"]);
    }
}
