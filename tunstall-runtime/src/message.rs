//! A message's header, and encoding a whole message.

use crate::bits::BitWriter;
use crate::error::{DecodeError, EncodeError};
use crate::kernel::Kernel;
use crate::parser::{Parser, State};

/// The bytes of a symbol count in LEB128, handed out one at a time.
#[derive(Debug, Clone, Copy)]
pub(crate) struct CountBytes(pub(crate) Option<u64>);

impl Iterator for CountBytes {
    type Item = u8;

    #[inline]
    fn next(&mut self) -> Option<u8> {
        let rest = self.0?;
        self.0 = (rest > 0x7F).then_some(rest >> 7);
        Some(rest as u8 & 0x7F | u8::from(rest > 0x7F) << 7)
    }
}

/// Adds the byte at `offset` of a header to `count`, and says whether it was the last.
#[inline]
pub(crate) fn read_count_byte(count: &mut u64, offset: u64, byte: u8) -> Result<bool, DecodeError> {
    if (byte == 0 && offset > 0) || (byte > 1 && offset >= 9) {
        return Err(DecodeError::InvalidCount { offset });
    }
    *count |= u64::from(byte & 0x7F) << (7 * offset as u32);
    Ok(byte < 0x80)
}

/// A message's symbol count and its payload.
#[inline]
pub(crate) fn split(message: &[u8]) -> Result<(u64, &[u8]), DecodeError> {
    let (mut count, mut rest) = (0, message);
    while let [byte, after @ ..] = rest {
        if read_count_byte(&mut count, (message.len() - rest.len()) as u64, *byte)? {
            return Ok((count, after));
        }
        rest = after;
    }
    Err(DecodeError::Truncated { offset: message.len() as u64 })
}

/// The bytes that a message of `symbols` symbols can take, when no word is shorter than `shortest`. It saturates.
pub const fn max_encoded_len(symbols: usize, bits: u32, shortest: usize) -> usize {
    let header = (usize::BITS - (symbols | 1).leading_zeros()).div_ceil(7) as usize;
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
    count: usize,
    out: &mut [u8],
    feed: impl FnOnce(&mut State, &mut BitWriter<'_>) -> Result<(), EncodeError>,
) -> Result<usize, EncodeError> {
    let available = out.len();
    let mut writer = BitWriter::new(out, bits);
    CountBytes(Some(count as u64)).for_each(|byte| writer.push_byte(byte));
    let mut state = State::ROOT;
    feed(&mut state, &mut writer)?;
    if state != State::ROOT {
        writer.push(parser.close(state));
    }
    writer.pad();
    match writer.written {
        needed if needed > available => Err(EncodeError::OutputTooSmall { needed, available }),
        written => Ok(written),
    }
}

#[inline]
pub(crate) fn encode_bytes<P: Parser + ?Sized>(
    parser: &P,
    bits: u32,
    kernel: Kernel,
    symbols: &[u8],
    out: &mut [u8],
) -> Result<usize, EncodeError> {
    encode_with(parser, bits, symbols.len(), out, |state, writer| {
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
pub(crate) fn encode_to_vec(
    bound: usize,
    encode: impl FnOnce(&mut [u8]) -> Result<usize, EncodeError>,
) -> Result<alloc::vec::Vec<u8>, EncodeError> {
    let mut message = alloc::vec![0; bound];
    let len = encode(&mut message)?;
    message.truncate(len);
    message.shrink_to_fit();
    Ok(message)
}
