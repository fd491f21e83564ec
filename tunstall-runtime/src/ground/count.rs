//! The symbol count that starts a message, in LEB128.

use super::error::DecodeError;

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

/// The bytes that `count` takes.
#[inline]
pub(crate) const fn len(count: usize) -> usize {
    (usize::BITS - (count | 1).leading_zeros()).div_ceil(7) as usize
}
