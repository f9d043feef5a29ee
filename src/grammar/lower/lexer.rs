//! Terminals that the grammar's own lexer rules match, as in ANTLR.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxHashMap;
use smol_str::SmolStr;

use super::alphabet::Alphabet;
use super::output::Output;
use super::patterns::Patterns;
use crate::base::phrasing::{list, quoted};
use crate::base::problem::{Code, Problem};
use crate::base::{DocumentId, Place};
use crate::formats::model::{Expr, ExprKind, LexerCommand, Literal, Name, Rule, RuleKind};
use crate::grammar::lexicon::{Lexer, LexerToken, Lexicon, Method, ModeChange, Outcome};
use crate::grammar::names::DefinitionId;
use crate::grammar::pattern::Pattern;
use crate::grammar::{NonterminalId, Role, Symbol, TerminalId};

#[derive(Default)]
pub struct LexerRules {
    /// The tokens whose rule is just one literal, which parser rules may write instead.
    named_literals: FxHashMap<SmolStr, TerminalId>,
    /// The other literals of parser rules. They come before every lexer rule.
    implicit_literals: IndexMap<SmolStr, (TerminalId, Literal)>,
    implicit_names: FxHashMap<SmolStr, TerminalId>,
    /// Each `.` and `~`, by the tokens that it does not match.
    wildcards: IndexMap<Vec<TerminalId>, NonterminalId>,
    end: Option<TerminalId>,
}

impl LexerRules {
    pub fn new(output: &mut Output<'_>) -> Self {
        let mut alphabet = LexerRules::default();
        for (id, token) in
            output.names.definitions.iter_enumerated().filter(|(_, it)| it.kind == RuleKind::Token)
        {
            let terminal = output.token(id);
            if let Some(literal) = token.rules(output.sources).next().and_then(|(_, rule)| only_literal(rule))
            {
                alphabet.named_literals.entry(literal.text.clone()).or_insert(terminal);
            }
        }
        alphabet
    }

    fn literal(&mut self, output: &mut Output<'_>, literal: &Literal) -> TerminalId {
        self.named_literals.get(&literal.text).copied().unwrap_or_else(|| {
            let new = || (output.builder.terminal(quoted(&literal.text)), literal.clone());
            self.implicit_literals.entry(literal.text.clone()).or_insert_with(new).0
        })
    }

    fn wildcard(&mut self, output: &mut Output<'_>, barred: Option<&Expr>, place: Place) -> Symbol {
        let mut tokens = Vec::new();
        barred.inspect(|barred| {
            barred.walk(&mut |expr| match &expr.kind {
                ExprKind::Literal(literal) => tokens.push(self.literal(output, literal)),
                ExprKind::Name(name) => match output.names.resolve(place.document, name) {
                    Some(id) if output.names.definitions[id].is_nonterminal() => {
                        let message = "`~` takes only tokens, and this is a rule; name the tokens";
                        output.problems.push(Problem::error(
                            Code::Syntax,
                            Place { span: expr.span, ..place },
                            message,
                        ));
                    }
                    token => tokens.extend(token.map(|it| output.token(it))),
                },
                _ => {}
            });
        });
        let names = list(tokens.iter().map(|&it| &output.builder.terminals[it].name), "or", 3);
        let name = if tokens.is_empty() { "any token".into() } else { format!("any token but {names}") };
        Symbol::Nonterminal(
            *self.wildcards.entry(tokens).or_insert_with(|| output.nonterminal(name, Role::Leaf, place)),
        )
    }

    fn modes(&mut self, output: &mut Output<'_>, patterns: &mut Patterns) -> Vec<Vec<LexerToken>> {
        let (sources, names) = (output.sources, output.names);
        let tokens = || names.definitions.iter_enumerated().filter(|(_, it)| it.kind == RuleKind::Token);
        let mut mode_names = IndexSet::from([SmolStr::new("DEFAULT_MODE")]);
        mode_names
            .extend(sources.iter().flat_map(|it| &it.document.rules).filter_map(|rule| rule.mode.clone()));
        let mut modes = vec![Vec::new(); mode_names.len()];
        for (rule, (terminal, literal)) in
            (names.definitions.len() as u32..).zip(self.implicit_literals.values())
        {
            let (pattern, outcome) = (Pattern::literal(literal), Outcome::Emit(*terminal));
            modes[0].push(LexerToken { pattern, rule, outcome, mode_changes: Vec::new() });
        }
        for (id, definition) in tokens() {
            for (document, rule) in definition.rules(sources).filter(|(_, rule)| rule.kind == RuleKind::Token)
            {
                let mode = rule.mode.as_ref().and_then(|mode| mode_names.get_index_of(mode)).unwrap_or(0);
                for alternative in &rule.alternatives {
                    let pattern = patterns.alternative(output, document, alternative);
                    let mut token = LexerToken {
                        pattern,
                        rule: id.raw(),
                        outcome: Outcome::Emit(output.token(id)),
                        mode_changes: Vec::new(),
                    };
                    for command in alternative.marks.iter().flat_map(|marks| &marks.commands) {
                        self.obey(output, document, command, &mode_names, &mut token);
                    }
                    modes[mode].push(token);
                }
            }
        }
        modes
    }

    fn obey(
        &mut self,
        output: &mut Output<'_>,
        document: DocumentId,
        command: &LexerCommand,
        modes: &IndexSet<SmolStr>,
        token: &mut LexerToken,
    ) {
        let unknown = |kind: &str, name: &Name| {
            Problem::error(
                Code::Undefined,
                Place { document, span: name.span },
                format!("there is no {kind} `{}`; declare it", name.text),
            )
        };
        let mut mode = |name: &Name| {
            let found =
                modes.get_index_of(&name.text).or(name.text.parse().ok().filter(|&it| it < modes.len()));
            output.problems.extend(found.is_none().then(|| unknown("mode", name)));
            found
        };
        match command {
            LexerCommand::Hide => token.outcome = Outcome::Hide,
            LexerCommand::More => token.outcome = Outcome::More,
            LexerCommand::Mode(name) => token.mode_changes.extend(mode(name).map(ModeChange::Set)),
            LexerCommand::PushMode(name) => token.mode_changes.extend(mode(name).map(ModeChange::Push)),
            LexerCommand::PopMode => token.mode_changes.push(ModeChange::Pop),
            LexerCommand::Type(name) => match output.names.resolve(document, &name.text) {
                Some(id) if !output.names.definitions[id].is_nonterminal() => {
                    if let Outcome::Emit(terminal) = &mut token.outcome {
                        *terminal = output.token(id);
                    }
                }
                _ if name.text == "EOF" || output.names.open_ended => token.outcome = Outcome::Hide,
                _ => output.problems.push(unknown("token", name)),
            },
        }
    }
}

fn only_literal(rule: &Rule) -> Option<&Literal> {
    let [alternative] = &rule.alternatives[..] else { return None };
    match &alternative.items[..] {
        [Expr { kind: ExprKind::Literal(literal), .. }] => Some(literal),
        _ => None,
    }
}

impl Alphabet for LexerRules {
    fn leaf(&mut self, output: &mut Output<'_>, expr: &Expr, place: Place) -> Symbol {
        match &expr.kind {
            ExprKind::Literal(literal) => {
                let known = self.implicit_literals.len();
                let terminal = self.literal(output, literal);
                let document = output.sources[DocumentId::OWN].document;
                if self.implicit_literals.len() > known
                    && document.lexer_is_separate
                    && !output.names.open_ended
                {
                    let literal = quoted(&literal.text);
                    let message = format!("no lexer rule is just {literal}; add one to the lexer grammar");
                    output.problems.push(Problem::error(Code::Undefined, place, message));
                }
                Symbol::Terminal(terminal)
            }
            ExprKind::EndOfInput => {
                Symbol::Terminal(*self.end.get_or_insert_with(|| output.builder.terminal("EOF")))
            }
            ExprKind::Any => self.wildcard(output, None, place),
            ExprKind::Not(barred) => self.wildcard(output, Some(barred), place),
            _ => output.dead_end(place),
        }
    }

    fn token(&mut self, output: &mut Output<'_>, id: DefinitionId) -> Symbol {
        let definition = &output.names.definitions[id];
        if definition.kind == RuleKind::Fragment && output.map.symbols[id].is_none() {
            let message = format!(
                "`{}` is a fragment, which a parser rule uses but never gets; remove `fragment`",
                definition.name
            );
            output.problems.push(Problem::warning(Code::Unproductive, definition.place, message));
        }
        Symbol::Terminal(output.token(id))
    }

    fn implicit_token(&mut self, output: &mut Output<'_>, name: &SmolStr) -> Option<Symbol> {
        name.starts_with(char::is_uppercase).then(|| {
            Symbol::Terminal(
                *self
                    .implicit_names
                    .entry(name.clone())
                    .or_insert_with(|| output.builder.terminal(name.clone())),
            )
        })
    }

    fn finish(mut self: Box<Self>, output: &mut Output<'_>) -> Lexicon {
        let mut patterns = Patterns::default();
        let modes = self.modes(output, &mut patterns);
        let (rules, refused) = patterns.finish(output);
        for definition in refused.into_iter().map(|it| &output.names.definitions[it]) {
            let message = format!(
                "ANTLR refuses left recursion in the lexer rule `{}`; write it as a repetition",
                definition.name
            );
            output.problems.push(Problem::error(Code::LeftRecursion, definition.place, message));
        }
        for (barred, &wildcard) in &self.wildcards {
            let allowed =
                output.builder.terminals.indices().filter(|it| !barred.contains(it) && Some(*it) != self.end);
            output.choice_of(wildcard, allowed);
        }
        Lexicon { end: self.end, ..Lexicon::new(Method::Lexer(Lexer { rules, modes })) }
    }
}
