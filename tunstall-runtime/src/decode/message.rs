//! Decoding a whole message: the plain loop, which also checks it and finishes what the tuned loops leave.

use super::word_table::WordTable;
use crate::ground::bits::BitReader;
use crate::ground::count;
use crate::ground::cpu::{IS_HOSTED, Kernel};
use crate::ground::error::DecodeError;
use crate::ground::extent::Extent;

/// What may follow a message's padding.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Trailing {
    /// The input must end.
    Refused,
    /// Padding or the next message may follow.
    Allowed,
}

/// A message being turned into symbols, as many at a time as the caller likes.
pub(crate) struct Decoding<'a> {
    table: &'a WordTable,
    kernel: Kernel,
    message_len: usize,
    pub(crate) reader: BitReader<'a>,
    /// What is left of the latest word.
    pending: &'a [u8],
}

impl<'a> Decoding<'a> {
    /// Reads the header, and returns the symbol count if the payload could hold it and it is within `limit`.
    #[inline]
    pub(crate) fn open(
        table: &'a WordTable,
        kernel: Kernel,
        message: &'a [u8],
        limit: usize,
    ) -> Result<(usize, Self), DecodeError> {
        let (count, payload) = split_checked(table, message)?;
        if count > limit as u64 {
            return Err(DecodeError::OutputTooSmall { needed: count, available: limit });
        }
        Ok((count as usize, Self::new(table, kernel, BitReader::new(payload), message.len())))
    }

    /// Takes codewords from `reader`, which holds the end of a message of `message_len` bytes.
    #[inline]
    pub(crate) fn new(
        table: &'a WordTable,
        kernel: Kernel,
        reader: BitReader<'a>,
        message_len: usize,
    ) -> Self {
        Self { table, kernel, message_len, reader, pending: &[] }
    }

    /// Whether the symbols so far end where a word does.
    #[cfg(feature = "column")]
    #[inline]
    pub(crate) fn is_between_words(&self) -> bool {
        self.pending.is_empty()
    }

    /// Fills all of `out` with the next symbols.
    #[inline]
    pub(crate) fn fill(&mut self, mut out: &mut [u8]) -> Result<(), DecodeError> {
        let mut tuned = true;
        loop {
            let len = self.pending.len().min(out.len());
            let (head, rest) = out.split_at_mut(len);
            let (copied, left) = self.pending.split_at(len);
            self.table.copy(copied, head);
            self.pending = left;
            out = rest;
            if core::mem::take(&mut tuned) {
                let written = self.table.expand(self.kernel, &mut self.reader, out);
                out = out.get_mut(written..).unwrap_or_default();
            }
            if out.is_empty() {
                return Ok(());
            }
            self.pending = next_word(self.table, &mut self.reader, self.message_len)?.1;
        }
    }

    /// As [`Self::fill`], for the message's last symbols. A few go through a buffer with room to spare, so that the tuned loop
    /// can take them all, the last word included.
    #[inline]
    pub(crate) fn fill_last(&mut self, out: &mut [u8]) -> Result<(), DecodeError> {
        const FEW: usize = 128;
        let spare = self.table.shape().layout.copy_len().saturating_sub(1);
        if !IS_HOSTED || out.len() > FEW || !self.pending.is_empty() {
            return self.fill(out);
        }
        let mut buffer = [0; FEW + 64];
        let room = buffer.get_mut(..out.len() + spare).unwrap_or_default();
        let written = self.table.expand(self.kernel, &mut self.reader, room).min(out.len());
        let (head, rest) = out.split_at_mut(written);
        head.copy_from_slice(&buffer[..written]);
        if rest.is_empty() { Ok(()) } else { self.fill(rest) }
    }

    /// As [`check_end`].
    #[inline]
    pub(crate) fn finish(&self, trailing: Trailing) -> Result<usize, DecodeError> {
        check_end(self.reader, self.message_len, trailing)
    }
}

/// A message's count and payload, if the payload's words could give that many symbols.
#[inline]
pub(crate) fn split_checked<'a>(
    table: &WordTable,
    message: &'a [u8],
) -> Result<(u64, &'a [u8]), DecodeError> {
    let (count, payload) = count::split(message)?;
    let shape = table.shape();
    let codewords = match payload.len().checked_mul(8) {
        Some(bits) => bits / shape.bits.max(1) as usize,
        None => usize::MAX,
    };
    if count > (codewords as u64).saturating_mul(shape.longest as u64) {
        return Err(DecodeError::Truncated { offset: message.len() as u64 });
    }
    Ok((count, payload))
}

/// Reads a codeword from the end of a message of `message_len` bytes, and looks it up.
#[inline]
pub(crate) fn next_word<'a>(
    table: &'a WordTable,
    reader: &mut BitReader<'_>,
    message_len: usize,
) -> Result<(u16, &'a [u8]), DecodeError> {
    let offset = (message_len - reader.bytes.len()) as u64;
    let (codeword, rest) = reader
        .peek(table.shape().bits)
        .ok_or(DecodeError::Truncated { offset: message_len as u64 })?;
    *reader = rest;
    Ok((
        codeword,
        table.word(codeword).ok_or(DecodeError::UnassignedCodeword { codeword, offset })?,
    ))
}

/// Checks the padding and what follows it, in input of `input_len` bytes. Returns the length of the message.
#[inline]
pub(crate) fn check_end(
    reader: BitReader<'_>,
    input_len: usize,
    trailing: Trailing,
) -> Result<usize, DecodeError> {
    let offset = input_len - reader.bytes.len();
    let end = offset + usize::from(reader.used > 0);
    match (reader.bytes, reader.used) {
        _ if end < input_len && trailing == Trailing::Refused => {
            Err(DecodeError::TrailingData { offset: end as u64 })
        }
        ([last, ..], used @ 1..) if last >> used != 0 => {
            Err(DecodeError::NonZeroPadding { offset: offset as u64 })
        }
        _ => Ok(end),
    }
}

#[inline]
pub(crate) fn decoded_len(table: &WordTable, message: &[u8]) -> Result<usize, DecodeError> {
    Decoding::open(table, Kernel::PLAIN, message, usize::MAX).map(|(count, _)| count)
}

#[inline]
pub(crate) fn decode_bytes(
    table: &WordTable,
    kernel: Kernel,
    message: &[u8],
    out: &mut [u8],
    trailing: Trailing,
) -> Result<Extent, DecodeError> {
    let (count, mut decoding) = Decoding::open(table, kernel, message, out.len())?;
    decoding.fill_last(out.get_mut(..count).unwrap_or_default())?;
    Ok(Extent { read: decoding.finish(trailing)?, written: count })
}

/// Reserves room for a message's symbols, or says that there is none.
#[cfg(feature = "alloc")]
pub(crate) fn reserve<T>(count: usize) -> Result<alloc::vec::Vec<T>, DecodeError> {
    let mut symbols = alloc::vec::Vec::new();
    symbols
        .try_reserve_exact(count)
        .map_err(|_| DecodeError::OutOfMemory { needed: count as u64 })?;
    Ok(symbols)
}

/// Zeros for a message of `count` values to be decoded into, if that is within `limit`.
#[cfg(feature = "alloc")]
pub(crate) fn zeroed<T: Default + Clone>(
    count: usize,
    limit: usize,
) -> Result<alloc::vec::Vec<T>, DecodeError> {
    if count > limit {
        return Err(DecodeError::OutputTooSmall { needed: count as u64, available: limit });
    }
    let mut values = reserve(count)?;
    values.resize(count, T::default());
    Ok(values)
}

#[cfg(feature = "alloc")]
pub(crate) fn decode_to_vec(
    table: &WordTable,
    kernel: Kernel,
    message: &[u8],
    limit: usize,
) -> Result<alloc::vec::Vec<u8>, DecodeError> {
    // Zeroing a piece at a time keeps it in cache, and touches no more memory than a false count really yields.
    const PIECE: usize = 16 << 10;
    let (count, mut decoding) = Decoding::open(table, kernel, message, limit)?;
    let mut symbols = reserve(count)?;
    while symbols.len() < count {
        let start = symbols.len();
        symbols.resize(start + PIECE.min(count - start), 0);
        match symbols.len() == count {
            true => decoding.fill_last(&mut symbols[start..])?,
            false => decoding.fill(&mut symbols[start..])?,
        }
    }
    decoding.finish(Trailing::Refused).map(|_| symbols)
}
