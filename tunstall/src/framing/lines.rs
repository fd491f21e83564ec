//! The body of a block of lines: a byte that says how they end, and a column with a row for each.
//!
//! A block may start and end anywhere, so its first and last rows can be parts of lines.

use alloc::vec::Vec;

use crate::__private::lines;
use crate::Coder;
use crate::column::{self, Column, ColumnError};

/// Each row ends in CR LF, and not in LF alone.
const CRLF: u8 = 1;
/// The last row has no line end.
const OPEN: u8 = 2;
/// The block starts with an LF that belongs to no row. That keeps CR LF usable when a block starts between the two.
const LEADING_LF: u8 = 4;

pub(crate) fn count_ends(bytes: &[u8]) -> usize {
    bytes.iter().filter(|&&byte| byte == b'\n').count()
}

/// The flags of a block of these `bytes`, and its rows.
pub(crate) fn split(bytes: &[u8]) -> (u8, impl Iterator<Item = &[u8]>) {
    let rest = bytes.strip_prefix(b"\n").unwrap_or(bytes);
    let is_crlf = lines(rest).all(|(_, end)| end != b"\n");
    let is_open = rest.last().is_some_and(|&last| last != b'\n');
    let flags = [(is_crlf, CRLF), (is_open, OPEN), (rest.len() < bytes.len(), LEADING_LF)];
    let flags = flags.into_iter().filter_map(|(is_set, flag)| is_set.then_some(flag)).sum();
    // Where line ends are mixed, a CR stays in its row.
    let mut start = 0;
    let row = move |(text, end): (&[u8], &[u8])| {
        let row =
            &rest[start..start + text.len() + end.len().saturating_sub(line_end(flags).len())];
        start += text.len() + end.len();
        row
    };
    (flags, lines(rest).map(row))
}

fn line_end(flags: u8) -> &'static [u8] {
    if flags & CRLF == 0 { b"\n" } else { b"\r\n" }
}

/// The error has the position and the value of a byte that the codec lacks, if that was the cause.
pub(super) fn encode(coder: Coder<'_>, bytes: &[u8]) -> Result<Vec<u8>, Option<(u64, u8)>> {
    let (flags, rows) = split(bytes);
    match column::encode(coder, rows) {
        Ok(column) => Ok([&[flags], &column[..]].concat()),
        Err(ColumnError::UnknownSymbol { row, position, symbol, .. }) => {
            let before: usize =
                split(bytes).1.take(row).map(|row| row.len() + line_end(flags).len()).sum();
            Err(Some(((usize::from(flags & LEADING_LF != 0) + before + position) as u64, symbol)))
        }
        Err(_) => Err(None),
    }
}

pub(super) struct LineBlock<'a> {
    flags: u8,
    column: Column<'a>,
    /// The rows that have a line end.
    ended: usize,
}

impl<'a> LineBlock<'a> {
    pub(super) fn open(coder: Coder<'a>, body: &'a [u8]) -> Option<Self> {
        let (&flags, column) =
            body.split_first().filter(|&(&flags, _)| flags <= CRLF | OPEN | LEADING_LF)?;
        let column = Column::open(coder, column).ok()?;
        Some(Self {
            flags,
            column,
            ended: column.len().checked_sub(usize::from(flags & OPEN != 0))?,
        })
    }

    fn leading(&self) -> usize {
        usize::from(self.flags & LEADING_LF != 0)
    }

    pub(super) fn line_ends(&self) -> usize {
        self.ended.saturating_add(self.leading())
    }

    pub(super) fn decoded_len(&self) -> usize {
        let ends = self.ended.saturating_mul(line_end(self.flags).len());
        self.column.decoded_len().saturating_add(ends).saturating_add(self.leading())
    }

    /// Returns the bytes written, which are an error if a row was damaged or did not fit.
    pub(super) fn decode(&self, out: &mut [u8]) -> Result<usize, usize> {
        let (mut written, end) = (self.leading(), line_end(self.flags));
        out.get_mut(..written).ok_or(0usize)?.fill(b'\n');
        for row in 0..self.column.len() {
            written += self.column.row_into(row, &mut out[written..]).map_err(|_| written)?;
            if row < self.ended {
                out.get_mut(written..written + end.len()).ok_or(written)?.copy_from_slice(end);
                written += end.len();
            }
        }
        Ok(written)
    }
}
