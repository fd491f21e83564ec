//! The rows of a CSV file, and its columns by name. Every line of the file is a row, the header, or counted in a note.

use std::cell::Cell;

use anyhow::{Error, Result, anyhow, bail};

use super::counted;
use super::dialect::{Clues, Layout, clock_pairs};
use super::number::is_blank;
use super::records::{self, Row};
use crate::arguments::DialectFlags;
use crate::files::Input;
use crate::terminal::{self, tame};

/// A file is held in memory.
const MOST_BYTES: u64 = 128 << 20;

pub(super) struct Sheet<'a> {
    pub(super) name: String,
    pub(super) flags: &'a DialectFlags,
    pub(super) layout: Layout,
    pub(super) rows: Vec<Row>,
    /// Each date and time of day that are read together. They are one more column, after those of the file.
    pub(super) joined: Vec<[usize; 2]>,
    /// For each `--time-format`, whether a column has taken it.
    pub(super) used_formats: Vec<Cell<bool>>,
}

/// The rows that could not be read. Without `--skip-bad-rows`, the first of them is an error.
pub(super) struct BadRows {
    may_skip: bool,
    count: usize,
    first: Option<Error>,
}

impl BadRows {
    pub(super) fn new(flags: &DialectFlags) -> Self {
        Self { may_skip: flags.skip_bad_rows, count: 0, first: None }
    }

    pub(super) fn add(&mut self, error: Error) -> Result<()> {
        if !self.may_skip {
            bail!("{error}\n  = help: `--skip-bad-rows` leaves out the rows that cannot be read");
        }
        self.count += 1;
        self.first.get_or_insert(error);
        Ok(())
    }

    pub(super) fn report(self) {
        if let Some(first) = self.first.map(|error| error.to_string()) {
            let cause = first.lines().next().unwrap_or_default();
            terminal::say(&format!(
                "note: skipped {}. The first is {cause}",
                counted(self.count, "bad row")
            ));
        }
    }
}

fn read_text(mut input: Input) -> Result<String> {
    let bytes = input.read_up_to(MOST_BYTES + 1)?;
    if bytes.len() as u64 > MOST_BYTES {
        bail!(
            "{} is past the limit of {} MiB for a CSV file; split it",
            input.name,
            MOST_BYTES >> 20
        );
    }
    // Numbers are ASCII, so a legacy code page can garble only a header or a unit.
    let text = tunstall_core::decode_text(&bytes)
        .unwrap_or_else(|| bytes.iter().copied().map(char::from).collect());
    if text.contains('\0') {
        bail!("{} is not text, so it cannot be read as CSV", input.name);
    }
    // Files that were joined have a byte order mark at the start of each.
    Ok(text
        .replace('\u{feff}', "")
        .trim_end_matches('\u{1a}')
        .replace("\r\n", "\n")
        .replace('\r', "\n"))
}

impl<'a> Sheet<'a> {
    pub(super) fn read(input: Input, clues: Clues<'a>, bad_rows: &mut BadRows) -> Result<Self> {
        let name = input.name.clone();
        let text = read_text(input)?;
        let mut sheet = Self {
            layout: Layout::find(&text, &name, clues)?,
            name,
            flags: clues.flags,
            rows: Vec::new(),
            joined: Vec::new(),
            used_formats: vec![Cell::new(false); clues.flags.time_format.len()],
        };
        sheet.sort_lines(&text, bad_rows)?;
        if sheet.rows.is_empty() {
            bail!("{} has no rows of readings", sheet.name);
        }
        sheet.join_dates_and_clocks();
        Ok(sheet)
    }

    /// Keeps the rows of readings, and counts the other lines in notes.
    fn sort_lines(&mut self, text: &str, bad_rows: &mut BadRows) -> Result<()> {
        // `decode` starts a row with no values with empty quotes, which keeps it apart from an empty row.
        let keeps_quoted = text.lines().next().is_some_and(|header| !header.contains('"'));
        let (mut preamble, mut empty_lines) = (Vec::<Row>::new(), text.lines().count());
        let (mut titles, mut repeats, mut comments, mut blanks, mut short) = Default::default();
        for row in records::rows(text, self.layout.separator) {
            empty_lines -= row.lines;
            let is_same = |other: &Row| other.cells == row.cells;
            let lines: &mut Vec<u64> = match () {
                _ if Some(row.line) == self.layout.header_line => &mut Vec::new(),
                _ if row.line < self.layout.first_line => &mut titles,
                _ if row.width() == 0 && !(row.is_quoted && keeps_quoted) => &mut blanks,
                _ if row.is_comment() => &mut comments,
                _ if row.width() > 0 && preamble.iter().any(is_same) => &mut repeats,
                _ => {
                    match self.fault(&row)? {
                        Some(error) => bad_rows.add(error)?,
                        None => {
                            Vec::extend(
                                &mut short,
                                (row.cells.len() < self.layout.value_width).then_some(row.line),
                            );
                            self.rows.push(row);
                        }
                    }
                    continue;
                }
            };
            lines.push(row.line);
            // A title of many lines is not looked for again, which would be slow.
            if row.line < self.layout.first_line && self.layout.first_line - row.line < 64 {
                preamble.push(row);
            }
        }
        let note = |what: &str, lines: Vec<u64>, noun: &str, why: &str| {
            if let Some(first) = lines.first() {
                let place = if lines.len() == 1 { "on line" } else { "the first on line" };
                terminal::say(&format!(
                    "note: {what} {} {why}, {place} {first}",
                    counted(lines.len(), noun)
                ));
            }
        };
        note("skipped", titles, "line", "of title or units");
        note("skipped", repeats, "line", "where the header stands again");
        note("skipped", comments, "line", "of comments");
        note("skipped", blanks, "row", "with only empty cells");
        note("found", short, "row", "with too few cells, whose last values are taken as missing");
        if empty_lines > 0 {
            terminal::say(&format!("note: skipped {}", counted(empty_lines, "empty line")));
        }
        Ok(())
    }

    /// What is wrong with the shape of a row. It fails if the rows after this one would be misread too.
    fn fault(&self, row: &Row) -> Result<Option<Error>> {
        let (place, headers) = (format!("{}, line {}", self.name, row.line), &self.layout.headers);
        let is_header = |cell: &str| {
            cell.contains(char::is_alphabetic)
                && !is_blank(cell)
                && headers.iter().any(|header| header == cell)
        };
        if 2 * row.cells.iter().filter(|cell| is_header(cell)).count() > headers.len() {
            bail!(
                "{place}: a header with other columns starts here\n  = help: split the file at this line"
            );
        }
        Ok(if row.has_stray_quote {
            Some(anyhow!(
                "{place}: a quote opens here, and does not close in this row\n  = help: close the quote, or remove it"
            ))
        } else if row.width() > headers.len() {
            let usual =
                if self.layout.header_line.is_some() { "the header's" } else { "the usual" };
            Some(anyhow!(
                "{place}, column {}: this row has more cells than {usual} {}\n  = help: a cell that holds the separator needs quotes around it; `--separator` and `--header-line` correct a wrong guess",
                row.width(),
                headers.len()
            ))
        } else if self.layout.separator == b' '
            && (1..self.layout.value_width).contains(&row.cells.len())
        {
            Some(anyhow!(
                "{place}: this row has too few cells, and spaces do not show which are missing\n  = help: write `NA` for a missing value"
            ))
        } else {
            None
        })
    }

    fn join_dates_and_clocks(&mut self) {
        let width = self.layout.headers.len();
        self.joined = clock_pairs(&self.rows, width);
        for row in self.rows.iter_mut().filter(|_| !self.joined.is_empty()) {
            row.cells.truncate(width);
            (row.cells.len()..width).for_each(|_| row.cells.push_field(""));
            for &[date, clock] in &self.joined {
                let both = match (row.cell(date), row.cell(clock)) {
                    (date, clock) if is_blank(date) && is_blank(clock) => String::new(),
                    // A date alone would be read as midnight.
                    (date, "") => format!("{date} ?"),
                    (date, clock) => format!("{date} {clock}"),
                };
                row.cells.push_field(&both);
            }
        }
    }

    /// The number of columns, with the joined ones.
    pub(super) fn width(&self) -> usize {
        self.layout.headers.len() + self.joined.len()
    }

    /// The date and the time of day in a joined column.
    pub(super) fn parts(&self, column: usize) -> Option<[usize; 2]> {
        self.joined.get(column.checked_sub(self.layout.headers.len())?).copied()
    }

    /// What a message calls a column.
    pub(super) fn describe(&self, column: usize) -> String {
        match self.parts(column) {
            Some([date, clock]) => format!("{} with {}", self.describe(date), self.describe(clock)),
            None if self.layout.headers[column].is_empty() => format!("column {}", column + 1),
            None => format!("column {} (`{}`)", column + 1, tame(&self.layout.headers[column])),
        }
    }

    /// A column's header. With no headers, they are `column_1` and so on.
    pub(super) fn title(&self, column: usize) -> String {
        match self.parts(column) {
            Some([date, clock]) => format!("{} {}", self.title(date), self.title(clock)),
            None if self.layout.headers[column].is_empty() => format!("column_{}", column + 1),
            None => self.layout.headers[column].clone(),
        }
    }

    /// The column that has this `header`, or else one that gives the same field name.
    pub(super) fn find(&self, header: &str) -> Result<Option<usize>> {
        let name = |header: &str| tunstall_core::train::field_name(header, &[]);
        let matching = |is_match: &dyn Fn(&str) -> bool| {
            Vec::from_iter((0..self.width()).filter(|&column| is_match(&self.title(column))))
        };
        let mut found = matching(&|title| title == header.trim());
        if found.is_empty() {
            found = matching(&|title| name(title) == name(header));
        }
        match found[..] {
            [first, second, ..] => bail!(
                "in {}, both {} and {} could be `{}`; rename one of them",
                self.name,
                self.describe(first),
                self.describe(second),
                tame(header)
            ),
            _ => Ok(found.first().copied()),
        }
    }

    /// As [`Self::find`], but a column that is not there is an error.
    pub(super) fn column(&self, header: &str) -> Result<usize> {
        self.find(header)?.ok_or_else(|| {
            let titles =
                (0..self.width()).take(64).map(|column| format!("`{}`", tame(&self.title(column))));
            anyhow!(
                "{} has no column `{}`\n  = help: its columns are {}",
                self.name,
                tame(header),
                Vec::from_iter(titles).join(", ")
            )
        })
    }

    /// Fails if no column took one of the formats of `--time-format`.
    pub(super) fn check_formats_were_used(&self) -> Result<()> {
        match self
            .flags
            .time_format
            .iter()
            .zip(&self.used_formats)
            .find(|(_, is_used)| !is_used.get())
        {
            Some(((_, format), _)) => bail!(
                "no field of {} has times in the format `{}`\n  = help: check the format, or name its column as in `--time-format COLUMN=FORMAT`",
                self.name,
                tame(&format.to_string())
            ),
            None => Ok(()),
        }
    }
}
