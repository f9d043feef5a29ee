//! What text each terminal stands for. Like the grammar, it has no spans.

use smol_str::SmolStr;

use super::pattern::Pattern;
use super::{NonterminalId, TerminalId};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Lexicon {
    pub method: Method,
    /// Terminals that a regular expression matches.
    pub regexes: Vec<(TerminalId, String)>,
    /// Regular expressions for text to pass over between tokens.
    pub skips: Vec<String>,
    /// The terminal that matches only at the end of the input, and takes no text.
    pub end: Option<TerminalId>,
}

impl Lexicon {
    pub fn new(method: Method) -> Self {
        Lexicon { method, regexes: Vec::new(), skips: Vec::new(), end: None }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Method {
    /// Between white space. A terminal may be several words.
    Words(Vec<(TerminalId, SmolStr)>),
    /// The longest of the spellings and the regular expressions.
    LongestMatch(Vec<Spelling>),
    Lexer(Lexer),
    /// Each of these literals and of the regular expressions that matches, whatever its length.
    EveryMatch(Vec<(TerminalId, SmolStr)>),
    Characters(Characters),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Spelling {
    pub terminal: TerminalId,
    pub text: SmolStr,
    pub rank: Rank,
}

/// Which of two matches of one length wins: the earlier here.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Rank {
    Literal,
    Name,
    Regex,
    /// A spelling that real text could hold by chance.
    LastResort,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Lexer {
    /// What [`Pattern::Rule`] refers to.
    pub rules: Vec<Pattern>,
    /// For each mode, the default first, its tokens in order of priority.
    pub modes: Vec<Vec<LexerToken>>,
}

/// One alternative of a lexer rule.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LexerToken {
    pub pattern: Pattern,
    /// The same for the alternatives of one rule.
    pub rule: u32,
    pub outcome: Outcome,
    pub mode_changes: Vec<ModeChange>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    Emit(TerminalId),
    Hide,
    /// The text becomes the beginning of the next token.
    More,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ModeChange {
    Set(usize),
    Push(usize),
    Pop,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Characters {
    /// Ascending and disjoint. A terminal is a set of characters that the grammar never tells apart.
    pub ranges: Vec<(char, char, TerminalId)>,
    /// The terminal for a whole run of skipped text, and the pattern of one piece of it.
    pub gap: Option<(TerminalId, Pattern)>,
    /// The texts that a nonterminal may not match.
    pub exceptions: Vec<(NonterminalId, Pattern)>,
    /// Nonterminals that may not begin with white space, which belongs to the gap before them.
    pub unpadded: Vec<NonterminalId>,
    /// What [`Pattern::Rule`] refers to.
    pub rules: Vec<Pattern>,
}
