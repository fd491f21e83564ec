//! Files of lines, as people save them.

use std::io::{self, BufRead, ErrorKind, Read};

/// A file with a longer line is not one of short records, and must not fill the memory.
const LONGEST_LINE: usize = 16 << 20;

/// Passes each line of `input` to `each`, without its LF or CRLF, and the first without a byte-order mark.
///
/// UTF-16, UTF-32, lines that end in CR alone and a line of over 16 MiB are errors that name the cause.
pub fn read_lines(mut input: impl BufRead, mut each: impl FnMut(&[u8])) -> io::Result<()> {
    let refuse = |cause: &str| Err(io::Error::new(ErrorKind::InvalidData, cause));
    let (mut buffer, mut is_first) = (Vec::new(), true);
    while input.by_ref().take(LONGEST_LINE as u64 + 1).read_until(b'\n', &mut buffer)? > 0 {
        let mut line = &buffer[..];
        if std::mem::take(&mut is_first) {
            if let Some(cause) = wrong_form(line) {
                return refuse(cause);
            }
            line = line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(line);
        }
        if buffer.len() > LONGEST_LINE {
            return refuse(
                "a line is longer than the limit of 16 MiB, so the file does not hold short records",
            );
        }
        let line = line.strip_suffix(b"\n").unwrap_or(line);
        each(line.strip_suffix(b"\r").unwrap_or(line));
        buffer.clear();
    }
    Ok(())
}

fn wrong_form(first_line: &[u8]) -> Option<&'static str> {
    let returns = || first_line.iter().filter(|&&byte| byte == b'\r').count();
    // Without a mark, the wide encodings show in the zeros that they put beside ASCII.
    let zeros = first_line.iter().filter(|&&byte| byte == 0).count();
    match first_line {
        [0xFF, 0xFE, 0, 0, ..]
        | [0, 0, 0xFE, 0xFF, ..]
        | [1..=127, 0, 0, 0, ..]
        | [0, 0, 0, 1..=127, ..] => Some("the lines are in UTF-32; save them as UTF-8"),
        [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..] => Some("the lines are in UTF-16; save them as UTF-8"),
        _ if zeros > 0 && 3 * zeros >= first_line.len() => {
            Some("the lines seem to be in UTF-16; save them as UTF-8")
        }
        _ if !first_line.ends_with(b"\n") && returns() > 1 => {
            Some("the lines end in CR alone; save them with LF or CRLF")
        }
        _ => None,
    }
}
