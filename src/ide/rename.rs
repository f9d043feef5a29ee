//! Renames a rule, a token or a parameter in every file and directive that mentions it.

use super::edit::{Edit, Edits, Preview};
use super::navigation::{Part, Target, parts, pointed_at, within};
use super::symbols::{Kind, Mention, is_in_action, mentions};
use crate::base::Span;
use crate::base::phrasing::excerpt;
use crate::db::{Db, File};
use crate::formats::in_word;
use crate::formats::model::DefaultStart;

/// The name at the cursor if there is one, or why it cannot be changed.
pub fn prepare(db: &dyn Db, file: File, offset: usize) -> Result<Option<Span>, String> {
    let name = pointed_at(db, file, offset).filter(|(_, it)| it.kind != Kind::Literal);
    name.map(|_| renameable(db, file, offset).map(|(_, mention)| mention.span)).transpose()
}

fn renameable(db: &dyn Db, file: File, offset: usize) -> Result<(Part<'_>, &Mention), String> {
    let (part, mention) = pointed_at(db, file, offset)
        .filter(|(_, it)| it.kind != Kind::Literal)
        .ok_or("there is no name here to change")?;
    let (name, conventions) = (mention.name.as_str(), part.view.document.conventions);
    let is_alias = || {
        mentions(db, part.view.file).iter().any(|it| it.name == name && it.kind == Kind::Definition)
            && !matches!(mention.kind, Kind::Imported(_))
    };
    let is_built_in =
        matches!(part.target(mention), Target::Named(_)) && part.definition(mention).is_some() && !is_alias();
    let is_required =
        matches!(conventions.default_start, DefaultStart::Required(required) if required == name);
    let is_keyword = conventions.style.keywords.contains(&name)
        && part.definition(mention).is_some_and(|it| part.view.names.definitions[it].parts.is_empty());
    if is_built_in || is_required || is_keyword {
        return Err(format!("{} gives `{name}` its name", conventions.tool));
    }
    Ok((part, mention))
}

/// `others` are further grammars that may import it.
pub fn rename(db: &dyn Db, file: File, offset: usize, new: &str, others: &[File]) -> Result<Edits, String> {
    let (part, mention) = renameable(db, file, offset)?;
    let (view, old, target) = (part.view, &mention.name, part.target(mention));
    let new = if view.document.style.angled { new.trim_matches(['<', '>']) } else { new };
    let is_mode = view.document.rules.iter().any(|it| it.mode.as_deref() == Some(new));
    if is_mode || view.document.style.reserved.split_whitespace().any(|it| it == new) {
        return Err(format!("`{new}` already means something to {}", view.document.conventions.tool));
    }
    let is_same_name = |name: &smol_str::SmolStr| view.names.key(name) == view.names.key(old);
    // grmtools writes a token's name in quotes, which then also declare it.
    let is_quoted_name = view.document.tokens.iter().any(|it| {
        it.name.text == *old && view.source()[it.name.span.end as usize..].starts_with(['"', '\''])
    });
    let parts = parts(part, &target, others);
    let mut edits = Edits::new();
    for &part in &parts {
        let mut spans = Vec::new();
        for found in within(part, &target).filter(|it| is_same_name(&it.name)) {
            match found.kind {
                Kind::Literal if is_quoted_name => {
                    spans.push(Span { start: found.span.start + 1, end: found.span.end - 1 })
                }
                Kind::Literal => {}
                _ => spans.push(found.span),
            }
        }
        let is_taken = part.resolve(new).is_some()
            || mentions(db, part.file)
                .iter()
                .any(|it| it.name == new && matches!(it.kind, Kind::Parameter(_) | Kind::Use));
        if !spans.is_empty() && is_taken && !is_same_name(&new.into()) {
            return Err(format!("`{new}` is already a name in `{}`", part.file.name(db)));
        }
        edits.entry(part.file).or_default().extend(
            spans.into_iter().map(|span| Edit { span, text: written(part.file.text(db), span, new) }),
        );
    }
    edits.retain(|_, edits| {
        edits.sort_by_key(|it| it.span);
        edits.dedup();
        !edits.is_empty()
    });
    let preview = Preview::new(&view, &edits);
    let shape = |grammar: &crate::grammar::Grammar| {
        grammar.productions().indices().map(|it| grammar.rhs(it).to_vec()).collect::<Vec<_>>()
    };
    let is_read_back = matches!(target, Target::Parameter(..))
        || part.definition(mention).is_none()
        || preview.loaded.lowered.names.definitions.iter().any(|it| it.name.ends_with(new));
    if new.is_empty()
        || preview.breaks
        || !is_read_back
        || shape(&preview.loaded.lowered.grammar) != shape(view.grammar)
    {
        return Err(format!("{} will not do: a name here has {}", excerpt(new), view.document.style.names));
    }
    if !preview.keeps_roles(&view, |name| is_same_name(&name.into()).then(|| new.into())) {
        return Err(format!(
            "{} would change what `{old}` is: a name here has {}, and can mark the start rule",
            excerpt(new),
            view.document.style.names
        ));
    }
    Ok(edits)
}

/// In an action, a name that is more than a word needs brackets: `$[a-b]`.
fn written(text: &str, span: Span, name: &str) -> String {
    if is_in_action(text, span) && !name.chars().all(in_word) { format!("[{name}]") } else { name.into() }
}

#[cfg(test)]
mod tests {
    use crate::ide::edit::apply;
    use crate::testing::Fixture;

    fn renamed(name: &str, marked: &str, new: &str) -> Result<String, String> {
        let fixture = Fixture::new(name, marked);
        let edits = super::rename(&fixture.db, fixture.file, fixture.offset(), new, &[])?;
        Ok(apply(fixture.view().source(), &edits[&fixture.file]))
    }

    #[test]
    fn a_name_that_the_tool_keeps_for_itself_is_refused() {
        for (name, text, new) in [
            ("g.y", "%%\n$0e: 'a' ;", "error"),
            ("G.g4", "grammar G; $0e: 'a' ;", "returns"),
            ("G.g4", "lexer grammar G; $0A: 'a' ; mode M; B: 'b' ;", "M"),
            ("g.abnf", "$0e = \"a\"", "a_b"),
        ] {
            assert!(renamed(name, text, new).is_err(), "{new}");
        }
        assert!(renamed("G.g4", "grammar G; $0e: 'a' ;", "type").is_ok());
    }

    #[test]
    fn actions_and_samples_follow() {
        let text = renamed("g.y", "%%\ns: $0e { f($e); } ; e: 'a' ;", "a-b").unwrap();
        assert_eq!(text, "%%\ns: a-b { f($[a-b]); } ; a-b: 'a' ;");
        let text = "// @token NUM /[0-9]+/\n// @accept NUM PLUS 1\n%token $0NUM PLUS \"+\"\n%%\ne: NUM | e \"+\" NUM ;";
        assert_eq!(renamed("g.y", text, "INT").unwrap(), text.replace("$0", "").replace("NUM", "INT"));
    }
}
