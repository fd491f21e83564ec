//! Finds a file's separator and its header.

use std::collections::HashSet;

use anyhow::{Result, bail};
use tunstall_core::FieldMeaning;

use super::{Kind, times};
use crate::arguments::DialectFlags;
use crate::readings::number::Spelled;
use crate::readings::records::{self, Row, is_empty};
use crate::terminal::tame;

/// The rows that the layout is chosen on. A later row that does not keep to it is an error.
const FIRST_ROWS: usize = 500;
/// In the order of preference.
const SEPARATORS: [u8; 5] = *b",;\t| ";
/// A column with one of these names counts rows itself, so it cannot be told from row names by its numbers.
const COUNTERS: [&str; 9] = ["id", "n", "no", "nr", "seq", "index", "count", "sample", "row"];

/// What is known about a file before it is read.
#[derive(Clone, Copy)]
pub(crate) struct Clues<'a> {
    pub(crate) flags: &'a DialectFlags,
    /// What the file writes for "no reading".
    pub(crate) markers: &'a [String],
    /// The fields of the spec. There are none while it is trained.
    pub(crate) fields: &'a [FieldMeaning],
}

pub(crate) struct Layout {
    pub(crate) separator: u8,
    pub(crate) header_line: Option<u64>,
    /// The first line after the title, the header and any units.
    pub(crate) first_line: u64,
    /// Empty for a column with no header.
    pub(crate) headers: Vec<String>,
    /// The columns up to the last that holds values.
    pub(crate) value_width: usize,
    /// Whether the rows start with a name for which the header has no cell, as R writes them.
    has_row_names: bool,
}

/// The first rows of a file, cut at one separator.
struct Attempt {
    rows: Vec<Row>,
    kinds: Vec<Vec<Kind>>,
    /// The usual kind in each column of a usual row. It is `Word` for a column that does not hold values.
    columns: Vec<Kind>,
    /// The cells in a usual row, with the empty ones at its end.
    cells: usize,
}

impl Layout {
    pub(crate) fn find(text: &str, name: &str, clues: Clues<'_>) -> Result<Self> {
        let given = clues.flags.separator.map(|separator| vec![separator]);
        let attempts = given.unwrap_or(SEPARATORS.into()).into_iter().map(|separator| {
            let attempt = Attempt::new(text, separator, clues);
            let layout = attempt.layout(separator, clues);
            (attempt.fit(&layout), attempt, layout)
        });
        let Some((_, attempt, mut layout)) = attempts.rev().max_by_key(|(fit, ..)| *fit) else {
            bail!("{name} has no separator")
        };
        if let Some(line) =
            clues.flags.header_line.filter(|&line| line > 0 && layout.header_line != Some(line))
        {
            bail!(
                "{name} has no header on line {line}, because that line is empty or past the end"
            );
        }
        if clues.flags.separator.is_none() && attempt.could_be_one_column(&layout) {
            let is_one_number = matches!(clues.fields, [field] if field.decimals > 0);
            let by_spec =
                (!clues.fields.is_empty()).then_some(if is_one_number { ',' } else { '.' });
            match clues.flags.decimal.or(by_spec) {
                Some(',') => layout = Attempt::new(text, b';', clues).layout(b';', clues),
                Some(_) => {}
                None => bail!(
                    "{name}, line {}: this could be two numbers, or one number with a decimal comma\n  = help: give `--separator ,` for two numbers, or `--decimal ,` for one",
                    layout.first_line
                ),
            }
        }
        if clues.flags.header_line.is_none()
            && let Some((line, cell)) = attempt.doubtful_header(&layout, clues)
        {
            bail!(
                "{name}, line {line}: this could be the header, or a row in which `{}` is not a number\n  = help: give `--header-line {line}` if it is the header, or `--header-line 0` if the file has none",
                tame(cell)
            );
        }
        Ok(layout)
    }

    /// The separator and the header, in words.
    pub(super) fn describe(&self) -> (String, String) {
        let separator = match self.separator {
            _ if self.headers.len() == 1 => "one column".to_owned(),
            b'\t' => "tabs between the cells".to_owned(),
            b' ' => "spaces between the cells".to_owned(),
            other => format!("`{}` between the cells", char::from(other).escape_debug()),
        };
        let header = match self.header_line {
            Some(line) if self.has_row_names => {
                format!("and the header on line {line}, which has no cell for the row names")
            }
            Some(line) => format!("and the header on line {line}"),
            None => "and no header".to_owned(),
        };
        (separator, header)
    }
}

fn median(mut values: Vec<usize>) -> usize {
    values.sort_unstable();
    values.get(values.len() / 2).copied().unwrap_or(0)
}

impl Attempt {
    fn new(text: &str, separator: u8, clues: Clues<'_>) -> Self {
        let first_line = clues.flags.header_line.unwrap_or(0);
        let rows =
            records::rows(text, separator).filter(|row| row.line >= first_line && row.width() > 0);
        let rows = Vec::from_iter(rows.take(FIRST_ROWS));
        let kind = |cell: &str| match Kind::of(cell) {
            Kind::Word if clues.markers.iter().any(|marker| marker == cell) => Kind::Blank,
            Kind::Word
                if clues
                    .flags
                    .time_format
                    .iter()
                    .any(|(_, format)| format.read(cell).is_some()) =>
            {
                Kind::Time
            }
            kind => kind,
        };
        let kinds =
            Vec::from_iter(rows.iter().map(|row| Vec::from_iter(row.cells.iter().map(kind))));
        let readings = Vec::from_iter(
            (0..rows.len()).filter(|&row| kinds[row].iter().any(|kind| kind.is_value())),
        );
        let usual_kind = |column: usize| {
            let seen =
                Vec::from_iter(readings.iter().filter_map(|&row| kinds[row].get(column).copied()));
            let count = |kind: &Kind| seen.iter().filter(|&other| other == kind).count();
            let values = [Kind::Clock, Kind::Measure, Kind::Time, Kind::Number];
            let holds_values = values.iter().map(count).sum::<usize>() >= count(&Kind::Word).max(1);
            values.into_iter().max_by_key(count).filter(|_| holds_values).unwrap_or(Kind::Word)
        };
        let width = median(readings.iter().map(|&row| rows[row].width()).collect());
        let cells = median(readings.iter().map(|&row| rows[row].cells.len()).collect());
        let columns = (0..width).map(usual_kind).collect();
        Self { rows, kinds, columns, cells }
    }

    fn values(&self, row: usize) -> usize {
        self.kinds[row].iter().filter(|kind| kind.is_value()).count()
    }

    /// The columns of values in which `row` has a word instead.
    fn words(&self, row: usize) -> impl Iterator<Item = usize> {
        let pairs = self.kinds[row].iter().zip(&self.columns).enumerate();
        pairs.filter_map(|(column, pair)| {
            let is_word = matches!(pair, (Kind::Word, usual) if usual.is_value())
                || pair == (&Kind::Measure, &Kind::Number);
            is_word.then_some(column)
        })
    }

    /// The header is the row with the most different words over columns of values, before the readings begin. A row that is as wide
    /// as the readings comes first, because a title may have more words.
    fn header(&self, clues: Clues<'_>) -> Option<usize> {
        if let Some(line) = clues.flags.header_line {
            return (self.rows.first()?.line == line).then_some(0);
        }
        let width = self.columns.len();
        let is_reading = |&row: &usize| {
            self.values(row) > 0
                && self.words(row).next().is_none()
                && 2 * self.rows[row].width() > width
        };
        let before = 0..(0..self.rows.len()).find(is_reading).unwrap_or(self.rows.len());
        let key = |row: usize| {
            let own = &self.rows[row];
            let words =
                HashSet::<&str>::from_iter(self.words(row).map(|column| own.cell(column))).len();
            let fits =
                own.cells.len() == self.cells || own.width() == width || own.width() + 1 == width;
            // Of equal rows the first is taken, since units follow a header. With one column, a title is likelier than units.
            let place = if width == 1 { row } else { usize::MAX - row };
            let names_fields = names_fields(own, clues.fields);
            // A much narrower row is a title.
            let is_candidate = (words > 0 || width == 0) && 2 * own.width() >= width;
            (names_fields || is_candidate).then_some((
                (names_fields, fits && 2 * words >= self.words_wanted(), words, place),
                row,
            ))
        };
        before.filter_map(key).max().map(|(_, row)| row)
    }

    fn words_wanted(&self) -> usize {
        self.columns.iter().filter(|kind| kind.is_value()).count()
    }

    fn layout(&self, separator: u8, clues: Clues<'_>) -> Layout {
        let (header, width) = (self.header(clues), self.columns.len());
        // Where a row has one value, a word in its place is likelier a bad reading than a unit.
        let may_skip = header.is_none() && clues.flags.header_line.is_none() && width > 2
            || header.is_some() && self.words_wanted() > 1;
        let is_preamble = |row: usize| {
            let is_title = header.is_none() && 2 * self.rows[row].width() < width;
            let has_words = self.kinds[row].contains(&Kind::Word);
            may_skip && has_words && (self.values(row) == 0 || is_title)
        };
        let after = header.map_or(0, |header| header + 1);
        let first = (after..self.rows.len()).find(|&row| !is_preamble(row)).unwrap_or(after);
        let cell = |cell: &str| if is_empty(cell) { String::new() } else { cell.to_owned() };
        let mut headers = match header {
            Some(row) => Vec::from_iter(self.rows[row].cells.iter().map(cell)),
            None => vec![String::new(); self.cells.max(width)],
        };
        if let Some(first) = headers.first_mut() {
            *first = first.trim_start_matches(['#', ' ']).to_owned();
        }
        if separator == b' ' && header.is_some_and(|row| self.rows[row].cell(0) == "#") {
            headers.remove(0);
        }
        let has_row_names = header.is_some() && self.has_row_names(first, &headers, separator);
        if has_row_names {
            headers.insert(0, String::new());
        }
        let last_skipped = first.checked_sub(1).map(|row| &self.rows[row]);
        Layout {
            separator,
            header_line: header.map(|row| self.rows[row].line),
            first_line: last_skipped.map_or(1, |row| row.line + row.lines as u64),
            headers,
            value_width: self
                .columns
                .iter()
                .rposition(|kind| kind.is_value())
                .map_or(0, |last| last + 1),
            has_row_names,
        }
    }

    /// Whether each row from the `first` has one more cell than the header, and that cell is its first one rather than its last.
    fn has_row_names(&self, first: usize, headers: &[String], separator: u8) -> bool {
        let rows = &self.rows[first..];
        let names = HashSet::<&str>::from_iter(rows.iter().map(|row| row.cell(0)));
        let is_one_wider = rows.iter().all(|row| row.cells.len() == headers.len() + 1);
        if rows.len() < 2
            || !is_one_wider
            || self.columns.len() <= headers.len()
            || names.len() < rows.len()
        {
            return false;
        }
        let numbers: Option<Vec<u64>> = rows.iter().map(|row| row.cell(0).parse().ok()).collect();
        let Some(numbers) = numbers else {
            return self.columns[0] == Kind::Word && rows.iter().all(|row| row.is_quoted);
        };
        let counts_from_one = numbers.iter().copied().eq(1..=numbers.len() as u64);
        let name = headers[0].to_lowercase();
        let could_be_its_own = COUNTERS.contains(&name.as_str())
            || times::is_named_like_time(&name) && self.columns[1] != Kind::Time;
        let could_be_decimals = separator == b',' && headers.len() == 1;
        counts_from_one && (rows.len() > 2 || !could_be_decimals)
            || rows.iter().all(|row| row.is_quoted)
            || numbers.is_sorted() && !could_be_its_own && !could_be_decimals
    }

    fn readings(&self, layout: &Layout) -> impl Iterator<Item = (&Row, &[Kind])> {
        let rows = self.rows.iter().zip(self.kinds.iter().map(Vec::as_slice));
        rows.filter(|(row, _)| row.line >= layout.first_line)
    }

    /// How well `layout` explains the rows: by the bytes that it reads as values, then by the number of those, then by a header.
    fn fit(&self, layout: &Layout) -> (usize, usize, bool) {
        let (mut bytes, mut values) = (0, 0);
        for (row, kinds) in
            self.readings(layout).filter(|(row, _)| row.width() <= layout.headers.len())
        {
            for (cell, &kind) in row.cells.iter().zip(kinds).filter(|(_, kind)| kind.is_value()) {
                // A comma at the end of a number is a separator that this layout did not see.
                bytes += cell.trim_end_matches(',').len() + 1;
                values += usize::from(kind != Kind::Clock);
            }
        }
        (bytes, values, layout.header_line.is_some())
    }

    /// Whether rows such as `19,5` under no header could each be one number.
    fn could_be_one_column(&self, layout: &Layout) -> bool {
        let rows = Vec::from_iter(self.readings(layout).map(|(row, _)| row));
        let is_number = |row: &&Row| {
            Spelled::parse(&Vec::from_iter(&row.cells).join(",")).is_some()
                && row.width() == row.cells.len()
        };
        // A program writes decimals at one width, or else leaves out the zeros at their end.
        let fractions = || {
            rows.iter()
                .filter_map(|row| row.cell(1).split(|digit: char| !digit.is_ascii_digit()).next())
        };
        let is_one_width =
            fractions().all(|fraction| Some(fraction.len()) == fractions().next().map(str::len));
        let are_fractions =
            is_one_width || fractions().all(|fraction| fraction == "0" || !fraction.ends_with('0'));
        let wholes = Vec::from_iter(rows.iter().filter_map(|row| row.cell(0).parse::<i64>().ok()));
        let is_counter = wholes.len() > 2 && wholes.is_sorted_by(|a, b| a < b);
        layout.separator == b','
            && layout.header_line.is_none()
            && layout.headers.len() == 2
            && rows.iter().all(is_number)
            && are_fractions
            && !is_counter
    }

    /// The header's line and one of its words, if that line has so many values that it could be a row with a bad cell.
    fn doubtful_header(&self, layout: &Layout, clues: Clues<'_>) -> Option<(u64, &str)> {
        let row = self.rows.iter().position(|row| Some(row.line) == layout.header_line)?;
        let words = Vec::from_iter(self.words(row));
        let is_reading = |(kind, usual): (&Kind, &Kind)| kind.is_value() && kind == usual;
        let readings =
            self.kinds[row].iter().zip(&self.columns).filter(|&pair| is_reading(pair)).count();
        // Numbers may name columns, as wavelengths do, but then the first column has a word.
        let first =
            *words.first().filter(|&&first| first > 0 && self.columns[first] != Kind::Time)?;
        let is_doubtful = readings >= words.len() && !names_fields(&self.rows[row], clues.fields);
        is_doubtful.then(|| (self.rows[row].line, self.rows[row].cell(first)))
    }
}

fn names_fields(row: &Row, fields: &[FieldMeaning]) -> bool {
    let has = |name: &str| row.cells.iter().any(|cell| cell == name);
    !fields.is_empty()
        && fields.iter().all(|field| field.column.as_deref().is_some_and(has) || has(&field.name))
}
