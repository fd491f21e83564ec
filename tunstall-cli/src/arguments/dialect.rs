//! The flags that say how a CSV file is written, which `train` and `encode` share.

use clap::Args;

use crate::readings::{TimeFormat, Zone};

#[derive(Args, Default, PartialEq)]
#[command(next_help_heading = "CSV files")]
pub(crate) struct DialectFlags {
    /// What stands between the cells: a character, `tab` or `space` [default: as the file shows]
    #[arg(long, value_name = "CHARACTER", value_parser = separator)]
    pub(crate) separator: Option<u8>,
    /// What stands before the decimals: `.` or `,`. The other one then groups thousands [default: as the file shows]
    #[arg(long, value_name = "MARK", value_parser = decimal_mark)]
    pub(crate) decimal: Option<char>,
    /// The line that names the columns, counted from 1, or 0 if there is none [default: as the file shows]
    #[arg(long, value_name = "N")]
    pub(crate) header_line: Option<u64>,
    /// How times are written, in every column or in one: as in "%d/%m/%Y %H:%M", or `unix`, `unix-ms`, `unix-us` or `unix-ns`
    #[arg(long, value_name = "[COLUMN=]FORMAT", value_parser = time_format)]
    pub(crate) time_format: Vec<(Option<String>, TimeFormat)>,
    /// Whether 03/04/2024 starts with the day or with the month [default: as the file's other dates show]
    #[arg(long, value_name = "ORDER", value_parser = ["dmy", "mdy"])]
    date_order: Option<String>,
    /// The zone of times that give none, such as +01:00 or Europe/Berlin [default: the header's, or else UTC]
    #[arg(long, value_parser = Zone::parse, allow_hyphen_values = true)]
    pub(crate) zone: Option<Zone>,
    /// Leave out the rows that cannot be read, and count them in a note
    #[arg(long)]
    pub(crate) skip_bad_rows: bool,
}

impl DialectFlags {
    pub(crate) fn is_day_first(&self) -> Option<bool> {
        self.date_order.as_deref().map(|order| order == "dmy")
    }

    pub(crate) fn is_given(&self) -> bool {
        *self != Self::default()
    }
}

fn separator(text: &str) -> Result<u8, &'static str> {
    match text.as_bytes() {
        b"tab" | b"\\t" => Ok(b'\t'),
        b"space" => Ok(b' '),
        b"comma" => Ok(b','),
        b"semicolon" => Ok(b';'),
        &[byte] if !byte.is_ascii_alphanumeric() && !b"\"\r\n".contains(&byte) => Ok(byte),
        _ => Err("give one character such as `,` or `;`, or `tab` or `space`"),
    }
}

fn decimal_mark(text: &str) -> Result<char, &'static str> {
    match text {
        "." | "point" => Ok('.'),
        "," | "comma" => Ok(','),
        _ => Err("give `.` or `,`"),
    }
}

fn time_format(text: &str) -> Result<(Option<String>, TimeFormat), String> {
    let (column, format) = text.rsplit_once('=').map_or((None, text), |(a, b)| (Some(a), b));
    Ok((column.map(str::to_owned), TimeFormat::parse(format)?))
}
