//! Dates and times as cells spell them.

use std::fmt;

use chrono::format::{self, Item, Parsed, StrftimeItems};
use chrono::{DateTime, Datelike, NaiveDate, NaiveDateTime, NaiveTime};

use super::zone::{Stated, Zone};

const CLEAR_DATES: [&str; 7] =
    ["%Y-%m-%d", "%Y/%m/%d", "%Y.%m.%d", "%d %B %Y", "%d-%B-%Y", "%B %d, %Y", "%B %d %Y"];
const DAY_FIRST: [&str; 3] = ["%d/%m/%Y", "%d-%m-%Y", "%d.%m.%Y"];
const MONTH_FIRST: [&str; 3] = ["%m/%d/%Y", "%m-%d-%Y", "%m.%d.%Y"];
const SHORT_DAY_FIRST: [&str; 4] = ["%d/%m/%y", "%d-%m-%y", "%d.%m.%y", "%d-%B-%y"];
const SHORT_MONTH_FIRST: [&str; 4] = ["%m/%d/%y", "%m-%d-%y", "%m.%d.%y", "%d-%B-%y"];
const CLOCKS: [&str; 6] =
    ["%I:%M:%S%.f %p", "%I:%M %p", "%H:%M:%S%.f", "%H:%M", "%H.%M.%S", "%H%M%S"];
/// Each name of a count since 1970, and the decimal places of a second that it has.
pub(super) const COUNTS: [(&str, u32); 4] =
    [("unix", 0), ("unix-ms", 3), ("unix-us", 6), ("unix-ns", 9)];

/// How the times of a column are written.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum TimeFormat {
    /// Any of the usual forms.
    Usual { is_day_first: bool },
    /// As `strftime` writes them.
    Pattern(String),
    /// A count since 1970, with this many decimal places of a second.
    Count(u32),
}

/// A time as a cell gives it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Written {
    pub(super) local: NaiveDateTime,
    pub(super) zone: Stated,
    pub(super) has_clock: bool,
}

impl TimeFormat {
    pub(crate) fn parse(text: &str) -> Result<Self, String> {
        let name = if text == "%s" { "unix" } else { text };
        if let Some(&(_, places)) = COUNTS.iter().find(|(other, _)| *other == name) {
            return Ok(Self::Count(places));
        }
        if !text.contains('%') || StrftimeItems::new(text).any(|item| item == Item::Error) {
            return Err("give a format such as \"%d/%m/%Y %H:%M\", or `unix`, `unix-ms`, `unix-us` or `unix-ns`".to_owned());
        }
        Ok(Self::Pattern(text.to_owned()))
    }

    /// Reads a cell that is not a count. What `decode` writes is read in every format.
    pub(super) fn read(&self, cell: &str) -> Option<Written> {
        match self {
            Self::Usual { is_day_first } => usual(cell, *is_day_first),
            Self::Pattern(pattern) => by_pattern(cell, pattern).or_else(|| by_pattern(cell, "%+")),
            Self::Count(_) => by_pattern(cell, "%+"),
        }
    }
}

impl fmt::Display for TimeFormat {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Usual { is_day_first: true } => "dmy",
            Self::Usual { is_day_first: false } => "mdy",
            Self::Pattern(pattern) => pattern,
            Self::Count(places) => COUNTS[*places as usize / 3].0,
        })
    }
}

fn by_pattern(cell: &str, pattern: &str) -> Option<Written> {
    let mut parsed = Parsed::new();
    // Python and C write `.%f` for any number of decimals, which chrono would read as nanoseconds.
    format::parse(&mut parsed, cell, StrftimeItems::new(&pattern.replace(".%f", "%.f"))).ok()?;
    let has_clock = parsed.hour_mod_12().is_some();
    if parsed.minute().is_none() {
        parsed.set_minute(0).ok()?;
    }
    let clock = if has_clock { parsed.to_naive_time().ok()? } else { NaiveTime::MIN };
    let zone = match parsed.offset() {
        Some(offset) => Stated::Zone(Zone::Fixed(offset)),
        // chrono skips a zone's name.
        None if pattern.ends_with("%Z") => Stated::after_time(cell.rsplit(' ').next()?)?,
        None if pattern.contains("%Z") => Stated::UnclearName,
        None => Stated::Nothing,
    };
    Some(Written { local: parsed.to_naive_date().ok()?.and_time(clock), zone, has_clock })
}

/// What the cell means if a date such as 03/04/2024 starts with its day, or with its month.
pub(super) fn usual(cell: &str, is_day_first: bool) -> Option<Written> {
    if cell.len() < 6 || !cell.contains(['-', '/', '.', ' ', 'T']) {
        return None;
    }
    let date_first = || {
        dates(cell, is_day_first).find_map(|(date, rest)| {
            let rest = rest.trim_start_matches(['T', 't', ' ', ',', '_']);
            if rest.is_empty() {
                return Some(Written {
                    local: date.into(),
                    zone: Stated::Nothing,
                    has_clock: false,
                });
            }
            let (clock, zone) = clock(rest)?;
            Some(Written { local: date.and_time(clock), zone, has_clock: true })
        })
    };
    let clock_first = || {
        let (clock, rest) = CLOCKS[..4]
            .iter()
            .find_map(|format| NaiveTime::parse_and_remainder(cell, format).ok())?;
        dates(rest.strip_prefix(' ')?, is_day_first).find_map(|(date, rest)| {
            Some(Written {
                local: date.and_time(clock),
                zone: Stated::after_time(rest)?,
                has_clock: true,
            })
        })
    };
    let as_in_mail = || {
        let time = DateTime::parse_from_rfc2822(cell).ok()?;
        let zone = Stated::Zone(Zone::Fixed(time.offset().local_minus_utc()));
        Some(Written { local: time.naive_local(), zone, has_clock: true })
    };
    as_in_mail()
        .or_else(date_first)
        .or_else(clock_first)
        .or_else(|| by_pattern(cell, "%a %b %e %T %Y"))
}

/// Each way to read a date at the start of `text`, and what follows the date.
fn dates(text: &str, is_day_first: bool) -> impl Iterator<Item = (NaiveDate, &str)> {
    let (long, short) = if is_day_first {
        (&DAY_FIRST, &SHORT_DAY_FIRST)
    } else {
        (&MONTH_FIRST, &SHORT_MONTH_FIRST)
    };
    let compact = (text.as_bytes().get(8) == Some(&b'T')).then_some(&"%Y%m%d");
    CLEAR_DATES.iter().chain(long).chain(compact).chain(short).filter_map(move |format| {
        let (date, rest) = NaiveDate::parse_and_remainder(text, format).ok()?;
        // chrono takes a year of one digit, which would make a date of the version `1.2.3`.
        let year_is_whole = !format.ends_with("%y")
            || text[..text.len() - rest.len()].ends_with(&format!("{:02}", date.year() % 100));
        let is_sound = date.year() >= 1000
            && year_is_whole
            && !rest.starts_with(|next: char| next.is_ascii_digit());
        is_sound.then_some((date, rest))
    })
}

/// The date that `cell` starts with, if its first number is a year of two digits.
pub(super) fn with_short_year_first(cell: &str) -> Option<NaiveDate> {
    let read = |format| NaiveDate::parse_and_remainder(cell, format).ok();
    let (date, rest) = ["%y-%m-%d", "%y/%m/%d", "%y.%m.%d"].into_iter().find_map(read)?;
    (!rest.starts_with(|next: char| next.is_ascii_digit())).then_some(date)
}

/// A time of day, and its zone.
fn clock(text: &str) -> Option<(NaiveTime, Stated)> {
    let text = text.replace(',', ".");
    CLOCKS.iter().find_map(|format| {
        let (clock, zone) = NaiveTime::parse_and_remainder(&text, format).ok()?;
        Some((clock, Stated::after_time(zone)?))
    })
}

/// Whether `cell` is a time of day with no date.
pub(super) fn is_clock(cell: &str) -> bool {
    (cell.contains(':') || cell.matches('.').count() == 2) && clock(cell).is_some()
}

/// Reads `cell` in either order of day and month.
pub(super) fn in_any_order(cell: &str) -> Option<Written> {
    usual(cell, true).or_else(|| usual(cell, false))
}

pub(super) fn show(seconds: i64) -> String {
    DateTime::from_timestamp(seconds, 0)
        .unwrap_or_default()
        .format("%Y-%m-%dT%H:%M:%SZ")
        .to_string()
}
