//! Decides how a CSV file is written. Every guess about a file is made here, and is told to the user.
//!
//! [`Layout`] is the separator and the header. Each column that is read then gets a [`Style`]: its decimal mark, or the format and
//! the zone of its times. A flag settles a question first, then the spec, and then the cells. Where two readings fit, the error
//! names the flag that chooses.

mod layout;
mod marks;
mod times;

use anyhow::Result;
use tunstall_core::{ColumnForm, FieldMeaning, FieldType};

pub(super) use layout::{Clues, Layout};
pub(super) use times::{TimeStyle, clock_pairs, holds_times};

use super::column::Column;
use super::number::{Spelled, is_blank};
use super::sheet::Sheet;
use super::time;
use crate::terminal::tame;

/// What one cell looks like.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Blank,
    Number,
    /// A number with a unit.
    Measure,
    Time,
    /// A time of day with no date.
    Clock,
    Word,
}

impl Kind {
    pub(super) fn of(cell: &str) -> Self {
        match Spelled::parse(cell) {
            _ if is_blank(cell) => Self::Blank,
            Some(number) if number.unit.is_empty() => Self::Number,
            Some(_) => Self::Measure,
            None if time::in_any_order(cell).is_some() => Self::Time,
            None if time::is_clock(cell) => Self::Clock,
            None => Self::Word,
        }
    }

    pub(super) fn is_value(self) -> bool {
        !matches!(self, Self::Blank | Self::Word)
    }
}

/// How the cells of one column are written.
pub(super) enum Style {
    /// With no `decimal` mark, each number's own lone point or comma is taken as that.
    Numbers {
        decimal: Option<char>,
    },
    Times(TimeStyle),
}

impl Style {
    /// Decides the style of the column of a field. What a later file may not show again is kept in `form`, for the spec.
    pub(super) fn decide(
        column: Column<'_>,
        meaning: &mut FieldMeaning,
        form: &mut ColumnForm,
    ) -> Result<Self> {
        if meaning.field_type == FieldType::Time {
            return times::decide(column, meaning, form).map(Self::Times);
        }
        Ok(Self::Numbers { decimal: marks::decide(column, meaning, form)? })
    }
}

/// Whether the column of a field with `scaled = true` is as its sample was. `decode` writes the readings themselves instead.
pub(super) fn is_still_scaled(column: Column<'_>, meaning: &FieldMeaning) -> Result<bool> {
    let mut cells = column.readings(&meaning.markers);
    let has_all_decimals = |(_, cell): (_, &str)| {
        cell.split_once('.')
            .is_some_and(|(_, fraction)| fraction.len() == meaning.decimals as usize)
    };
    let Some((row, _)) = cells.clone().next().filter(|_| cells.clone().all(has_all_decimals))
    else {
        return Ok(true);
    };
    let has_fraction = cells.any(|(_, cell)| !cell.trim_end_matches('0').ends_with('.'));
    let header = column.sheet.title(column.number);
    match (header == meaning.name, Some(&header) == meaning.column.as_ref()) {
        (true, true) if !has_fraction => {
            let help =
                "write scaled numbers with no decimals, or take `scaled = true` out of the spec";
            Err(column.error(
                row,
                "is ambiguous: it could be the reading, or the scaled number",
                help,
            ))
        }
        (is_named_by_decode, _) => Ok(!has_fraction && !is_named_by_decode),
    }
}

/// Says how the file was read, in a line for the file and one for each column of times.
pub(super) fn describe<'a>(
    sheet: &Sheet<'_>,
    styles: impl Iterator<Item = (Column<'a>, &'a Style)>,
) -> String {
    let (mut marks, mut times) = (Vec::new(), String::new());
    for (column, style) in styles {
        match style {
            Style::Numbers { decimal } => marks.extend(marks::describe(column, *decimal)),
            Style::Times(style) => times += &format!("\n{}", tame(&style.describe(column))),
        }
    }
    marks.sort_unstable();
    marks.dedup();
    let (separator, header) = sheet.layout.describe();
    let facts = Vec::from_iter([separator].into_iter().chain(marks).chain([header]));
    format!("Read {} with {}.{times}", sheet.name, facts.join(", "))
}
