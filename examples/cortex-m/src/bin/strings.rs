//! Prints from a table of strings on a Cortex-M3, with no buffer.

#![no_std]
#![no_main]

use core::fmt::{Display, Formatter, Result};

tunstall::tunstall_strings!(file = "../strings.txt", name = Messages);

fn print(index: usize, out: &mut Formatter<'_>) -> Result {
    Messages::get(index).map_or(Ok(()), |text| text.fmt(out))
}

#[cortex_m_rt::entry]
fn main() -> ! {
    tunstall_cortex_m::run_printing(print, Messages::TABLE_BYTES)
}
