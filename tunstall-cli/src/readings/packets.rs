//! `encode`, `decode` and `inspect` with a spec that has fields.

use std::io::{BufRead, BufReader, BufWriter, Read, Write};

use anyhow::{Context, Result, anyhow, bail};
use tunstall_core::{FieldMeaning, FieldType, Fields, limits};

use super::column::{Source, Table};
use super::dialect::Clues;
use super::sheet::{BadRows, Sheet};
use super::{USUAL_PACKET, number, time};
use crate::arguments::{Coding, Decode, Encode, wrong_usage};
use crate::files::{Destination, Inputs, Role};
use crate::terminal;

/// A line may have a separator between its bytes.
const LONGEST_LINE: u64 = 4 * limits::PACKET_BYTES as u64;

fn refuse_flags(coding: &Coding, has_others: bool) -> Result<()> {
    if coding.specs.len() > 1 || coding.raw || has_others {
        return Err(wrong_usage("a spec with fields encodes packets, so it cannot go with another spec, with `--raw`, or with the flags for frames").into());
    }
    Ok(())
}

/// Writes a line of hexadecimal for each packet.
pub(crate) fn encode(fields: &Fields, arguments: &Encode, mut inputs: Inputs) -> Result<()> {
    let (coding, room) = (&arguments.coding, usize::from(arguments.packet.unwrap_or(USUAL_PACKET)));
    refuse_flags(coding, arguments.lines || arguments.embed)?;
    let markers = Vec::from_iter(fields.meanings().iter().flat_map(|field| field.markers.clone()));
    let clues = Clues { flags: &arguments.dialect, markers: &markers, fields: fields.meanings() };
    let mut bad_rows = BadRows::new(clues.flags);
    // Packets leave out columns and digits, so they must not take the place of the file.
    let sheet = Sheet::read(inputs.open(coding.input(), Role::Source)?, clues, &mut bad_rows)?;
    let destination = Destination::find(coding.output.as_deref(), &inputs)?;
    let Table { rows, lines } = Table::read(&sheet, &Source::all(&sheet, fields)?, bad_rows)?;
    let (mut done, mut text) = (0, String::new());
    while done < rows.len() {
        let (packet, count) = fields.fill(&rows[done..], room);
        if count == 0 {
            bail!(
                "{}, line {}: this row does not fit a packet of {room} bytes\n  = help: give a larger `--packet`",
                sheet.name,
                lines[done]
            );
        }
        text.extend(packet.iter().map(|byte| format!("{byte:02x}")));
        text.push('\n');
        done += count;
    }
    let mut output = destination.create(coding.force)?;
    output.write_all(text.as_bytes())?;
    output.finish()?;
    terminal::say_on_terminal(&format!("{done} rows became {} packets", text.lines().count()));
    Ok(())
}

/// Writes the rows of those lines as CSV. With `--salvage` it goes on past a bad packet.
pub(crate) fn decode(fields: &Fields, arguments: &Decode, mut inputs: Inputs) -> Result<()> {
    let coding = &arguments.coding;
    refuse_flags(coding, arguments.selection.is_given())?;
    let input = inputs.open(coding.input(), Role::Source)?;
    let (name, mut input) = (input.name.clone(), BufReader::new(input));
    let mut output = Destination::find(coding.output.as_deref(), &inputs)?
        .create(coding.force)?
        .limit(arguments.max_size);
    let (mut out, mut lost, mut line) = (BufWriter::new(&mut output), 0, Vec::new());
    writeln!(
        out,
        "{}",
        Vec::from_iter(fields.meanings().iter().map(|meaning| meaning.name.as_str())).join(",")
    )?;
    for number in 1.. {
        line.clear();
        let packet = match input.by_ref().take(LONGEST_LINE).read_until(b'\n', &mut line)? as u64 {
            0 => break,
            LONGEST_LINE if !line.ends_with(b"\n") => {
                if arguments.salvage {
                    input.skip_until(b'\n')?;
                }
                Err(anyhow!("this is too long to be a packet"))
            }
            _ if arguments.base64 => from_base64(&line),
            _ => from_hex(&line),
        };
        let rows = packet.and_then(|packet| {
            Ok(if packet.is_empty() { Vec::new() } else { fields.rows(&packet)? })
        });
        match rows.with_context(|| format!("{name}, line {number}")) {
            Ok(rows) => {
                rows.iter().try_for_each(|row| writeln!(out, "{}", show(fields.meanings(), row)))?
            }
            Err(error) if arguments.salvage => {
                terminal::say(&format!("warning: {error:#}"));
                lost += 1;
            }
            Err(error) => return Err(error),
        }
        if input.buffer().is_empty() {
            out.flush()?;
        }
    }
    out.flush()?;
    drop(out);
    output.finish()?;
    if lost > 0 {
        bail!("{lost} of the packets could not be read");
    }
    Ok(())
}

fn from_base64(line: &[u8]) -> Result<Vec<u8>> {
    // `jq` prints a string with its quotes.
    let text = String::from_utf8_lossy(line);
    let text = text.trim_start_matches('\u{feff}').trim().trim_matches('"');
    tunstall_core::decode_base64(text).map_err(|character| {
        anyhow!("this is not a packet in Base64, because it has {character:?}")
    })
}

fn from_hex(line: &[u8]) -> Result<Vec<u8>> {
    let text = String::from_utf8_lossy(line).trim_start_matches('\u{feff}').replace("0x", "");
    let digits = text
        .chars()
        .filter(|&character| !character.is_whitespace() && character != ':')
        .map(|character| character.to_digit(16));
    let digits: Vec<u32> = digits
        .collect::<Option<_>>()
        .context("this is not a packet in hexadecimal; `--base64` reads packets in Base64")?;
    let (pairs, []) = digits.as_chunks() else {
        bail!("this packet has an odd number of hexadecimal digits")
    };
    Ok(pairs.iter().map(|&[high, low]| (high << 4 | low) as u8).collect())
}

fn show(meanings: &[FieldMeaning], row: &[Option<u32>]) -> String {
    // An empty line would be skipped by most readers, so a row with no values has its first cell in quotes.
    let blank = if row.iter().all(Option::is_none) { "\"\"" } else { "" };
    let cell = |(meaning, bits): (&FieldMeaning, &Option<u32>)| match (meaning.field_type, bits) {
        (_, None) => String::new(),
        (FieldType::Time, &Some(bits)) => time::show(bits.into()),
        (field_type, &Some(bits)) => number::show(field_type.value(bits), meaning.decimals),
    };
    blank.to_owned() + &Vec::from_iter(meanings.iter().zip(row).map(cell)).join(",")
}

pub(crate) fn inspect(fields: &Fields, is_json: bool, out: &mut impl Write) -> Result<()> {
    let fingerprint = format!("{:#018x}", fields.fingerprint());
    if is_json {
        let describe = |meaning: &FieldMeaning| {
            let FieldMeaning { name, field_type, decimals, unit, is_optional, .. } = meaning;
            serde_json::json!({ "name": name, "type": field_type.name(), "decimals": decimals, "unit": unit, "optional": is_optional })
        };
        let all = Vec::from_iter(fields.meanings().iter().map(describe));
        return Ok(writeln!(
            out,
            "{:#}",
            serde_json::json!({ "fields": all, "max_rows": fields.max_rows(), "usual_row_bytes": fields.usual_row_len(), "worst_row_bytes": fields.worst_row_len(), "table_bytes": fields.table_bytes(), "fingerprint": fingerprint })
        )?);
    }
    writeln!(out, "Fields")?;
    for meaning in fields.meanings() {
        writeln!(
            out,
            "  {:<21} {}{}",
            meaning.name,
            meaning.describe(),
            if meaning.is_optional { ", or missing" } else { "" }
        )?;
    }
    writeln!(out, "\nPackets")?;
    let figures = [
        ("most rows", fields.max_rows().to_string()),
        (
            "one row",
            format!("{} bytes, or at worst {}", fields.usual_row_len(), fields.worst_row_len()),
        ),
        ("table bytes", fields.table_bytes().to_string()),
        ("fingerprint", fingerprint),
    ];
    Ok(figures.iter().try_for_each(|(label, figure)| writeln!(out, "  {label:<21} {figure}"))?)
}
