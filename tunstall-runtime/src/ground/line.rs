//! What a line of text is, wherever one is read.

/// A line without its end, and that end: CR LF, LF, or nothing at the end of the input.
#[inline]
pub fn split_line_end(line: &[u8]) -> (&[u8], &[u8]) {
    let text = line.strip_suffix(b"\r\n").or(line.strip_suffix(b"\n")).unwrap_or(line);
    line.split_at(text.len())
}

/// The lines of `bytes`, each as [`split_line_end`] gives it.
#[inline]
pub fn lines(bytes: &[u8]) -> impl Iterator<Item = (&[u8], &[u8])> + Clone {
    bytes.split_inclusive(|&byte| byte == b'\n').map(split_line_end)
}

/// The first line of a file, without any byte-order mark.
#[inline]
pub fn without_byte_order_mark(line: &[u8]) -> &[u8] {
    line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(line)
}
