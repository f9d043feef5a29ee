//! The `@` directives, in a grammar's comments or in a samples file.

use num_bigint::BigUint;

use super::model::{Comment, Name};
use crate::base::phrasing::{excerpt, list};
use crate::base::problem::{Code, Problem};
use crate::base::regex::{Refusal, compile};
use crate::base::{Span, lines};

/// Each directive, with what follows it and what it means.
pub const KEYWORDS: [(&str, &str); 10] = [
    ("accept", "SENTENCE: it parses"),
    ("reject", "SENTENCE: it does not parse"),
    ("trees", "N SENTENCE: it has exactly N trees"),
    ("accept-files", "GLOB: each of these files parses"),
    ("reject-files", "GLOB: none of these files parses"),
    ("start", "RULE: the start rule"),
    ("token", "NAME /REGEX/: the text of a token"),
    ("skip", "/REGEX/: text to pass over between tokens"),
    ("allow", "CODE…: silences these for the next rule"),
    ("allow-file", "CODE…: silences these for the file"),
];

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Directives {
    pub samples: Vec<Sample>,
    pub start: Option<Name>,
    pub tokens: Vec<(Name, String)>,
    pub skips: Vec<String>,
    pub allowances: Vec<Allowance>,
    /// Each directive from its `@` to the end of its word, with its whole line.
    pub keywords: Vec<(Span, Span)>,
    pub problems: Vec<Problem>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Sample {
    pub line: Span,
    pub start: Option<Name>,
    pub expectation: Expectation,
    pub subject: Subject,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Expectation {
    Accepted,
    Trees(BigUint),
    InfinitelyMany,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Subject {
    Sentence(Sentence),
    /// A glob.
    Files(Span),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Sentence {
    pub text: String,
    /// Within the backticks, if it has them.
    pub span: Span,
    pub in_backticks: bool,
    /// The offsets in `text` of the characters written as escapes, which take one byte more.
    escapes: Vec<u32>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Allowance {
    pub span: Span,
    pub codes: Vec<Code>,
    pub whole_file: bool,
}

impl Sentence {
    /// Exact if in backticks, and otherwise as it stands.
    pub fn read(text: &str, span: Span) -> Sentence {
        Self::exact(text, span).unwrap_or_else(|| Sentence {
            text: span.of(text).into(),
            span,
            in_backticks: false,
            escapes: Vec::new(),
        })
    }

    fn exact(text: &str, span: Span) -> Option<Sentence> {
        let mut rest = span.of(text).strip_prefix('`')?.strip_suffix('`')?.chars().peekable();
        let span = Span { start: span.start + 1, end: span.end - 1 };
        let mut sentence = Sentence { text: String::new(), span, in_backticks: true, escapes: Vec::new() };
        while let Some(c) = rest.next() {
            let escaped = rest.next_if(|&next| c == '\\' && "nrt\\`".contains(next));
            sentence.escapes.extend(escaped.map(|_| sentence.text.len() as u32));
            sentence.text.push(match escaped {
                Some('n') => '\n',
                Some('r') => '\r',
                Some('t') => '\t',
                Some(other) => other,
                None if c == '`' => return None,
                None => c,
            });
        }
        Some(sentence)
    }

    /// How to write a sentence so that it is read back the same.
    pub fn written(text: &str) -> String {
        let is_plain =
            !text.is_empty() && text.trim() == text && !text.contains(['\n', '\r']) && !text.starts_with('`');
        let escaped = || {
            text.replace('\\', r"\\")
                .replace('`', r"\`")
                .replace('\n', r"\n")
                .replace('\r', r"\r")
                .replace('\t', r"\t")
        };
        if is_plain { text.into() } else { format!("`{}`", escaped()) }
    }

    /// Where a part of the sentence stands in its file.
    pub fn locate(&self, part: Span) -> Span {
        let locate =
            |offset: u32| self.span.start + offset + self.escapes.partition_point(|&it| it < offset) as u32;
        Span { start: locate(part.start), end: locate(part.end) }
    }
}

impl Directives {
    pub fn in_comments(text: &str, comments: &[Comment]) -> Self {
        let mut directives = Directives::default();
        for comment in comments.iter().filter(|comment| comment.body.of(text).contains('@')) {
            for line in comment_lines(text, comment).filter(|line| line.of(text).starts_with('@')) {
                directives.directive(text, line);
            }
        }
        directives
    }

    pub fn in_samples_file(text: &str) -> Self {
        let mut directives = Directives::default();
        let start = text.len() - text.trim_start_matches('\u{FEFF}').len();
        for line in lines::split(text, Span::new(start, text.len())).map(|line| line.trimmed(text)) {
            let content = line.of(text);
            if content.is_empty()
                || content.starts_with('#')
                || content.starts_with('@') && directives.directive(text, line)
            {
                continue;
            }
            let (expectation, sentence) =
                counted_sentence(text, line).unwrap_or((Expectation::Accepted, line));
            let subject = Subject::Sentence(Sentence::read(text, sentence));
            directives.samples.push(Sample { line, start: None, expectation, subject });
        }
        directives
    }

    /// Whether the line is a directive, or near enough to one to be reported.
    fn directive(&mut self, text: &str, line: Span) -> bool {
        let after_sign = line.skip(1).of(text);
        let length =
            after_sign.find(|c: char| !c.is_ascii_alphabetic() && c != '-').unwrap_or(after_sign.len());
        let (keyword, rest) = (&after_sign[..length], line.skip(1 + length));
        if !rest.of(text).chars().next().is_none_or(|next| next.is_whitespace() || next == '[') {
            return false;
        }
        let rejected = Expectation::Trees(BigUint::ZERO);
        let read = match keyword {
            "accept" | "accept-files" => self.sample(text, line, keyword, rest, Some(Expectation::Accepted)),
            "reject" | "reject-files" => self.sample(text, line, keyword, rest, Some(rejected)),
            "trees" => self.sample(text, line, keyword, rest, None),
            "start" => self.start(text, rest.trimmed(text)),
            "token" => self.token(text, rest.trimmed(text)),
            "skip" => regex(rest.of(text).trim(), "@skip /REGEX/").map(|regex| self.skips.push(regex)),
            "allow" | "allow-file" => self.allow(rest.of(text), line, keyword == "allow-file"),
            _ => match KEYWORDS
                .iter()
                .map(|(it, _)| it)
                .find(|it| length > 4 && strsim::osa_distance(it, &keyword.to_lowercase()) <= 1)
            {
                Some(meant) => Err(format!("`@{keyword}` is no directive; did you mean `@{meant}`?")),
                None => return false,
            },
        };
        self.keywords.push((Span { end: rest.start, ..line }, line));
        self.problems.extend(read.err().map(|message| Problem::warning(Code::Directive, line, message)));
        true
    }

    fn sample(
        &mut self,
        text: &str,
        line: Span,
        keyword: &str,
        mut rest: Span,
        expectation: Option<Expectation>,
    ) -> Result<(), String> {
        let mut start = None;
        if rest.of(text).starts_with('[') {
            let length =
                rest.of(text).find(']').ok_or(format!("close the rule's name: `@{keyword}[RULE]`"))?;
            let span = Span { start: rest.start + 1, end: rest.start + length as u32 }.trimmed(text);
            start = Some(Name { text: span.of(text).into(), span });
            rest = rest.skip(length + 1);
        }
        rest = rest.trimmed(text);
        let expectation = match expectation {
            Some(expectation) => expectation,
            None => {
                let number = first_word(text, &mut rest);
                tree_count(number.of(text))
                    .ok_or("`@trees` takes a number or `infinite`, and then a sentence")?
            }
        };
        let subject = match keyword.ends_with("-files") {
            true if rest.is_empty() => {
                return Err(format!("`@{keyword}` needs a pattern, such as `examples/*.txt`"));
            }
            true => Subject::Files(rest),
            false => Subject::Sentence(Sentence::read(text, rest)),
        };
        self.samples.push(Sample { line, start, expectation, subject });
        Ok(())
    }

    fn start(&mut self, text: &str, span: Span) -> Result<(), String> {
        if span.is_empty() {
            return Err("`@start` needs the name of a rule".into());
        }
        self.start = Some(Name { text: span.of(text).into(), span });
        Ok(())
    }

    fn token(&mut self, text: &str, mut rest: Span) -> Result<(), String> {
        let span = first_word(text, &mut rest);
        let regex = regex(rest.of(text), "@token NAME /REGEX/")?;
        self.tokens.push((Name { text: span.of(text).into(), span }, regex));
        Ok(())
    }

    fn allow(&mut self, names: &str, span: Span, whole_file: bool) -> Result<(), String> {
        let known = || list(Code::ALL.iter().map(|code| code.name()), "and", usize::MAX);
        let names = names.split(|c: char| c.is_whitespace() || c == ',').filter(|name| !name.is_empty());
        let code = |name| {
            Code::named(name).ok_or_else(|| format!("{} is no code; they are {}", excerpt(name), known()))
        };
        let codes = names.map(code).collect::<Result<Vec<_>, _>>()?;
        if codes.is_empty() {
            return Err(format!("name the codes to allow; they are {}", known()));
        }
        self.allowances.push(Allowance { span, codes, whole_file });
        Ok(())
    }
}

/// The lines of a comment, without the margin of stars or doubled marks that people draw.
pub fn comment_lines(text: &str, comment: &Comment) -> impl Iterator<Item = Span> {
    lines::split(text, comment.body).map(move |line| {
        let content = line.of(text).trim_start().trim_start_matches(['*', '/', '#', ';', '!']);
        line.skip(line.range().len() - content.len()).trimmed(text)
    })
}

/// Takes the first word off `rest`.
fn first_word(text: &str, rest: &mut Span) -> Span {
    let length = rest.of(text).find(char::is_whitespace).unwrap_or(rest.range().len());
    let word = Span { start: rest.start, end: rest.start + length as u32 };
    *rest = rest.skip(length).trimmed(text);
    word
}

fn tree_count(word: &str) -> Option<Expectation> {
    match word {
        "infinite" => Some(Expectation::InfinitelyMany),
        _ if word.bytes().all(|byte| byte.is_ascii_digit()) => word.parse().ok().map(Expectation::Trees),
        _ => None,
    }
}

/// NLTK's `N : sentence`. Without a space beside the colon it could be a time of day.
fn counted_sentence(text: &str, line: Span) -> Option<(Expectation, Span)> {
    let (number, sentence) = line.of(text).split_once(':')?;
    let spaced = number.ends_with(char::is_whitespace) || sentence.starts_with(char::is_whitespace);
    let expectation = tree_count(number.trim_end()).filter(|_| spaced)?;
    Some((expectation, line.skip(number.len() + 1).trimmed(text)))
}

fn regex(written: &str, form: &str) -> Result<String, String> {
    let parts = written.strip_prefix('/').and_then(|rest| rest.rsplit_once('/'));
    let parts =
        parts.filter(|(body, flags)| !body.is_empty() && flags.chars().all(|flag| "imsx".contains(flag)));
    let (body, flags) = parts.ok_or_else(|| format!("write it as `{form}`"))?;
    let pattern = if flags.is_empty() { body.to_owned() } else { format!("(?{flags}){body}") };
    match compile(&pattern) {
        Ok(_) => Ok(pattern),
        Err(Refusal::TooLarge(exceeded)) => Err(format!("this regular expression is {exceeded}")),
        Err(Refusal::Because(why)) => Err(format!("this regular expression cannot be read: {why}")),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sentences(text: &str) -> Vec<(Expectation, String)> {
        let samples = Directives::in_samples_file(text).samples.into_iter();
        samples
            .map(|sample| match sample.subject {
                Subject::Sentence(sentence) => (sample.expectation, sentence.text),
                Subject::Files(glob) => (sample.expectation, format!("files {}", glob.of(text))),
            })
            .collect()
    }

    #[test]
    fn a_samples_file_takes_directives_counts_and_bare_sentences() {
        let trees = |count: u32| Expectation::Trees(count.into());
        assert_eq!(
            sentences(
                "\u{feff}# note\r\n@reject  a b \r2 : c : d\n10:30\n@media x\n@trees infinite ``\n@accept-files *.x"
            ),
            [
                (trees(0), "a b".into()),
                (trees(2), "c : d".into()),
                (Expectation::Accepted, "10:30".into()),
                (Expectation::Accepted, "@media x".into()),
                (Expectation::InfinitelyMany, "".into()),
                (Expectation::Accepted, "files *.x".into()),
            ]
        );
    }

    #[test]
    fn backticks_quote_only_when_they_enclose_the_whole_sentence() {
        let texts: Vec<_> =
            sentences("` a\\n\\`\\\\\\q`\n`` a ''\n`a` + `b`").into_iter().map(|it| it.1).collect();
        assert_eq!(texts, [" a\n`\\\\q", "`` a ''", "`a` + `b`"]);
    }

    #[test]
    fn a_word_is_located_past_escapes() {
        let text = r"`\t\tab c`";
        let sentence = Sentence::read(text, Span::new(0, text.len()));
        assert_eq!(sentence.locate(Span::new(2, 4)).of(text), "ab");
    }

    #[test]
    fn malformed_directives_are_reported() {
        for (line, advice) in [
            ("@trees two a", "a number"),
            ("@acept a", "`@accept`"),
            ("@accept[S a", "close"),
            ("@token A /(/", "cannot be read"),
            ("@skip x", "/REGEX/"),
            ("@allow cycles", "no code"),
        ] {
            let directives = Directives::in_samples_file(line);
            assert!(directives.problems[0].message.contains(advice), "{line}: {:?}", directives.problems);
            assert_eq!(directives.samples, []);
        }
    }
}
