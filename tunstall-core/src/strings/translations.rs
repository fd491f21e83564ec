//! Lines several files up under the keys of the first.

use std::collections::BTreeMap;
use std::ops::Range;

use super::entry::Entry;
use super::printf::conversions;
use super::read::{File, Format};
use crate::error::{Fault, SpecWarning, quoted};

/// The most plural forms that any language has.
pub(super) const MOST_FORMS: usize = 6;

/// One string of the table, in every language.
pub(super) struct Key<'a> {
    /// Its entry in the first file, or one for each plural form there.
    entries: &'a [Entry],
    pub(super) form: Option<usize>,
}

impl<'a> Key<'a> {
    pub(super) fn entry(&self) -> &'a Entry {
        &self.entries[self.form.unwrap_or(0).min(self.entries.len() - 1)]
    }

    /// The text of the `first` file that stands in for this string in the language of `file`, and where it is.
    pub(super) fn fallback(&self, first: &File, file: &File) -> (&'a str, Range<usize>) {
        let (Some(form), Some(first_rule)) = (self.form, &first.plurals) else {
            return (self.entry().text_for(1), self.entry().span.clone());
        };
        let count = file.plurals.as_ref().unwrap_or(first_rule).count_of(form);
        let entry = match std::ptr::eq(first, file) {
            true => self.entry(),
            false => Self { form: Some(first_rule.form_of(count)), ..*self }.entry(),
        };
        (entry.text_for(count), entry.span.clone())
    }
}

/// The first file's entries, with as many plural forms as any language has, and at least `least_forms`.
pub(super) fn keys(files: &[File], least_forms: usize) -> Vec<Key<'_>> {
    let mut forms: BTreeMap<&str, usize> = BTreeMap::new();
    for entry in files.iter().flat_map(|file| &file.entries) {
        if let Some(form) = entry.form {
            let count = forms.entry(&entry.key).or_insert(least_forms);
            *count = (form + 1).max(*count);
        }
    }
    let mut keys = Vec::new();
    for entries in files[0].entries.chunk_by(|_, next| next.form > Some(0)) {
        match entries[0].form {
            None => keys.push(Key { entries, form: None }),
            Some(_) => keys
                .extend((0..forms[&*entries[0].key]).map(|form| Key { entries, form: Some(form) })),
        }
    }
    keys
}

/// For each of `keys`, the place of its entry in a translation.
///
/// A `.po` file may have the first file's text as its `msgid`, and not the key. Where a `msgid` is one string's key and another's
/// text, the file's other entries show which is meant.
fn places(
    keys: &[Key<'_>],
    first: &File,
    file: &File,
    doubts: &mut Vec<Fault>,
) -> Vec<Option<usize>> {
    if file.format == Format::Lines {
        return (0..keys.len())
            .map(|number| (number < file.entries.len()).then_some(number))
            .collect();
    }
    let entries = file.entries.iter().enumerate();
    let places = BTreeMap::from_iter(
        entries.map(|(place, entry)| ((entry.key.as_str(), entry.form), place)),
    );
    // A language with fewer plural forms repeats its last.
    let by_key = |key: &Key<'_>| {
        let name = key.entry().key.as_str();
        places
            .range((name, key.form.map(|_| 0))..=(name, key.form))
            .next_back()
            .map(|(_, &place)| place)
    };
    let by_text = |key: &Key<'_>| {
        let place = places.get(&(key.fallback(first, first).0, None)).copied();
        place.filter(|_| file.format == Format::Gettext)
    };
    let matches = Vec::from_iter(keys.iter().map(|key| (by_key(key), by_text(key))));

    // For each entry, a key that it matches in only the one way or the other.
    let (mut as_key, mut as_text) =
        (vec![None; file.entries.len()], vec![None; file.entries.len()]);
    for (key, &(by_key, by_text)) in keys.iter().zip(&matches).filter(|(_, (a, b))| a != b) {
        by_key.into_iter().for_each(|place| as_key[place] = Some(key));
        by_text.into_iter().for_each(|place| as_text[place] = Some(key));
    }
    let has_only = |way: &[Option<_>], other: &[Option<_>]| {
        way.iter().zip(other).any(|(way, other): (&Option<&Key<'_>>, &Option<&Key<'_>>)| {
            way.is_some() && other.is_none()
        })
    };
    let (has_keys, has_texts) = (has_only(&as_key, &as_text), has_only(&as_text, &as_key));
    // Two `.po` files that share a `msgid` come from one template.
    let is_by_key_alone = has_keys && first.format == Format::Gettext;
    let prefers_text = has_texts && !has_keys;
    for ((entry, key), text) in file.entries.iter().zip(&as_key).zip(&as_text) {
        if let (Some(_), Some(text)) = (key, text)
            && has_keys == has_texts
            && !is_by_key_alone
        {
            let message = format!(
                "{} is a key of the first file, and also the text of its key {}",
                quoted(&entry.key),
                quoted(&text.entry().key)
            );
            let fault = Fault::new(message)
                .at(entry.span.clone())
                .label("this is taken as the translation of the key");
            doubts.push(fault.help("use either keys or texts as every `msgid` of this file"));
        }
    }
    let choose = |(by_key, by_text): (Option<usize>, Option<usize>)| match prefers_text {
        true => by_text.or(by_key.filter(|&place| as_text[place].is_none())),
        false => by_key.or(by_text.filter(|&place| as_key[place].is_none() && !is_by_key_alone)),
    };
    matches.into_iter().map(choose).collect()
}

/// For each of `keys`, its entry in a translation, unless that has no text for it.
pub(super) fn line_up<'a>(
    keys: &[Key<'_>],
    first: &File,
    file: &'a File,
    warnings: &mut Vec<SpecWarning>,
) -> Vec<Option<&'a Entry>> {
    let (mut is_used, mut unlike, mut doubts) =
        (vec![false; file.entries.len()], Vec::new(), Vec::new());
    let find = |(key, place): (&Key<'_>, Option<usize>)| {
        let entry = &file.entries[place?];
        is_used[place?] = true;
        let original = key.fallback(first, file).0;
        let text = entry.text.as_deref().filter(|text| !text.is_empty() || original.is_empty())?;
        // A plural form may leave its number out.
        let (wanted, found) = (conversions(original), conversions(text));
        if wanted != found && !(key.form.is_some() && (wanted.is_empty() || found.is_empty())) {
            let list =
                |all: Vec<String>| if all.is_empty() { "none".to_owned() } else { all.join(" ") };
            let message = format!(
                "the `printf` conversions of {} differ from the original's",
                quoted(&key.entry().key)
            );
            let label = format!("this has {}, and the original {}", list(found), list(wanted));
            unlike.push(Fault::new(message).at(entry.span.clone()).label(label));
        }
        Some(entry)
    };
    let found = keys.iter().zip(places(keys, first, file, &mut doubts)).map(find).collect();
    let unused =
        file.entries.iter().zip(is_used).filter(|(_, is_used)| !is_used).map(|(entry, _)| {
            let message =
                format!("{} is not in the first file, so it is left out", quoted(&entry.key));
            Fault::new(message).at(entry.span.clone())
        });
    for faults in [doubts, unused.collect(), unlike] {
        warnings.extend(file.warn_of_each(faults));
    }
    found
}
