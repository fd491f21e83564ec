//! What the lanes hand to the vector steps: a record of every step, from which those pick out the codewords.

pub(crate) const LANES: usize = 8;

/// Rows of records between one collection of codewords and the next.
pub(crate) const ROWS: usize = 64;

/// The low halves of the entries that each lane reached. Row 0 is where it stood before.
pub(crate) type Records = [[u32; ROWS + 1]; LANES];

/// Each lane's codewords, in a region of its own.
pub(crate) struct Lists<'a> {
    pub(crate) codewords: &'a mut [u16],
    pub(crate) ends: [usize; LANES],
}
