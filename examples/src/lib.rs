//! A table of strings that `build.rs` compressed, read with no `std` and no allocator.

#![no_std]

use tunstall::column::{Column, ColumnError};

include!(concat!(env!("OUT_DIR"), "/strings.rs"));

static TABLE: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/strings.column"));

/// Line `number` of `strings.txt`, decoded into `buffer`.
///
/// ```
/// let mut buffer = [0; 80];
/// assert_eq!(tunstall_examples::string(1, &mut buffer)?, b"The battery is low. Connect the charger.");
/// # Ok::<(), tunstall::column::ColumnError>(())
/// ```
pub fn string(number: usize, buffer: &mut [u8]) -> Result<&[u8], ColumnError> {
    let len = Column::open(Strings::coder(), TABLE)?.row_into(number, buffer)?;
    Ok(&buffer[..len])
}
