//! Where a `bit` codec decodes to.

use crate::ground::cpu::Kernel;

/// The symbols in one part of a word: as many as can be added to a partly filled byte within 64 bits.
pub const PART_SYMBOLS: usize = 56;

/// Packs symbols from the least significant bit up, and drops those past the end of its output.
pub(super) struct Packer<'a> {
    pub(super) out: &'a mut [u8],
    pub(super) written: usize,
    pub(super) held: u64,
    pub(super) held_bits: u32,
}

impl Packer<'_> {
    /// Adds a part, and returns the bytes from `written` on as they were before it moved.
    #[inline(always)]
    pub(super) fn add(&mut self, symbols: u64, len: u32) -> [u8; 8] {
        let all = self.held | symbols << self.held_bits;
        let all_bits = self.held_bits + len;
        self.written += all_bits as usize / 8;
        self.held = all >> (all_bits & PART_SYMBOLS as u32);
        self.held_bits = all_bits % 8;
        all.to_le_bytes()
    }

    /// The plain way, from a word's symbols.
    #[inline]
    pub(super) fn append_symbols(&mut self, kernel: Kernel, word: &[u8]) {
        let (whole, rest) = word.as_chunks();
        whole.iter().for_each(|part| self.append(kernel.pack_part(part), PART_SYMBOLS));
        let last = match word.last_chunk() {
            Some(part) => kernel.pack_part(part) >> (PART_SYMBOLS - rest.len()),
            None => pack(rest),
        };
        self.append(last, rest.len());
    }

    #[inline]
    fn append(&mut self, symbols: u64, len: usize) {
        let start = self.written;
        let bytes = self.add(symbols, len as u32);
        let out = self.out.get_mut(start..).unwrap_or_default();
        match out.first_chunk_mut() {
            Some(slot) => *slot = bytes,
            None => out.iter_mut().zip(bytes).for_each(|(slot, byte)| *slot = byte),
        }
    }
}

/// A bit for each of up to 64 `symbols`, the first lowest.
#[inline]
pub(super) fn pack(symbols: &[u8]) -> u64 {
    let (eights, rest) = symbols.as_chunks::<8>();
    let last = rest.iter().rev().fold(0, |bits, &symbol| bits << 1 | u64::from(symbol));
    eights.iter().rev().fold(last, |bits, &eight| bits << 8 | pack_eight(u64::from_le_bytes(eight)))
}

/// A bit for each of `eight` bytes that are 0 or 1. The product gathers them into its highest byte.
#[inline(always)]
pub(super) fn pack_eight(eight: u64) -> u64 {
    eight.wrapping_mul(0x0102_0408_1020_4080) >> 56
}
