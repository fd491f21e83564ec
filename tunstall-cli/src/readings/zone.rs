//! Time zones, as flags, headers and cells name them.

use std::fmt;

use chrono::{DateTime, FixedOffset, NaiveDateTime, TimeZone};
use chrono_tz::Tz;

/// Each of these names has one meaning, in hours ahead of UTC.
const CLEAR_NAMES: [(&str, i32); 17] = [
    ("Z", 0),
    ("UTC", 0),
    ("GMT", 0),
    ("WET", 0),
    ("WEST", 1),
    ("CET", 1),
    ("CEST", 2),
    ("MEZ", 1),
    ("MESZ", 2),
    ("EET", 2),
    ("EEST", 3),
    ("JST", 9),
    ("AEST", 10),
    ("AEDT", 11),
    ("EDT", -4),
    ("MDT", -6),
    ("PDT", -7),
];
/// These are surely zones, but each is the name of several.
const UNCLEAR_NAMES: [&str; 8] = ["AST", "BST", "CDT", "CST", "EST", "IST", "MST", "PST"];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Zone {
    /// Seconds ahead of UTC.
    Fixed(i32),
    /// A place, whose clocks may change for the summer.
    Place(Tz),
}

/// What a cell or a header says about its zone.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Stated {
    Nothing,
    Zone(Zone),
    /// A name that is not enough to tell the offset.
    UnclearName,
}

impl Zone {
    pub(super) const UTC: Self = Self::Fixed(0);

    /// A name such as `CET` is a fixed offset here too, as it is in a cell.
    pub(crate) fn parse(text: &str) -> Result<Self, &'static str> {
        match Stated::after_time(text) {
            Some(Stated::Zone(zone)) => Ok(zone),
            _ => Err("give an offset such as +01:00, or a place such as Europe/Berlin"),
        }
    }

    /// The seconds since 1970 at which this zone's clocks showed `local`. Where clocks go back an hour, they show each time twice, so
    /// the time of the row `before` chooses. `None` if the clocks skipped that time.
    pub(super) fn instant(self, local: NaiveDateTime, before: Option<i64>) -> Option<i64> {
        match self {
            Self::Fixed(offset) => Some(local.and_utc().timestamp() - i64::from(offset)),
            Self::Place(place) => {
                let found = place.from_local_datetime(&local).map(|time| time.timestamp());
                found.earliest().filter(|&first| Some(first) > before).or(found.latest())
            }
        }
    }
}

impl fmt::Display for Zone {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Fixed(0) => f.write_str("UTC"),
            Self::Fixed(offset) => FixedOffset::east_opt(offset).ok_or(fmt::Error)?.fmt(f),
            Self::Place(place) => place.fmt(f),
        }
    }
}

impl Stated {
    /// Reads what follows a time of day. `None` if that is no zone.
    pub(super) fn after_time(text: &str) -> Option<Self> {
        let text = text.trim();
        let named = CLEAR_NAMES.iter().find(|(name, _)| name.eq_ignore_ascii_case(text));
        let is_name =
            (3..=5).contains(&text.len()) && text.bytes().all(|byte| byte.is_ascii_uppercase());
        match named {
            _ if text.is_empty() => Some(Self::Nothing),
            Some((_, hours)) => Some(Self::Zone(Zone::Fixed(hours * 3600))),
            None if is_name => Some(Self::UnclearName),
            None => offset(text).or_else(|| text.parse().ok().map(Zone::Place)).map(Self::Zone),
        }
    }

    /// Finds a zone in a header such as `Date Time - GMT +05:00` or `time (CET)`.
    pub(super) fn in_header(header: &str) -> Self {
        let upper = header.to_ascii_uppercase();
        let after_name = ["UTC", "GMT"].iter().find_map(|name| Some(upper.split_once(name)?.1));
        let digits = after_name.unwrap_or(upper.rsplit(['(', '[']).next().unwrap_or_default());
        let digits = digits.split(|letter: char| !"+-−: 0123456789".contains(letter)).next();
        if let Some(zone) = digits.and_then(offset) {
            return Self::Zone(zone);
        }
        let is_known = |word: &&str| {
            let is_named = |name: &str| name.len() > 1 && name.eq_ignore_ascii_case(word);
            // These two are also a direction and a kind of thermometer.
            let is_word = ["west", "wet"].iter().any(|name| is_named(name))
                && !header.contains(&word.to_uppercase());
            !is_word
                && CLEAR_NAMES
                    .iter()
                    .map(|(name, _)| name)
                    .chain(&UNCLEAR_NAMES)
                    .any(|name| is_named(name))
        };
        let place = header
            .split([' ', '(', ')', '[', ']', ','])
            .filter(|word| word.contains('/'))
            .find_map(|word| word.parse().ok());
        let word = header.split(|letter: char| !letter.is_alphabetic()).find(is_known);
        place
            .map(|place| Self::Zone(Zone::Place(place)))
            .or_else(|| Self::after_time(&word?.to_uppercase()))
            .unwrap_or(Self::Nothing)
    }
}

/// Reads `+05:00`, `-0500`, `UTC+5` and the like.
fn offset(text: &str) -> Option<Zone> {
    let text =
        text.trim_start_matches("UTC").trim_start_matches("GMT").replace(' ', "").replace('−', "-");
    let (sign, digits) = text.split_at_checked(1)?;
    let padding = if digits.split(':').next()?.len() == 1 { "0" } else { "" };
    let midnight = format!("1970-01-01 00:00 {sign}{padding}{digits}");
    let midnight = DateTime::parse_from_str(&midnight, "%Y-%m-%d %H:%M %#z").ok()?;
    Some(Zone::Fixed(midnight.offset().local_minus_utc()))
}
