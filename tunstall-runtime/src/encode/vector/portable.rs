//! The encoder's vector steps in scalar Rust, for every CPU. `dispatch` says what each does.

use super::records::{Lists, ROWS, Records};
use super::tokens::{self, GROUP, Runs};
use crate::tables::entry;

pub(super) fn collect<const EMITS_OWN: bool>(
    records: &Records,
    rows: usize,
    lists: &mut Lists<'_>,
) {
    for (records, end) in records.iter().zip(&mut lists.ends) {
        let list = &mut lists.codewords[*end..*end + ROWS];
        let mut len = 0;
        for group in (0..ROWS / 8).take_while(|group| 8 * group < rows) {
            // Counting from 0 in each group shows the compiler that no index is out of bounds.
            let (steps, out, mut kept) = (&records[8 * group..][..9], &mut list[len..][..8], 0);
            for step in 0..8 {
                out[kept].write(entry::codeword(steps[step + usize::from(EMITS_OWN)].into()));
                kept += entry::begins(steps[step + 1].into());
            }
            len += kept;
        }
        *end += len;
    }
}

pub(super) fn pack(codewords: &[u16], bits: u32, out: &mut [u8]) -> usize {
    let step = bits as usize;
    let mut packed = 0;
    for group in codewords.as_chunks::<8>().0 {
        let Some(slot) = out.get_mut(packed / 8 * step..).and_then(<[u8]>::first_chunk_mut::<16>)
        else {
            break;
        };
        let [low, high] = [0, 4].map(|start| {
            let four = group[start..start + 4]
                .iter()
                .rev()
                .fold(0, |four, &codeword| four << 16 | u64::from(codeword));
            let pairs =
                (four & 0x0000_FFFF_0000_FFFF) | (four & 0xFFFF_0000_FFFF_0000) >> (16 - bits);
            (pairs & 0xFFFF_FFFF) | (pairs >> 32) << (2 * bits)
        });
        slot[..8].copy_from_slice(&(low | high << 1 << (4 * bits - 1)).to_le_bytes());
        slot[8..].copy_from_slice(&(high >> (64 - 4 * bits)).to_le_bytes());
        packed += 8;
    }
    packed
}

pub(super) fn tokenise(symbols: &[u8], runs: Runs, tokens: &mut [u16]) -> (usize, usize) {
    tokens::tokenise(symbols, runs, tokens, differing, gather)
}

#[inline]
fn gather(group: &[u8; GROUP], mut chosen: u64, position: u8, out: &mut [u16; GROUP]) {
    let count = chosen.count_ones() as usize;
    // Several at a time, wanted or not, since the count is hard to predict.
    for slots in out.as_chunks_mut::<4>().0.iter_mut().take(count.div_ceil(4)) {
        for slot in slots {
            let place = chosen.trailing_zeros() as usize % GROUP;
            *slot = u16::from_le_bytes([group[place], position | place as u8]);
            chosen &= chosen.wrapping_sub(1);
        }
    }
}

#[inline]
fn differing(group: &[u8; GROUP], common: u8) -> u64 {
    const ONES: u64 = u64::MAX / 0xFF;
    const LOW_BITS: u64 = 0x7F * ONES;
    group.as_chunks().0.iter().rev().fold(0, |mask, &eight| {
        let difference = u64::from_le_bytes(eight) ^ (u64::from(common) * ONES);
        let top_bits = (((difference & LOW_BITS) + LOW_BITS) | difference) & !LOW_BITS;
        // The product gathers the eight top bits into its highest byte.
        mask << 8 | top_bits.wrapping_mul(0x0002_0408_1020_4081) >> 56
    })
}
