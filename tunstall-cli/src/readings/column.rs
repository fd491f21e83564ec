//! One column of a CSV file, as the values of a field.

use anyhow::{Error, Result, anyhow};
use tunstall_core::{FieldMeaning, FieldType, limits};

use super::cell::{Decimal, is_blank, is_grouped, show};
use super::sheet::{Row, Sheet};
use super::time;
use crate::terminal::{self, tame};

/// A field whose decimals are cut to fit 32 bits can then hold this many times its largest value.
const HEADROOM: i128 = 16;

#[derive(Clone, Copy)]
pub(super) struct Column<'a> {
    pub(super) sheet: &'a Sheet,
    pub(super) number: usize,
}

impl<'a> Column<'a> {
    fn error(&self, row: &Row, problem: &str, help: &str) -> Error {
        let cell = tame(&String::from_iter(row.cell(self.number).chars().take(40)));
        let cell = if cell.is_empty() { "the empty cell".to_owned() } else { format!("`{cell}`") };
        anyhow!(
            "{}, line {}, {}: {cell} {problem}\n  = help: {help}",
            self.sheet.name,
            row.line,
            self.sheet.describe(self.number)
        )
    }

    fn is_missing(&self, row: &Row, markers: &[String]) -> bool {
        let cell = row.cell(self.number);
        let is_same_number = |marker: &str| {
            Decimal::parse(marker)
                .zip(Decimal::parse(cell))
                .is_some_and(|(marker, cell)| marker.equals(cell))
        };
        is_blank(cell) || markers.iter().any(|marker| marker == cell || is_same_number(marker))
    }

    /// The rows in which this column has a reading, and their cells.
    pub(super) fn readings(
        self,
        markers: &'a [String],
    ) -> impl Iterator<Item = (&'a Row, &'a str)> + Clone {
        self.sheet
            .rows
            .iter()
            .filter(move |row| !self.is_missing(row, markers))
            .map(move |row| (row, row.cell(self.number)))
    }

    /// Fills in the type and the decimals that the cells show, unless `decimals` are given.
    pub(super) fn infer(&self, meaning: &mut FieldMeaning, decimals: Option<u32>) -> Result<()> {
        let readings = Vec::from_iter(self.readings(&meaning.markers).map(|(_, cell)| cell));
        meaning.is_optional = readings.len() < self.sheet.rows.len() || !meaning.markers.is_empty();
        let numbers = Vec::from_iter(readings.iter().copied().filter_map(Decimal::parse));
        if 2 * numbers.len() < readings.len() && readings.iter().any(|cell| time::is_time(cell)) {
            let is_optional = readings.len() < self.sheet.rows.len();
            // Markers are for readings, so they leave a time as it is unless it has some.
            *meaning = FieldMeaning {
                field_type: FieldType::Time,
                is_optional,
                is_day_first: self.is_day_first(meaning)?,
                ..meaning.clone()
            };
            meaning.markers.retain(|_| is_optional);
            return Ok(());
        }
        let shown = numbers
            .iter()
            .map(|number| number.decimals)
            .max()
            .unwrap_or(0)
            .clamp(0, limits::DECIMALS as i32) as u32;
        let fits = |&(tried, field_type): &(u32, FieldType)| {
            // Where digits must go anyway, later readings are left some room.
            let margin =
                if decimals.is_none() && (1..shown).contains(&tried) { HEADROOM } else { 1 };
            numbers.iter().all(|number| {
                field_type.bits(number.scaled(tried).0.saturating_mul(margin)).is_some()
            })
        };
        // Only whole numbers are taken to be unsigned, since a reading with decimals may yet be negative.
        let mut ways = Vec::from_iter(
            decimals
                .map_or(0..=shown, |given| given..=given)
                .rev()
                .map(|decimals| (decimals, FieldType::I32)),
        );
        ways.push((decimals.unwrap_or(0), FieldType::U32));
        (meaning.decimals, meaning.field_type) =
            ways.into_iter().find(fits).unwrap_or((decimals.unwrap_or(0), FieldType::I32));
        Ok(())
    }

    /// Whether the column's dates start with the day. `None` if that makes no difference to any of them.
    fn is_day_first(&self, meaning: &FieldMeaning) -> Result<Option<bool>> {
        let orders = self
            .readings(&meaning.markers)
            .map(|(row, cell)| (row, time::parse(cell, true), time::parse(cell, false)));
        let mut unclear = orders.filter(|(_, by_day, by_month)| by_day != by_month).peekable();
        let Some(&(first, ..)) = unclear.peek() else { return Ok(meaning.is_day_first) };
        let proven = || {
            unclear
                .find(|(_, by_day, by_month)| by_day.is_some() != by_month.is_some())
                .map(|(_, by_day, _)| by_day.is_some())
        };
        let help = "train with `--date-order dmy` or `mdy`, or write dates as 2024-04-03";
        meaning.is_day_first.or_else(proven).map(Some).ok_or_else(|| {
            self.error(first, "is ambiguous: it could start with the day or with the month", help)
        })
    }

    /// A comma or a point may group thousands, which must not pass for decimals.
    fn check_marks(&self, markers: &[String]) -> Result<()> {
        let with_only = |mark: char, other: char| {
            self.readings(markers).filter(move |(_, cell)| {
                cell.contains(mark) && !cell.contains(other) && Decimal::parse(cell).is_some()
            })
        };
        let ending_in = |mark: char| {
            self.readings(markers).any(|(_, cell)| {
                cell.rfind(['.', ',']).is_some_and(|at| cell[at..].starts_with(mark))
                    && Decimal::parse(cell).is_some()
            })
        };
        for (mark, other) in [(',', '.'), ('.', ',')] {
            let is_separator = mark == ',' && self.sheet.separator == b',';
            let is_doubtful = ending_in(other)
                || is_separator && with_only(mark, other).all(|(_, cell)| is_grouped(cell, mark));
            if let Some((row, _)) =
                with_only(mark, other).find(|(_, cell)| is_doubtful && is_grouped(cell, mark))
            {
                return Err(self.error(
                    row,
                    &format!("is ambiguous: its `{mark}` could mark decimals or thousands"),
                    "save the numbers with no thousands separator",
                ));
            }
        }
        Ok(())
    }

    /// The value in each row. It says if any was rounded.
    pub(super) fn values(&self, meaning: &FieldMeaning) -> Result<Vec<Option<u32>>> {
        let FieldMeaning { name, field_type, decimals, markers, .. } = meaning;
        let is_time = *field_type == FieldType::Time;
        let is_day_first = if is_time {
            self.is_day_first(meaning)?
        } else {
            self.check_marks(markers).map(|()| None)?
        };
        let mut rounded = 0;
        let value = |row: &Row| {
            if self.is_missing(row, markers) {
                let help =
                    "give the field `optional = true` in the spec, or train with `--missing ''`";
                return meaning.is_optional.then_some(None).ok_or_else(|| {
                    self.error(
                        row,
                        &format!("is a missing value, which `{name}` cannot have"),
                        help,
                    )
                });
            }
            let cell = row.cell(self.number);
            let as_time = || {
                time::parse(cell, is_day_first.unwrap_or(true))
                    .map(|time| (time.seconds.into(), time.is_exact))
            };
            let parsed = Decimal::parse(cell)
                .map(|number| number.scaled(*decimals))
                .or_else(|| is_time.then(as_time)?);
            let (value, is_exact) = parsed.ok_or_else(|| {
let problem = if is_time { "is not a time like the others" } else { "is not a number" };
self.error(row, problem, "correct it; or if it means \"no reading\", train with `--missing` and that text")
})?;
            rounded += usize::from(!is_exact);
            let (least, most) = if *field_type == FieldType::I32 {
                (i32::MIN.into(), i32::MAX.into())
            } else {
                (0, u32::MAX.into())
            };
            field_type.bits(value).map(Some).ok_or_else(|| match is_time {
true => self.error(row, "does not fit a field", "a time is from 1970 to 2106"),
false => self.error(row, "does not fit the field's 32 bits", &format!("`{name}` is from {} to {}; train with fewer decimals, or leave the column out", show(least, *decimals), show(most, *decimals))),
})
        };
        let values = self.sheet.rows.iter().map(value).collect::<Result<_>>()?;
        if rounded > 0 {
            let precision = if is_time {
                "whole seconds".to_owned()
            } else {
                format!("{decimals} decimal{}", if *decimals == 1 { "" } else { "s" })
            };
            terminal::say(&format!(
                "note: {rounded} of the values in {} were rounded to {precision}",
                self.sheet.describe(self.number)
            ));
        }
        Ok(values)
    }
}

/// The rows of these columns of values.
pub(super) fn into_rows(columns: &[Vec<Option<u32>>]) -> Vec<Vec<Option<u32>>> {
    (0..columns.first().map_or(0, Vec::len))
        .map(|row| columns.iter().map(|column| column[row]).collect())
        .collect()
}

/// The columns of a `sheet` that hold these fields.
pub(super) fn rows_of(sheet: &Sheet, meanings: &[FieldMeaning]) -> Result<Vec<Vec<Option<u32>>>> {
    let values = |meaning: &FieldMeaning| {
        let header = meaning.column.as_ref().unwrap_or(&meaning.name);
        // A file that `decode` wrote has the names as its header.
        let by_name = sheet
            .headers
            .iter()
            .position(|other| *other == meaning.name)
            .filter(|_| !sheet.headers.contains(header));
        let number = by_name
            .map_or_else(|| sheet.find(header), |number| Ok(Some(number)))?
            .map_or_else(|| sheet.find(&meaning.name), |number| Ok(Some(number)))?;
        Column { sheet, number: number.ok_or_else(|| sheet.no_such_column(header))? }
            .values(meaning)
    };
    Ok(into_rows(&meanings.iter().map(values).collect::<Result<Vec<_>>>()?))
}
