use std::ops::Range;

/// A range of bytes in a text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn new(start: usize, end: usize) -> Self {
        Span { start: start as u32, end: end as u32 }
    }

    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    pub fn of(self, text: &str) -> &str {
        &text[self.range()]
    }

    pub fn is_empty(self) -> bool {
        self.start == self.end
    }

    /// From the start of this span to the end of `last`.
    pub fn to(self, last: Span) -> Span {
        Span { start: self.start, end: last.end }
    }

    /// Whether a cursor at `offset` is inside the span or at either edge.
    pub fn touches(self, offset: usize) -> bool {
        self.start as usize <= offset && offset <= self.end as usize
    }

    pub fn covers(self, inner: Span) -> bool {
        self.start <= inner.start && inner.end <= self.end
    }

    /// The span without the white space at its ends.
    pub fn trimmed(self, text: &str) -> Span {
        let rest = self.of(text).trim_start();
        let start = self.end as usize - rest.len();
        Span::new(start, start + rest.trim_end().len())
    }

    /// The span without its first `bytes`.
    pub fn skip(self, bytes: usize) -> Span {
        Span { start: self.start + bytes as u32, end: self.end }
    }
}

index_vec::define_index_type! {
    /// One of the files that make up a grammar.
    pub struct DocumentId = u32;
}

impl DocumentId {
    /// The file being read, as against those it imports.
    pub const OWN: DocumentId = DocumentId::from_raw_unchecked(0);
}

/// A span in one of the files that make up a grammar.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Place {
    pub document: DocumentId,
    pub span: Span,
}

impl From<Span> for Place {
    fn from(span: Span) -> Self {
        Place { document: DocumentId::OWN, span }
    }
}
