//! The decoder of a small dictionary that takes two codewords per look-up.

use crate::ground::bits::BitReader;
use crate::tables::registers::WordRegisters;

/// The pairs that one load of the input gives.
const PAIRS: usize = 4;

/// `IS_FULL` says that there are 128 words, so that the width is a constant and every codeword is assigned.
///
/// # Safety
///
/// The CPU must have these features, and the width must be under 8.
#[target_feature(enable = "bmi1,bmi2")]
pub(super) unsafe fn expand<const IS_FULL: bool>(
    table: &[u8],
    bits: u32,
    reader: &mut BitReader<'_>,
    out: &mut [u8],
) -> usize {
    let (bits, input, used) = (if IS_FULL { 7 } else { bits }, reader.bytes, reader.used);
    let (Some(last_read), true) =
        (input.len().checked_sub(8), table.len() == WordRegisters::pairs_len(bits))
    else {
        return 0;
    };
    let (symbols, lens) = table.split_at(8 << (2 * bits));
    let (mut read, mut written) = (0, 0);
    // The table is not checked, so each length is taken to be any byte.
    while read <= last_read && written + PAIRS * usize::from(u8::MAX) <= out.len() {
        // SAFETY: eight bytes remain, each pair is masked to the table, and the room is enough for any lengths.
        unsafe {
            let eight = u64::from_le_bytes(*input.as_ptr().add(read).cast()) >> used;
            let pairs = [0, 1, 2, 3]
                .map(|place| (eight >> (2 * bits * place)) as usize & ((1 << (2 * bits)) - 1));
            if !IS_FULL && pairs.iter().any(|&pair| *lens.get_unchecked(pair) == 0) {
                break;
            }
            for pair in pairs {
                let found = symbols.as_ptr().cast::<u64>().add(pair).read_unaligned();
                out.as_mut_ptr().add(written).cast::<u64>().write_unaligned(found);
                written += usize::from(*lens.get_unchecked(pair));
            }
        }
        read += bits as usize;
    }
    reader.bytes = &input[read..];
    written
}
