//! The settings of a number codec, and how they divide a message.

use super::value::{BLOCK, Sign, Unsigned};
use crate::ground::count;
use crate::ground::cpu::{IS_HOSTED, Kernel};

/// The symbol of every quotient from this up, and of every exponent outside a window.
pub const ESCAPE: u8 = 15;

/// The blocks whose symbols are coded together. It bounds the stack that the loops need.
pub(super) const CHUNK_BLOCKS: usize = 128;

/// How a residual is cut into a symbol and raw bits.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Split {
    /// By each block's own shift.
    Shifted {
        /// Whether the values themselves have a sign to fold. Their differences always do.
        signed: bool,
        /// The mean symbol to aim for, in quarters.
        quarters: u8,
    },
    /// A float's exponent is the symbol.
    Exponent {
        /// The exponent's width.
        bits: u32,
    },
    /// A float's symbol is how far its exponent is below the top of a window of 15.
    Window {
        /// The exponent's width.
        bits: u32,
        /// The highest exponent in the window: at least 15.
        top: u8,
    },
}

/// All that a number codec has besides its dictionary.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct NumberForm {
    /// The width of a value: 8, 16 or 32.
    pub bits: u32,
    /// How many times to subtract the channel's previous value: 0 to 3.
    pub differences: usize,
    /// How many series the values take turns between: at least 1.
    pub channels: usize,
    /// How to cut a residual.
    pub split: Split,
    /// The low bits that a block leaves out if they are zero in all its differences.
    pub zero_bits: u32,
    /// Whether a few large residuals leave their block's shift alone.
    pub has_outliers: bool,
    /// The order of each value's bytes, where the values come as bytes.
    pub is_big_endian: bool,
}

/// How one block's residuals are stored.
#[derive(Clone, Copy, Default)]
pub(super) struct Cut {
    /// The raw bits of each.
    pub(super) shift: u8,
    /// The zero bits that were left out of each first: none, or all of the form's.
    pub(super) dropped: u8,
}

impl NumberForm {
    /// `flip`, `offset` and `highest`, where a float's symbol is the lesser of `(exponent ^ flip) + offset` and `highest`.
    #[inline(always)]
    pub(super) fn exponent_to_symbol(&self) -> (u8, u8, u8) {
        match self.split {
            Split::Window { top, .. } => (u8::MAX, top.wrapping_add(1), ESCAPE),
            _ => (0, 0, u8::MAX),
        }
    }

    /// Itself, as generated code of each layout asks of its form.
    pub const fn complete(&self) -> Self {
        *self
    }

    /// How many values have too few before them to take all the differences.
    #[inline]
    pub(super) const fn firsts(&self) -> usize {
        self.differences * self.channels
    }

    /// The width of the field that gives a block's shift.
    #[inline]
    pub(super) const fn shift_bits(&self) -> u32 {
        match self.split {
            Split::Shifted { .. } => self.bits.trailing_zeros(),
            Split::Exponent { .. } | Split::Window { .. } => 0,
        }
    }

    /// The width of a block's head: its shift, and then whether it left zero bits out.
    #[inline]
    pub(super) const fn head_bits(&self) -> u32 {
        self.shift_bits() + (self.zero_bits > 0) as u32
    }

    #[inline(always)]
    pub(super) fn head(&self, cut: Cut) -> u32 {
        let shift = if self.has_shifts() { cut.shift } else { 0 };
        u32::from(shift) | u32::from(cut.dropped > 0) << self.shift_bits()
    }

    /// The reverse of [`Self::head`].
    #[inline(always)]
    pub(super) fn cut(&self, head: u32) -> Cut {
        let dropped = (head >> self.shift_bits()) * self.zero_bits;
        let shift = match self.split {
            Split::Exponent { bits } | Split::Window { bits, .. } => self.bits - bits - dropped,
            Split::Shifted { .. } => head & (self.bits - 1),
        };
        Cut { shift: shift as u8, dropped: dropped as u8 }
    }

    /// What became of the sign in a block's residuals.
    #[inline(always)]
    pub(super) fn sign(&self) -> Sign {
        match self.split {
            Split::Exponent { .. } | Split::Window { .. } => Sign::Rotated,
            Split::Shifted { signed, .. } if signed || self.differences > 0 => Sign::Folded,
            Split::Shifted { .. } => Sign::None,
        }
    }

    /// The raw bits that every value in a block has.
    #[inline]
    pub(super) fn fewest_raw_bits(&self) -> u32 {
        self.cut(1 << self.shift_bits()).shift.into()
    }

    /// How to store `len` residuals from which `dropped` bits were left out. `sum(cap)` adds them up, each as `cap` at most.
    ///
    /// The shift is the least that brings their mean down to 4/3 of the scale. Each step halves the mean, so the mean symbol
    /// comes out at about the scale itself. With outliers, a residual counts for no more than an escape does.
    #[inline(always)]
    pub(super) fn choose_cut(&self, len: usize, dropped: u32, sum: impl Fn(u32) -> u64) -> Cut {
        let Split::Shifted { quarters, .. } = self.split else {
            return self.cut(u32::from(dropped > 0));
        };
        let (load, room, mut shift) = (3 * sum(u32::MAX), u64::from(quarters) * len as u64, 0);
        if IS_HOSTED {
            // The leading bits give the shift to within one. The loop below would mispredict where it ends.
            shift = room.leading_zeros().saturating_sub(load.leading_zeros()).min(self.bits);
            shift = (shift + u32::from(load > room << shift)).min(self.bits - 1);
        } else {
            let mut room = room;
            while load > room && shift < self.bits - 1 {
                room *= 2;
                shift += 1;
            }
        }
        while self.has_outliers
            && shift > 0
            && 3 * sum(u32::from(ESCAPE).saturating_mul(1 << (shift - 1))) <= room << (shift - 1)
        {
            shift -= 1;
        }
        Cut { shift: shift as u8, dropped: dropped as u8 }
    }

    #[inline(always)]
    pub(super) fn has_shifts(&self) -> bool {
        matches!(self.split, Split::Shifted { .. })
    }

    /// The symbol of a residual's `quotient`, which for a float is its exponent.
    #[inline(always)]
    pub(super) fn symbol<L: Unsigned>(&self, quotient: L) -> u8 {
        match self.split {
            Split::Shifted { .. } => quotient.min(ESCAPE.into()).into() as u8,
            Split::Exponent { .. } => quotient.into() as u8,
            Split::Window { top, .. } => top.wrapping_sub(quotient.into() as u8).min(ESCAPE),
        }
    }

    /// Whether the highest of 16 symbols is an escape.
    #[inline(always)]
    pub(super) fn has_escape(&self) -> bool {
        !matches!(self.split, Split::Exponent { .. })
    }

    /// The bits that a value can take on average over its block, with codewords of `codeword_bits`.
    pub const fn most_value_bits(&self, codeword_bits: u32) -> usize {
        // An outlier takes its own bits and their count. Any other escape takes at most a third as many bits as its quotient,
        // and a block's quotients average at most a third of `quarters`. A value may also have a block's head to itself.
        let escape = match self.split {
            Split::Shifted { .. } if self.has_outliers => self.shift_bits(),
            Split::Shifted { quarters, .. } => (quarters as u32).div_ceil(9),
            Split::Exponent { .. } => 0,
            Split::Window { .. } => 2,
        };
        (self.bits + codeword_bits + escape + self.head_bits()) as usize
    }

    /// The bytes that a message of `values` values can take, with codewords of `codeword_bits`. It saturates.
    pub const fn max_encoded_len(&self, values: usize, codeword_bits: u32) -> usize {
        let value_bits = self.most_value_bits(codeword_bits);
        // Two bytes for each chunk, of which only the last stripe's can have few values.
        let padding = 2 * (values / CHUNK_BLOCKS + 1);
        (values / 8 + 1).saturating_mul(value_bits).saturating_add(padding + count::len(values))
    }
}

/// The places of the bits that are set in `found`.
#[inline(always)]
pub(super) fn places(mut found: u64) -> impl Iterator<Item = usize> + Clone {
    core::iter::from_fn(move || {
        let place = (found != 0).then_some(found.trailing_zeros() as usize % BLOCK);
        found &= found.wrapping_sub(1);
        place
    })
}

/// The places of the escapes among a block's first `len` symbols.
#[inline(always)]
pub(super) fn escapes(symbols: &[u8; BLOCK], len: usize) -> impl Iterator<Item = usize> + Clone {
    places(Kernel::PORTABLE.find_escapes(symbols)).take_while(move |&place| place < len)
}

/// Up to [`BLOCK`] values of one channel.
#[derive(Clone, Copy)]
pub(super) struct Block {
    /// The index of the first.
    pub(super) start: usize,
    pub(super) len: usize,
}

/// A message's blocks. A *stripe* has one of each channel, over the same stretch of values.
#[derive(Clone)]
pub(super) struct Blocks {
    stripe: usize,
    channel: usize,
    channels: usize,
    values: usize,
}

impl Blocks {
    #[inline]
    pub(super) fn new(form: &NumberForm, values: usize) -> Self {
        Self { stripe: form.firsts(), channel: 0, channels: form.channels.max(1), values }
    }

    /// How many values the blocks before the next one complete, with none missing between them.
    #[inline]
    pub(super) fn whole_values(&self) -> usize {
        if self.is_empty() { self.values } else { self.stripe }
    }

    #[inline]
    pub(super) fn is_empty(&self) -> bool {
        self.stripe.saturating_add(self.channel) >= self.values
    }

    /// The blocks of the chunk that starts here.
    #[inline]
    pub(super) fn chunk(&self) -> core::iter::Take<Self> {
        self.clone().take(CHUNK_BLOCKS)
    }

    /// How many whole blocks the chunk starts with, and its short ones.
    #[inline]
    pub(super) fn split_chunk(&self) -> (usize, core::iter::Take<Self>) {
        // A block is whole if its last value is there.
        let reach = self.values.saturating_sub(self.stripe + (BLOCK - 1) * self.channels);
        let stripe_len = BLOCK * self.channels;
        let whole = reach / stripe_len * self.channels + (reach % stripe_len).min(self.channels);
        let whole = whole.saturating_sub(self.channel).min(CHUNK_BLOCKS);
        (whole, self.after(whole).take(CHUNK_BLOCKS - whole))
    }

    #[inline]
    fn after(&self, blocks: usize) -> Self {
        let (stripes, channel) =
            ((self.channel + blocks) / self.channels, (self.channel + blocks) % self.channels);
        Self {
            stripe: self.stripe.saturating_add(stripes * BLOCK * self.channels),
            channel,
            ..*self
        }
    }

    #[inline]
    pub(super) fn pass_chunk(&mut self) {
        if IS_HOSTED {
            *self = self.after(CHUNK_BLOCKS);
            return;
        }
        // A small chip would need a routine to divide.
        for _ in 0..CHUNK_BLOCKS {
            if self.next().is_none() {
                break;
            }
        }
    }
}

impl Iterator for Blocks {
    type Item = Block;

    #[cfg_attr(x86_vectors, inline(always))]
    fn next(&mut self) -> Option<Block> {
        if self.is_empty() {
            return None;
        }
        let (start, stripe_len) = (self.stripe + self.channel, self.channels.saturating_mul(BLOCK));
        let left = self.values - start;
        self.channel += 1;
        if self.channel == self.channels {
            self.channel = 0;
            self.stripe = self.stripe.saturating_add(stripe_len);
        }
        Some(Block {
            start,
            len: if left >= stripe_len { BLOCK } else { left.div_ceil(self.channels.max(1)) },
        })
    }
}
