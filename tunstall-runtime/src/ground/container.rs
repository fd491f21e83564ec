//! Tells a frame or a column from a bare message.
//!
//! A message of 10,761 symbols can start with their magic numbers, so only a checksum that holds settles it. Small devices
//! spend no flash on this.

use super::cpu::IS_HOSTED;
use super::error::DecodeError;

/// An error if `bytes` are a frame or a column.
#[inline]
pub fn refuse_container(bytes: &[u8]) -> Result<(), DecodeError> {
    match bytes {
        [0x89, b'T', b'U', ..] if IS_HOSTED => identify(bytes).map_or(Ok(()), Err),
        _ => Ok(()),
    }
}

/// The `outcome` of decoding `bytes`, with a better error if they were no message at all.
#[inline]
pub fn explain<T>(bytes: &[u8], outcome: Result<T, DecodeError>) -> Result<T, DecodeError> {
    outcome.or_else(|error| refuse_container(bytes).and(Err(error)))
}

#[cold]
fn identify(bytes: &[u8]) -> Option<DecodeError> {
    let (checked, error) = match *bytes {
        [_, _, _, b'N', version @ (1 | 2), codecs, ..] => {
            let header_len = 9 + usize::from(version) + 8 * usize::from(codecs);
            (bytes.get(..header_len)?, DecodeError::IsFrame)
        }
        [_, _, _, b'C', 1, ..] => (bytes, DecodeError::IsColumn),
        _ => return None,
    };
    /// The register of CRC-32 after any bytes and their own checksum.
    const RESIDUE: u32 = 0xDEBB_20E3;
    let step = |crc: u32, _| (crc >> 1) ^ ((crc & 1) * 0xEDB8_8320);
    let crc = checked.iter().fold(u32::MAX, |crc, &byte| (0..8).fold(crc ^ u32::from(byte), step));
    (crc == RESIDUE).then_some(error)
}
