//! How a notation writes things, for the features that write into a grammar.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Style {
    pub sign: &'static str,
    pub bar: &'static str,
    pub terminator: &'static str,
    /// Between the items of an alternative.
    pub separator: &'static str,
    /// An alternative without items.
    pub empty: &'static str,
    pub quote: &'static str,
    /// Whether names stand in angle brackets.
    pub angled: bool,
    /// Between the words of a name.
    pub joiner: char,
    /// What a name may consist of, for a message.
    pub names: &'static str,
    /// What opens a comment, and what closes it unless the line's end does.
    pub comment: (&'static str, &'static str),
    pub group: Option<(&'static str, &'static str)>,
    /// What goes around something to repeat it any number of times.
    pub star: Option<(&'static str, &'static str)>,
    pub layout: Layout,
    pub keywords: &'static [&'static str],
    /// The words that no rule or token may be given as its name.
    pub reserved: &'static str,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layout {
    /// The signs of neighbouring rules line up, and bars go under them.
    Aligned,
    /// A rule of several lines has its name alone on the first, and its sign and bars indented below.
    Stacked,
    /// The sign follows the name without a space.
    Tight,
}

impl Style {
    pub const USUAL: Style = Style {
        sign: "::=",
        bar: "|",
        terminator: "",
        separator: " ",
        empty: "",
        quote: "\"",
        angled: false,
        joiner: '_',
        names: "letters, digits, `_` and `-`, written as the file's other names are",
        comment: ("//", ""),
        group: Some(("(", ")")),
        star: Some(("(", ")*")),
        layout: Layout::Aligned,
        keywords: &[],
        reserved: "",
    };

    /// The sign of any notation that the text ends with.
    pub fn sign_before(text: &str) -> Option<&'static str> {
        ["::=", ":=", "=/", "->", "→", "=", ":"].into_iter().find(|sign| text.ends_with(sign))
    }

    pub fn reference(&self, name: &str) -> String {
        if self.angled { format!("<{name}>") } else { name.into() }
    }

    pub fn sequence(&self, items: &[impl AsRef<str>]) -> String {
        if items.is_empty() {
            return self.empty.into();
        }
        items.iter().map(AsRef::as_ref).collect::<Vec<_>>().join(self.separator)
    }

    /// On one line.
    pub fn choice(&self, alternatives: &[Vec<String>]) -> String {
        let parts = alternatives.iter().flat_map(|items| [self.bar.to_owned(), self.sequence(items)]).skip(1);
        parts.filter(|part| !part.is_empty()).collect::<Vec<_>>().join(" ")
    }

    pub fn rule(&self, name: &str, alternatives: &[Vec<String>], line_end: &str) -> String {
        let (name, Style { sign, bar, terminator, .. }) = (self.reference(name), self);
        if self.layout == Layout::Stacked && alternatives.len() > 1 {
            let lines = alternatives.iter().enumerate().map(|(index, items)| {
                format!("    {} {}", if index == 0 { sign } else { bar }, self.sequence(items))
            });
            return format!(
                "{name}{line_end}{}   {terminator}",
                lines.map(|line| line.trim_end().to_owned() + line_end).collect::<String>()
            );
        }
        let space = if self.layout == Layout::Tight { "" } else { " " };
        format!("{name}{space}{sign} {}", self.choice(alternatives)).trim_end().to_owned() + terminator
    }

    /// `None` if the text would end the comment.
    pub fn comment(&self, text: &str) -> Option<String> {
        match self.comment {
            (opener, "") => Some(format!("{opener} {text}")),
            (opener, closer) => (!text.contains(closer) && !text.contains(opener))
                .then(|| format!("{opener} {text} {closer}")),
        }
    }
}
