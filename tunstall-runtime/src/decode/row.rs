//! The loop for a few words that start at any bit, as a column's rows do.
//!
//! Most of a short row's time would go to mispredicting where it ends. So a step takes four words whether or not that many are
//! left. Codewords past the end are masked to 0, and the length of that word is taken off again afterwards.

use core::ops::Range;
use core::ptr::copy_nonoverlapping;

use super::copy::Layout;
use super::eight::any_unassigned;
use crate::tables::words::WordView;
#[cfg(feature = "column")]
use crate::tables::words::Words;

const STEP: usize = 4;

/// Takes the number of the first codeword, and how many there are. Returns the bytes that their words gave, or `None` unless
/// there is room to spare and all are assigned. It may scribble on the rest of the output.
///
/// # Safety
///
/// The table must have been checked for this loop's width and layout, and the codewords must be within the limit.
pub(super) type ExpandRow = unsafe fn(&RowLoop<'_>, usize, usize, &mut [u8]) -> Option<usize>;

/// A table and a payload, with the loop for them.
#[derive(Clone, Copy)]
#[cfg_attr(not(feature = "column"), expect(dead_code))]
pub(crate) struct RowLoop<'a> {
    table: WordView<'a>,
    payload: &'a [u8],
    /// The codewords that can be read by wide loads.
    limit: u64,
    has_gaps: bool,
    expand: ExpandRow,
}

impl<'a> RowLoop<'a> {
    /// # Safety
    ///
    /// `expand` must be for the width and layout that `words` was checked for.
    #[cfg(feature = "column")]
    pub(super) unsafe fn new(
        words: &'a Words,
        expand: Option<ExpandRow>,
        payload: &'a [u8],
        codewords: u32,
    ) -> Self {
        /// The bytes that a step may read from where it starts.
        const REACH: usize = 9;
        let readable = payload
            .len()
            .checked_sub(REACH)
            .map(|len| 8 * len as u64 / u64::from(words.shape().bits.max(1)));
        let (limit, expand) = readable.zip(expand).unwrap_or((0, |_, _, _, _| None));
        let has_gaps = (words.shape().words as u64) < 1 << words.shape().bits;
        Self { table: words.view(), has_gaps, payload, limit: limit.min(codewords.into()), expand }
    }

    /// Starts to fetch the payload's byte at `offset`, if there is one.
    #[cfg(feature = "column")]
    #[inline]
    pub(crate) fn prefetch(&self, offset: u64) {
        let _address = self.payload.as_ptr().wrapping_add(offset as usize);
        // SAFETY: a prefetch of any address is harmless.
        #[cfg(x86_vectors)]
        unsafe {
            core::arch::x86_64::_mm_prefetch::<{ core::arch::x86_64::_MM_HINT_T0 }>(_address.cast())
        };
    }

    /// As [`ExpandRow`].
    #[cfg(feature = "column")]
    #[inline]
    pub(crate) fn expand(&self, start: u64, count: u32, out: &mut [u8]) -> Option<usize> {
        if start + u64::from(count) > self.limit {
            return None;
        }
        // SAFETY: `new` was given the table's own loop, and the codewords are within the limit.
        unsafe { (self.expand)(self, start as usize, count as usize, out) }
    }
}

/// An [`ExpandRow`].
pub(super) unsafe fn expand<const BITS: u32, L: Layout>(
    row_loop: &RowLoop<'_>,
    start: usize,
    count: usize,
    out: &mut [u8],
) -> Option<usize> {
    let RowLoop { table, payload, .. } = *row_loop;
    let masks: &[u64; STEP + 1] =
        const { &[mask(0), mask(BITS), mask(2 * BITS), mask(3 * BITS), mask(4 * BITS)] };
    let Range { start: first, end } = out.as_mut_ptr_range();
    let (mut at, mut left, mut bit) = (first, count, start as u64 * u64::from(BITS));
    while end.addr() - at.addr() >= STEP * L::COPY {
        let load = |skip: usize| {
            // SAFETY: no step starts after the limit, which has the reach.
            u64::from_le_bytes(unsafe { *payload.as_ptr().add((bit / 8) as usize + skip).cast() })
        };
        let mut four = load(0) >> (bit % 8);
        // The one width at which four do not fit a load from every bit.
        if BITS == 15 {
            four |= load(1) << (8 - bit % 8);
        }
        four &= masks[left.min(STEP)];
        // SAFETY: the codewords are within the width. There is room for a step's copies, and a word that fits uses up at most one
        // copy's room.
        unsafe {
            let words = unpack::<BITS>(four).map(|codeword| L::find(table, codeword));
            if L::all_fit(words.map(|(_, len)| len)) && !row_loop.has_gaps {
                for (word, len) in words {
                    copy_nonoverlapping(word, at, L::COPY);
                    at = at.add(len);
                }
            } else {
                at = careful_step::<BITS, L>(&row_loop.table, four, at, end)?;
            }
            if left <= STEP {
                return Some(at.addr() - first.addr() - (STEP - left) * L::find(table, 0).1);
            }
        }
        left -= STEP;
        bit += STEP as u64 * u64::from(BITS);
    }
    None
}

/// A step whose codewords may be unassigned, or whose words may not fit. Apart, so that the usual step needs few registers.
#[cold]
#[inline(never)]
unsafe fn careful_step<const BITS: u32, L: Layout>(
    table: &WordView<'_>,
    four: u64,
    at: *mut u8,
    end: *mut u8,
) -> Option<*mut u8> {
    if any_unassigned::<BITS>(four, table.words) {
        return None;
    }
    // SAFETY: as in the usual step, and a word that does not fit leaves room for a step again.
    unpack::<BITS>(four).into_iter().try_fold(at, |at, codeword| unsafe {
        Some(at.add(L::copy(*table, codeword, at, end, STEP * L::COPY)?))
    })
}

#[inline(always)]
fn unpack<const BITS: u32>(four: u64) -> [usize; STEP] {
    core::array::from_fn(|place| (four >> (place as u32 * BITS) & mask(BITS)) as usize)
}

const fn mask(bits: u32) -> u64 {
    !u64::MAX.unbounded_shl(bits)
}
