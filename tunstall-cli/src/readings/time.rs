//! Dates and times as cells spell them. One with no zone is in UTC.

use chrono::{DateTime, Datelike, NaiveDate, NaiveTime, Timelike};

const CLEAR_DATES: [&str; 8] = [
    "%Y-%m-%d",
    "%Y/%m/%d",
    "%Y.%m.%d",
    "%d.%m.%Y",
    "%d %B %Y",
    "%d-%B-%Y",
    "%B %d, %Y",
    "%B %d %Y",
];
const DAY_FIRST: [&str; 2] = ["%d/%m/%Y", "%d-%m-%Y"];
const MONTH_FIRST: [&str; 2] = ["%m/%d/%Y", "%m-%d-%Y"];
const CLOCKS: [&str; 6] =
    ["%I:%M:%S%.f %p", "%I:%M %p", "%H:%M:%S%.f", "%H:%M", "%H.%M.%S", "%H%M%S"];

/// A time as a cell gives it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Time {
    /// Since 1970, to the nearest second.
    pub(super) seconds: i64,
    pub(super) is_exact: bool,
}

/// What the cell means if a date such as 03/04/2024 starts with its day, or with its month.
pub(super) fn parse(cell: &str, is_day_first: bool) -> Option<Time> {
    if cell.len() < 8 {
        return None;
    }
    let compact = (cell.as_bytes()[8..].starts_with(b"T")).then_some(&"%Y%m%d");
    let mut formats = CLEAR_DATES
        .iter()
        .chain(if is_day_first { &DAY_FIRST } else { &MONTH_FIRST })
        .chain(compact);
    let found = formats.find_map(|format| {
        let (date, rest) = NaiveDate::parse_and_remainder(cell, format)
            .ok()
            .filter(|(date, _)| date.year() >= 1000)?;
        let rest = rest.trim_start_matches(['T', 't', ' ', ',', '_']);
        let (clock, offset) = if rest.is_empty() { (NaiveTime::MIN, 0) } else { clock(rest)? };
        let is_late = clock.nanosecond() >= 500_000_000;
        Some(Time {
            seconds: date.and_time(clock).and_utc().timestamp() - offset + i64::from(is_late),
            is_exact: clock.nanosecond() == 0,
        })
    });
    found.or_else(|| {
        Some(Time { seconds: DateTime::parse_from_rfc2822(cell).ok()?.timestamp(), is_exact: true })
    })
}

/// A time of day, and its zone's seconds ahead of UTC.
fn clock(text: &str) -> Option<(NaiveTime, i64)> {
    let text = text.replace(',', ".");
    CLOCKS.iter().find_map(|format| {
        let (clock, zone) = NaiveTime::parse_and_remainder(&text, format).ok()?;
        let zone = zone.trim().trim_start_matches("UTC").trim_start_matches("GMT");
        if ["", "Z", "z"].contains(&zone) {
            return Some((clock, 0));
        }
        let midnight =
            DateTime::parse_from_str(&format!("1970-01-01 00:00 {zone}"), "%Y-%m-%d %H:%M %#z")
                .ok()?;
        Some((clock, -midnight.timestamp()))
    })
}

pub(super) fn is_time(cell: &str) -> bool {
    parse(cell, true).or_else(|| parse(cell, false)).is_some()
}

pub(super) fn show(seconds: i64) -> String {
    DateTime::from_timestamp(seconds, 0)
        .unwrap_or_default()
        .format("%Y-%m-%dT%H:%M:%SZ")
        .to_string()
}
