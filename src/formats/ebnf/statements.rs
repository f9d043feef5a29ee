//! Rules, and what stands between them.

use super::dialect::{Dialect, Family};
use super::ranges::fill_ellipses;
use super::{Reader, spaced_once};
use crate::formats::cursor::{Read, syntax};
use crate::formats::model::*;
use crate::formats::notation::{Notation, State, in_word};

pub const PROSE: &str = "prose matches nothing, so sentences that need it are rejected; `@token` can give text to a rule that is only prose";

/// REx's ways to say which of two tokens wins, and what must follow one.
const TOKEN_RELATIONS: [&str; 4] = ["<<", ">>", "\\\\", "=="];

impl Reader<'_> {
    pub(super) fn sees_statement(&mut self) -> bool {
        // In mid-line, an `=` or a `:` after a name is most likely a terminal.
        let Dialect { bare_terminals, has_full_sign, .. } = self.dialect;
        let begins_line = self.indent().is_some();
        let any_sign =
            if bare_terminals { begins_line && !has_full_sign } else { begins_line || !has_full_sign };
        self.sees_directive()
            || self.peek(|reader| reader.head().is_some() && reader.sign(any_sign))
            || self.sees_token_relation()
    }

    fn sees_directive(&self) -> bool {
        self.dialect.family == Family::W3c
            && ["@terminals", "@pass", "<?TOKENS?>", "<?ENCORE?>"].iter().any(|it| self.cursor.sees(it))
    }

    fn sees_token_relation(&mut self) -> bool {
        let operand = |reader: &mut Self| matches!(reader.primary(), Ok(Some(_)));
        self.in_token_section
            && self.indent().is_some()
            && self.peek(|reader| operand(reader) && TOKEN_RELATIONS.iter().any(|sign| reader.eat_next(sign)))
    }

    /// A rule ends where the next begins. Without terminators, so does a paragraph of BNF.
    pub(super) fn at_rule_end(&mut self) -> bool {
        let Some(indent) = self.indent() else {
            return self.cursor.at_end() || self.dialect.family != Family::Equals && self.sees_statement();
        };
        if indent <= self.margin && self.sees_half_typed_head() {
            return true;
        }
        let before = &self.cursor.text[..self.cursor.at - indent];
        let gap = &before[before.trim_end().len()..];
        let last_line = &before[crate::base::lines::line_start(before, before.trim_end().len())..];
        let new_paragraph =
            gap.matches('\n').count().max(gap.matches('\r').count()) > 1 || last_line.starts_with("--");
        let may_be_prose =
            self.dialect.family == Family::Angles && !self.dialect.terminators && self.depth == 0;
        self.cursor.at_end()
            || may_be_prose && new_paragraph && indent <= self.margin
            || self.sees_statement()
    }

    /// Whether this line, which is not indented, is more likely the beginning of a rule than the rest of one.
    fn sees_half_typed_head(&self) -> bool {
        let mut ahead = self.cursor;
        ahead.skip_to_line_end();
        let line = ahead.since(self.cursor.at).of(ahead.text).trim_end();
        let head = line.split(['"', '|']).next().unwrap_or(line);
        let has_sign = head.contains('=') && head.matches('\'').count() < 2
            || head.contains("::")
            || line.contains(" ::= ");
        let name = line.trim_start_matches('<').trim_end_matches(['>', ' ', ':']);
        let is_new_name = name.chars().all(|c| Self::in_name(c) || c == ' ' && line.starts_with('<'))
            && !self.is_defined(name);
        let is_unfinished =
            self.cursor.text[..self.cursor.at].trim_end().ends_with(['|', '=', ',']) || self.depth > 0;
        match line.chars().next() {
            Some('[') => self.is_numbered && !line[1..].starts_with(|c: char| !c.is_ascii_digit()),
            Some(first) if first == '<' || in_word(first) && self.dialect.family != Family::Angles => {
                !is_unfinished && (has_sign || is_new_name && !self.dialect.terminators)
            }
            _ => false,
        }
    }

    /// A rule's name, after its number if it has one.
    fn head(&mut self) -> Option<Name> {
        let mut ahead = self.cursor;
        let number = if ahead.eat("[") { ahead.eat_while(in_word) } else { "" };
        if number.starts_with(|c: char| c.is_ascii_digit()) && ahead.eat("]") && self.indent().is_some() {
            self.cursor = ahead;
            self.trivia();
        }
        if self.cursor.sees("<") || self.dialect.bare_terminals {
            return self.angled_name();
        }
        let first = self.word()?;
        if self.in_token_section {
            // REx's mark for a token that matches as little as it can.
            self.cursor.eat("?");
        }
        let mut ahead = self.cursor;
        ahead.eat_while(|c| in_word(c) || c == ' ' || c == '-');
        if self.dialect.family != Family::Equals || !ahead.rest().trim_start().starts_with(['=', ':']) {
            return Some(first);
        }
        self.cursor = ahead;
        let span = ahead.since(first.span.start as usize).trimmed(ahead.text);
        Some(Name { text: spaced_once(span.of(ahead.text)), span })
    }

    /// `::=`, or with `any` one of the others.
    fn sign(&mut self, any: bool) -> bool {
        self.after_trivia(|reader| {
            let is_other = ["==", ":)"].iter().any(|it| reader.cursor.sees(it));
            let signs = ["::=", ":=", "->", "→", "=", ":"];
            signs[..if any { signs.len() } else { 1 }]
                .iter()
                .find(|sign| !is_other && reader.cursor.eat(sign))
                .map(drop)
        })
        .is_some()
    }

    pub(super) fn read_statement(&mut self) -> Read<()> {
        let start = self.cursor.at;
        self.margin = self.indent().unwrap_or(0);
        self.is_numbered = self.cursor.sees("[");
        if self.cursor.eat("@terminals") || self.cursor.eat("<?TOKENS?>") {
            self.in_token_section = true;
        } else if self.cursor.eat("<?ENCORE?>") {
            self.cursor.at = self.cursor.text.len();
        } else if self.cursor.sees("<?") {
            self.instruction()?;
        } else if self.cursor.eat("@pass") {
            let mut alternatives = Vec::new();
            self.alternatives(&mut alternatives)?;
            let skipped = self.expr(start, ExprKind::Group(alternatives));
            self.document.skips.push(skipped);
        } else if self.sees_token_relation() {
            self.token_relation(start)?;
        } else if self.dialect.family == Family::Angles && !self.cursor.sees("<") && !self.sees_statement() {
            self.prose_line();
        } else {
            let mut name = self.head().ok_or_else(|| self.cursor.unexpected("a rule's name"))?;
            self.evidence.heads[usize::from(self.in_token_section)].insert(name.text.clone());
            if self.in_token_section {
                name.text = self.dialect.as_token(name.text);
            }
            self.rule_name = name.text.clone();
            let kind = if self.in_token_section { RuleKind::Lexical } else { RuleKind::Syntactic };
            self.finish_rule(start, Rule::new(name, kind), Self::rule_body)?;
            self.obey_white_space_option();
        }
        Ok(())
    }

    /// REx's `<?java … ?>`.
    pub(super) fn instruction(&mut self) -> Read<()> {
        let start = self.cursor.at;
        let length = self
            .cursor
            .rest()
            .find("?>")
            .ok_or_else(|| syntax(self.cursor.here(), "this is never closed; end it with ?>"))?;
        self.cursor.at += length + 2;
        self.annotate(start);
        Ok(())
    }

    fn token_relation(&mut self, start: usize) -> Read<()> {
        let mut items: Vec<Expr> = self.primary()?.into_iter().collect();
        TOKEN_RELATIONS.iter().any(|sign| self.eat_next(sign));
        let mut alternatives = Vec::new();
        self.alternatives(&mut alternatives)?;
        items.extend(alternatives.into_iter().flat_map(|it| it.items));
        let named = items.iter().filter_map(Expr::name).map(|(text, span)| Name { text: text.clone(), span });
        self.document.stray_names.extend(named);
        let span = self.cursor.since(start);
        self.unsupported(
            span,
            "preferences and delimiters among tokens are ignored, so sentences may parse in more ways",
        );
        Ok(())
    }

    fn prose_line(&mut self) {
        let start = self.cursor.at;
        self.cursor.skip_to_line_end();
        let span = self.cursor.since(start);
        self.annotate(start);
        self.unsupported(span, "lines of prose between the rules are passed over");
    }

    fn rule_body(&mut self, rule: &mut Rule) -> Read<()> {
        if !self.sign(!self.dialect.bare_terminals || !self.dialect.has_full_sign) {
            return Err(self.missing(if self.dialect.family == Family::Equals { "`=`" } else { "`::=`" }));
        }
        let body = self.cursor.at;
        self.body = body;
        match self.lone_sign() {
            Some(sign) => {
                rule.alternatives.push(Alternative { span: sign.span, items: vec![sign], marks: None })
            }
            None => self.alternatives(&mut rule.alternatives)?,
        }
        fill_ellipses(&mut rule.alternatives);
        self.note_unfilled_ellipses(rule);
        let terminated = self.eat_next(";") || self.eat_next(".");
        self.evidence.terminators +=
            usize::from(terminated || self.cursor.text[..self.cursor.at].ends_with([';', '.']));
        self.evidence.periods += usize::from(self.cursor.text[..self.cursor.at].ends_with('.'));
        self.note_prose(rule, body);
        let ends = |reader: &mut Self| {
            reader.trivia();
            reader.at_rule_end()
        };
        if !terminated && !self.peek(ends) {
            return Err(self.missing("an item, `|` or the end of the rule"));
        }
        if !terminated && self.dialect.terminators {
            let problem = self.missing("the `;` or `.` that ends a rule");
            self.report(*problem);
        }
        Ok(())
    }

    /// A rule that is only prose leaves a token open. Go's specification writes its prose as a comment.
    fn note_prose(&mut self, rule: &mut Rule, body: usize) {
        let [only] = &mut rule.alternatives[..] else { return };
        let body = self.cursor.since(body);
        let comment = self.document.comments.iter().rev().take(2).find(|it| body.covers(it.span)).copied();
        let says_empty = |it: &Comment| {
            let said = it.body.of(self.cursor.text).to_lowercase();
            ["empty", "epsilon", "nothing", "ε", "@"].iter().any(|word| said.contains(word))
        };
        if let Some(Comment { span, .. }) = comment.filter(|it| only.items.is_empty() && !says_empty(it)) {
            *only = Alternative { span, items: vec![Expr { span, kind: ExprKind::Opaque }], marks: None };
            self.unsupported(span, PROSE);
        }
        if let [Expr { kind: ExprKind::Opaque, .. }] = only.items[..] {
            rule.kind = RuleKind::Token;
        }
    }

    /// REx and the XQuery specifications follow a rule with `/* ws: explicit */` or `/* ws: definition */`.
    fn obey_white_space_option(&mut self) {
        let end = self.cursor.at as u32;
        self.peek(Self::trivia);
        let State { cursor, document, .. } = &mut self.state;
        let after = document.comments.iter().rev().take_while(|it| it.span.start >= end);
        let option =
            after.filter_map(|it| it.body.of(cursor.text).trim().strip_prefix("ws:")).last().map(str::trim);
        let Some(rule) = document.rules.last_mut().filter(|_| option.is_some()) else { return };
        if rule.kind == RuleKind::Syntactic {
            rule.kind = RuleKind::Lexical;
        }
        if option == Some("definition") {
            document.skips.push(rule.name.clone().into());
        }
    }
}
