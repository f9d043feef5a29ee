//! Tells from the text what its signs mean.

use std::sync::LazyLock;

use fancy_regex::Regex;
use rustc_hash::FxHashSet;
use smol_str::{SmolStr, format_smolstr};

use super::classes::{has_escaped_blank, is_option};
use crate::base::Span;
use crate::formats::model::{Document, Style};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Family {
    /// `<name> ::= …`
    Angles,
    /// `name ::= …`
    W3c,
    /// `name = …`, as ISO, Wirth and Go write.
    Equals,
}

#[derive(Clone, Debug)]
pub struct Dialect {
    pub family: Family,
    /// Whether `::=` occurs, so that a bare `=` or `:` is a terminal.
    pub has_full_sign: bool,
    /// Whether terminals go without quotes, so that most signs stand for themselves.
    pub bare_terminals: bool,
    /// Whether that rests on signs alone, against what the quotes say.
    pub guesses_signs: bool,
    /// Whether `[ ]` is an option, `{ }` a group and `...` a repetition, as in the SQL standard.
    pub ellipses: bool,
    /// Whether `[ ]` is a class of characters and never an option.
    pub classes: bool,
    /// Whether commas join the items, so that a name may have spaces.
    pub commas: bool,
    pub terminators: bool,
    /// Whether a backslash in a string begins an escape.
    pub escapes: bool,
    pub defined: FxHashSet<SmolStr>,
    /// Both in the token section and before it.
    pub twice_defined: FxHashSet<SmolStr>,
}

/// What a reading met.
#[derive(Default)]
pub struct Evidence {
    pub strings: usize,
    /// Terminals without quotes.
    pub bare_words: usize,
    /// Signs that make no sense as operators, as in `<a> + <b>` and `( <a> )`.
    pub bare_signs: usize,
    /// Signs that do, and quoted ones: who quotes one sign quotes them all.
    pub operators: usize,
    pub commas: usize,
    pub terminators: usize,
    /// Those of them that are a `.`
    pub periods: usize,
    /// The names defined before the token section, and in it.
    pub heads: [FxHashSet<SmolStr>; 2],
    pub braces: usize,
    pub lone_backslashes: usize,
    pub backslashed_quotes: usize,
    /// Strings that are just `\n`, `\t` or the like.
    pub escaped_blanks: usize,
    /// The insides of what was taken for classes.
    pub classes: Vec<Span>,
}

fn count(regex: &Regex, text: &str) -> usize {
    regex.find_iter(text).flatten().count()
}

fn regex(pattern: &str) -> Regex {
    Regex::new(pattern).expect("the pattern is ours")
}

impl Dialect {
    /// The family is that of most rules' heads.
    pub fn glance(text: &str) -> Dialect {
        static HEADS: LazyLock<[(Family, Regex); 3]> = LazyLock::new(|| {
            let head =
                |name: &str| regex(&format!(r"(?:\A|[\r\n]|\*[/)])[^\w<\r\n'\x22]*(?:\[\w+\]\s*)?{name}"));
            [
                (Family::Equals, head(r"\w[\w -]*'*\s*(?:=|:[^:=])")),
                (Family::W3c, head(r"\w[\w.-]*'*\s*(?:::=|:=|->|→)")),
                (Family::Angles, head(r"<\s*\w[^<>\r\n]*>\s*(?:::?=|=|:|->|→)")),
            ]
        });
        // Comments hold lines such as `Note: …` more often than `a ::= b`.
        let weight = |family| if family == Family::Equals { 1 } else { 20 };
        let family = HEADS
            .iter()
            .max_by_key(|(family, head)| count(head, text) * weight(*family))
            .map_or(Family::W3c, |it| it.0);
        Dialect {
            family,
            has_full_sign: text.contains("::="),
            bare_terminals: family == Family::Angles,
            guesses_signs: false,
            ellipses: false,
            classes: family == Family::W3c,
            commas: false,
            terminators: false,
            escapes: false,
            defined: FxHashSet::default(),
            twice_defined: FxHashSet::default(),
        }
    }

    pub fn has_own_escapes(&self) -> bool {
        self.family != Family::W3c && !self.commas
    }

    /// In REx a token may have the name of a rule, and is then another symbol.
    pub fn as_token(&self, name: SmolStr) -> SmolStr {
        if self.twice_defined.contains(&name) { format_smolstr!("{name}^token") } else { name }
    }

    /// How this file writes a rule.
    pub fn style(&self, text: &str, document: &Document) -> Style {
        let usual = document.style;
        let whole = document.rules.iter().find(|rule| !rule.broken);
        let sign =
            whole.and_then(|rule| Style::sign_before(&text[..rule.body as usize])).unwrap_or(usual.sign);
        let terminator = match whole.filter(|_| self.terminators) {
            Some(rule) if rule.span.of(text).ends_with('.') => " .",
            Some(_) => " ;",
            None => "",
        };
        let dashed = document.rules.iter().any(|rule| rule.name.text.contains('-'));
        let style = Style { sign, terminator, joiner: if dashed { '-' } else { '_' }, ..usual };
        let (spaced, braces) = (Some(("( ", " )")), Some(("{ ", " }")));
        match self.family {
            Family::Angles if self.bare_terminals => {
                Style { angled: true, quote: "", empty: "ε", group: None, star: None, joiner: '-', ..style }
            }
            Family::Angles => Style { angled: true, group: None, star: None, joiner: '-', ..style },
            Family::W3c if self.classes => Style { quote: "'", ..style },
            Family::W3c => Style { group: spaced, star: braces, ..style },
            Family::Equals if self.commas => Style {
                separator: ", ",
                empty: "",
                comment: ("(*", "*)"),
                group: spaced,
                star: braces,
                ..style
            },
            Family::Equals if terminator == " ;" => {
                Style { comment: ("(*", "*)"), group: spaced, star: braces, ..style }
            }
            Family::Equals => Style { group: spaced, star: braces, ..style },
        }
    }

    pub fn revised(&self, text: &str, evidence: &Evidence, trial: &Document) -> Dialect {
        static ELLIPSIS: LazyLock<Regex> = LazyLock::new(|| regex(r"[>}\]] ?\.\.\."));
        let defined: FxHashSet<SmolStr> = trial.rules.iter().map(|rule| rule.name.text.clone()).collect();
        let classes = || evidence.classes.iter().map(|it| it.of(text));
        let has_options = evidence.braces > 0 || classes().any(|inside| is_option(inside, &defined));
        let commas = self.family == Family::Equals
            && (evidence.commas > 0 || defined.iter().any(|name| name.contains(' ')));
        let mostly_bare = evidence.strings <= evidence.bare_words && evidence.bare_words > 0;
        let bare_terminals =
            self.bare_terminals && (mostly_bare || evidence.bare_signs > 0 && evidence.operators == 0);
        // W3C and ISO have no escapes, but an author who has no other way to write a line end means one.
        let means_escapes = Dialect { commas, ..self.clone() }.has_own_escapes()
            || evidence.escaped_blanks > 0 && !text.contains("#x")
            || classes().any(has_escaped_blank);
        // Among bare terminals, a `;` at the end of a rule may well be one of them.
        let least_terminators =
            if bare_terminals { trial.rules.len().max(2) } else { trial.rules.len() / 2 + 1 };
        Dialect {
            family: self.family,
            has_full_sign: self.has_full_sign,
            bare_terminals,
            guesses_signs: bare_terminals && !mostly_bare && evidence.strings > 0,
            ellipses: self.family == Family::Angles && count(&ELLIPSIS, text) > 0,
            classes: self.classes && !has_options,
            commas,
            terminators: evidence.terminators >= least_terminators
                && (!bare_terminals || [0, evidence.terminators].contains(&evidence.periods)),
            escapes: means_escapes && !bare_terminals && evidence.lone_backslashes == 0,
            defined,
            twice_defined: &evidence.heads[0] & &evidence.heads[1],
        }
    }
}
