//! The keys that describe the source: `[symbols]`, `weights`, `sample`, `[after.X]`, `words` and `dictionary`.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use super::document::{self, Document, Entry, KEYS};
use super::sample::Sample;
use super::weight::{self, Fraction};
use super::{Content, Method, Settings, Span, sample, stored, symbols, words};
use crate::dictionary::Dictionary;
use crate::dictionary::stored::Stored;
use crate::distribution::{Alphabet, Distribution, Spelling, SymbolType, Values, Weights};
use crate::error::{Fault, quoted};
use crate::limits;

pub(super) struct Source {
    pub(super) alphabet: Alphabet,
    pub(super) content: Content,
    pub(super) sample: Option<Sample>,
    pub(super) warnings: Vec<Fault>,
}

pub(super) type Listed = BTreeMap<Spelling, Fraction>;

pub(super) fn read(
    document: &Document<'_>,
    settings: &Settings,
    stored: Option<Stored>,
    folder: Option<&Path>,
) -> Result<Source, Fault> {
    let symbol_type = settings.symbol_type;
    let (mut sample, mut warnings) = (None, Vec::new());
    let stored = match stored {
        Some(whole) => {
            Some((whole.alphabet.clone(), stored::dictionary(document, whole, settings)?))
        }
        None => None,
    };
    let (listed, span) =
        match (document.one_of(&["symbols", "weights", "sample"])?, settings.values) {
            (None, Values::Numbers(numbers)) if settings.method != Method::Words => {
                let weights = numbers.built_in_weights().into_iter().map(Fraction::whole);
                ((0..=u8::MAX).map(Spelling::Byte).zip(weights).collect(), 0..0)
            }
            (None, _) => return words_alone(document, settings, stored),
            (Some(entry), values) => {
                let listed = match entry.key {
                    "symbols" => listed_in_table(&entry, symbol_type)?,
                    "weights" => listed_in_array(&entry, symbol_type)?,
                    _ => {
                        let path = PathBuf::from(entry.string()?);
                        let (counts, warning) =
                            sample::histogram(folder, &path, symbol_type, values)
                                .map_err(|fault| fault.at(entry.span()))?;
                        warnings.extend(warning.map(|fault| fault.at(entry.span())));
                        let span = entry.key_span.start..entry.span().end;
                        let counts = sample.insert(Sample { path, span, counts }).counts.iter();
                        counts
                            .map(|(spelling, count)| (spelling.clone(), Fraction::whole(*count)))
                            .collect()
                    }
                };
                check_count(listed.len(), &entry)?;
                (listed, entry.key_span)
            }
        };
    let (alphabet, written) = match stored {
        Some((alphabet, written)) => (alphabet, Some(written)),
        None => (alphabet(listed.keys().cloned().collect(), settings, &span)?, None),
    };
    let mut distribution = Distribution::new(alphabet.symbols(), weights(listed, &alphabet, span)?);
    if let Some(after) = document.get("after") {
        for (spelling, table) in symbols::keyed(&after, symbol_type)? {
            let context = alphabet
                .find(&spelling)
                .ok_or_else(|| not_listed(&spelling, &alphabet).at(table.key_span.clone()))?;
            distribution.set_after(
                context,
                weights(listed_in_table(&table, symbol_type)?, &alphabet, table.key_span.clone())?,
            );
        }
    }
    let listed = document.get("words").map(|entry| words::read(&entry, &alphabet, settings));
    let content = match (listed.transpose()?, written) {
        (Some(words), _) => Content::Words(words, Some(distribution)),
        (None, Some(dictionary)) => Content::Stored(dictionary.into(), Some(distribution)),
        (None, None) => Content::Distribution(distribution),
    };
    Ok(Source { alphabet, content, sample, warnings })
}

fn words_alone(
    document: &Document<'_>,
    settings: &Settings,
    stored: Option<(Alphabet, Dictionary)>,
) -> Result<Source, Fault> {
    let Some(entry) = document.one_of(&["words", "dictionary"])? else {
        return Err(Fault::new("the spec describes no source")
            .help("add `[symbols]`, `weights`, `sample` or `words`"));
    };
    if let Some(after) = document.get("after") {
        return Err(Fault::new("`[after.X]` also needs the weights of a word's first symbol")
            .at(after.key_span)
            .help("add `[symbols]`, `weights` or `sample`"));
    }
    let (alphabet, content) = match stored {
        Some((alphabet, dictionary)) => (alphabet, Content::Stored(dictionary.into(), None)),
        None => {
            let spellings = words::spellings(&entry, settings.symbol_type)?;
            check_count(spellings.len(), &entry)?;
            let alphabet = alphabet(spellings, settings, &entry.key_span)?;
            let words = words::read(&entry, &alphabet, settings)?;
            (alphabet, Content::Words(words, None))
        }
    };
    Ok(Source { alphabet, content, sample: None, warnings: Vec::new() })
}

fn check_count(symbols: usize, entry: &Entry<'_>) -> Result<(), Fault> {
    let fault = match symbols {
        0 => Fault::new(format!("`{}` names no symbol", entry.key)).help("give at least one"),
        1..=limits::SYMBOLS => return Ok(()),
        count => too_many(count),
    };
    Err(fault.at(entry.key_span.clone()))
}

fn alphabet(
    spellings: BTreeSet<Spelling>,
    settings: &Settings,
    span: &Span,
) -> Result<Alphabet, Fault> {
    let Some(alphabet) = settings.values.alphabet() else {
        return Ok(match settings.accepts_unlisted {
            true => Alphabet::of_bytes(0..=u8::MAX),
            false => Alphabet::new(settings.symbol_type, spellings),
        });
    };
    let Some(stray) = spellings.iter().find(|spelling| alphabet.find(spelling).is_none()) else {
        return Ok(alphabet);
    };
    let help = match settings.values {
        Values::Bits(_) => "give two weights, for 0 and for 1",
        _ => {
            "these are the weights of quotients or exponents, not of values; leave them out, or let `tunstall train --type` write them"
        }
    };
    let last = alphabet.symbols().len() - 1;
    Err(Fault::new(format!(
        "this type's symbols are 0 to {last}, and {} is not one",
        quoted(&stray.to_string())
    ))
    .at(span.clone())
    .help(help))
}

fn too_many(count: usize) -> Fault {
    Fault::new(format!("{count} symbols are more than the limit of {}", limits::SYMBOLS))
        .help("code the data as bytes, or merge rare symbols")
}

pub(super) fn not_listed(spelling: &Spelling, alphabet: &Alphabet) -> Fault {
    let typed = spelling.to_string();
    let listed: Vec<String> = alphabet.spellings().iter().map(Spelling::to_string).collect();
    // Escapes such as `\x01` and `\x02` look alike, but one is no slip for the other.
    let names = listed.iter().map(String::as_str).filter(|name| !name.starts_with('\\'));
    let help = match document::nearest(&typed, names) {
        _ if KEYS.contains(&&*typed) => {
            "a setting belongs above the first `[table]` line".to_owned()
        }
        Some(name) => {
            format!("did you mean {}? If not, list it there too; its weight may be 0", quoted(name))
        }
        None => "list it there too; its weight may be 0".to_owned(),
    };
    Fault::new(format!("the symbol {} is not in the distribution", quoted(&typed))).help(help)
}

fn weights(listed: Listed, alphabet: &Alphabet, span: Span) -> Result<Weights, Fault> {
    let numbered = listed.into_iter().map(|(spelling, fraction)| match alphabet.find(&spelling) {
        Some(symbol) => Ok((symbol, fraction)),
        None => Err(not_listed(&spelling, alphabet).at(span.clone())),
    });
    let numbered = numbered.collect::<Result<Vec<_>, _>>()?;
    let mut is_listed = [false; 256];
    if numbered
        .iter()
        .any(|&(symbol, _)| std::mem::replace(&mut is_listed[usize::from(symbol)], true))
    {
        return Err(Fault::new("a bit has two weights, one as a digit and one as a byte")
            .at(span)
            .help("keep one of them"));
    }
    weight::combine(&numbered, span)
}

fn listed_in_table(table: &Entry<'_>, symbol_type: SymbolType) -> Result<Listed, Fault> {
    let entries = symbols::keyed(table, symbol_type)?;
    if entries.len() > limits::SYMBOLS {
        return Err(too_many(entries.len()).at(table.key_span.clone()));
    }
    entries.into_iter().map(|(spelling, entry)| Ok((spelling, Fraction::read(&entry)?))).collect()
}

fn listed_in_array(array: &Entry<'_>, symbol_type: SymbolType) -> Result<Listed, Fault> {
    if symbol_type != SymbolType::U8 {
        return Err(Fault::new("`weights` numbers its symbols, so it is for `type = \"u8\"`")
            .at(array.key_span.clone())
            .help("name the symbols under `[symbols]`"));
    }
    let items = array.items()?;
    if items.len() > limits::SYMBOLS {
        return Err(too_many(items.len()).at(array.key_span.clone()));
    }
    if has_decimal_commas(&items) {
        return Err(array
            .fault("these weights seem to have decimal commas, but TOML reads each half as a weight of its own")
            .help("write decimal points, as in `[0.5, 0.5]`, or put a space after every comma"));
    }
    (0..=u8::MAX)
        .zip(&items)
        .map(|(byte, item)| Ok((Spelling::Byte(byte), Fraction::read(item)?)))
        .collect()
}

/// `[0,5, 0,3, 0,2]` and `[1, 0,5]` are valid TOML: whole numbers, some joined in pairs and the rest spaced.
fn has_decimal_commas(items: &[Entry<'_>]) -> bool {
    let joined: Vec<bool> = items.windows(2).map(|pair| pair[0].gap_to(&pair[1]) == ",").collect();
    items.iter().all(|item| item.value().is_integer())
        && joined.contains(&true)
        && joined.contains(&false)
        && !joined.windows(2).any(|pair| pair == [true, true])
}
