//! A binary source with eight symbols in a byte. Its messages are those of the same symbols, unpacked.

use super::layer::Layer;
use super::packer::Packer;
use crate::decode::message::{self, Trailing};
use crate::encode;
use crate::ground::bits::BitReader;
use crate::ground::count;
use crate::ground::cpu::IS_HOSTED;
use crate::ground::error::{DecodeError, EncodeError};
use crate::ground::extent::Extent;
use crate::loops::Loops;
use crate::salvage::{self, Salvage};
use crate::tables::storage::Storage;

/// The symbols unpacked at a time, where the parser has no way to take them packed.
const PIECE: usize = if IS_HOSTED { 2048 } else { 16 };

/// The layer of a `bit` spec.
pub struct PackedBits {
    msb_first: bool,
    parts: Storage,
}

impl PackedBits {
    /// `parts` has 1, 2 or 4 little-endian `u64` for each codeword, or none. Each holds how many symbols it has (8 bits), and then
    /// those. A word that does not fit has all zeros, and is taken from the word table.
    pub const fn new(msb_first: bool, parts: &'static [u8]) -> Self {
        Self { msb_first, parts: Storage::Static(parts) }
    }

    /// The bytes that a message of `len` packed bytes can take, when no word is shorter than `shortest`. It saturates.
    pub const fn max_encoded_len(len: usize, bits: u32, shortest: usize) -> usize {
        const LONGEST_COUNT: usize = 10;
        match len.checked_mul(8) {
            Some(symbols) => encode::message::max_encoded_len(symbols, bits, shortest),
            // Each `shortest` bytes make at most eight codewords.
            None => {
                len.div_ceil(shortest).saturating_mul(bits as usize).saturating_add(LONGEST_COUNT)
            }
        }
    }

    /// As [`Self::new`].
    #[cfg(feature = "alloc")]
    pub fn owned(msb_first: bool, parts: alloc::vec::Vec<u8>) -> Self {
        Self { msb_first, parts: Storage::aligned(parts) }
    }
}

impl Layer for PackedBits {
    #[inline]
    fn value_len(&self) -> usize {
        1
    }

    #[inline]
    fn channels(&self) -> usize {
        1
    }

    #[inline]
    fn max_encoded_len(&self, loops: &Loops<'_>, len: usize) -> usize {
        Self::max_encoded_len(len, loops.bits(), loops.min_word_len)
    }

    #[inline]
    fn decoded_len(&self, loops: &Loops<'_>, message: &[u8]) -> Result<usize, DecodeError> {
        let (symbols, _) = message::split_checked(loops.table, message)?;
        if symbols % 8 != 0 {
            return Err(DecodeError::PartialByte { symbols });
        }
        usize::try_from(symbols / 8)
            .map_err(|_| DecodeError::OutputTooSmall { needed: symbols / 8, available: usize::MAX })
    }

    #[inline]
    fn encode_into(
        &self,
        loops: &Loops<'_>,
        bytes: &[u8],
        out: &mut [u8],
    ) -> Result<usize, EncodeError> {
        let Loops { parser, table, kernel, .. } = *loops;
        encode::message::encode_with(
            parser,
            table.shape().bits,
            8 * bytes.len() as u64,
            out,
            |state, writer| {
                let done = parser.feed_bits(state, bytes, self.msb_first, writer, kernel);
                let (mut symbols, mut skipped) = ([0; PIECE], done as usize % 8);
                for piece in bytes[(done / 8) as usize..].chunks(PIECE / 8) {
                    let symbols = &mut symbols[..8 * piece.len()];
                    kernel.unpack_bits(piece, self.msb_first, symbols);
                    let symbols = &symbols[core::mem::take(&mut skipped)..];
                    parser
                        .feed(state, symbols, writer, kernel)
                        .map_err(|position| encode::message::unknown_byte(symbols, position))?;
                }
                Ok(())
            },
        )
    }

    #[inline]
    fn decode_into(
        &self,
        loops: &Loops<'_>,
        message: &[u8],
        out: &mut [u8],
        trailing: Trailing,
    ) -> Result<Extent, DecodeError> {
        let (len, available) = (self.decoded_len(loops, message)?, out.len());
        let out = out
            .get_mut(..len)
            .ok_or(DecodeError::OutputTooSmall { needed: len as u64, available })?;
        let mut reader = BitReader::new(count::split(message)?.1);
        let mut packer = Packer { out, written: 0, held: 0, held_bits: 0 };
        let (bits, longest) = (loops.bits(), loops.table.shape().longest);
        while packer.written < len {
            match self.parts.len() >> bits {
                8 => loops.kernel.append_words::<1>(
                    &mut packer,
                    &self.parts,
                    bits,
                    longest,
                    &mut reader,
                ),
                16 => loops.kernel.append_words::<2>(
                    &mut packer,
                    &self.parts,
                    bits,
                    longest,
                    &mut reader,
                ),
                32 => loops.kernel.append_words::<4>(
                    &mut packer,
                    &self.parts,
                    bits,
                    longest,
                    &mut reader,
                ),
                _ => {}
            }
            if packer.written < len {
                let (_, word) = message::next_word(loops.table, &mut reader, message.len())?;
                packer.append_symbols(loops.kernel, word);
            }
        }
        if self.msb_first {
            loops.kernel.widened(
                #[inline(always)]
                || packer.out.iter_mut().for_each(|byte| *byte = byte.reverse_bits()),
            );
        }
        Ok(Extent { read: message::check_end(reader, message.len(), trailing)?, written: len })
    }

    #[inline]
    fn salvage_into(&self, loops: &Loops<'_>, message: &[u8], out: &mut [u8]) -> Salvage {
        let mut done = 0u64;
        let report = salvage::run(loops.parser, loops.table, message, &mut |symbol| {
            let Some(byte) = out.get_mut((done / 8) as usize) else { return false };
            let place = if self.msb_first { 7 - done % 8 } else { done % 8 };
            *byte = if done.is_multiple_of(8) { 0 } else { *byte } | symbol << place;
            done += 1;
            true
        });
        let partial = report.claimed.filter(|symbols| symbols % 8 != 0);
        let damage = match (report.damage, partial) {
            (None | Some(DecodeError::OutputTooSmall { .. }), Some(symbols)) => {
                Some(DecodeError::PartialByte { symbols })
            }
            (Some(DecodeError::OutputTooSmall { needed, .. }), None) => {
                Some(DecodeError::OutputTooSmall {
                    needed: needed.div_ceil(8),
                    available: out.len(),
                })
            }
            (damage, _) => damage,
        };
        let claimed = report.claimed.map(|symbols| symbols / 8);
        Salvage { recovered: (done / 8) as usize, claimed, damage, ..report }
    }

    #[inline]
    fn salvage_room(&self, loops: &Loops<'_>, message: &[u8]) -> usize {
        let mut symbols = 0u64;
        salvage::run(loops.parser, loops.table, message, &mut |_| {
            symbols += 1;
            true
        });
        usize::try_from(symbols.div_ceil(8)).unwrap_or(usize::MAX)
    }
}
