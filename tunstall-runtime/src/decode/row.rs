//! The loop for a few words that start at any bit, as a column's rows do.
//!
//! Most of a short row's time would go to mispredicting where it ends. So a step takes four words whether or not that many are
//! left. Codewords past the end are masked to 0, and the length of that word is taken off again afterwards.

use core::ops::Range;
use core::ptr::copy_nonoverlapping;

use super::copy::{ANY_WIDTH, WordCopy, width};
use super::eight::{Eight, GROUP, any_unassigned};
use crate::tables::words::WordView;
#[cfg(feature = "column")]
use crate::tables::words::Words;

const STEP: usize = 4;

/// The bytes that a step may read from where it starts.
pub(crate) const FOUR_REACH: usize = 9;

/// Takes the number of the first codeword, and how many there are. Returns the bytes that their words gave, or `None` unless
/// there is room to spare and all are assigned. It may scribble on the rest of the output.
///
/// # Safety
///
/// The table must have been checked for this loop's width and layout, and the codewords must be within the limit.
pub(super) type ExpandRow = unsafe fn(&RowLoop<'_>, usize, usize, &mut [u8]) -> Option<usize>;

/// Decodes groups of eight from the codeword of that number, which starts one. It notes the low half of the address at which each word
/// ends. It stops when the notes are full, or at anything unusual, and returns how many words it noted. It may scribble on the rest
/// of the output.
///
/// # Safety
///
/// As for [`ExpandRow`], with as many codewords as there are notes.
pub(super) type ExpandNoting = unsafe fn(&RowLoop<'_>, usize, &mut [u8], &mut [u32]) -> usize;

/// A table and a payload, with the loops for them.
#[derive(Clone, Copy)]
#[cfg_attr(not(feature = "column"), expect(dead_code))]
pub(crate) struct RowLoop<'a> {
    table: WordView<'a>,
    payload: &'a [u8],
    /// The codewords that can be read by wide loads.
    limit: u64,
    has_gaps: bool,
    expand: ExpandRow,
    noting: ExpandNoting,
}

impl<'a> RowLoop<'a> {
    /// # Safety
    ///
    /// The `loops` must be for the width and layout that `words` was checked for.
    #[cfg(feature = "column")]
    pub(super) unsafe fn new(
        words: &'a Words,
        loops: Option<(ExpandRow, ExpandNoting)>,
        payload: &'a [u8],
        codewords: u32,
    ) -> Self {
        let readable = payload
            .len()
            .checked_sub(FOUR_REACH)
            .map(|len| 8 * len as u64 / u64::from(words.shape().bits.max(1)));
        let (limit, (expand, noting)) =
            readable.zip(loops).unwrap_or((0, (|_, _, _, _| None, note_nothing)));
        let has_gaps = (words.shape().words as u64) < 1 << words.shape().bits;
        Self {
            table: words.view(),
            has_gaps,
            payload,
            limit: limit.min(codewords.into()),
            expand,
            noting,
        }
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

    /// As [`ExpandNoting`], but the notes count from the start of `out`.
    #[cfg(feature = "column")]
    #[inline]
    pub(crate) fn expand_noting(&self, start: u64, out: &mut [u8], ends: &mut [u32]) -> usize {
        let count = self.limit.saturating_sub(start).min(ends.len() as u64);
        // SAFETY: `new` was given the table's own loop, and the codewords are within the limit.
        let noted =
            unsafe { (self.noting)(self, start as usize, out, &mut ends[..count as usize]) };
        // The loop noted addresses. Making them offsets in a pass of its own lets that use vectors.
        ends[..noted]
            .iter_mut()
            .for_each(|end| *end = end.wrapping_sub(out.as_ptr().addr() as u32));
        noted
    }
}

/// An [`ExpandNoting`] that leaves all the work to its caller.
pub(super) fn note_nothing(_: &RowLoop<'_>, _: usize, _: &mut [u8], _: &mut [u32]) -> usize {
    0
}

/// An [`ExpandNoting`].
///
/// # Safety
///
/// As for that type.
pub(super) unsafe fn expand_noting<const BITS: u32, L: WordCopy>(
    row_loop: &RowLoop<'_>,
    start: usize,
    out: &mut [u8],
    ends: &mut [u32],
) -> usize {
    let RowLoop { table, has_gaps, payload, .. } = *row_loop;
    let (bits, Range { start: mut at, end }) = (width::<BITS>(&table), out.as_mut_ptr_range());
    debug_assert!(start.is_multiple_of(GROUP));
    let groups = ends.as_chunks_mut::<GROUP>().0;
    for (done, ends) in groups.iter_mut().enumerate() {
        // SAFETY: the group ends within the limit, which has more than its reach.
        let eight = unsafe { Eight::read(payload, (start / GROUP + done) * bits as usize, bits) };
        if end.addr() - at.addr() < GROUP * L::COPY || has_gaps && eight.any_unassigned(table.words)
        {
            return done * GROUP;
        }
        for (half, ends) in ends.as_chunks_mut::<STEP>().0.iter_mut().enumerate() {
            // The notes wait in registers, since stores that take turns between two places are a fifth slower.
            let mut notes = [0; STEP];
            for (place, note) in notes.iter_mut().enumerate() {
                let codeword = eight.codeword(STEP * half + place);
                // SAFETY: the codeword is within the width. There was room for a group, and a long word leaves room for one again.
                at = unsafe {
                    let Some(len) = L::copy(table, codeword, at, end, GROUP * L::COPY) else {
                        return done * GROUP;
                    };
                    at.add(len)
                };
                *note = at.addr() as u32;
            }
            *ends = notes;
        }
    }
    groups.len() * GROUP
}

/// The four codewords from `bit` on, and whatever follows them.
///
/// # Safety
///
/// `payload` must have [`FOUR_REACH`] bytes from that bit's.
#[inline(always)]
pub(crate) unsafe fn four_at(payload: &[u8], bit: u64, bits: u32) -> u64 {
    debug_assert!((bit / 8) as usize + FOUR_REACH <= payload.len());
    let load = |skip: usize| {
        // SAFETY: the caller promises both loads.
        u64::from_le_bytes(unsafe { *payload.as_ptr().add((bit / 8) as usize + skip).cast() })
    };
    // The one width at which four do not fit a load from every bit.
    load(0) >> (bit % 8) | if bits == 15 { load(1) << (8 - bit % 8) } else { 0 }
}

/// An [`ExpandRow`].
///
/// # Safety
///
/// As for that type.
pub(super) unsafe fn expand<const BITS: u32, L: WordCopy>(
    row_loop: &RowLoop<'_>,
    start: usize,
    count: usize,
    out: &mut [u8],
) -> Option<usize> {
    let RowLoop { table, payload, .. } = *row_loop;
    let bits = width::<BITS>(&table);
    let masks: &[u64; STEP + 1] = match BITS {
        ANY_WIDTH => &[0, 1, 2, 3, 4].map(|count| mask(count * bits)),
        _ => const { &[mask(0), mask(BITS), mask(2 * BITS), mask(3 * BITS), mask(4 * BITS)] },
    };
    let Range { start: first, end } = out.as_mut_ptr_range();
    let (mut at, mut left, mut bit) = (first, count, start as u64 * u64::from(bits));
    while end.addr() - at.addr() >= STEP * L::COPY {
        // SAFETY: no step starts after the limit, which has the reach.
        let four = unsafe { four_at(payload, bit, bits) } & masks[left.min(STEP)];
        // SAFETY: the codewords are within the width. There is room for a step's copies, and a word that fits uses up at most one
        // copy's room.
        unsafe {
            let words = unpack(four, bits).map(|codeword| L::find(table, codeword));
            if L::all_fit(words.map(|(_, len)| len)) && !row_loop.has_gaps {
                for (word, len) in words {
                    copy_nonoverlapping(word, at, L::COPY);
                    at = at.add(len);
                }
            } else {
                at = careful_step::<L>(&row_loop.table, four, at, end)?;
            }
            if left <= STEP {
                return Some(at.addr() - first.addr() - (STEP - left) * L::find(table, 0).1);
            }
        }
        left -= STEP;
        bit += STEP as u64 * u64::from(bits);
    }
    None
}

/// A step whose codewords may be unassigned, or whose words may not fit. Apart, so that the usual step needs few registers.
///
/// # Safety
///
/// The table must have been checked for this layout, and `at..end` must be writable, with room for a step's copies.
#[cold]
#[inline(never)]
unsafe fn careful_step<L: WordCopy>(
    table: &WordView<'_>,
    four: u64,
    at: *mut u8,
    end: *mut u8,
) -> Option<*mut u8> {
    if any_unassigned(four, table.bits, table.words) {
        return None;
    }
    // SAFETY: as in the usual step, and a word that does not fit leaves room for a step again.
    unpack(four, table.bits).into_iter().try_fold(at, |at, codeword| unsafe {
        Some(at.add(L::copy(*table, codeword, at, end, STEP * L::COPY)?))
    })
}

#[inline(always)]
fn unpack(four: u64, bits: u32) -> [usize; STEP] {
    core::array::from_fn(|place| (four >> (place as u32 * bits) & mask(bits)) as usize)
}

const fn mask(bits: u32) -> u64 {
    !u64::MAX.unbounded_shl(bits)
}
