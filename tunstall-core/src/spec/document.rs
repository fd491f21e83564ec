//! The TOML syntax of a spec, with typed access to values that remembers where each was written.

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::{Span, syntax};
use crate::error::{Fault, quoted};
use crate::limits;

pub(super) const KEYS: [&str; 29] = [
    "name",
    "bits",
    "size",
    "method",
    "max_word_len",
    "type",
    "symbols",
    "weights",
    "sample",
    "after",
    "words",
    "unlisted",
    "encoder",
    "layout",
    "shortcut_bytes",
    "differences",
    "channels",
    "scale",
    "bit_order",
    "zero_bits",
    "outliers",
    "byte_order",
    "top_exponent",
    "step",
    "decimals",
    "dictionary",
    "field",
    "max_rows",
    "check",
];

pub(super) struct Document<'a> {
    text: &'a str,
    root: DeTable<'a>,
}

impl<'a> Document<'a> {
    pub(super) fn parse(text: &'a str) -> Result<Self, Fault> {
        check_separators(text)?;
        let root =
            DeTable::parse(text).map_err(|error| syntax::explain(text, &error))?.into_inner();
        if root.is_empty() {
            return Err(Fault::new("the spec is empty")
                .help("describe the source, as in `weights = [9, 1]`"));
        }
        match entries(text, &root).into_iter().find(|entry| !KEYS.contains(&entry.key)) {
            Some(unknown) => Err(unknown_key(&unknown)),
            None => Self { text, root }.without_counts_for_lists(),
        }
    }

    /// A number where a list belongs was meant as how many there should be.
    fn without_counts_for_lists(self) -> Result<Self, Fault> {
        let lists = [
            ("words", "for a dictionary of that many words, write `size = N`"),
            ("dictionary", "for a dictionary of that many words, write `size = N`"),
            (
                "symbols",
                "give each symbol a weight, as in `symbols = { A = 3, B = 1 }`; `size` sets the number of words",
            ),
            (
                "weights",
                "give each symbol a weight, as in `weights = [3, 1]`; `size` sets the number of words",
            ),
        ];
        for (key, help) in lists {
            let count =
                self.get(key).and_then(|entry| Some((entry.count(0, usize::MAX).ok()?, entry)));
            if let Some((count, entry)) = count {
                let fault = entry
                    .fault(format!("`{key}` lists the items themselves, not how many there are"));
                return Err(fault.help(help.replace("= N", &format!("= {count}"))));
            }
        }
        Ok(self)
    }

    pub(super) fn get(&self, key: &'static str) -> Option<Entry<'_>> {
        let (written, value) = self.root.get_key_value(key)?;
        Some(Entry { key, key_span: written.span(), value, text: self.text })
    }

    /// The one of `keys` that the spec uses, if any.
    pub(super) fn one_of(&self, keys: &[&'static str]) -> Result<Option<Entry<'_>>, Fault> {
        let mut used = in_written_order(keys.iter().filter_map(|key| self.get(key)).collect());
        if let [first, second, ..] = &used[..] {
            let message = format!("`{}` and `{}` cannot be used together", first.key, second.key);
            return Err(Fault::new(message).at(second.key_span.clone()).help("keep one of them"));
        }
        Ok(used.pop())
    }
}

/// A value and the key that it stands under.
#[derive(Clone)]
pub(super) struct Entry<'a> {
    pub(super) key: &'a str,
    pub(super) key_span: Span,
    value: &'a Spanned<DeValue<'a>>,
    text: &'a str,
}

impl<'a> Entry<'a> {
    pub(super) fn value(&self) -> &'a DeValue<'a> {
        self.value.get_ref()
    }

    pub(super) fn span(&self) -> Span {
        self.value.span()
    }

    pub(super) fn written(&self) -> &'a str {
        self.text.get(self.span()).unwrap_or_default()
    }

    /// Whether the key was written without quotes.
    pub(super) fn is_key_bare(&self) -> bool {
        self.key_span.len() == self.key.len()
    }

    pub(super) fn fault(&self, message: impl Into<String>) -> Fault {
        Fault::new(message).at(self.span())
    }

    pub(super) fn expected(&self, what: &str) -> Fault {
        self.fault(format!(
            "{} takes {what}, but found a TOML {}",
            quoted(self.key),
            self.value().type_str()
        ))
    }

    pub(super) fn string(&self) -> Result<&'a str, Fault> {
        self.value()
            .as_str()
            .ok_or_else(|| self.expected("a string").help("put the value in quotes"))
    }

    pub(super) fn integer(&self, least: usize, most: usize) -> Result<usize, Fault> {
        let wanted = || format!("a whole number from {least} to {most}");
        let integer = self.value().as_integer().ok_or_else(|| self.expected(&wanted()))?;
        match usize::from_str_radix(integer.as_str(), integer.radix()) {
            Ok(number) if (least..=most).contains(&number) => Ok(number),
            _ => Err(self.fault(format!(
                "{} takes {}, not {}",
                quoted(self.key),
                wanted(),
                quoted(self.written())
            ))),
        }
    }

    /// As [`Self::integer`], for a setting, where a number in quotes can mean nothing else.
    pub(super) fn count(&self, least: usize, most: usize) -> Result<usize, Fault> {
        let quoted = self.value().as_str().and_then(|text| text.trim().parse().ok());
        quoted
            .filter(|number| (least..=most).contains(number))
            .map_or_else(|| self.integer(least, most), Ok)
    }

    pub(super) fn boolean(&self) -> Result<bool, Fault> {
        match self.value() {
            DeValue::Boolean(value) => Ok(*value),
            DeValue::String(_) => self.choice(&[("true", true), ("false", false)]),
            _ => Err(self.expected("`true` or `false`")),
        }
    }

    /// Matches a string against `choices`, whatever its case.
    pub(super) fn choice<T: Copy>(&self, choices: &[(&str, T)]) -> Result<T, Fault> {
        let written = self.string()?;
        let found = choices.iter().find(|(name, _)| name.eq_ignore_ascii_case(written.trim()));
        found.map(|&(_, choice)| choice).ok_or_else(|| {
            let names: Vec<_> = choices.iter().map(|(name, _)| format!("\"{name}\"")).collect();
            self.fault(format!("unknown {} {}", self.key, quoted(written))).help(format!(
                "use {}",
                if names.len() > 3 {
                    format!("one of {}", names.join(", "))
                } else {
                    names.join(" or ")
                }
            ))
        })
    }

    pub(super) fn items(&self) -> Result<Vec<Entry<'a>>, Fault> {
        let array = self.value().as_array().ok_or_else(|| self.expected("an array"))?;
        Ok(array.iter().map(|value| Entry { value, ..self.clone() }).collect())
    }

    /// A table's entries, in the order of the file.
    pub(super) fn entries(&self) -> Result<Vec<Entry<'a>>, Fault> {
        Ok(entries(self.text, self.value().as_table().ok_or_else(|| self.expected("a table"))?))
    }

    /// What stands between this item of an array and the `next`.
    pub(super) fn gap_to(&self, next: &Self) -> &'a str {
        self.text.get(self.span().end..next.span().start).unwrap_or_default()
    }
}

fn entries<'a>(text: &'a str, table: &'a DeTable<'a>) -> Vec<Entry<'a>> {
    let entries: Vec<_> = table
        .iter()
        .map(|(key, value)| Entry { key: key.get_ref(), key_span: key.span(), value, text })
        .collect();
    in_written_order(entries)
}

fn in_written_order(mut entries: Vec<Entry<'_>>) -> Vec<Entry<'_>> {
    entries.sort_by_key(|entry| entry.key_span.start);
    entries
}

fn count_separators(text: &str) -> usize {
    text.bytes()
        .filter(|byte| matches!(byte, b',' | b'.' | b'\n' | b'[' | b']' | b'{' | b'}' | b'='))
        .count()
}

pub(super) fn check_separators(text: &str) -> Result<(), Fault> {
    if text.len() > limits::SPEC_SEPARATORS && count_separators(text) > limits::SPEC_SEPARATORS {
        let message = format!(
            "the spec has more than the limit of {} values and lines",
            limits::SPEC_SEPARATORS
        );
        return Err(Fault::new(message).help("write long words as strings"));
    }
    Ok(())
}

/// The one of `names` that `typed` is most likely a slip for.
pub(super) fn nearest<'a>(
    typed: &str,
    names: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    let folded = |text: &str| text.chars().take(64).collect::<String>().to_lowercase();
    let typed = folded(typed);
    let likeness = |name: &&str| strsim::jaro_winkler(&typed, &folded(name));
    let least = if typed.chars().count() > 1 { 0.75 } else { 0.99 };
    names
        .into_iter()
        .max_by(|a, b| likeness(a).total_cmp(&likeness(b)))
        .filter(|name| likeness(name) > least)
}

fn unknown_key(entry: &Entry<'_>) -> Fault {
    let help = match nearest(entry.key, KEYS) {
        Some(key) => format!("did you mean `{key}`?"),
        None => format!("weights go under `[symbols]`; the keys of a spec are {}", KEYS.join(", ")),
    };
    Fault::new(format!("unknown key {}", quoted(entry.key))).at(entry.key_span.clone()).help(help)
}
