//! One string as its file gives it.

use std::ops::Range;

#[derive(Debug, Clone)]
pub(super) struct Entry {
    pub(super) key: String,
    /// Which plural form it is.
    pub(super) form: Option<usize>,
    /// `None` if it has not been translated.
    pub(super) text: Option<String>,
    /// The text that a `.po` file translates. With plural forms, it is the singular and then the plural.
    pub(super) originals: Vec<String>,
    pub(super) span: Range<usize>,
}

impl Entry {
    pub(super) fn new(key: String, text: Option<&str>, span: Range<usize>) -> Self {
        Self { key, form: None, text: text.map(str::to_owned), originals: Vec::new(), span }
    }

    /// Its text, or else the original for a `count` of things.
    pub(super) fn text_for(&self, count: u64) -> &str {
        let original = if count == 1 { self.originals.first() } else { self.originals.last() };
        self.text.as_ref().or(original).map_or("", String::as_str)
    }
}
