//! Cuts text into rows and cells at a given separator.

use std::io::Cursor;

use super::dialect::Kind;

pub(super) struct Row {
    /// Counted from 1.
    pub(super) line: u64,
    /// A cell in quotes may go on over several lines.
    pub(super) lines: usize,
    pub(super) cells: csv::StringRecord,
    /// Whether it starts with a quote.
    pub(super) is_quoted: bool,
    /// Whether a quote in it would have swallowed the rows after it. Such a row has only its own line.
    pub(super) has_stray_quote: bool,
}

impl Row {
    pub(super) fn cell(&self, column: usize) -> &str {
        self.cells.get(column).unwrap_or_default()
    }

    /// The cells up to the last that is not empty.
    pub(super) fn width(&self) -> usize {
        (0..self.cells.len())
            .rfind(|&column| !is_empty(self.cell(column)))
            .map_or(0, |last| last + 1)
    }

    pub(super) fn is_comment(&self) -> bool {
        !self.is_quoted && (self.cell(0).starts_with("# ") || self.cell(0) == "#")
    }
}

/// A file that was saved with one separator and then with another has cells of nothing but separators.
pub(super) fn is_empty(cell: &str) -> bool {
    cell.trim_matches([',', ';']).is_empty()
}

/// The rows of `text`, whose lines end in LF. An empty line gives none. A space as the `separator` stands for any run of spaces.
pub(super) fn rows(text: &str, separator: u8) -> impl Iterator<Item = Row> {
    let mut reader = csv::ReaderBuilder::new()
        .delimiter(separator)
        .has_headers(false)
        .flexible(true)
        .trim(csv::Trim::All)
        .from_reader(Cursor::new(text));
    let (mut start, mut line) = (0, 1);
    std::iter::from_fn(move || {
        let mut cells = csv::StringRecord::new();
        // Text in memory, with rows of any length, gives no errors.
        reader.read_record(&mut cells).ok().filter(|&has_row| has_row)?;
        let empty_lines = text[start..].len() - text[start..].trim_start_matches('\n').len();
        (start, line) = (start + empty_lines, line + empty_lines as u64);
        let mut written = &text[start..reader.position().byte() as usize];
        let has_stray_quote = has_stray_quote(written, separator, cells.len());
        if has_stray_quote {
            written = written.split_inclusive('\n').next()?;
            cells = written.split(char::from(separator)).map(str::trim).collect();
            let mut next = csv::Position::new();
            next.set_byte((start + written.len()) as u64);
            reader.seek(next).ok()?;
        }
        if separator == b' ' {
            cells = cells.iter().filter(|cell| !cell.is_empty()).collect();
        }
        let (lines, is_quoted) = (written.lines().count(), written.starts_with('"'));
        let row = Row { line, lines, cells, is_quoted, has_stray_quote };
        (start, line) = (start + written.len(), line + lines as u64);
        Some(row)
    })
}

/// Whether what was `written` for one row of that many `cells` is several rows. It is if its quote never closes, or if its first
/// line and a later one each look like a whole row.
fn has_stray_quote(written: &str, separator: u8, cells: usize) -> bool {
    let Some((first, later)) = written.trim_end().split_once('\n') else { return false };
    let parts = |line| str::split(line, char::from(separator));
    let is_whole = |line| parts(line).count() >= cells;
    let has_value =
        |line| parts(line).any(|cell| Kind::of(cell.trim_matches([' ', '"'])).is_value());
    written.matches('"').count() % 2 == 1
        || is_whole(first) && later.lines().any(|line| is_whole(line) && has_value(line))
}
