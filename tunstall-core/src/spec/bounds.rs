//! A field's `min` and `max`, which are in the field's own unit.

use toml::de::DeValue;
use toml_datetime::{Datetime, Offset};

use super::document::Entry;
use crate::error::Fault;
use crate::fields::{FieldMeaning, FieldType};

/// The value that a program holds for the reading in `entry`.
pub(super) fn read(entry: &Entry<'_>, meaning: &FieldMeaning) -> Result<i64, Fault> {
    let is_time = meaning.field_type == FieldType::Time;
    let reading = match entry.value() {
        DeValue::Integer(integer) => i64::from_str_radix(integer.as_str(), integer.radix())
            .ok()
            .map(|integer| integer as f64),
        DeValue::Float(float) => float.as_str().parse().ok(),
        DeValue::Datetime(time) if is_time => seconds(time),
        DeValue::String(text) if is_time => text.parse().ok().as_ref().and_then(seconds),
        _ => None,
    };
    let wanted =
        if is_time { "a date such as 2025-01-01, or seconds since 1970" } else { "a number" };
    let scaled =
        reading.ok_or_else(|| entry.expected(wanted))? * f64::from(10u32.pow(meaning.decimals));
    if !scaled.is_finite() || meaning.field_type.bits(scaled.round() as i128).is_none() {
        let help = if is_time {
            "a time is from 1970 to 2106"
        } else {
            "use fewer decimals, or another `type`"
        };
        return Err(entry
            .fault(format!("`{}` does not fit the field's 32 bits", entry.key))
            .help(help));
    }
    // A float of 32 bits' size is exact to far more than this.
    if (scaled - scaled.round()).abs() > 1e-4 {
        return Err(entry.fault(format!(
            "`{}` has more decimals than the field's {}",
            entry.key, meaning.decimals
        )));
    }
    Ok(scaled.round() as i64)
}

/// The seconds since 1970. A time with no offset is in UTC.
fn seconds(time: &Datetime) -> Option<f64> {
    let date = time.date?;
    // In a year that starts in March, the leap day is last.
    let (year, month) =
        (i64::from(date.year) - i64::from(date.month < 3), (i64::from(date.month) + 9) % 12);
    let days = 365 * year + year / 4 - year / 100
        + year / 400
        + (153 * month + 2) / 5
        + i64::from(date.day)
        - 719_469;
    let clock = time.time.map_or(0, |clock| {
        3600 * i64::from(clock.hour)
            + 60 * i64::from(clock.minute)
            + i64::from(clock.second.unwrap_or(0))
    });
    let ahead = if let Some(Offset::Custom { minutes }) = time.offset {
        60 * i64::from(minutes)
    } else {
        0
    };
    Some((86_400 * days + clock - ahead) as f64)
}
