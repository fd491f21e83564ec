//! The commands for a spec with fields, which read and write CSV files.
//!
//! [`dialect`] makes every guess about a file. [`sheet`] then holds its rows, and [`column`] turns their cells into values.

mod choose;
mod column;
mod dialect;
mod number;
mod packets;
mod records;
mod sheet;
mod time;
mod train;
mod zone;

pub(crate) use packets::{decode, encode, inspect};
pub(crate) use time::TimeFormat;
pub(crate) use train::train;
pub(crate) use zone::Zone;

/// The bytes in a packet, unless `--packet` says otherwise. Every LoRaWAN data rate in Europe carries that many.
const USUAL_PACKET: u16 = 51;

/// `count` and a noun that takes an `s`.
fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
