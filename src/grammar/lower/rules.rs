//! Turns rules with groups, repetitions and templates into plain productions.

use rustc_hash::FxHashMap;
use smol_str::{SmolStr, format_smolstr};

use super::alphabet::Alphabet;
use super::output::{Item, Output};
use crate::base::phrasing::counted;
use crate::base::problem::{Code, Problem};
use crate::base::{DocumentId, Place, Span};
use crate::formats::model::{Alternative, DefaultStart, Expr, ExprKind, Name, Repeat, Rule, RuleKind};
use crate::grammar::names::DefinitionId;
use crate::grammar::precedence::Precedence;
use crate::grammar::{NonterminalId, Probability, Role, Symbol};

/// Lowers every rule of the grammar's own files, and the imported rules that those use or that may
/// be the start rule.
pub fn lower(output: &mut Output<'_>, alphabet: &mut dyn Alphabet, start: Option<&str>) {
    let (sources, names) = (output.sources, output.names);
    let mut lowering = Lowering {
        output,
        alphabet,
        queue: Vec::new(),
        instances: FxHashMap::default(),
        undefined: FxHashMap::default(),
        spaced: FxHashMap::default(),
        missed_a_name: false,
        items: Vec::new(),
    };
    let mut own = Vec::new();
    for (document, source) in sources.iter_enumerated().filter(|&(document, _)| names.is_merged(document)) {
        for (index, (rule, definition)) in
            source.document.rules.iter().zip(&names.of_rules[document]).enumerate()
        {
            let plain = |&it: &DefinitionId| {
                let definition = &names.definitions[it];
                definition.is_nonterminal() && rule.parameters.is_empty()
            };
            if let Some(definition) = definition.filter(plain) {
                own.push((lowering.rule_symbol(definition), document, index, rule));
            }
        }
    }
    for (lhs, document, index, rule) in own {
        lowering.missed_a_name = false;
        lowering.rule(lhs, document, rule, &[]);
        // Within other expressions, some names are not looked up here.
        let is_flat =
            |it: &Expr| matches!(it.kind, ExprKind::Name(_) | ExprKind::Literal(_) | ExprKind::Action);
        if !lowering.missed_a_name && rule.alternatives.iter().flat_map(|it| &it.items).all(is_flat) {
            lowering.output.resolved[document].insert(index);
        }
    }
    let usual = match sources[DocumentId::OWN].document.conventions.default_start {
        DefaultStart::Chosen(name) => name,
        _ => None,
    };
    for id in start.into_iter().chain(usual).filter_map(|name| names.resolve(DocumentId::OWN, name)) {
        let definition = &names.definitions[id];
        if definition.is_nonterminal()
            && definition.rules(sources).all(|(_, rule)| rule.parameters.is_empty())
        {
            lowering.rule_symbol(id);
        }
    }
    while let Some((lhs, definition, arguments)) = lowering.queue.pop() {
        for (document, rule) in names.definitions[definition].rules(sources) {
            if !names.is_merged(document) || !arguments.is_empty() {
                lowering.rule(lhs, document, rule, &arguments);
            }
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Argument {
    Symbol(Symbol),
    Template(DefinitionId),
}

struct Lowering<'a, 'b> {
    output: &'a mut Output<'b>,
    alphabet: &'a mut dyn Alphabet,
    /// Imported rules and instances of templates that are used and not yet lowered.
    queue: Vec<(NonterminalId, DefinitionId, Vec<Argument>)>,
    instances: FxHashMap<(DefinitionId, Vec<Argument>), NonterminalId>,
    undefined: FxHashMap<SmolStr, NonterminalId>,
    /// For a lexical rule, the helper that adds a gap after it.
    spaced: FxHashMap<NonterminalId, NonterminalId>,
    missed_a_name: bool,
    /// Kept from rule to rule for its memory.
    items: Vec<Item>,
}

/// The rule being lowered.
#[derive(Clone, Copy)]
struct Within<'a> {
    owner: NonterminalId,
    document: DocumentId,
    parameters: &'a [Name],
    arguments: &'a [Argument],
    gap: Option<Symbol>,
}

impl Within<'_> {
    fn place(&self, span: Span) -> Place {
        Place { document: self.document, span }
    }
}

/// An alternative once lowered.
struct Body {
    span: Span,
    items: Vec<Item>,
    guarded: bool,
}

impl Lowering<'_, '_> {
    fn rule_symbol(&mut self, id: DefinitionId) -> NonterminalId {
        if let Some(Symbol::Nonterminal(known)) = self.output.map.symbols[id] {
            return known;
        }
        let definition = &self.output.names.definitions[id];
        let nonterminal = self.output.nonterminal(definition.name.clone(), Role::Rule, definition.place);
        self.output.map.symbols[id] = Some(Symbol::Nonterminal(nonterminal));
        if definition.lost {
            self.output.map.incomplete.push(nonterminal);
        }
        if definition.parts.iter().any(|&(document, _)| !self.output.names.is_merged(document)) {
            self.queue.push((nonterminal, id, Vec::new()));
        }
        nonterminal
    }

    fn rule(&mut self, lhs: NonterminalId, document: DocumentId, rule: &Rule, arguments: &[Argument]) {
        let gap = self.alphabet.gap().filter(|_| rule.kind == RuleKind::Syntactic);
        let within = Within { owner: lhs, document, parameters: &rule.parameters, arguments, gap };
        if rule.broken {
            self.output.map.incomplete.push(lhs);
        }
        let mut items = std::mem::take(&mut self.items);
        let mut productions = Vec::new();
        let has_precedence = !matches!(self.output.builder.precedence, Precedence::None);
        for alternative in &rule.alternatives {
            items.clear();
            alternative.items.iter().for_each(|expr| self.expr(expr, within, &mut items));
            let production = self.output.production(lhs, within.place(alternative.span), &items);
            if let Some(marks) = &alternative.marks {
                self.output.builder.productions[production].probability =
                    marks.probability.map(Probability::new);
                self.output.map.guarded.extend(marks.guarded.then_some(production));
            }
            productions.extend(has_precedence.then_some(production));
        }
        self.items = items;
        if has_precedence {
            super::precedence::note(self.output, self.alphabet, rule, &productions);
        }
    }

    fn expr(&mut self, expr: &Expr, within: Within<'_>, items: &mut Vec<Item>) {
        let place = within.place(expr.span);
        let symbol = match &expr.kind {
            ExprKind::Name(name) => self.name(name, expr.span, within),
            ExprKind::Call(template, arguments) => self.instance(template, arguments, within),
            ExprKind::Group(alternatives) if alternatives.len() == 1 => {
                return alternatives[0].items.iter().for_each(|inner| self.expr(inner, within, items));
            }
            ExprKind::Group(_) => {
                let bodies = self.bodies(expr, within);
                self.part(&bodies, expr.span, within)
            }
            ExprKind::Repeat(body, repeat) => return self.repeat(body, *repeat, expr.span, within, items),
            ExprKind::Except(wanted, barred) => self.except(expr, wanted, barred, within),
            ExprKind::Action => {
                let action = self.output.nonterminal("{…}", Role::Silent, place);
                self.output.production(action, place, &[]);
                Symbol::Nonterminal(action)
            }
            ExprKind::Opaque => self.output.dead_end(place),
            ExprKind::Literal(literal) if literal.text.is_empty() && self.alphabet.skips_empty_literals() => {
                return;
            }
            _ => {
                items.push((self.alphabet.leaf(self.output, expr, place), expr.span));
                return items.extend(within.gap.map(|gap| (gap, expr.span)));
            }
        };
        items.push((symbol, expr.span));
    }

    fn argument(&mut self, name: &SmolStr, span: Span, within: Within<'_>) -> Argument {
        if let Some(index) = within.parameters.iter().position(|parameter| parameter.text == *name)
            && let Some(&argument) = within.arguments.get(index)
        {
            return argument;
        }
        let Some(id) = self.output.names.resolve(within.document, name) else {
            self.missed_a_name = true;
            if let Some(token) = self.alphabet.implicit_token(self.output, name) {
                return Argument::Symbol(token);
            }
            return Argument::Symbol(Symbol::Nonterminal(self.undefined(name, within.place(span))));
        };
        if let Some(symbol @ Symbol::Nonterminal(_)) = self.output.map.symbols[id] {
            return Argument::Symbol(symbol);
        }
        let definition = &self.output.names.definitions[id];
        if !definition.is_nonterminal() {
            Argument::Symbol(self.alphabet.token(self.output, id))
        } else if definition.rules(self.output.sources).any(|(_, rule)| !rule.parameters.is_empty()) {
            Argument::Template(id)
        } else {
            Argument::Symbol(Symbol::Nonterminal(self.rule_symbol(id)))
        }
    }

    fn undefined(&mut self, name: &SmolStr, place: Place) -> NonterminalId {
        let entry = self.undefined.entry(self.output.names.key(name));
        *entry.or_insert_with(|| self.output.nonterminal(name.clone(), Role::Undefined, place))
    }

    fn name(&mut self, name: &SmolStr, span: Span, within: Within<'_>) -> Symbol {
        let symbol = match self.argument(name, span, within) {
            Argument::Symbol(symbol) => symbol,
            Argument::Template(_) => {
                return self
                    .misused(within.place(span), format!("`{name}` is a template; give it its arguments"));
            }
        };
        let is_lexical = |names: &crate::grammar::names::Names| {
            names
                .resolve(within.document, name)
                .is_some_and(|id| names.definitions[id].kind != RuleKind::Syntactic)
        };
        match within.gap {
            Some(gap) if is_lexical(self.output.names) => {
                self.spaced(symbol, gap, within.place(span), within)
            }
            _ => symbol,
        }
    }

    /// The token with a gap after it. Were the token empty, two gaps would meet and could share
    /// white space in two ways, so the pair may not begin with any.
    fn spaced(&mut self, token: Symbol, gap: Symbol, place: Place, within: Within<'_>) -> Symbol {
        if let Some(&known) = token.nonterminal().and_then(|it| self.spaced.get(&it)) {
            return Symbol::Nonterminal(known);
        }
        let written =
            token.nonterminal().filter(|&it| self.output.builder.nonterminals[it].role == Role::Rule);
        let place = written.map_or(place, |it| self.output.map.nonterminals[it]);
        let helper = self.output.nonterminal("", Role::Part { of: written.unwrap_or(within.owner) }, place);
        self.output.production(helper, place, &[(token, place.span), (gap, place.span)]);
        self.alphabet.forbid_padding(helper);
        self.spaced.extend(written.map(|it| (it, helper)));
        Symbol::Nonterminal(helper)
    }

    fn misused(&mut self, place: Place, message: String) -> Symbol {
        let problem = Problem::error(Code::Syntax, place, message);
        if !self.output.problems.contains(&problem) {
            self.output.problems.push(problem);
        }
        self.output.dead_end(place)
    }

    fn instance(&mut self, template: &Name, arguments: &[Expr], within: Within<'_>) -> Symbol {
        let place = within.place(template.span);
        let id = match self.argument(&template.text, template.span, within) {
            Argument::Template(id) => id,
            Argument::Symbol(Symbol::Nonterminal(missing)) if self.is_missing(missing) => {
                return Symbol::Nonterminal(missing);
            }
            Argument::Symbol(_) => {
                return self.misused(place, format!("`{}` is not a template", template.text));
            }
        };
        let definition = &self.output.names.definitions[id];
        let wanted =
            definition.rules(self.output.sources).next().map_or(0, |(_, rule)| rule.parameters.len());
        if wanted != arguments.len() {
            return self.misused(place, format!("`{}` takes {}", template.text, counted(wanted, "argument")));
        }
        let lower = |argument: &Expr| match &argument.kind {
            ExprKind::Name(name) => self.argument(name, argument.span, within),
            _ => match &self.bodies(argument, within)[..] {
                [Body { items, .. }] if items.len() == 1 => Argument::Symbol(items[0].0),
                bodies => Argument::Symbol(self.part(bodies, argument.span, within)),
            },
        };
        let key = (id, arguments.iter().map(lower).collect::<Vec<_>>());
        if let Some(&known) = self.instances.get(&key) {
            return Symbol::Nonterminal(known);
        }
        let shown: Vec<&str> = key.1.iter().map(|&argument| self.argument_name(argument)).collect();
        let name = format_smolstr!("{}{{{}}}", definition.name, shown.join(", "));
        // A template that calls itself with ever larger arguments has ever longer names.
        if !self.output.may_multiply(name.len(), place) {
            return self.output.dead_end(place);
        }
        let instance = self.output.nonterminal(name, Role::Rule, definition.place);
        self.queue.push((instance, id, key.1.clone()));
        self.instances.insert(key, instance);
        Symbol::Nonterminal(instance)
    }

    fn is_missing(&self, nonterminal: NonterminalId) -> bool {
        self.output.builder.nonterminals[nonterminal].role == Role::Undefined
            || self.output.map.incomplete.contains(&nonterminal)
    }

    fn argument_name(&self, argument: Argument) -> &str {
        match argument {
            Argument::Symbol(Symbol::Terminal(id)) => &self.output.builder.terminals[id].name,
            Argument::Symbol(Symbol::Nonterminal(id)) => &self.output.builder.nonterminals[id].name,
            Argument::Template(id) => &self.output.names.definitions[id].name,
        }
    }

    /// The alternatives of a group, or any other expression as the only one.
    fn bodies(&mut self, expr: &Expr, within: Within<'_>) -> Vec<Body> {
        let mut body = |span, exprs: &[Expr], guarded| {
            let mut items = Vec::new();
            exprs.iter().for_each(|expr| self.expr(expr, within, &mut items));
            Body { span, items, guarded }
        };
        let guarded = |it: &Alternative| it.marks.as_ref().is_some_and(|marks| marks.guarded);
        match &expr.kind {
            ExprKind::Group(alternatives) => {
                alternatives.iter().map(|it| body(it.span, &it.items, guarded(it))).collect()
            }
            _ => vec![body(expr.span, std::slice::from_ref(expr), false)],
        }
    }

    fn add_bodies(&mut self, lhs: NonterminalId, before: Option<Item>, bodies: &[Body], within: Within<'_>) {
        for body in bodies {
            let items: Vec<Item> = before.into_iter().chain(body.items.iter().copied()).collect();
            let production = self.output.production(lhs, within.place(body.span), &items);
            self.output.map.guarded.extend(body.guarded.then_some(production));
        }
    }

    fn part(&mut self, bodies: &[Body], span: Span, within: Within<'_>) -> Symbol {
        let helper = self.output.nonterminal("", Role::Part { of: within.owner }, within.place(span));
        self.add_bodies(helper, None, bodies, within);
        Symbol::Nonterminal(helper)
    }

    fn except(&mut self, expr: &Expr, wanted: &Expr, barred: &Expr, within: Within<'_>) -> Symbol {
        let place = within.place(expr.span);
        let symbol = self.alphabet.difference(self.output, expr, place).unwrap_or_else(|| {
            let bodies = self.bodies(wanted, Within { gap: None, ..within });
            let symbol = self.part(&bodies, expr.span, within);
            if let Symbol::Nonterminal(helper) = symbol {
                self.alphabet.except(self.output, helper, barred, within.place(barred.span));
            }
            symbol
        });
        within.gap.map_or(symbol, |gap| self.spaced(symbol, gap, place, within))
    }

    /// `x*` is `ε | x* x`, `x+` is `x | x+ x`, and `x{2,4}` is `x x (x x?)?`.
    fn repeat(&mut self, body: &Expr, repeat: Repeat, span: Span, within: Within<'_>, items: &mut Vec<Item>) {
        let Repeat { min, max, .. } = repeat;
        let place = within.place(span);
        let mut bodies = self.bodies(body, within);
        let copies = max.unwrap_or(min) as usize;
        if copies > 1 {
            if bodies.len() != 1 {
                bodies = vec![Body {
                    span: body.span,
                    items: vec![(self.part(&bodies, body.span, within), body.span)],
                    guarded: false,
                }];
            }
            if !self.output.may_multiply(copies.saturating_mul(bodies[0].items.len().max(1)), place) {
                return items.push((self.output.dead_end(place), span));
            }
        }
        let nothing = || Body { span, items: Vec::new(), guarded: false };
        let required = if max.is_none() { min.saturating_sub(1) } else { min };
        match &bodies[..] {
            [only] => (0..required).for_each(|_| items.extend(&only.items)),
            _ if required == 1 => items.push((self.part(&bodies, body.span, within), body.span)),
            _ => {}
        }
        let Some(max) = max else {
            let helper = self.output.nonterminal("", Role::Loop { of: within.owner }, place);
            let itself = (Symbol::Nonterminal(helper), span);
            let nothing = [nothing()];
            self.add_bodies(helper, None, if min == 0 { &nothing } else { &bodies }, within);
            self.add_bodies(helper, Some(itself), &bodies, within);
            self.note_greed(itself.0, repeat);
            return items.push(itself);
        };
        let mut rest: Option<Item> = None;
        for _ in min..max {
            let longer = bodies
                .iter()
                .map(|body| Body { items: body.items.iter().copied().chain(rest).collect(), ..*body });
            let choices: Vec<Body> = std::iter::once(nothing()).chain(longer).collect();
            let option = self.part(&choices, span, within);
            self.note_greed(option, repeat);
            rest = Some((option, span));
        }
        items.extend(rest);
    }

    fn note_greed(&mut self, helper: Symbol, repeat: Repeat) {
        if let Precedence::Ordered(ordered) = &mut self.output.builder.precedence {
            ordered.options.extend(helper.nonterminal().filter(|_| repeat.max.is_some()));
            ordered.lazy.extend(helper.nonterminal().filter(|_| !repeat.greedy));
        }
    }
}
