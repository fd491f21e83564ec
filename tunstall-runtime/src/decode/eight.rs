//! Eight codewords, which fill a whole number of bytes at every width.

/// The words of an [`Eight`].
pub(super) const GROUP: usize = 8;

/// Four codewords at the low end of each half.
#[derive(Clone, Copy)]
pub(super) struct Eight {
    halves: [u64; 2],
    bits: u32,
}

impl Eight {
    /// The bytes that reading them touches.
    #[inline(always)]
    pub(super) const fn reach(bits: u32) -> usize {
        bits as usize / 2 + 8
    }

    /// # Safety
    ///
    /// `input` must have [`Self::reach`] bytes from `start` on.
    #[inline(always)]
    pub(super) unsafe fn read(input: &[u8], start: usize, bits: u32) -> Self {
        debug_assert!(start + Self::reach(bits) <= input.len());
        let load = |offset: usize| {
            // SAFETY: the later load ends at the reach.
            u64::from_le_bytes(unsafe { *input.as_ptr().add(start + offset).cast() })
        };
        Self { halves: [load(0), load(bits as usize / 2) >> (bits % 2 * 4)], bits }
    }

    /// It is within the width.
    #[inline(always)]
    pub(super) fn codeword(self, place: usize) -> usize {
        ((self.halves[place / 4] >> (place % 4 * self.bits as usize)) & ((1 << self.bits) - 1))
            as usize
    }

    #[inline(always)]
    pub(super) fn any_unassigned(self, words: usize) -> bool {
        any_unassigned(self.halves[0], self.bits, words)
            | any_unassigned(self.halves[1], self.bits, words)
    }
}

/// Whether any of `four` codewords is `words` or more: adding the gap to it carries out of its field.
#[inline(always)]
pub(super) fn any_unassigned(four: u64, bits: u32, words: usize) -> bool {
    let ones: u64 = 1 | 1 << bits | 1 << (2 * bits) | 1 << (3 * bits);
    let gaps = ((1u64 << bits).saturating_sub(words as u64)) * ones;
    let carries = (four & gaps) | ((four | gaps) & !four.wrapping_add(gaps));
    carries & (ones << (bits - 1)) != 0
}
