//! The commands for a spec with fields, which read and write CSV files.

mod cell;
mod column;
mod packets;
mod sheet;
mod time;
mod train;

pub(crate) use packets::{decode, encode, inspect};
pub(crate) use train::train;

/// The bytes in a packet, unless `--packet` says otherwise. Every LoRaWAN data rate in Europe carries that many.
const USUAL_PACKET: u16 = 51;
