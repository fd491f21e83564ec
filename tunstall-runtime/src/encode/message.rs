//! Encoding a whole message: its count, its words and its padding.

use super::plain::{Parser, State};
use crate::ground::bits::BitWriter;
use crate::ground::count::{self, CountBytes};
use crate::ground::cpu::Kernel;
use crate::ground::error::EncodeError;

/// The bytes that a message of `symbols` symbols can take, when no word is shorter than `shortest`. It saturates.
pub const fn max_encoded_len(symbols: usize, bits: u32, shortest: usize) -> usize {
    let header = count::len(symbols);
    let words = symbols.div_ceil(shortest);
    (words / 8)
        .saturating_mul(bits as usize)
        .saturating_add((words % 8 * bits as usize).div_ceil(8) + header)
}

/// Writes a message of `count` symbols, which `feed` passes through the parser.
#[inline]
pub(crate) fn encode_with<P: Parser + ?Sized>(
    parser: &P,
    bits: u32,
    count: u64,
    out: &mut [u8],
    feed: impl FnOnce(&mut State, &mut BitWriter<'_>) -> Result<(), EncodeError>,
) -> Result<usize, EncodeError> {
    let mut writer = BitWriter::new(out, bits);
    CountBytes(Some(count)).for_each(|byte| writer.push_byte(byte));
    let mut state = State::ROOT;
    feed(&mut state, &mut writer)?;
    if state != State::ROOT {
        writer.push(parser.close(state));
    }
    writer.pad();
    writer.finish()
}

#[inline]
pub(crate) fn encode_bytes<P: Parser + ?Sized>(
    parser: &P,
    bits: u32,
    kernel: Kernel,
    symbols: &[u8],
    out: &mut [u8],
) -> Result<usize, EncodeError> {
    encode_with(parser, bits, symbols.len() as u64, out, |state, writer| {
        parser
            .feed(state, symbols, writer, kernel)
            .map_err(|position| unknown_byte(symbols, position))
    })
}

#[inline]
pub(crate) fn unknown_byte(symbols: &[u8], position: usize) -> EncodeError {
    EncodeError::UnknownSymbol {
        symbol: symbols.get(position).map_or(0, |&symbol| symbol.into()),
        position: position as u64,
    }
}

/// Runs `encode` on a buffer of `bound` bytes, and keeps what it wrote.
#[cfg(feature = "alloc")]
pub fn encode_to_vec(
    bound: usize,
    encode: impl FnOnce(&mut [u8]) -> Result<usize, EncodeError>,
) -> Result<alloc::vec::Vec<u8>, EncodeError> {
    let mut message = alloc::vec![0; bound];
    let len = encode(&mut message)?;
    message.truncate(len);
    message.shrink_to_fit();
    Ok(message)
}
