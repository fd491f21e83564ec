//! A CSV file as people save it: its encoding, its separator, and which line is its header.

use anyhow::{Result, bail};

use super::cell::{Decimal, is_blank};
use super::time::is_time;
use crate::files::Input;
use crate::terminal::{self, tame};

/// A file is held in memory.
const MOST_BYTES: u64 = 128 << 20;
/// The rows that the separator and the header are chosen on.
const FIRST_ROWS: usize = 200;
/// A space stands for any run of spaces.
const SEPARATORS: [u8; 5] = *b",;\t| ";

pub(super) struct Row {
    /// Counted from 1.
    pub(super) line: u64,
    cells: csv::StringRecord,
    /// Whether it starts with a quote.
    is_quoted: bool,
}

impl Row {
    pub(super) fn cell(&self, column: usize) -> &str {
        self.cells.get(column).unwrap_or_default()
    }

    /// The cells up to the last that is not blank.
    fn width(&self) -> usize {
        (0..self.cells.len())
            .rfind(|&column| !is_empty(self.cell(column)))
            .map_or(0, |last| last + 1)
    }

    fn values(&self) -> usize {
        self.cells.iter().filter(|cell| is_value(cell)).count()
    }
}

fn is_empty(cell: &str) -> bool {
    cell.trim_matches([',', ';']).is_empty()
}

pub(super) fn is_value(cell: &str) -> bool {
    Decimal::parse(cell).is_some() || is_time(cell)
}

pub(super) struct Sheet {
    pub(super) name: String,
    /// Empty for a column with no header.
    pub(super) headers: Vec<String>,
    pub(super) rows: Vec<Row>,
    pub(super) separator: u8,
}

impl Sheet {
    pub(super) fn read(mut input: Input) -> Result<Self> {
        let (bytes, name) = (input.read_up_to(MOST_BYTES + 1)?, input.name.clone());
        if bytes.len() as u64 > MOST_BYTES {
            bail!("{name} is past the limit of {} MiB for a CSV file; split it", MOST_BYTES >> 20);
        }
        // Numbers are ASCII, so a legacy code page can garble only a header.
        let text = tunstall_core::decode_text(&bytes)
            .unwrap_or_else(|| bytes.iter().copied().map(char::from).collect());
        if text.contains('\0') {
            bail!("{name} is not text, so it cannot be read as CSV");
        }
        let text = text
            .trim_start_matches('\u{feff}')
            .trim_end_matches('\u{1a}')
            .replace("\r\n", "\n")
            .replace('\r', "\n");

        let fit = |&separator: &u8| {
            let rows = parse(&text, separator, FIRST_ROWS);
            let (start, headers) = find_header(&rows);
            let score =
                |row: &Row| if row.width() > headers.len() { -1 } else { row.values() as isize };
            (
                rows[start..].iter().map(score).sum::<isize>(),
                headers.iter().any(|header| !header.is_empty()),
            )
        };
        let separator = SEPARATORS.into_iter().rev().max_by_key(fit).unwrap_or(b',');
        let mut rows = parse(&text, separator, usize::MAX);
        let (start, headers) = find_header(&rows);
        rows.drain(..start);
        // A row of units may follow the header.
        if let [units, first, ..] = &rows[..]
            && units.values() == 0
            && first.values() > 1
            && !units.cells.iter().all(is_blank)
        {
            terminal::say(&format!(
                "note: line {} of {name} has no values, and is taken to be part of the header",
                units.line
            ));
            rows.remove(0);
        }
        rows.retain(|row| !row.cell(0).starts_with("# "));
        if rows.is_empty() {
            bail!("{name} has no rows of readings");
        }
        if let Some(row) = rows.iter().find(|row| row.width() > headers.len()) {
            bail!(
                "{name}, line {}, column {}: this row has more cells than the header's {}\n  = help: a cell that holds the separator needs quotes around it",
                row.line,
                row.width(),
                headers.len()
            );
        }
        Ok(Self { name, headers, rows, separator })
    }

    /// What a message calls a column.
    pub(super) fn describe(&self, column: usize) -> String {
        match self.headers[column].as_str() {
            "" => format!("column {}", column + 1),
            header => format!("column {} (`{}`)", column + 1, tame(header)),
        }
    }

    /// The column that has this `header`, or else one that gives the same field name. With no headers, they are `column_1` and so on.
    pub(super) fn find(&self, header: &str) -> Result<Option<usize>> {
        let name = |header: &str| tunstall_core::train::field_name(header, &[]);
        let matching = |is_match: &dyn Fn(&str) -> bool| {
            Vec::from_iter((0..self.headers.len()).filter(|&column| is_match(&self.title(column))))
        };
        let exact = matching(&|title| title == header.trim());
        match (if exact.is_empty() {
            matching(&|title| name(title) == name(header))
        } else {
            exact
        })[..]
        {
            [first, second, ..] => bail!(
                "in {}, both {} and {} could be `{}`; rename one of them",
                self.name,
                self.describe(first),
                self.describe(second),
                tame(header)
            ),
            ref found => Ok(found.first().copied()),
        }
    }

    /// A column's header, or a name for one that has none.
    pub(super) fn title(&self, column: usize) -> String {
        if self.headers[column].is_empty() {
            format!("column_{}", column + 1)
        } else {
            self.headers[column].clone()
        }
    }

    pub(super) fn no_such_column(&self, header: &str) -> anyhow::Error {
        let titles = Vec::from_iter(
            (0..self.headers.len())
                .take(64)
                .map(|column| format!("`{}`", tame(&self.title(column)))),
        );
        anyhow::anyhow!(
            "{} has no column `{}`\n  = help: its columns are {}",
            self.name,
            tame(header),
            titles.join(", ")
        )
    }
}

/// The first `most` rows that are not empty.
fn parse(text: &str, separator: u8, most: usize) -> Vec<Row> {
    let mut reader = csv::ReaderBuilder::new()
        .delimiter(separator)
        .has_headers(false)
        .flexible(true)
        .trim(csv::Trim::All)
        .from_reader(text.as_bytes());
    let row = |record: csv::StringRecord| {
        // The reader's place is that of any empty lines before the record.
        let (line, start) = record
            .position()
            .map_or((0, 0), |position| (position.line(), position.byte() as usize));
        let rest = text.get(start..).unwrap_or_default();
        let own = rest.trim_start_matches('\n');
        let (line, is_quoted) = (line + (rest.len() - own.len()) as u64, own.starts_with('"'));
        let cells = if separator == b' ' {
            record.iter().filter(|cell| !cell.is_empty()).collect()
        } else {
            record
        };
        Row { line, cells, is_quoted }
    };
    // `decode` starts a row with no values with empty quotes, which keeps it apart from an empty row.
    let is_kept = |row: &Row| {
        row.width() > 0
            || row.is_quoted && text.lines().next().is_some_and(|header| !header.contains('"'))
    };
    // Text in memory, with rows of any length, gives no errors.
    reader.records().flatten().map(row).filter(is_kept).take(most).collect()
}

/// The first row of readings, and the header of each column.
///
/// The header is the row with the most words over columns of values, before the readings begin. So a title above it has too few.
fn find_header(rows: &[Row]) -> (usize, Vec<String>) {
    let rows = &rows[..rows.len().min(FIRST_ROWS)];
    let mut widths = Vec::from_iter(rows.iter().filter(|row| row.values() > 0).map(Row::width));
    widths.sort_unstable();
    let width = widths.get(widths.len() / 2).copied().unwrap_or(0);
    let has_values = Vec::from_iter((0..width).map(|column| {
        2 * rows.iter().filter(|row| is_value(row.cell(column))).count() >= widths.len()
    }));
    let words = |row: &Row| {
        (0..width)
            .filter(|&column| {
                has_values[column] && !is_blank(row.cell(column)) && !is_value(row.cell(column))
            })
            .count()
    };
    let first_reading = rows
        .iter()
        .position(|row| row.values() > 0 && words(row) == 0 && 2 * row.width() > width)
        .unwrap_or(rows.len());
    // Of equal rows, the first is taken, since units follow a header. With one column, a title is likelier than units.
    let key = |&number: &usize| {
        (
            words(&rows[number]),
            rows[number].width().min(width),
            if width == 1 { number } else { usize::MAX - number },
        )
    };
    let Some(number) =
        (0..first_reading).max_by_key(key).filter(|&number| words(&rows[number]) > 0 || width == 0)
    else {
        return (0, vec![String::new(); width]);
    };
    let mut headers = Vec::from_iter(
        rows[number]
            .cells
            .iter()
            .map(|cell| if is_empty(cell) { String::new() } else { cell.to_owned() }),
    );
    headers[0] = headers[0].trim_start_matches(['#', ' ']).to_owned();
    // R's `write.table` gives its row names no header at all. They count up from 1.
    let counts_up = rows[number + 1..].iter().zip(1..).all(|(row, count)| {
        row.cell(0) == count.to_string() && row.cells.len() == headers.len() + 1
    });
    if counts_up && rows.len() > number + 2 {
        headers.insert(0, String::new());
    }
    (number + 1, headers)
}
