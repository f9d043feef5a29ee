//! Sets of Unicode characters.

use std::fmt;

use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, HirKind};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CharSet(ClassUnicode);

impl Default for CharSet {
    fn default() -> Self {
        CharSet(ClassUnicode::empty())
    }
}

impl CharSet {
    pub fn single(c: char) -> Self {
        Self::range(c.into(), c.into())
    }

    pub fn any() -> Self {
        Self::default().negated()
    }

    /// The characters among these code points. Surrogates are not characters.
    pub fn range(low: u32, high: u32) -> Self {
        let surrogate = |code| (0xD800..0xE000).contains(&code);
        let low = char::from_u32(if surrogate(low) { 0xE000 } else { low });
        let high = char::from_u32(if surrogate(high) { 0xD7FF } else { high.min(char::MAX.into()) });
        let range = low.zip(high).filter(|(low, high)| low <= high);
        CharSet(ClassUnicode::new(range.map(|(low, high)| ClassUnicodeRange::new(low, high))))
    }

    pub fn of_ranges(ranges: impl IntoIterator<Item = (char, char)>) -> Self {
        CharSet(ClassUnicode::new(ranges.into_iter().map(|(low, high)| ClassUnicodeRange::new(low, high))))
    }

    /// The characters with a Unicode property, such as `Lu` or `Script=Greek`.
    pub fn property(name: &str) -> Option<Self> {
        match regex_syntax::parse(&format!(r"\p{{{name}}}")).ok()?.into_kind() {
            HirKind::Class(Class::Unicode(class)) => Some(CharSet(class)),
            HirKind::Literal(only) => Some(Self::single(std::str::from_utf8(&only.0).ok()?.chars().next()?)),
            _ => None,
        }
    }

    pub fn add(&mut self, other: &CharSet) {
        self.0.union(&other.0);
    }

    pub fn without(mut self, other: &CharSet) -> Self {
        self.0.difference(&other.0);
        self
    }

    pub fn meets(&self, other: &CharSet) -> bool {
        let mut common = self.0.clone();
        common.intersect(&other.0);
        !common.ranges().is_empty()
    }

    pub fn negated(mut self) -> Self {
        self.0.negate();
        self
    }

    /// As a regular expression that ignores case sees it: `k` also gains the Kelvin sign.
    pub fn folded(mut self) -> Self {
        self.0.case_fold_simple();
        self
    }

    /// As ANTLR sees it: a range gains the other case only if both its ends change alike.
    pub fn in_either_case(&self) -> Self {
        fn changed(c: char, mut case: impl ExactSizeIterator<Item = char>) -> u32 {
            Some(case.len()).filter(|&it| it == 1).and(case.next()).unwrap_or(c).into()
        }
        let mut all = self.clone();
        for (low, high) in self.ranges() {
            let [lower, upper] = [
                [low, high].map(|c| changed(c, c.to_lowercase())),
                [low, high].map(|c| changed(c, c.to_uppercase())),
            ];
            let is_mixed = (lower[0] == u32::from(low)) != (lower[1] == u32::from(high));
            if !is_mixed && lower[1].wrapping_sub(lower[0]) == upper[1].wrapping_sub(upper[0]) {
                [lower, upper].into_iter().for_each(|[low, high]| all.add(&Self::range(low, high)));
            }
        }
        all
    }

    /// Adds the other case of ASCII letters only, so `k` does not gain the Kelvin sign.
    pub fn in_ascii_case(mut self) -> Self {
        let letters = ('a'..='z').filter(|c| self.contains(*c) || self.contains(c.to_ascii_uppercase()));
        let both: Vec<char> = letters.flat_map(|c| [c, c.to_ascii_uppercase()]).collect();
        self.add(&Self::of_ranges(both.into_iter().map(|c| (c, c))));
        self
    }

    /// Ascending, with both ends included.
    pub fn ranges(&self) -> impl Iterator<Item = (char, char)> {
        self.0.iter().map(|range| (range.start(), range.end()))
    }

    pub fn is_empty(&self) -> bool {
        self.0.ranges().is_empty()
    }

    pub fn only(&self) -> Option<char> {
        match self.0.ranges() {
            [range] if range.start() == range.end() => Some(range.start()),
            _ => None,
        }
    }

    pub fn contains(&self, c: char) -> bool {
        let ranges = self.0.ranges();
        ranges.get(ranges.partition_point(|range| range.end() < c)).is_some_and(|range| range.start() <= c)
    }

    /// Members for example sentences, the most readable first. None only if the set is empty.
    pub fn examples(&self) -> impl Iterator<Item = char> {
        let signs = (' '..='~').filter(|c| !c.is_alphanumeric());
        let familiar = ('a'..='z').chain('1'..='9').chain(['0']).chain('A'..='Z').chain(signs).chain(['\n']);
        let printable =
            |&(low, high): &(char, char)| (low.max('¡')..=high).take(64).find(|c| c.is_alphanumeric());
        let ascii = familiar.filter(|&c| self.contains(c));
        ascii
            .chain(self.ranges().filter_map(move |range| printable(&range)))
            .chain(self.ranges().map(|(low, _)| low))
    }
}

/// `'a'`, `[0-9a-f]`, `[^"]`. A set of very many ranges is cut short.
impl fmt::Display for CharSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const MOST_RANGES: usize = 8;
        if let Some(only) = self.only() {
            return f.write_str(&super::phrasing::quoted(&only.to_string()));
        }
        let complement = self.clone().negated();
        if complement.is_empty() {
            return f.write_str("any character");
        }
        let negated = self.contains(char::MAX) && complement.0.ranges().len() <= self.0.ranges().len();
        let shown = if negated { &complement } else { self };
        let show = |c: char| match c {
            '\\' | ']' | '-' | '^' => format!("\\{c}"),
            _ if c.is_ascii() => super::phrasing::visible(&c.to_string()),
            _ if c.is_alphanumeric() => c.to_string(),
            _ => c.escape_unicode().to_string(),
        };
        f.write_str(if negated { "[^" } else { "[" })?;
        for (low, high) in shown.ranges().take(MOST_RANGES) {
            match high as u32 - low as u32 {
                0 => f.write_str(&show(low))?,
                1 => write!(f, "{}{}", show(low), show(high))?,
                _ => write!(f, "{}-{}", show(low), show(high))?,
            }
        }
        f.write_str(if shown.0.ranges().len() > MOST_RANGES { "…]" } else { "]" })
    }
}

#[cfg(test)]
mod tests {
    use super::CharSet;

    #[test]
    fn surrogates_are_left_out() {
        assert!(CharSet::range(0xD800, 0xDBFF).is_empty());
        assert_eq!(CharSet::range(0xDC00, 0xE000).only(), Some('\u{E000}'));
    }

    #[test]
    fn sets_read_as_classes() {
        assert_eq!(CharSet::of_ranges([('a', 'f'), ('0', '1'), ('-', '-')]).to_string(), r"[\-01a-f]");
        assert_eq!(CharSet::single('\n').negated().to_string(), r"[^\n]");
        assert_eq!(CharSet::single('x').to_string(), "'x'");
    }
}
