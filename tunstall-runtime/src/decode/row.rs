//! The loop for a few words that start at any bit, as a column's rows do.
//!
//! Most of a short row's time would go to mispredicting where it ends. So this takes four words a step whether or not that
//! many are left, and moves on only by those that are.

use core::hint::select_unpredictable;
use core::ops::Range;

use super::copy::{Layout, Slots, Spans};
use super::word_table::WordTable;
use crate::ground::cpu::{IS_HOSTED, Kernel};
use crate::tables::words::{WordLayout, WordView};

const STEP: usize = 4;

/// The bytes that a step reads from the byte where its last pair of codewords starts.
const REACH: usize = 8;

type Loop = unsafe fn(&RowLoop<'_>, &[u8], Range<usize>, &mut [u8]) -> (usize, usize);

/// A table with the row loop for its layout.
#[derive(Clone, Copy)]
pub(crate) struct RowLoop<'a> {
    table: WordView<'a>,
    bits: usize,
    run: Loop,
}

impl<'a> RowLoop<'a> {
    #[inline]
    pub(crate) fn new(table: &'a WordTable, kernel: Kernel) -> Self {
        let run: Loop = match table.shape().layout {
            _ if !IS_HOSTED || kernel == Kernel::PLAIN => |_, _, _, _| (0, 0),
            WordLayout::Slots { size: 4 } => run::<Slots<4>>,
            WordLayout::Slots { size: 8 } => run::<Slots<8>>,
            WordLayout::Slots { size: 16 } => run::<Slots<16>>,
            WordLayout::Spans { copy: 8 } => run::<Spans<8>>,
            WordLayout::Spans { copy: 16 } => run::<Spans<16>>,
            WordLayout::Spans { copy: 32.. } => run::<Spans<32>>,
            _ => |_, _, _, _| (0, 0),
        };
        Self { table: table.as_ref().view(), bits: table.shape().bits as usize, run }
    }

    /// Decodes the codewords numbered `wanted` in `payload`, for as long as there is room to spare and nothing is amiss. Returns
    /// how many it decoded, and the bytes that they gave. It may scribble on the rest of `out`.
    #[inline]
    pub(crate) fn run(
        &self,
        payload: &[u8],
        wanted: Range<usize>,
        out: &mut [u8],
    ) -> (usize, usize) {
        // SAFETY: `new` chose the loop by the layout that the table was checked for. A pool with room for a longer copy has
        // room for a shorter.
        unsafe { (self.run)(self, payload, wanted, out) }
    }
}

/// # Safety
///
/// The table must have been checked for the layout.
unsafe fn run<L: Layout>(
    &RowLoop { table, bits, .. }: &RowLoop<'_>,
    payload: &[u8],
    wanted: Range<usize>,
    out: &mut [u8],
) -> (usize, usize) {
    let (count, mask) = (wanted.len(), (1 << bits) - 1);
    let (mut done, mut written, mut bit) = (0, 0, wanted.start as u64 * bits as u64);
    let room = out.len();
    let Range { start, end } = out.as_mut_ptr_range();
    while done < count && room - written >= STEP * L::COPY {
        let second = bit + 2 * bits as u64;
        if second / 8 + REACH as u64 > payload.len() as u64 {
            break;
        }
        let pairs = [bit, second].map(|bit| {
            // SAFETY: the later load ends within the payload.
            u64::from_le_bytes(unsafe { *payload.as_ptr().add((bit / 8) as usize).cast() })
                >> (bit % 8)
        });
        let mut next = written;
        for place in 0..STEP {
            let codeword = (pairs[place / 2] >> (place % 2 * bits)) as usize & mask;
            // SAFETY: the codeword is within the width. There was room for a step's copies; an ordinary word uses up at most
            // one copy's room, and a longer one leaves room for a step again.
            let len = unsafe { L::copy(table, codeword, start.add(next), end, STEP * L::COPY) };
            // An unassigned codeword has no symbols.
            let Some(len @ 1..) = len else { return (done, written) };
            next += select_unpredictable(place == 0 || done + place < count, len, 0);
        }
        written = next;
        done += STEP;
        bit = second + 2 * bits as u64;
    }
    (done.min(count), written)
}
