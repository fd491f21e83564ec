//! Files of lines, as people save them.

use std::io::{self, BufRead, ErrorKind, Read};

use tunstall_runtime::__private::{split_line_end, without_byte_order_mark};

/// A file with a longer line is not one of short records, and must not fill the memory.
const LONGEST_LINE: usize = 16 << 20;

/// The start of a file from which its encoding is told.
const ENCODING_CHECK_BYTES: u64 = 4096;

const CR_ENDS: &str = "the lines end in CR alone; save them with LF or CRLF";

/// Passes each line of `input` to `each`, without its LF or CRLF, and the first without a byte-order mark.
///
/// UTF-16, UTF-32, lines that end in CR alone and a line of over 16 MiB are errors that name the cause.
pub fn read_lines(mut input: impl BufRead, mut each: impl FnMut(&[u8])) -> io::Result<()> {
    let refuse = |cause: &str| Err(io::Error::new(ErrorKind::InvalidData, cause));
    let mut start = Vec::new();
    input.by_ref().take(ENCODING_CHECK_BYTES).read_to_end(&mut start)?;
    if let Some(cause) = wide_encoding(&start) {
        return refuse(cause);
    }
    let mut input = without_byte_order_mark(&start).chain(input);
    let (mut buffer, mut is_first) = (Vec::new(), true);
    while input.by_ref().take(LONGEST_LINE as u64 + 1).read_until(b'\n', &mut buffer)? > 0 {
        let line = &buffer[..];
        let is_whole_file = std::mem::take(&mut is_first) && !line.ends_with(b"\n");
        if is_whole_file && line.iter().filter(|&&byte| byte == b'\r').count() > 1 {
            return refuse(CR_ENDS);
        }
        if buffer.len() > LONGEST_LINE {
            return refuse(
                "a line is longer than the limit of 16 MiB, so the file does not hold short records",
            );
        }
        each(split_line_end(line).0);
        buffer.clear();
    }
    Ok(())
}

/// Why a file that begins with `start` is not lines of bytes that end in LF, if it plainly is not.
pub fn why_not_lines(start: &[u8]) -> Option<&'static str> {
    let start = &start[..start.len().min(ENCODING_CHECK_BYTES as usize)];
    let has_cr_ends =
        !start.contains(&b'\n') && start.iter().filter(|&&byte| byte == b'\r').count() > 1;
    wide_encoding(start).or(has_cr_ends.then_some(CR_ENDS))
}

fn wide_encoding(start: &[u8]) -> Option<&'static str> {
    // Without a mark, wide text shows as units that are mostly ASCII. Padding would give a unit of zero, which text never has.
    let is_text = |units: Vec<u32>| {
        let is_ascii = |unit: &&u32| **unit < 0x80;
        units.iter().all(|unit| (1..=char::MAX as u32).contains(unit))
            && 2 * units.iter().filter(is_ascii).count() > units.len()
    };
    let (pairs, fours) = (start.as_chunks().0.iter().copied(), start.as_chunks().0.iter().copied());
    let is_utf32 = [u32::from_le_bytes, u32::from_be_bytes]
        .map(|unit| is_text(fours.clone().map(unit).collect()));
    let is_utf16 = [u16::from_le_bytes, u16::from_be_bytes]
        .map(|unit| is_text(pairs.clone().map(unit).map(u32::from).collect()));
    match start {
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => {
            Some("the lines are in UTF-32; save them as UTF-8")
        }
        [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..] => Some("the lines are in UTF-16; save them as UTF-8"),
        _ if is_utf32.contains(&true) => Some("the lines seem to be in UTF-32; save them as UTF-8"),
        _ if is_utf16.contains(&true) => Some("the lines seem to be in UTF-16; save them as UTF-8"),
        _ => None,
    }
}
