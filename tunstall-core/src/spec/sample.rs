//! The `sample` key: a file whose histogram is the distribution.

use std::path::{Path, PathBuf};

use super::{Span, file, text};
use crate::distribution::{Spelling, SymbolType, Values};
use crate::error::Fault;
use crate::limits;

/// How often each symbol occurs, if it does.
type Counts = Vec<(Spelling, u32)>;

#[derive(Debug, Clone)]
pub(super) struct Sample {
    pub(super) path: PathBuf,
    /// Of the key and its value.
    pub(super) span: Span,
    pub(super) counts: Counts,
}

impl Sample {
    /// The spec's `text`, with these counts in the place of the key.
    pub(super) fn written_into(&self, text: &str) -> String {
        let entry = |(spelling, count): &(Spelling, u32)| match spelling {
            Spelling::Char(character) => format!("\"\\U{:08X}\" = {count}", u32::from(*character)),
            _ => format!("0x{:02X} = {count}", spelling.raw()[0]),
        };
        let entries = Vec::from_iter(self.counts.iter().map(entry)).join(", ");
        format!("{}symbols = {{ {entries} }}{}", &text[..self.span.start], &text[self.span.end..])
    }
}

/// The counts, and perhaps a warning.
pub(super) fn histogram(
    folder: Option<&Path>,
    path: &Path,
    symbol_type: SymbolType,
    values: Values,
) -> Result<(Counts, Option<Fault>), Fault> {
    let Some(folder) = folder else {
        return Err(Fault::new("this spec is not in a folder, so its `sample` cannot be found")
            .help("put the spec in a file, or give the weights under `[symbols]`"));
    };
    let bytes =
        file::read(&folder.join(path), "sample", limits::SAMPLE_BYTES, file::TRAIN_INSTEAD)?;
    let counts = match symbol_type {
        SymbolType::U8 => of_bytes(&bytes, values),
        SymbolType::Char => of_characters(&bytes)?,
        SymbolType::Enum => {
            return Err(Fault::new("a sample cannot name an enum's variants")
                .help("name them under `[symbols]`"));
        }
    };
    if counts.is_empty() {
        return Err(Fault::new("the sample is empty").help("name a file of typical data"));
    }
    Ok((counts, header_warning(&bytes).filter(|_| values != Values::Symbols)))
}

/// The header cannot be skipped, since stored data may depend on the dictionary that it gives.
fn header_warning(bytes: &[u8]) -> Option<Fault> {
    let format = crate::FileFormat::of(bytes)?;
    let fault =
        Fault::new(format!("the sample is a {format} file, and its header is counted as values"));
    Some(fault.help(
        "`tunstall train --type auto` reads the header. The spec that it writes cannot decode this spec's messages",
    ))
}

fn of_bytes(bytes: &[u8], values: Values) -> Counts {
    let mut counts = [0; 256];
    // A slice pattern, which is several times faster than an iterator in the unoptimised build that a macro gets.
    let mut count = |mut symbols: &[u8]| {
        while let [symbol, rest @ ..] = symbols {
            counts[*symbol as usize] += 1;
            symbols = rest;
        }
    };
    if let Values::Bits(_) = values {
        count(bytes);
        let ones: u32 =
            (0..=u8::MAX).zip(counts).map(|(byte, count)| byte.count_ones() * count).sum();
        return seen(
            [(Spelling::Byte(0), 8 * bytes.len() as u32 - ones), (Spelling::Byte(1), ones)]
                .into_iter(),
        );
    }
    values.symbols(bytes, &mut count);
    seen((0..=u8::MAX).map(Spelling::Byte).zip(counts))
}

fn of_characters(bytes: &[u8]) -> Result<Counts, Fault> {
    let text = text::decode_unicode(bytes).map_err(|(readable, _)| {
        Fault::new(format!("line {} of the sample is not UTF-8", readable.lines().count()))
            .help("save it as UTF-8, or use `type = \"u8\"`")
    })?;
    let (mut counts, mut highest) = (vec![0; char::MAX as usize + 1], '\0');
    let counts = &mut counts[..];
    for character in text.trim_start_matches('\u{feff}').chars() {
        counts[character as usize] += 1;
        highest = if character > highest { character } else { highest };
    }
    Ok(seen(
        ('\0'..=highest).map(|character| (Spelling::Char(character), counts[character as usize])),
    ))
}

fn seen(counts: impl Iterator<Item = (Spelling, u32)>) -> Counts {
    counts.filter(|&(_, count)| count > 0).collect()
}
