//! Terminals that are regular expressions, put together as Lark does it.

use std::cmp::Reverse;

use indexmap::IndexMap;
use rustc_hash::FxHashMap;
use smol_str::SmolStr;

use super::alphabet::Alphabet;
use super::output::Output;
use crate::base::limits::NESTING;
use crate::base::phrasing::quoted;
use crate::base::problem::{Code, Problem};
use crate::base::regex::{Refusal, compile};
use crate::base::{DocumentId, Place};
use crate::formats::model::{Alternative, Expr, ExprKind, Repeat};
use crate::grammar::lexicon::{Lexicon, Method};
use crate::grammar::names::DefinitionId;
use crate::grammar::pattern::Pattern;
use crate::grammar::{Symbol, TerminalId};

const MATCHES_NOTHING: &str = r"[^\s\S]";

#[derive(Clone, PartialEq, Eq, Hash)]
enum Text {
    Literal(SmolStr),
    Regex(String),
}

impl Text {
    fn regex(&self) -> String {
        match self {
            Text::Literal(text) => fancy_regex::escape(text).into(),
            Text::Regex(regex) => regex.clone(),
        }
    }

    /// The fewest and the most characters that it matches.
    fn widths(&self) -> (u64, u64) {
        Pattern::approximating(&self.regex()).map_or((1, u64::MAX), |pattern| pattern.widths(&|_| (0, 0)))
    }
}

#[derive(Default)]
pub struct Regexes {
    /// `None` while it is being worked out.
    of_definitions: FxHashMap<DefinitionId, Option<Text>>,
    /// A literal in a rule means the named terminal that has just that text.
    named: FxHashMap<Text, DefinitionId>,
    anonymous: FxHashMap<Text, TerminalId>,
    used: IndexMap<TerminalId, (Text, Place)>,
}

impl Regexes {
    pub fn new(output: &mut Output<'_>) -> Self {
        let mut alphabet = Regexes::default();
        for id in output.names.visible(DocumentId::OWN) {
            let definition = &output.names.definitions[id];
            if !definition.is_nonterminal() && !definition.parts.is_empty() {
                let text = alphabet.definition(output, id, definition.place, 0);
                alphabet.named.insert(text, id);
            }
        }
        alphabet
    }

    fn definition(
        &mut self,
        output: &mut Output<'_>,
        id: DefinitionId,
        used_at: Place,
        depth: usize,
    ) -> Text {
        let definition = &output.names.definitions[id];
        let name = &definition.name;
        let problem = match (self.of_definitions.get(&id), NESTING.check(depth)) {
            (Some(Some(known)), _) => return known.clone(),
            _ if definition.lost => return Text::Regex(MATCHES_NOTHING.into()),
            _ if definition.is_nonterminal() => Problem::error(
                Code::Syntax,
                used_at,
                format!("a terminal cannot hold the rule `{name}`; make it a terminal"),
            ),
            (Some(None), _) => Problem::error(
                Code::Syntax,
                used_at,
                format!("the terminal `{name}` holds itself; only rules may recurse"),
            ),
            (None, Err(exceeded)) => Problem::error(Code::Limit, used_at, format!("this is {exceeded}")),
            (None, Ok(())) => {
                self.of_definitions.insert(id, None);
                let rules = definition.rules(output.sources);
                let all =
                    rules.flat_map(|(document, rule)| rule.alternatives.iter().map(move |it| (document, it)));
                let mut text = self.choice(output, &all.collect::<Vec<_>>(), depth + 1);
                // Terminals that each hold the next one twice double in size.
                if !output.may_multiply(text.regex().len() / 4, definition.place) {
                    text = Text::Regex(MATCHES_NOTHING.into());
                }
                self.of_definitions.insert(id, Some(text.clone()));
                return text;
            }
        };
        output.problems.push(problem);
        Text::Regex(MATCHES_NOTHING.into())
    }

    /// A regular expression takes the first alternative that matches, so the longest go first.
    fn choice(
        &mut self,
        output: &mut Output<'_>,
        alternatives: &[(DocumentId, &Alternative)],
        depth: usize,
    ) -> Text {
        let sequence = |&(document, alternative): &(DocumentId, &Alternative)| match &alternative.items[..] {
            [only] => self.expr(output, document, only, depth),
            items => Text::Regex(
                items.iter().map(|item| self.expr(output, document, item, depth).regex()).collect(),
            ),
        };
        let mut texts: Vec<Text> = alternatives.iter().map(sequence).collect();
        if texts.len() <= 1 {
            return texts.pop().unwrap_or(Text::Regex(MATCHES_NOTHING.into()));
        }
        texts.sort_by_cached_key(|text| {
            let (least, most) = text.widths();
            Reverse((most, least, text.regex().len()))
        });
        Text::Regex(format!("(?:{})", texts.iter().map(Text::regex).collect::<Vec<_>>().join("|")))
    }

    fn expr(&mut self, output: &mut Output<'_>, document: DocumentId, expr: &Expr, depth: usize) -> Text {
        Text::Regex(match &expr.kind {
            ExprKind::Literal(literal) if literal.ignores_case => {
                format!("(?i:{})", fancy_regex::escape(&literal.text))
            }
            ExprKind::Literal(literal) => return Text::Literal(literal.text.clone()),
            ExprKind::Regex(regex) => regex.pattern.clone(),
            ExprKind::Class(set) if !set.is_empty() => {
                let ranges = set
                    .ranges()
                    .map(|(low, high)| format!(r"\x{{{:x}}}-\x{{{:x}}}", low as u32, high as u32));
                format!("[{}]", ranges.collect::<String>())
            }
            ExprKind::Group(alternatives) => {
                return self.choice(
                    output,
                    &alternatives.iter().map(|it| (document, it)).collect::<Vec<_>>(),
                    depth + 1,
                );
            }
            ExprKind::Repeat(body, Repeat { min, max, .. }) => {
                let max = max.map(|max| max.to_string()).unwrap_or_default();
                format!("(?:{}){{{min},{max}}}", self.expr(output, document, body, depth + 1).regex())
            }
            ExprKind::Name(name) => match output.names.resolve(document, name) {
                Some(id) => return self.definition(output, id, Place { document, span: expr.span }, depth),
                None => MATCHES_NOTHING.into(),
            },
            _ => MATCHES_NOTHING.into(),
        })
    }
}

/// Whether the scanner can use the regular expression. If not, it says why.
fn check(output: &mut Output<'_>, text: &Text, place: Place) -> bool {
    let problem = match text {
        Text::Regex(regex) => match compile(regex) {
            Err(Refusal::TooLarge(exceeded)) => {
                Problem::error(Code::Limit, place, format!("this terminal is {exceeded}"))
            }
            Err(Refusal::Because(why)) => {
                Problem::error(Code::Syntax, place, format!("this terminal cannot be compiled: {why}"))
            }
            Ok(_) if text.widths().0 == 0 && !regex.contains(MATCHES_NOTHING) => {
                let message = "this terminal can match no text at all, which Lark refuses; make it match \
                               one character or more, and make its use optional";
                output.problems.push(Problem::warning(Code::EmptyTerminal, place, message));
                return true;
            }
            Ok(_) => return true,
        },
        Text::Literal(_) => return true,
    };
    output.problems.push(problem);
    false
}

impl Alphabet for Regexes {
    fn leaf(&mut self, output: &mut Output<'_>, expr: &Expr, place: Place) -> Symbol {
        let text = self.expr(output, place.document, expr, 0);
        if let Some(&named) = self.named.get(&text) {
            return self.token(output, named);
        }
        let name = match &expr.kind {
            ExprKind::Literal(literal) => quoted(&literal.text),
            ExprKind::Regex(regex) => crate::base::phrasing::visible(&regex.written),
            ExprKind::Class(set) => set.to_string(),
            _ => text.regex(),
        };
        let terminal = *self.anonymous.entry(text.clone()).or_insert_with(|| output.builder.terminal(name));
        self.used.entry(terminal).or_insert((text, place));
        Symbol::Terminal(terminal)
    }

    fn skips_empty_literals(&self) -> bool {
        true
    }

    fn token(&mut self, output: &mut Output<'_>, id: DefinitionId) -> Symbol {
        let (terminal, definition) = (output.token(id), &output.names.definitions[id]);
        if !definition.parts.is_empty() && !self.used.contains_key(&terminal) {
            let text = self.definition(output, id, definition.place, 0);
            self.used.insert(terminal, (text, definition.place));
        }
        Symbol::Terminal(terminal)
    }

    fn finish(mut self: Box<Self>, output: &mut Output<'_>) -> Lexicon {
        let mut skips = Vec::new();
        for skip in &output.sources[DocumentId::OWN].document.skips {
            let text = self.expr(output, DocumentId::OWN, skip, 0);
            skips.extend(check(output, &text, skip.span.into()).then(|| text.regex()));
        }
        let (mut literals, mut regexes) = (Vec::new(), Vec::new());
        for (terminal, (text, place)) in self.used {
            match text {
                Text::Literal(literal) => literals.push((terminal, literal)),
                _ => regexes.extend(check(output, &text, place).then(|| (terminal, text.regex()))),
            }
        }
        Lexicon { regexes, skips, ..Lexicon::new(Method::EveryMatch(literals)) }
    }
}
