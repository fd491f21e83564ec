//! The stored form of a code, version 1, as `docs/formats.md` specifies it.
//!
//! The tree is written a level at a time. Each node gives how many children it has, and their symbols as gaps in a list that
//! starts with the commonest. A leaf then takes one bit, and a likely child one or two more.

pub(crate) mod fields;
mod read;
#[cfg(feature = "run")]
pub(crate) mod write;

use super::Dictionary;
use crate::distribution::{Alphabet, Values};

const MAGIC: [u8; 4] = *b"\x89TUD";
const VERSION: u8 = 1;

/// The magic number, the version and the length.
const HEADER_LEN: usize = 9;

/// The codes of the types. Those of numbers follow, in the order of `NumberType::ALL`.
const BYTES: u8 = 0;
const CHARACTERS: u8 = 1;
const VARIANTS: u8 = 2;
const BITS_MSB: u8 = 3;
const BITS_LSB: u8 = 4;
const NUMBERS: u8 = 5;

/// What ends a character or a name, since UTF-8 never has it.
const END_OF_NAME: u8 = 0xFF;

/// What a stored form holds. Its dictionary is sound, and within the limits.
pub(crate) struct Stored {
    pub(crate) alphabet: Alphabet,
    pub(crate) values: Values,
    pub(crate) dictionary: Dictionary,
}

/// The 32-bit FNV-1a hash, which any change to one byte alters. A CRC would be another crate for every user's build.
fn checksum(bytes: &[u8]) -> [u8; 4] {
    let step = |hash: u32, &byte: &u8| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193);
    bytes.iter().fold(0x811C_9DC5, step).to_le_bytes()
}
