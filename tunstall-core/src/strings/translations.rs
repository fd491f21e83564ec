//! Lines several files up under the keys of the first.

use std::collections::BTreeMap;

use super::read::{Entry, File, Format};
use crate::error::{Fault, SpecWarning, quoted};

/// Of each kind of warning, a file gets this many. The rest are counted.
const MOST_WARNINGS: usize = 10;

/// The first file's entries, with as many plural forms as any language has. Each has its text.
pub(super) fn keys(files: &[File]) -> Vec<Entry> {
    let mut last_forms: BTreeMap<&str, usize> = BTreeMap::new();
    for (key, form) in files
        .iter()
        .flat_map(|file| &file.entries)
        .filter_map(|entry| Some((&entry.key, entry.form?)))
    {
        last_forms.entry(key).and_modify(|last| *last = form.max(*last)).or_insert(form);
    }
    let (entries, mut keys) = (&files[0].entries, Vec::new());
    for (number, entry) in entries.iter().enumerate() {
        let entry = Entry {
            text: entry.text.clone().or_else(|| entry.original.clone()).or(Some(String::new())),
            ..entry.clone()
        };
        keys.push(entry.clone());
        if let Some(form) =
            entry.form.filter(|_| entries.get(number + 1).is_none_or(|next| next.key != entry.key))
        {
            keys.extend(
                (form + 1..=last_forms[&*entry.key])
                    .map(|form| Entry { form: Some(form), ..entry.clone() }),
            );
        }
    }
    keys
}

/// For each of `keys`, its entry in a translation, unless that has no text for it.
pub(super) fn line_up<'a>(
    keys: &[Entry],
    file: &'a File,
    warnings: &mut Vec<SpecWarning>,
) -> Vec<Option<&'a Entry>> {
    let places = BTreeMap::from_iter(
        file.entries
            .iter()
            .enumerate()
            .map(|(place, entry)| ((entry.key.as_str(), entry.form), place)),
    );
    let (mut is_used, mut unlike) = (vec![false; file.entries.len()], Vec::new());
    let find = |(number, key): (usize, &Entry)| {
        // A language with fewer plural forms repeats its last. A `.po` file may translate the first file's text, and not its key.
        let by_key = places
            .range((key.key.as_str(), key.form.map(|_| 0))..=(key.key.as_str(), key.form))
            .next_back()
            .map(|(_, place)| place);
        let by_text =
            || places.get(&(key.text.as_deref()?, None)).filter(|_| file.format == Format::Gettext);
        let place = if file.format == Format::Lines {
            Some(number)
        } else {
            by_key.or_else(by_text).copied()
        }?;
        let entry = file.entries.get(place)?;
        is_used[place] = true;
        let original = key.text.as_deref().unwrap_or_default();
        let text = entry.text.as_deref().filter(|text| !text.is_empty() || original.is_empty())?;
        // A plural form may leave its number out.
        let (wanted, found) = (conversions(original), conversions(text));
        if wanted != found && !(key.form.is_some() && (wanted.is_empty() || found.is_empty())) {
            let list =
                |all: Vec<String>| if all.is_empty() { "none".to_owned() } else { all.join(" ") };
            let message = format!(
                "the `printf` conversions of {} differ from the original's",
                quoted(&key.key)
            );
            unlike.push(Fault::new(message).at(entry.span.clone()).label(format!(
                "this has {}, and the original {}",
                list(found),
                list(wanted)
            )));
        }
        Some(entry)
    };
    let found = keys.iter().enumerate().map(find).collect();
    let unused =
        file.entries.iter().zip(is_used).filter(|(_, is_used)| !is_used).map(|(entry, _)| {
            Fault::new(format!(
                "{} is not in the first file, so it is left out",
                quoted(&entry.key)
            ))
            .at(entry.span.clone())
        });
    for faults in [unused.collect(), unlike] {
        let more = faults.len().saturating_sub(MOST_WARNINGS);
        warnings.extend(faults.into_iter().take(MOST_WARNINGS).map(|fault| file.warn(fault)));
        warnings.extend((more > 0).then(|| {
            Fault::new(format!("`{}` has {more} more like that", file.origin())).warn_unplaced()
        }));
    }
    found
}

/// The types that `text` takes as a `printf` format, in the order of their arguments. A space is not taken as a flag, since `50% done` is prose.
fn conversions(text: &str) -> Vec<String> {
    let (mut found, mut rest) = (Vec::new(), text);
    while let Some((_, after)) = rest.split_once('%') {
        let numbered =
            after.split_once('$').and_then(|(number, after)| Some((number.parse().ok()?, after)));
        let (number, flagged) = numbered.unwrap_or((found.len() + 1, after));
        let sized = flagged.trim_start_matches(|character: char| {
            character.is_ascii_digit() || "-+#.*".contains(character)
        });
        let letter = sized.trim_start_matches(['h', 'l', 'L', 'z', 'j', 't']);
        if letter.starts_with(|letter: char| "diouxXeEfFgGaAcsSpn".contains(letter)) {
            let stars = "*".repeat(flagged[..flagged.len() - sized.len()].matches('*').count());
            found.push((
                number,
                format!("%{stars}{}", &sized[..=sized.len() - letter.len()]).replace('i', "d"),
            ));
        }
        rest = after.strip_prefix('%').unwrap_or(after);
    }
    found.sort();
    found.into_iter().map(|(_, conversion)| conversion).collect()
}
