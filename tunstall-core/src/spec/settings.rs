//! The keys that shape the code rather than describe the source.

use super::document::Document;
use super::{Span, names, values};
use crate::dictionary::bits_for;
use crate::dictionary::stored::Stored;
use crate::distribution::{SymbolType, Values};
use crate::error::Fault;
use crate::limits;

const DEFAULT_BITS: u32 = 12;

/// How a spec's dictionary is made.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// The textbook construction: the most probable leaf gets all its children.
    Tunstall,
    /// A plurally parsable code: children are added one at a time, most useful first.
    Plural,
    /// The spec holds the words itself, listed or in their stored form.
    Words,
}

impl Method {
    /// `"tunstall"`, `"plural"` or `"words"`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Tunstall => "tunstall",
            Self::Plural => "plural",
            Self::Words => "words",
        }
    }
}

/// How a codec's tables are stored. Messages are the same under every layout.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Layout {
    /// Tables for the tuned loops.
    Fast,
    /// The words alone, for small devices.
    Compact,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum EncoderChoice {
    Auto,
    Match,
    Table,
}

#[derive(Debug, Clone)]
pub(crate) struct Settings {
    pub(crate) name: Option<String>,
    /// The most words that the dictionary may have.
    pub(crate) room: usize,
    pub(crate) room_span: Span,
    pub(crate) method: Method,
    pub(crate) max_word_len: Option<usize>,
    pub(crate) symbol_type: SymbolType,
    pub(crate) values: Values,
    pub(crate) shortcut_bytes: usize,
    pub(crate) accepts_unlisted: bool,
    pub(crate) encoder: EncoderChoice,
    pub(crate) encoder_span: Span,
    pub(crate) layout: Layout,
    room_is_size: bool,
}

impl Settings {
    pub(super) fn read(document: &Document<'_>, stored: Option<&Stored>) -> Result<Self, Fault> {
        fn choose<T: Copy>(
            document: &Document<'_>,
            key: &'static str,
            choices: &[(&str, T)],
        ) -> Result<T, Fault> {
            document.get(key).map_or(Ok(choices[0].1), |entry| entry.choice(choices))
        }
        let span_of = |key| document.get(key).map_or(0..0, |entry| entry.span());

        let has_words = document.one_of(&["words", "dictionary"])?.is_some();
        let room_entry = document.one_of(&["bits", "size"])?;
        let room = match &room_entry {
            Some(entry) if entry.key == "bits" => 1 << entry.count(1, limits::BITS as usize)?,
            Some(entry) => entry.count(1, limits::WORDS)?,
            None if has_words => limits::WORDS,
            None => 1 << DEFAULT_BITS,
        };
        let name = document.get("name").map(|entry| {
            names::check_type_name(entry.string()?.trim()).map_err(|fault| fault.at(entry.span()))
        });
        let method = choose(
            document,
            "method",
            &[
                ("tunstall", Method::Tunstall),
                ("plural", Method::Plural),
                ("textbook", Method::Tunstall),
            ],
        )?;
        let (symbol_type, values) = values::read(document, stored)?;
        // Most of the symbols that numbers give are rare, which a textbook code is poor at.
        let is_plural_by_default =
            matches!(values, Values::Numbers(_)) && document.get("method").is_none();
        let method = if is_plural_by_default { Method::Plural } else { method };
        let encoders = [
            ("auto", EncoderChoice::Auto),
            ("match", EncoderChoice::Match),
            ("table", EncoderChoice::Table),
        ];
        let settings = Self {
            name: name.transpose()?,
            room,
            room_span: room_entry.as_ref().map_or(0..0, |entry| entry.span()),
            room_is_size: room_entry.is_some_and(|entry| entry.key == "size"),
            method: if has_words { Method::Words } else { method },
            max_word_len: document
                .get("max_word_len")
                .map(|entry| entry.count(1, limits::WORD_LEN))
                .transpose()?,
            symbol_type,
            values,
            shortcut_bytes: document
                .get("shortcut_bytes")
                .map_or(Ok(limits::TABLE_BYTES), |entry| entry.count(0, limits::TABLE_BYTES))?,
            accepts_unlisted: choose(document, "unlisted", &[("error", false), ("accept", true)])?,
            encoder: choose(document, "encoder", &encoders)?,
            encoder_span: span_of("encoder"),
            layout: choose(
                document,
                "layout",
                &[("fast", Layout::Fast), ("compact", Layout::Compact)],
            )?,
        };
        settings.check_unlisted().map_err(|fault| fault.at(span_of("unlisted")))?;
        Ok(settings)
    }

    fn check_unlisted(&self) -> Result<(), Fault> {
        if self.accepts_unlisted && self.method == Method::Tunstall {
            return Err(Fault::new("`unlisted = \"accept\"` needs `method = \"plural\"`")
                .label("a textbook code would spend 256 codewords on each expansion")
                .help("add `method = \"plural\"`"));
        }
        if self.accepts_unlisted && self.symbol_type != SymbolType::U8 {
            return Err(Fault::new("`unlisted = \"accept\"` is for bytes only").help(
                "use `type = \"u8\"`, or list every symbol, the unlikely ones with weight 0",
            ));
        }
        Ok(())
    }

    /// Every symbol needs a word of its own at the least.
    pub(super) fn check_room(&self, symbols: usize) -> Result<(), Fault> {
        self.check_room_for(symbols, "symbols").map_err(|fault| match self.accepts_unlisted {
            true => fault.label("`unlisted = \"accept\"` gives each of the 256 bytes per word"),
            false => fault,
        })
    }

    pub(super) fn check_room_for(&self, count: usize, what: &str) -> Result<(), Fault> {
        if count <= self.room {
            return Ok(());
        }
        let (place, remedy) = match self.room_is_size {
            true => (format!("a dictionary of size {}", self.room), format!("size = {count}")),
            false => (
                format!("{}-bit codewords", bits_for(self.room)),
                format!("bits = {}", bits_for(count)),
            ),
        };
        Err(Fault::new(format!("{count} {what} do not fit in {place}"))
            .at(self.room_span.clone())
            .label(format!("room for {} words", self.room))
            .help(format!("use `{remedy}` or more")))
    }
}
