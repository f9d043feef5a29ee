//! Keeps the document that salsa has last let go of, so that the next reading can start from it.
//!
//! salsa holds a query's old value until the revision after the one that replaced it. So the spare
//! is two edits behind. It carries its own text, and the result never depends on it.

use std::sync::{Arc, Mutex, PoisonError};

use crate::formats::Format;
use crate::formats::model::Document;

struct Reading {
    format: &'static Format,
    text: Arc<String>,
    document: Document,
}

#[derive(Clone, Default)]
pub struct Spare(Arc<Mutex<Option<Reading>>>);

/// A document that becomes the spare when it is dropped.
pub struct Lent {
    reading: Option<Reading>,
    spare: Spare,
}

impl Spare {
    fn swap(&self, reading: Option<Reading>) -> Option<Reading> {
        std::mem::replace(&mut self.0.lock().unwrap_or_else(PoisonError::into_inner), reading)
    }

    pub fn read(&self, format: &'static Format, text: Arc<String>) -> Lent {
        let earlier = self.swap(None).filter(|it| it.format == format).zip(format.reread);
        let reread = earlier.and_then(|(earlier, reread)| reread(earlier.document, &earlier.text, &text));
        let document = reread.unwrap_or_else(|| (format.read)(&text));
        Lent { reading: Some(Reading { format, text, document }), spare: self.clone() }
    }
}

impl Lent {
    pub fn document(&self) -> &Document {
        &self.reading.as_ref().expect("it is taken only when dropped").document
    }
}

impl Drop for Lent {
    fn drop(&mut self) {
        self.spare.swap(self.reading.take().filter(|it| it.format.reread.is_some()));
    }
}
