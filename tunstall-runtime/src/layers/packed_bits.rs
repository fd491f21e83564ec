//! A binary source with eight symbols in a byte. Its messages are those of the same symbols, unpacked.

use super::layer::{Layer, Loops};
use crate::decode::message::{self, Then};
use crate::encode;
use crate::ground::bits::BitReader;
use crate::ground::count;
use crate::ground::cpu::IS_HOSTED;
use crate::ground::error::{DecodeError, EncodeError};
use crate::ground::extent::Extent;
use crate::salvage::{self, Salvage};
use crate::tables::storage::Storage;

/// The symbols in one part of a word: as many as can be added to a partly filled byte within 64 bits.
pub const PART_SYMBOLS: usize = 56;

/// The symbols unpacked at a time: enough to repay the tuned encoder's set-up, where the stack allows.
const PIECE: usize = if IS_HOSTED { 16 << 10 } else { 16 };
const SHORT_PIECE: usize = if IS_HOSTED { 1 << 10 } else { 16 };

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

    /// As [`Self::new`].
    #[cfg(feature = "alloc")]
    pub fn owned(msb_first: bool, parts: alloc::vec::Vec<u8>) -> Self {
        Self { msb_first, parts: Storage::aligned(parts) }
    }

    #[inline(never)]
    fn encode_by<const LEN: usize>(
        &self,
        loops: &Loops<'_>,
        bytes: &[u8],
        out: &mut [u8],
    ) -> Result<usize, EncodeError> {
        let Loops { parser, table, kernel, .. } = *loops;
        let mut symbols = [0; LEN];
        encode::message::encode_with(
            parser,
            table.shape().bits,
            8 * bytes.len() as u64,
            out,
            |state, writer| {
                for piece in bytes.chunks(LEN / 8) {
                    let symbols = &mut symbols[..8 * piece.len()];
                    kernel.unpack_bits(piece, self.msb_first, symbols);
                    parser
                        .feed(state, symbols, writer, kernel)
                        .map_err(|position| encode::message::unknown_byte(symbols, position))?;
                }
                Ok(())
            },
        )
    }
}

impl Layer for PackedBits {
    #[inline]
    fn value_len(&self) -> usize {
        1
    }

    #[inline]
    fn max_encoded_len(&self, loops: &Loops<'_>, len: usize) -> usize {
        encode::message::max_encoded_len(
            len.saturating_mul(8),
            loops.table.shape().bits,
            loops.min_word_len,
        )
    }

    #[inline]
    fn decoded_len(&self, loops: &Loops<'_>, message: &[u8]) -> Result<usize, DecodeError> {
        let (symbols, _) = message::split_checked(loops.table, message, 0)?;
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
        match bytes.len() <= SHORT_PIECE / 8 {
            true => self.encode_by::<SHORT_PIECE>(loops, bytes, out),
            false => self.encode_by::<PIECE>(loops, bytes, out),
        }
    }

    #[inline]
    fn decode_into(
        &self,
        loops: &Loops<'_>,
        message: &[u8],
        out: &mut [u8],
        then: Then,
    ) -> Result<Extent, DecodeError> {
        let (len, available) = (self.decoded_len(loops, message)?, out.len());
        let out = out
            .get_mut(..len)
            .ok_or(DecodeError::OutputTooSmall { needed: len as u64, available })?;
        let mut reader = BitReader::new(count::split(message)?.1);
        let mut packer = Packer { out, written: 0, held: 0, held_bits: 0 };
        let bits = loops.table.shape().bits;
        while packer.written < len {
            match self.parts.len() >> bits {
                8 => packer.append_words::<1>(&self.parts, bits, &mut reader),
                16 => packer.append_words::<2>(&self.parts, bits, &mut reader),
                32 => packer.append_words::<4>(&self.parts, bits, &mut reader),
                _ => {}
            }
            if packer.written < len {
                packer
                    .append_symbols(message::next_word(loops.table, &mut reader, message.len())?.1);
            }
        }
        if self.msb_first {
            loops.kernel.widened(
                #[inline(always)]
                || packer.out.iter_mut().for_each(|byte| *byte = byte.reverse_bits()),
            );
        }
        Ok(Extent { read: message::check_end(reader, message.len(), then)?, written: len })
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
        Salvage {
            recovered: (done / 8) as usize,
            claimed: report.claimed.map(|symbols| symbols / 8),
            ..report
        }
    }
}

/// Packs symbols from the least significant bit up, and drops those past the end of its output.
struct Packer<'a> {
    out: &'a mut [u8],
    written: usize,
    held: u64,
    held_bits: u32,
}

impl Packer<'_> {
    /// Adds a part, and returns the bytes from `written` on as they were before it moved.
    #[inline(always)]
    fn add(&mut self, symbols: u64, len: u32) -> [u8; 8] {
        let all = self.held | symbols << self.held_bits;
        let all_bits = self.held_bits + len;
        self.written += all_bits as usize / 8;
        self.held = all >> (all_bits & PART_SYMBOLS as u32);
        self.held_bits = all_bits % 8;
        all.to_le_bytes()
    }

    /// The plain way, from a word's symbols.
    #[inline]
    fn append_symbols(&mut self, word: &[u8]) {
        /// Gathers the low bits of eight bytes into the highest byte of a product.
        const GATHER: u64 = 0x0102_0408_1020_4080;
        for part in word.chunks(PART_SYMBOLS) {
            let (eights, rest) = part.as_chunks::<8>();
            let last = rest.iter().rev().fold(0, |bits, &symbol| bits << 1 | u64::from(symbol));
            let symbols = eights.iter().rev().fold(last, |bits, &eight| {
                bits << 8 | u64::from_le_bytes(eight).wrapping_mul(GATHER) >> 56
            });
            let start = self.written;
            let bytes = self.add(symbols, part.len() as u32);
            let out = self.out.get_mut(start..).unwrap_or_default();
            match out.first_chunk_mut() {
                Some(slot) => *slot = bytes,
                None => out.iter_mut().zip(bytes).for_each(|(slot, byte)| *slot = byte),
            }
        }
    }

    /// Takes words from their parts, for as long as they have some and both sides have room to spare.
    #[inline(never)]
    fn append_words<const PARTS: usize>(
        &mut self,
        parts: &[u8],
        bits: u32,
        reader: &mut BitReader<'_>,
    ) {
        /// The codewords that one load gives, at any width.
        const STEP: usize = 3;
        let words = parts.as_chunks::<8>().0.as_chunks::<PARTS>().0;
        let mut bit = reader.used as usize;
        let mut packer = Packer { out: &mut [], ..*self };
        'steps: while let (Some(&window), Some(room)) = (
            reader.bytes.get(bit / 8..).and_then(<[u8]>::first_chunk),
            self.out.get_mut(packer.written..).and_then(<[u8]>::first_chunk_mut::<{ 128 + 8 }>),
        ) {
            let (mut codewords, start) = (u64::from_le_bytes(window) >> (bit % 8), packer.written);
            for _ in 0..STEP {
                let Some(word) =
                    words.get(codewords as usize & ((1 << bits) - 1)).filter(|word| word[0][0] > 0)
                else {
                    break 'steps;
                };
                for part in word {
                    // A step writes under 128 bytes, so the remainder only shows the compiler that it is in bounds.
                    let at = (packer.written - start) % 128;
                    room[at..at + 8].copy_from_slice(
                        &packer.add(u64::from_le_bytes(*part) >> 8, part[0].into()),
                    );
                }
                codewords >>= bits;
                bit += bits as usize;
            }
        }
        *reader = BitReader { bytes: &reader.bytes[bit / 8..], used: bit as u32 % 8 };
        Packer { written: self.written, held: self.held, held_bits: self.held_bits, .. } = packer;
    }
}
