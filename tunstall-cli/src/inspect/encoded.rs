//! What a frame, a column or a stored dictionary holds and needs.

use std::collections::BTreeMap;
use std::io::{Read, Write};

use anyhow::{Context, Result, bail};
use serde::Serialize;
use tunstall::column;
use tunstall::io::{Contents, list_frames};
use tunstall_core::{Code, limits};

use super::text::row;
use crate::symbols::describe_values;

/// Each of our formats starts with these bytes and a letter.
pub(super) const MAGIC: &[u8] = b"\x89TU";

/// A column is read whole, to verify it.
const LONGEST_COLUMN: u64 = 1 << 30;

/// A file may have any number of dictionaries, and no more than these are described.
const MOST_LISTED: usize = 32;

#[derive(Default, Serialize)]
struct Report {
    kind: &'static str,
    version: u8,
    bytes: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    decoded_bytes: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    rows: Option<u64>,
    #[serde(flatten)]
    frames: Option<Frames>,
    dictionaries: Vec<HeldDictionary>,
    /// The fingerprints of the specs that must be given.
    needs: Vec<String>,
    /// The length of the base that must be given.
    #[serde(skip_serializing_if = "Option::is_none")]
    base_bytes: Option<u64>,
}

#[derive(Default, Serialize)]
struct Frames {
    frames: u64,
    blocks: u64,
    stored_blocks: u64,
    /// How blocks of arrays are coded, and how many are coded in each way.
    array_blocks: BTreeMap<String, u64>,
    dictionary_bytes: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    line_ends: Option<u64>,
}

#[derive(Serialize)]
struct HeldDictionary {
    fingerprint: String,
    takes: String,
    words: usize,
    bits: u32,
    bytes: usize,
}

fn hexadecimal(fingerprint: u64) -> String {
    format!("{fingerprint:#018x}")
}

fn describe(bytes: &[u8]) -> Result<HeldDictionary> {
    let code = Code::from_bytes(bytes)?;
    let takes = match code.alphabet().symbol_type() {
        tunstall_core::SymbolType::U8 => describe_values(code.values()),
        _ => "characters or variants".to_owned(),
    };
    let (words, bits) = (code.dictionary().words().len(), code.dictionary().bits());
    Ok(HeldDictionary {
        fingerprint: hexadecimal(code.coder().fingerprint()),
        takes,
        words,
        bits,
        bytes: bytes.len(),
    })
}

fn of_frames(input: impl Read) -> Result<Report> {
    let (mut report, mut totals) =
        (Report { kind: "frame", ..Report::default() }, Frames::default());
    list_frames(input, |frame: Contents| {
        report.version = report.version.max(frame.version);
        report.bytes += frame.encoded_len;
        report.base_bytes = report.base_bytes.or(frame.base_len);
        *report.decoded_bytes.get_or_insert(0) += frame.decoded_len;
        totals.frames += 1;
        totals.blocks += frame.blocks;
        totals.stored_blocks += frame.stored_blocks;
        for (way, count) in frame.array_blocks {
            *totals.array_blocks.entry(way).or_default() += count;
        }
        totals.dictionary_bytes +=
            frame.dictionaries.iter().map(|stored| stored.len() as u64).sum::<u64>();
        totals.line_ends =
            frame.line_ends.into_iter().chain(totals.line_ends).reduce(u64::saturating_add);
        for (place, fingerprint) in frame.fingerprints.into_iter().map(hexadecimal).enumerate() {
            let is_new = report.dictionaries.len() < MOST_LISTED
                && report.dictionaries.iter().all(|held| held.fingerprint != fingerprint);
            match frame.dictionaries.get(place) {
                Some(stored) if is_new => {
                    report.dictionaries.push(describe(stored).map_err(std::io::Error::other)?)
                }
                None if report.needs.len() < MOST_LISTED
                    && !report.needs.contains(&fingerprint) =>
                {
                    report.needs.push(fingerprint)
                }
                _ => {}
            }
        }
        Ok(())
    })?;
    Ok(Report { frames: Some(totals), ..report })
}

/// `input` starts with [`MAGIC`] and `letter`.
pub(super) fn write(
    out: &mut impl Write,
    mut input: impl Read,
    letter: u8,
    as_json: bool,
) -> Result<()> {
    let mut whole = |limit: u64| {
        let mut bytes = Vec::new();
        input.by_ref().take(limit + 1).read_to_end(&mut bytes)?;
        (bytes.len() as u64 <= limit)
            .then_some(bytes)
            .with_context(|| format!("it is past the limit of {} MiB", limit >> 20))
    };
    let report = match letter {
        b'N' => of_frames(input)?,
        b'C' => {
            let bytes = whole(LONGEST_COLUMN)?;
            let (fingerprint, rows, decoded_len) = column::describe(&bytes)?;
            let (rows, decoded_bytes, needs) =
                (Some(rows.into()), Some(decoded_len), vec![hexadecimal(fingerprint)]);
            Report {
                kind: "column",
                version: 1,
                bytes: bytes.len() as u64,
                rows,
                decoded_bytes,
                needs,
                ..Report::default()
            }
        }
        b'D' => {
            let held = describe(&whole(limits::SPEC_BYTES as u64)?)?;
            Report {
                kind: "dictionary",
                version: 1,
                bytes: held.bytes as u64,
                dictionaries: vec![held],
                ..Report::default()
            }
        }
        _ => bail!("it is in a format that this release does not know, or is damaged"),
    };
    if as_json {
        return Ok(writeln!(out, "{}", serde_json::to_string_pretty(&report)?)?);
    }
    writeln!(out, "A tunstall {}, format version {}", report.kind, report.version)?;
    row(out, "size", format_args!("{} bytes", report.bytes))?;
    if let Some(len) = report.decoded_bytes {
        let share = if len > 0 {
            format!(
                "; the compressed size is {:.1} % of that",
                100.0 * report.bytes as f64 / len as f64
            )
        } else {
            String::new()
        };
        row(out, "decodes to", format_args!("{len} bytes{share}"))?;
    }
    report.rows.map(|rows| row(out, "rows", rows)).transpose()?;
    if let Some(Frames {
        frames,
        blocks,
        stored_blocks,
        array_blocks,
        dictionary_bytes,
        line_ends,
    }) = report.frames
    {
        row(out, "frames", frames)?;
        row(out, "blocks", format_args!("{blocks}, of which {stored_blocks} are not compressed"))?;
        for (way, count) in array_blocks {
            row(out, "built-in dictionary", format_args!("{count} of the blocks: {way}"))?;
        }
        line_ends
            .map(|count| {
                row(out, "lines", format_args!("{count} with a line end, each compressed alone"))
            })
            .transpose()?;
        row(out, "dictionaries", format_args!("{dictionary_bytes} bytes"))?;
    }
    for HeldDictionary { fingerprint, takes, words, bits, bytes } in &report.dictionaries {
        row(
            out,
            "holds the dictionary",
            format_args!(
                "{fingerprint}: {words} words of {bits} bits in {bytes} bytes, for {takes}"
            ),
        )?;
    }
    report.needs.iter().try_for_each(|fingerprint| {
        row(out, "needs the spec", format_args!("with fingerprint {fingerprint}"))
    })?;
    match report.base_bytes {
        Some(len) => row(
            out,
            "needs a base",
            format_args!("of {len} bytes, which `decode --base` must name"),
        )?,
        None if report.needs.is_empty() => row(out, "needs", "no spec")?,
        None => {}
    }
    Ok(())
}
