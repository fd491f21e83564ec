//! Decides which columns hold times, and their format and zone.

use std::ops::Range;

use anyhow::{Result, anyhow};
use chrono::{Datelike, NaiveDate, Timelike};
use tunstall_core::train::field_name;
use tunstall_core::{ColumnForm, FieldMeaning};

use crate::readings::column::Column;
use crate::readings::number::{Decimal, is_blank};
use crate::readings::records::Row;
use crate::readings::time::{self, COUNTS, TimeFormat, Written};
use crate::readings::zone::{Stated, Zone};

/// The seconds from 1970 to 1990 and to 2106. A smaller count is likelier to be the time since a device started.
const PLAUSIBLE_SECONDS: Range<i128> = 631_152_000..1 << 32;
const WORDS_FOR_TIME: [&str; 13] = [
    "time",
    "timestamp",
    "datetime",
    "date",
    "ts",
    "t",
    "epoch",
    "unix",
    "unixtime",
    "utc",
    "at",
    "when",
    "zeit",
];
/// The rows that show whether two columns are a date and a time of day.
const FIRST_ROWS: usize = 500;

pub(crate) struct TimeStyle {
    format: TimeFormat,
    /// For the times that do not state theirs. `None` is UTC, unless a cell has a zone's unclear name.
    zone: Option<Zone>,
}

pub(super) fn is_named_like_time(header: &str) -> bool {
    field_name(header, &[]).split('_').any(|word| WORDS_FOR_TIME.contains(&word))
}

fn mostly<T>(items: impl Iterator<Item = T>, mut is_so: impl FnMut(T) -> bool) -> bool {
    let (all, so) = items.fold((0, 0), |(all, so), item| (all + 1, so + usize::from(is_so(item))));
    so > 0 && 2 * so >= all
}

fn is_plausible(count: Decimal, places: u32) -> bool {
    PLAUSIBLE_SECONDS.contains(&count.shifted(places).scaled(0).0)
}

/// Whether digits such as `20231028` or `2023102811` could be a date with no marks in it.
fn is_compact_date(cell: &str) -> bool {
    let (Some((date, clock)), true) =
        (cell.split_at_checked(8), cell.bytes().all(|byte| byte.is_ascii_digit()))
    else {
        return false;
    };
    let date = NaiveDate::parse_from_str(date, "%Y%m%d");
    date.is_ok_and(|date| (1970..2106).contains(&date.year()))
        && clock.len() % 2 == 0
        && clock.len() <= 6
        && clock < "24"
}

/// The decimal places of a second in a column of counts since 1970, if their size shows that.
fn places_of_counts(column: Column<'_>, markers: &[String]) -> Option<u32> {
    let cells = column.readings(markers).map(|(_, cell)| cell);
    let fits = |&places: &u32| {
        mostly(cells.clone(), |cell| {
            Decimal::parse(cell).is_some_and(|count| is_plausible(count, places))
        })
    };
    COUNTS
        .map(|(_, places)| places)
        .into_iter()
        .find(fits)
        .filter(|_| !cells.clone().all(is_compact_date))
}

/// The format that `--time-format` gives this column. One with no column's name is for each column that it fits.
fn given_format(
    column: Column<'_>,
    markers: &[String],
    is_time: bool,
) -> Result<Option<TimeFormat>> {
    let cells = || column.readings(markers).map(|(_, cell)| cell);
    let mut found = None;
    for (number, (header, format)) in column.sheet.flags.time_format.iter().enumerate() {
        let fits = match (header, format) {
            (Some(header), _) => column.sheet.column(header)? == column.number,
            (None, _) if found.is_some() => false,
            (None, &TimeFormat::Count(places)) => {
                let is_named = is_time || is_named_like_time(&column.sheet.title(column.number));
                mostly(cells(), |cell| {
                    Decimal::parse(cell)
                        .is_some_and(|count| is_named || is_plausible(count, places))
                })
            }
            (None, _) => mostly(cells(), |cell| format.read(cell).is_some()),
        };
        if fits {
            column.sheet.used_formats[number].set(true);
            found = Some(format.clone());
        }
    }
    Ok(found)
}

/// Whether a column should become a field of times.
pub(crate) fn holds_times(column: Column<'_>, markers: &[String]) -> Result<bool> {
    let is_time = |(_, cell)| Decimal::parse(cell).is_none() && time::in_any_order(cell).is_some();
    let is_named = is_named_like_time(&column.sheet.title(column.number));
    Ok(given_format(column, markers, false)?.is_some()
        || is_named && places_of_counts(column, markers).is_some()
        || mostly(column.readings(markers), is_time))
}

/// The neighbouring columns that hold a date and a time of day, in that order.
pub(crate) fn clock_pairs(rows: &[Row], width: usize) -> Vec<[usize; 2]> {
    let rows = &rows[..rows.len().min(FIRST_ROWS)];
    let is_date = |cell| {
        time::in_any_order(cell).is_some_and(|written| !written.has_clock)
            || time::with_short_year_first(cell).is_some() && !cell.contains(' ')
    };
    let count = |[date, clock]: [usize; 2]| {
        rows.iter().filter(|row| time::is_clock(row.cell(clock)) && is_date(row.cell(date))).count()
    };
    let mut pairs: Vec<[usize; 2]> = Vec::new();
    for right in 1..width {
        let is_free = pairs.last().is_none_or(|pair| !pair.contains(&(right - 1)));
        let filled = rows.iter().filter(|row| !is_blank(row.cell(right))).count();
        let counted = [[right, right - 1], [right - 1, right]].map(|pair| (count(pair), pair));
        let best = counted.into_iter().max_by_key(|&(count, _)| count);
        pairs
            .extend(best.filter(|&(count, _)| is_free && 2 * count > filled).map(|(_, pair)| pair));
    }
    pairs
}

pub(super) fn decide(
    column: Column<'_>,
    meaning: &mut FieldMeaning,
    form: &mut ColumnForm,
) -> Result<TimeStyle> {
    let (flags, title) = (column.sheet.flags, column.sheet.describe(column.number));
    let in_spec =
        |key: &str, cause: &str| anyhow!("the field `{}` has a bad `{key}`: {cause}", meaning.name);
    let stored_format = form
        .time_format
        .as_deref()
        .map(TimeFormat::parse)
        .transpose()
        .map_err(|cause| in_spec("time_format", &cause))?;
    let stored_zone = form
        .zone
        .as_deref()
        .map(Zone::parse)
        .transpose()
        .map_err(|cause| in_spec("zone", cause))?;

    let mut zone = flags.zone.or(stored_zone);
    form.zone = zone.map(|zone| zone.to_string());
    let format = given_format(column, &meaning.markers, true)?.or(stored_format);
    form.time_format = format.as_ref().map(TimeFormat::to_string);
    let format = format.map_or_else(|| format_of_cells(column, meaning), Ok)?;

    let mut times = column.readings(&meaning.markers).filter_map(|(_, cell)| format.read(cell));
    if zone.is_none() && times.any(|written| !matches!(written.zone, Stated::Zone(_))) {
        zone = match Stated::in_header(&column.sheet.title(column.number)) {
            Stated::Zone(zone) => Some(zone),
            Stated::Nothing => None,
            Stated::UnclearName => anyhow::bail!(
                "{}, {title}: several zones have the name in this header\n  = help: {GIVE_ZONE}",
                column.sheet.name
            ),
        };
    }
    Ok(TimeStyle { format, zone })
}

const GIVE_ZONE: &str =
    "give the zone with `--zone`, as an offset such as -05:00 or a place such as America/New_York";

fn format_of_cells(column: Column<'_>, meaning: &mut FieldMeaning) -> Result<TimeFormat> {
    let cells = Vec::from_iter(
        column.readings(&meaning.markers).map(|(row, _)| (row, row.cell(column.number))),
    );
    if mostly(cells.iter(), |(_, cell)| Decimal::parse(cell).is_some() && !is_compact_date(cell))
        || cells.is_empty()
    {
        return Ok(TimeFormat::Count(places_of_counts(column, &meaning.markers).unwrap_or(0)));
    }
    if cells.iter().all(|(_, cell)| is_compact_date(cell)) {
        let help =
            "give `--time-format unix` for seconds, or a format such as `--time-format %Y%m%d`";
        return Err(column.error(
            cells[0].0,
            "is ambiguous: it could be a date, or seconds since 1970",
            help,
        ));
    }
    let given = column.sheet.flags.is_day_first().or(meaning.is_day_first);
    let orders = Vec::from_iter(
        cells
            .iter()
            .map(|&(row, cell)| (row, cell, time::usual(cell, true), time::usual(cell, false))),
    );
    let unclear = Vec::from_iter(orders.iter().filter(|(.., by_day, by_month)| by_day != by_month));
    if given.is_none() && could_start_with_year(&cells) {
        let help = "give `--date-order dmy` or `mdy`, or a format such as `--time-format '%y-%m-%d %H:%M'`";
        return Err(column.error(
            cells[0].0,
            "is ambiguous: it could start or end with the year",
            help,
        ));
    }
    meaning.is_day_first = match unclear.first() {
        None => given,
        Some(&&(row, cell, ..)) => {
            let proof = unclear
                .iter()
                .find(|(.., by_day, by_month)| by_day.is_some() != by_month.is_some());
            // Nearly everyone who writes a date with points starts with the day.
            let by_custom = (!cell.contains(['/', '-']) || cell.find('.').is_some_and(|at| at < 3))
                .then_some(true);
            let order = given.or(proof.map(|(.., by_day, _)| by_day.is_some())).or(by_custom);
            let help = "give `--date-order dmy` or `mdy`, or a format such as `--time-format '%d/%m/%Y %H:%M'`";
            Some(order.ok_or_else(|| {
                column.error(
                    row,
                    "is ambiguous: it could start with the day or with the month",
                    help,
                )
            })?)
        }
    };
    Ok(TimeFormat::Usual { is_day_first: meaning.is_day_first.unwrap_or(true) })
}

/// Whether dates such as `24-03-13` are as likely to start with their year as to end with it.
fn could_start_with_year(cells: &[(&Row, &str)]) -> bool {
    let dates: Option<Vec<_>> =
        cells.iter().map(|(_, cell)| time::with_short_year_first(cell)).collect();
    let Some(dates) = dates else { return false };
    // The year is the number that changes least.
    let changes = |part: fn(&NaiveDate) -> i32| {
        dates.windows(2).filter(|pair| part(&pair[0]) != part(&pair[1])).count()
    };
    let (first, last) = (changes(|date| date.year()), changes(|date| date.day() as i32));
    first < last || first == last && cells[0].1.find('-').is_some_and(|at| at < 3)
}

impl TimeStyle {
    /// The seconds since 1970 in a cell, and whether they are exact. Otherwise it gives what is wrong, and the remedy.
    pub(crate) fn read(
        &self,
        cell: &str,
        before: Option<i64>,
    ) -> Result<(i128, bool), (&'static str, &'static str)> {
        let Some(Written { local, zone, .. }) = self.format.read(cell) else {
            let count = Decimal::parse(cell).and_then(|count| match self.format {
                TimeFormat::Count(places) => Some(count.shifted(places)),
                _ => (is_plausible(count, 0) && !is_compact_date(cell)).then_some(count),
            });
            let help = "correct it, or give its format with `--time-format`";
            return count
                .map(|count| count.scaled(0))
                .ok_or(("is not a time like the others", help));
        };
        let zone = match zone {
            Stated::Zone(zone) => zone,
            Stated::Nothing => self.zone.unwrap_or(Zone::UTC),
            Stated::UnclearName => {
                self.zone.ok_or(("does not say which of several zones it is in", GIVE_ZONE))?
            }
        };
        let help =
            "if the clock was not changed for the summer, give `--zone` an offset such as +01:00";
        let seconds = zone
            .instant(local, before)
            .ok_or(("is a time that the clocks of this zone skipped", help))?;
        let is_late = local.nanosecond() >= 500_000_000;
        Ok((i128::from(seconds) + i128::from(is_late), local.nanosecond() == 0))
    }

    /// Says how the column is read, with its first time as an example.
    pub(super) fn describe(&self, column: Column<'_>) -> String {
        let example =
            column.readings(&[]).find_map(|(_, cell)| Some((cell, self.read(cell, None).ok()?.0)));
        let (cell, seconds) = example.unwrap_or_default();
        let how = match (&self.format, self.format.read(cell).map(|written| written.zone)) {
            (TimeFormat::Count(places), _) => {
                format!(
                    "{}seconds since 1970",
                    ["", "milli", "micro", "nano"][*places as usize / 3]
                )
            }
            (_, Some(Stated::Zone(_))) => "times with their zone".to_owned(),
            _ => match self.zone {
                Some(zone) => format!("times in the zone {zone}"),
                None => "times with no zone, which are taken as UTC".to_owned(),
            },
        };
        let (title, time) = (column.sheet.title(column.number), time::show(seconds as i64));
        format!("`{title}` has {how}: `{cell}` is {time}.")
    }
}
