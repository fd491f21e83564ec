//! What programs call the strings and the languages.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use super::entry::Entry;
use super::read::{File, Format};
use super::translations::Key;
use crate::error::{Fault, quoted};
use crate::spec::names;

/// The constants that every table has.
const OWN_CONSTANTS: [&str; 3] = ["LEN", "MAX_LEN", "TABLE_BYTES"];
/// A constant that is made from a sentence keeps only its first words, up to this length.
const LONGEST_FROM_TEXT: usize = 40;

/// The constant of each of `keys`, which are from the `first` file. Lines have none. It adds to `clashes` the keys that share a name.
pub(super) fn of_keys(
    first: &File,
    keys: &[Key<'_>],
    clashes: &mut Vec<Fault>,
) -> Result<Vec<String>, Fault> {
    match first.format {
        Format::Lines => Ok(Vec::new()),
        Format::Toml => exact(first, &first.entries),
        Format::Json | Format::Gettext => Ok(made_usable(keys, clashes)),
    }
}

/// A TOML file's names were written for this table, so one that cannot be a constant is an error.
fn exact(file: &File, keys: &[Entry]) -> Result<Vec<String>, Fault> {
    let mut owners = BTreeMap::new();
    let constant = |entry| {
        let Entry { key, span, .. }: &Entry = entry;
        let constant = names::upper_snake_case(key);
        names::check_identifier(&constant).map_err(|fault| fault.at(span.clone()))?;
        let clash = match owners.insert(constant.clone(), entry) {
            _ if OWN_CONSTANTS.contains(&constant.as_str()) => {
                "which every table has already".to_owned()
            }
            Some(other) => {
                format!("as does {} on line {}", quoted(&other.key), file.line_of(other))
            }
            None => return Ok(constant),
        };
        Err(Fault::new(format!("{} gives the constant `{constant}`, {clash}", quoted(key)))
            .at(span.clone())
            .help("rename it"))
    };
    keys.iter().map(constant).collect()
}

/// Other files' keys may be any text. A constant that is taken gets a number after it.
pub(super) fn made_usable<'a>(keys: &[Key<'a>], clashes: &mut Vec<Fault>) -> Vec<String> {
    let (mut taken, mut repeats) =
        (BTreeSet::from(OWN_CONSTANTS.map(str::to_owned)), BTreeMap::new());
    let mut owners: BTreeMap<String, &str> = BTreeMap::new();
    let constant = |key: &Key<'a>| {
        let entry = key.entry();
        let mut name = names::ascii_words(&entry.key).join("_").to_ascii_uppercase();
        if !entry.originals.is_empty() && name.len() > LONGEST_FROM_TEXT {
            name.truncate(name[..=LONGEST_FROM_TEXT].rfind('_').unwrap_or(LONGEST_FROM_TEXT));
        }
        if !name.starts_with(|first: char| first.is_ascii_alphabetic()) {
            name = format!("TEXT_{name}").trim_end_matches('_').to_owned();
        }
        name.extend(key.form.map(|form| format!("_FORM_{form}")));
        let (repeat, mut unique) = (repeats.entry(name.clone()).or_insert(1), name.clone());
        while !taken.insert(unique.clone()) {
            *repeat += 1;
            unique = format!("{name}_{repeat}");
        }
        if let Some(other) = owners.get(&name).filter(|_| key.form.unwrap_or(0) == 0) {
            let message = format!(
                "{} and {} both give the constant `{name}`, so the second gets `{unique}`",
                quoted(other),
                quoted(&entry.key)
            );
            let help = "such numbers change when keys are added or moved; rename one of the keys, or in a `.po` file give it a `msgctxt`";
            clashes.push(Fault::new(message).at(entry.span.clone()).help(help));
        }
        owners.insert(unique.clone(), &entry.key);
        unique
    };
    keys.iter().map(constant).collect()
}

/// One of the languages of a table.
#[derive(Debug, Clone)]
pub(crate) struct Language {
    /// Its file's stem, or its folder's name.
    pub(crate) name: String,
    /// That in lower case and ASCII, as its words.
    pub(crate) words: Vec<String>,
}

/// Names each file's language by its stem or, if those are not all different, by the nearest folders that are.
pub(super) fn languages(paths: &[&Path]) -> Result<Vec<Language>, Fault> {
    let at_height = |height: usize| {
        let language = |path: &&Path| {
            let name = if height == 0 {
                path.file_stem()
            } else {
                path.ancestors().nth(height)?.file_name()
            }?
            .to_string_lossy()
            .into_owned();
            let mut words = names::ascii_words(&name);
            if words.first().is_none_or(|word| {
                word == "self" || word.starts_with(|first: char| first.is_ascii_digit())
            }) {
                words.insert(0, "language".to_owned());
            }
            Some(Language { name, words })
        };
        paths.iter().map(language).collect::<Option<Vec<_>>>()
    };
    let are_distinct = |languages: &Vec<Language>| {
        BTreeSet::from_iter(languages.iter().map(|language| language.words.concat())).len()
            == paths.len()
    };
    (0..).map_while(at_height).find(are_distinct).ok_or_else(|| {
        Fault::new("these files' names do not tell their languages apart")
            .help("name them as in `de.po` or `de/ui.po`")
    })
}
