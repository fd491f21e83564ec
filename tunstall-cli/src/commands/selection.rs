//! `decode --bytes`, `--rows`, `--equal` and `--prefix`.

use std::io::{self, BufRead, BufWriter, Read, Seek, SeekFrom, Write};

use anyhow::{Result, bail};
use tunstall::io::Reader;
use tunstall::train::{split_line_end, without_byte_order_mark};

use crate::arguments::{Selection, Span};
use crate::files::Output;

/// The most of a row that is held at once, unless the text sought is longer.
const PIECE: usize = 64 << 10;

/// A source that `can_seek` is read only where the bytes are.
pub(super) fn write_bytes<R: Read + Seek>(
    reader: &mut Reader<'_, R>,
    can_seek: bool,
    span: Span,
    output: &mut Output,
) -> Result<()> {
    let past_the_end = |len: u64| {
        anyhow::anyhow!(
            "there is no byte {}: the data has {len} bytes, counted from 0",
            span.needed() - 1
        )
    };
    // With no index at the file's end, reading from the start finds the bytes, or the true fault.
    if let Some(Ok(len)) = can_seek.then(|| reader.seek(SeekFrom::End(0))) {
        if len < span.needed() {
            bail!(past_the_end(len));
        }
        reader.seek(SeekFrom::Start(if span.end == Some(span.start) {
            len
        } else {
            span.start
        }))?;
    }
    let (mut position, end) = (reader.stream_position()?, span.end.unwrap_or(u64::MAX));
    while position < end
        && let bytes @ [_, ..] = reader.fill_buf()?
    {
        let within = |at: u64| at.saturating_sub(position).min(bytes.len() as u64) as usize;
        output.write_all(&bytes[within(span.start)..within(end)])?;
        let len = bytes.len();
        reader.consume(len);
        position += len as u64;
    }
    if position < span.needed() { Err(past_the_end(position)) } else { Ok(()) }
}

/// A row is a line without its end, and the first is without a byte-order mark. A source that `can_seek` is read only where the
/// rows are.
pub(super) fn write_rows<R: Read + Seek>(
    reader: &mut Reader<'_, R>,
    can_seek: bool,
    selection: &Selection,
    output: &mut Output,
) -> Result<()> {
    let span = selection.rows.unwrap_or(Span { start: 0, end: None });
    let (Span { start, end }, needed) = (span, span.needed());
    let past_the_end = |rows: u64| {
        anyhow::anyhow!("there is no row {}: the file has {rows} rows, counted from 0", needed - 1)
    };
    let mut row = 0;
    if can_seek && needed > 0 {
        match reader.seek_line(needed) {
            Ok(rows) if rows < needed => bail!(past_the_end(rows)),
            Ok(_) => row = reader.seek_line(start)?,
            // With no index at the file's end, reading from the start finds the rows, or the true fault.
            Err(_) if reader.stream_position()? == 0 => {}
            Err(error) => return Err(error.into()),
        }
    }
    let (equal, prefix) = (selection.equal.as_deref(), selection.prefix.as_deref());
    let (equal, prefix) =
        (equal.map(|text| text.as_encoded_bytes()), prefix.map(|text| text.as_encoded_bytes()));
    let piece_len = PIECE + equal.or(prefix).map_or(0, <[u8]>::len);
    let (mut out, mut piece) = (BufWriter::with_capacity(PIECE, output), Vec::new());
    while end.is_none_or(|end| row < end) && !reader.fill_buf()?.is_empty() {
        let mut is_whole = read_piece(reader, &mut piece, piece_len)?;
        let text = if row == 0 { without_byte_order_mark(&piece) } else { &piece };
        let is_wanted = row >= start
            && equal.is_none_or(|equal| text == equal)
            && prefix.is_none_or(|prefix| text.starts_with(prefix));
        if is_wanted {
            out.write_all(text)?;
            while !is_whole {
                is_whole = read_piece(reader, &mut piece, piece_len)?;
                out.write_all(&piece)?;
            }
            out.write_all(b"\n")?;
        } else if !is_whole {
            reader.skip_until(b'\n')?;
        }
        row += 1;
    }
    out.flush()?;
    if row < needed { Err(past_the_end(row)) } else { Ok(()) }
}

/// Reads about `len` bytes of a row, and says whether that took it to its end, which it leaves out.
fn read_piece(reader: &mut impl BufRead, piece: &mut Vec<u8>, len: usize) -> io::Result<bool> {
    piece.clear();
    let is_short = reader.take(len as u64).read_until(b'\n', piece)? < len;
    if !is_short && piece.ends_with(b"\r") && reader.fill_buf()?.starts_with(b"\n") {
        reader.read_until(b'\n', piece)?;
    }
    let (text, end) = split_line_end(piece);
    let has_end = !end.is_empty();
    piece.truncate(text.len());
    Ok(has_end || is_short)
}
