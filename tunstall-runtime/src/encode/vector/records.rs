//! What the lanes hand to the vector steps: a record of every step, from which those pick out the codewords.

use core::mem::MaybeUninit;

pub(crate) const LANES: usize = 8;

/// Rows of records between one collection of codewords and the next.
pub(crate) const ROWS: usize = 64;

/// The low halves of the entries that each lane reached. Row 0 is where it stood before.
pub(crate) type Records = [[u32; ROWS + 1]; LANES];

/// Each lane's codewords, in a region of its own. It is written from its start up to its end, and holds anything after that: zeroing
/// it would cost a short message up to a fifth of its time.
pub(crate) struct Lists<'a> {
    pub(crate) codewords: &'a mut [MaybeUninit<u16>],
    pub(crate) ends: [usize; LANES],
}
