//! The scalar loops, over eight words at a time and over one.

use core::ops::Range;
use core::ptr::copy_nonoverlapping;

use super::copy::{WordCopy, width};
use super::eight::{Eight, GROUP};
use crate::ground::bits::BitReader;
use crate::tables::words::WordView;

/// Decodes one word if it can.
///
/// # Safety
///
/// The table must have been checked for this width and layout, and `*at..end` must be writable.
#[inline(always)]
pub(super) unsafe fn single<const BITS: u32, L: WordCopy>(
    table: WordView<'_>,
    input: &mut BitReader<'_>,
    at: &mut *mut u8,
    end: *mut u8,
) -> bool {
    let Some((codeword, rest)) = input.peek(width::<BITS>(&table)) else { return false };
    if end.addr() - at.addr() < L::COPY || usize::from(codeword) >= table.words {
        return false;
    }
    // SAFETY: `peek` keeps within the width, and the room was just checked. A word ends within the room that it needs.
    unsafe {
        L::copy(table, codeword.into(), *at, end, 0)
            .map(|len| (*at, *input) = (at.add(len), rest))
            .is_some()
    }
}

/// Decodes eight words at a time, while the input has a load's worth and the output has room for eight copies. A group
/// that it cannot finish is left whole.
///
/// # Safety
///
/// The table must have been checked for this width and layout, and `out` must be writable.
#[inline(always)]
pub(super) unsafe fn groups<const BITS: u32, L: WordCopy>(
    table: WordView<'_>,
    input: &mut &[u8],
    out: Range<*mut u8>,
) -> *mut u8 {
    let (mut at, mut read, bits) = (out.start, 0, width::<BITS>(&table));
    let (Some(last_read), Some(last_at)) =
        (input.len().checked_sub(Eight::reach(bits)), out.end.addr().checked_sub(GROUP * L::COPY))
    else {
        return at;
    };
    let has_gaps = (table.words as u64) < 1 << bits;
    'groups: while read <= last_read && at.addr() <= last_at {
        // SAFETY: the reach remains from `read`.
        let eight = unsafe { Eight::read(input, read, bits) };
        if has_gaps && eight.any_unassigned(table.words) {
            break;
        }
        if const { L::FITS_IN_REGISTER } {
            // SAFETY: there is room for eight copies.
            at = unsafe { through_registers::<L>(table, eight, at) };
            read += bits as usize;
            continue;
        }
        let mut next = at;
        for place in 0..GROUP {
            let codeword = eight.codeword(place);
            // SAFETY: the codeword is within the width. There was room for eight copies; an ordinary word uses up at most
            // one copy's room, and a longer one leaves room for eight again.
            next = unsafe {
                let Some(len) = L::copy(table, codeword, next, out.end, GROUP * L::COPY) else {
                    break 'groups;
                };
                next.add(len)
            };
        }
        (at, read) = (next, read + bits as usize);
    }
    *input = &input[read..];
    at
}

/// Loads all eight words before it stores one, so that no load waits for a store. That gains about 8 %.
///
/// # Safety
///
/// The table must have been checked for this layout and the width of `eight`, and `at` must have room for eight copies.
#[inline(always)]
unsafe fn through_registers<L: WordCopy>(
    table: WordView<'_>,
    eight: Eight,
    mut at: *mut u8,
) -> *mut u8 {
    let mut words = [(0u64, 0); GROUP];
    // SAFETY: the codewords are within the width, and a copy fits a `u64`. The caller promises room for eight.
    unsafe {
        for (place, (word, len)) in words.iter_mut().enumerate() {
            let found = L::find(table, eight.codeword(place));
            copy_nonoverlapping(found.0, (&raw mut *word).cast(), L::COPY);
            *len = found.1;
        }
        for (word, len) in words {
            copy_nonoverlapping((&raw const word).cast(), at, L::COPY);
            at = at.add(len);
        }
    }
    at
}
