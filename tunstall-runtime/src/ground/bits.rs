//! Codewords as bits, packed from the least significant bit up.

use super::cpu::IS_HOSTED;
use super::error::EncodeError;

/// Bits on their way into or out of bytes.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct BitQueue {
    pub(crate) value: u32,
    pub(crate) len: u32,
}

impl BitQueue {
    #[inline]
    pub(crate) fn push(&mut self, value: u16, bits: u32) {
        self.value |= u32::from(value) << self.len;
        self.len += bits;
    }

    /// Takes up to `bits` bits, with zeros for any that are missing.
    #[inline]
    pub(crate) fn pop(&mut self, bits: u32) -> u16 {
        let value = self.value & ((1 << bits) - 1);
        self.value >>= bits;
        self.len = self.len.saturating_sub(bits);
        value as u16
    }
}

/// Writes codewords. It goes on counting past the end of its buffer, so that an error can say how much was needed.
pub struct BitWriter<'a> {
    out: &'a mut [u8],
    pub(crate) bits: u32,
    pub(crate) written: usize,
    /// Under 8 bits between calls.
    pub(crate) queue: BitQueue,
}

impl<'a> BitWriter<'a> {
    #[inline]
    pub(crate) fn new(out: &'a mut [u8], bits: u32) -> Self {
        Self { out, bits, written: 0, queue: BitQueue::default() }
    }

    #[inline]
    pub(crate) fn push(&mut self, codeword: u16) {
        self.queue.push(codeword, self.bits);
        while self.queue.len >= 8 {
            let byte = self.queue.pop(8) as u8;
            self.push_byte(byte);
        }
    }

    /// Writes the low `len` bits of `value`, whatever the width of a codeword.
    #[inline]
    pub(crate) fn push_field(&mut self, mut value: u32, mut len: u32) {
        while len > 0 {
            let part = len.min(8);
            self.queue.push((value & ((1 << part) - 1)) as u16, part);
            if self.queue.len >= 8 {
                let byte = self.queue.pop(8) as u8;
                self.push_byte(byte);
            }
            value >>= part;
            len -= part;
        }
    }

    /// As [`Self::push_field`], for a `value` of up to 56 bits that has no bits above its `len`. It may spoil the 8 bytes ahead.
    #[inline(always)]
    pub(crate) fn push_wide(&mut self, value: u64, len: u32) {
        let (all, end) =
            (u64::from(self.queue.value) | value << self.queue.len, self.queue.len + len);
        let Some(room) = self.spare().first_chunk_mut() else {
            self.push_field(value as u32, len.min(32));
            return self.push_field((value >> 32) as u32, len.saturating_sub(32));
        };
        *room = all.to_le_bytes();
        self.written += end as usize / 8;
        self.queue = BitQueue { value: (all >> (end & !7)) as u32, len: end % 8 };
    }

    #[inline]
    pub(crate) fn push_byte(&mut self, byte: u8) {
        if let Some(slot) = self.out.get_mut(self.written) {
            *slot = byte;
        }
        self.written += 1;
    }

    /// The part of the buffer not yet written.
    #[inline]
    pub(crate) fn spare(&mut self) -> &mut [u8] {
        self.out.get_mut(self.written..).unwrap_or_default()
    }

    /// The bytes written, if they fitted.
    #[inline]
    pub(crate) fn finish(&self) -> Result<usize, EncodeError> {
        match (self.written, self.out.len()) {
            (needed, available) if needed > available => {
                Err(EncodeError::OutputTooSmall { needed, available })
            }
            (written, _) => Ok(written),
        }
    }

    /// Fills the last byte with zeros.
    #[inline]
    pub(crate) fn pad(&mut self) {
        if self.queue.len > 0 {
            let byte = self.queue.pop(8) as u8;
            self.push_byte(byte);
        }
    }
}

/// Reads codewords.
#[derive(Debug, Clone, Copy)]
pub(crate) struct BitReader<'a> {
    /// From the byte that holds the next bit.
    pub(crate) bytes: &'a [u8],
    /// Bits of that byte already read.
    pub(crate) used: u32,
}

impl<'a> BitReader<'a> {
    #[inline]
    pub(crate) fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, used: 0 }
    }

    /// Reads up to 32 bits.
    #[inline]
    pub(crate) fn field(&mut self, len: u32) -> Option<u32> {
        if let Some(&window) = self.bytes.first_chunk().filter(|_| IS_HOSTED) {
            let (value, end) = (u64::from_le_bytes(window) >> self.used, self.used + len);
            *self = Self { bytes: self.bytes.get(end as usize / 8..)?, used: end % 8 };
            return Some((value & ((1 << len) - 1)) as u32);
        }
        let (mut value, mut done) = (0, 0);
        while done < len {
            let part = (len - done).min(16);
            let (bits, rest) = self.peek(part)?;
            *self = rest;
            value |= u32::from(bits) << done;
            done += part;
        }
        Some(value)
    }

    /// The next codeword, and the reader after it.
    #[inline(always)]
    pub(crate) fn peek(self, bits: u32) -> Option<(u16, Self)> {
        let end = self.used + bits;
        let window = match *self.bytes {
            [a, b, c, d, ..] => u32::from_le_bytes([a, b, c, d]),
            [a, b, c] => u32::from_le_bytes([a, b, c, 0]),
            [a, b] if end <= 16 => u32::from_le_bytes([a, b, 0, 0]),
            [a] if end <= 8 => u32::from(a),
            _ => return None,
        };
        let rest = Self { bytes: self.bytes.get((end / 8) as usize..)?, used: end % 8 };
        Some((((window >> self.used) & ((1 << bits) - 1)) as u16, rest))
    }
}
