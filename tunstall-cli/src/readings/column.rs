//! The columns of a CSV file, as the values of fields.

use anyhow::{Error, Result, anyhow, bail};
use tunstall_core::{ColumnForm, FieldMeaning, FieldType, Fields};

use super::counted;
use super::dialect::{self, Style};
use super::number::{Decimal, Spelled, is_blank, show};
use super::records::Row;
use super::sheet::{BadRows, Sheet};
use crate::terminal::{self, tame};

#[derive(Clone, Copy)]
pub(super) struct Column<'a> {
    pub(super) sheet: &'a Sheet<'a>,
    pub(super) number: usize,
}

impl<'a> Column<'a> {
    pub(super) fn error(&self, row: &Row, problem: &str, help: &str) -> Error {
        let cell = tame(&String::from_iter(row.cell(self.number).chars().take(40)));
        let cell = if cell.is_empty() { "the empty cell".to_owned() } else { format!("`{cell}`") };
        let (name, column) = (&self.sheet.name, self.sheet.describe(self.number));
        anyhow!("{name}, line {}, {column}: {cell} {problem}\n  = help: {help}", row.line)
    }

    fn is_missing(&self, row: &Row, markers: &[String]) -> bool {
        let cell = row.cell(self.number);
        let is_same_number = |marker: &str| {
            Decimal::parse(marker)
                .zip(Spelled::parse(cell))
                .is_some_and(|(marker, cell)| marker.equals(cell.value))
        };
        is_blank(cell) || markers.iter().any(|marker| marker == cell || is_same_number(marker))
    }

    /// The rows in which this column has a reading, and their cells.
    pub(super) fn readings(
        self,
        markers: &[String],
    ) -> impl Iterator<Item = (&'a Row, &'a str)> + Clone {
        let rows = self.sheet.rows.iter().filter(move |row| !self.is_missing(row, markers));
        rows.map(move |row| (row, row.cell(self.number)))
    }
}

/// A field, and how to read it.
pub(super) struct Source<'a> {
    pub(super) column: Column<'a>,
    pub(super) meaning: FieldMeaning,
    pub(super) form: ColumnForm,
    pub(super) style: Style,
}

impl<'a> Source<'a> {
    pub(super) fn new(
        column: Column<'a>,
        mut meaning: FieldMeaning,
        mut form: ColumnForm,
    ) -> Result<Self> {
        form.is_scaled = form.is_scaled && dialect::is_still_scaled(column, &meaning)?;
        let style = Style::decide(column, &mut meaning, &mut form)?;
        Ok(Self { column, meaning, form, style })
    }

    /// The source of each of the `fields` in a `sheet`.
    pub(super) fn all(sheet: &'a Sheet<'a>, fields: &Fields) -> Result<Vec<Self>> {
        let numbers = columns_of(sheet, fields.meanings())?;
        let all = numbers.into_iter().zip(fields.meanings()).zip(fields.column_forms());
        all.map(|((number, meaning), form)| {
            Self::new(Column { sheet, number }, meaning.clone(), form.clone())
        })
        .collect()
    }

    /// The value in `row`, and whether it is exact. The row `before` had the given value.
    fn value(&self, row: &Row, before: Option<u32>) -> Result<(Option<u32>, bool)> {
        let FieldMeaning { name, field_type, decimals, markers, is_optional, .. } = &self.meaning;
        let error = |problem: &str, help: &str| self.column.error(row, problem, help);
        if self.column.is_missing(row, markers) {
            let help = "give the field `optional = true` in the spec, or train with `--missing ''`";
            let refusal =
                || error(&format!("is a missing value, which `{name}` cannot have"), help);
            return is_optional.then_some((None, true)).ok_or_else(refusal);
        }
        let cell = row.cell(self.column.number);
        let (value, is_exact) = match &self.style {
            Style::Times(style) => style
                .read(cell, before.map(i64::from))
                .map_err(|(problem, help)| error(problem, help))?,
            Style::Numbers { decimal } => {
                self.number(row, *decimal)?.scaled(if self.form.is_scaled { 0 } else { *decimals })
            }
        };
        let bits = field_type.bits(value).ok_or_else(|| {
            let (least, most) = match field_type {
                FieldType::Time => {
                    return error("does not fit a field", "a time is from 1970 to 2106");
                }
                FieldType::I32 => (i32::MIN.into(), i32::MAX.into()),
                FieldType::U32 => (0, u32::MAX.into()),
            };
            let (least, most) = (show(least, *decimals), show(most, *decimals));
            let remedy = if *decimals > 0 {
                "train with fewer decimals"
            } else {
                "give `--time-format` if these are times"
            };
            error(
                "does not fit the field's 32 bits",
                &format!("`{name}` is from {least} to {most}; {remedy}, or leave the column out"),
            )
        })?;
        Ok((Some(bits), is_exact))
    }

    fn number(&self, row: &Row, decimal: Option<char>) -> Result<Decimal> {
        let error = |problem: &str, help: &str| self.column.error(row, problem, help);
        let help =
            "correct it; or if it means \"no reading\", train with `--missing` and that text";
        let spelled = Spelled::parse(row.cell(self.column.number))
            .ok_or_else(|| error("is not a number", help))?;
        match &self.meaning.unit {
            _ if spelled.unit.is_empty() => {}
            Some(unit) if unit == spelled.unit => {}
            Some(unit) => {
                let help = "convert it; or if this is the same unit, write the spec's `unit` as the file does";
                return Err(error(&format!("is not in the field's unit, `{}`", tame(unit)), help));
            }
            None => return Err(error("is not a number", help)),
        }
        spelled.with_mark(decimal).ok_or_else(|| {
            error("has another decimal mark than the others", "correct it, or check `--decimal`")
        })
    }
}

/// The column of each field.
fn columns_of(sheet: &Sheet<'_>, meanings: &[FieldMeaning]) -> Result<Vec<usize>> {
    let header = |meaning: &'_ FieldMeaning| meaning.column.clone().unwrap_or(meaning.name.clone());
    let exactly = |title: &str| sheet.layout.headers.iter().position(|other| other == title);
    // A file that `decode` wrote has the names as its header. One field's name may be another's column, so all are found in one way.
    let by_names: Option<Vec<usize>> =
        meanings.iter().map(|meaning| exactly(&meaning.name)).collect();
    let has_columns = meanings
        .iter()
        .all(|meaning| (0..sheet.width()).any(|column| sheet.title(column) == header(meaning)));
    if let Some(numbers) = by_names.filter(|_| !has_columns) {
        return Ok(numbers);
    }
    let mut numbers: Vec<usize> = Vec::new();
    for meaning in meanings {
        let number = match exactly(&meaning.name).filter(|_| exactly(&header(meaning)).is_none()) {
            Some(number) => number,
            None => match sheet.find(&header(meaning))? {
                Some(number) => number,
                None => {
                    sheet.find(&meaning.name)?.map_or_else(|| sheet.column(&header(meaning)), Ok)?
                }
            },
        };
        let other = numbers.iter().position(|&other| other == number).map(|field| &meanings[field]);
        if let Some(other) = other.filter(|other| header(other) != header(meaning)) {
            bail!(
                "in {}, {} could be the field `{}` or `{}`, and the other has no column",
                sheet.name,
                sheet.describe(number),
                other.name,
                meaning.name
            );
        }
        numbers.push(number);
    }
    Ok(numbers)
}

/// Rows of values, each with its line.
pub(super) struct Table {
    pub(super) rows: Vec<Vec<Option<u32>>>,
    pub(super) lines: Vec<u64>,
}

impl Table {
    /// It says what it skipped and what it rounded.
    pub(super) fn read(
        sheet: &Sheet<'_>,
        sources: &[Source<'_>],
        mut bad_rows: BadRows,
    ) -> Result<Self> {
        sheet.check_formats_were_used()?;
        let (mut table, mut rounded) =
            (Self { rows: Vec::new(), lines: Vec::new() }, vec![0; sources.len()]);
        for row in &sheet.rows {
            let before = |field: usize| table.rows.last().and_then(|last: &Vec<_>| last[field]);
            let values =
                sources.iter().enumerate().map(|(field, source)| source.value(row, before(field)));
            match values.collect::<Result<Vec<_>>>() {
                Ok(values) => {
                    rounded
                        .iter_mut()
                        .zip(&values)
                        .for_each(|(count, (_, is_exact))| *count += usize::from(!is_exact));
                    table.rows.push(values.into_iter().map(|(value, _)| value).collect());
                    table.lines.push(row.line);
                }
                Err(error) => bad_rows.add(error)?,
            }
        }
        bad_rows.report();
        if table.rows.is_empty() {
            bail!("no row of {} could be read", sheet.name);
        }
        for (source, count) in sources.iter().zip(rounded).filter(|&(_, count)| count > 0) {
            let precision = match source.style {
                Style::Times(_) => "whole seconds".to_owned(),
                Style::Numbers { .. } if source.form.is_scaled => "whole numbers".to_owned(),
                Style::Numbers { .. } => counted(source.meaning.decimals as usize, "decimal"),
            };
            let column = sheet.describe(source.column.number);
            terminal::say(&format!(
                "note: {count} of the values in {column} were rounded to {precision}"
            ));
        }
        Ok(table)
    }
}
