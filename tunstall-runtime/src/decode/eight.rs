//! Eight codewords, which fill a whole number of bytes at every width.

/// Four codewords at the low end of each half.
#[derive(Clone, Copy)]
pub(super) struct Eight<const BITS: u32>([u64; 2]);

impl<const BITS: u32> Eight<BITS> {
    /// The bytes that they fill.
    pub(super) const BYTES: usize = BITS as usize;

    /// The bytes that reading them touches.
    pub(super) const REACH: usize = Self::BYTES / 2 + 8;

    /// # Safety
    ///
    /// `input` must have [`Self::REACH`] bytes from `start` on.
    #[inline(always)]
    pub(super) unsafe fn read(input: &[u8], start: usize) -> Self {
        let load = |offset: usize| {
            // SAFETY: the later load ends at the reach.
            u64::from_le_bytes(unsafe { *input.as_ptr().add(start + offset).cast() })
        };
        Self([load(0), load(Self::BYTES / 2) >> (BITS % 2 * 4)])
    }

    /// It is within the width.
    #[inline(always)]
    pub(super) fn codeword(self, place: usize) -> usize {
        ((self.0[place / 4] >> (place % 4 * BITS as usize)) & ((1 << BITS) - 1)) as usize
    }

    #[inline(always)]
    pub(super) fn any_unassigned(self, words: usize) -> bool {
        any_unassigned::<BITS>(self.0[0], words) | any_unassigned::<BITS>(self.0[1], words)
    }
}

/// Whether any of `four` codewords is `words` or more: adding the gap to it carries out of its field.
#[inline(always)]
pub(super) fn any_unassigned<const BITS: u32>(four: u64, words: usize) -> bool {
    let ones: u64 = 1 | 1 << BITS | 1 << (2 * BITS) | 1 << (3 * BITS);
    let gaps = ((1u64 << BITS).saturating_sub(words as u64)) * ones;
    let carries = (four & gaps) | ((four | gaps) & !four.wrapping_add(gaps));
    carries & (ones << (BITS - 1)) != 0
}
