//! The settings of a number codec, and how they divide a message.

use super::value::BLOCK;
use crate::ground::count;
use crate::ground::cpu::IS_HOSTED;

/// The symbol of every quotient from this up.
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
}

/// All that a number codec has besides its dictionary.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Form {
    /// The width of a value: 8, 16 or 32.
    pub bits: u32,
    /// How many times to subtract the channel's previous value: 0 to 3.
    pub differences: usize,
    /// How many series the values take turns between: at least 1.
    pub channels: usize,
    /// How to cut a residual.
    pub split: Split,
}

impl Form {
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
            Split::Exponent { .. } => 0,
        }
    }

    /// The shift of a block of `len` residuals: the least that brings their mean down to a third of `quarters`. The symbols then
    /// average about a quarter.
    #[inline(always)]
    pub(super) fn shift(&self, len: usize, sum: impl FnOnce() -> u64) -> u32 {
        match self.split {
            Split::Exponent { bits } => self.bits - bits,
            Split::Shifted { quarters, .. } => {
                let (load, mut room, mut shift) = (3 * sum(), u64::from(quarters) * len as u64, 0);
                if IS_HOSTED {
                    // A leap to within one, since the loop's end is hard to predict.
                    shift =
                        room.leading_zeros().saturating_sub(load.leading_zeros()).min(self.bits);
                    return (shift + u32::from(load > room << shift)).min(self.bits - 1);
                }
                while load > room && shift < self.bits - 1 {
                    room *= 2;
                    shift += 1;
                }
                shift
            }
        }
    }

    #[inline(always)]
    pub(super) fn has_escape(&self) -> bool {
        matches!(self.split, Split::Shifted { .. })
    }

    #[inline(always)]
    pub(super) fn highest_symbol(&self) -> u8 {
        if self.has_escape() { ESCAPE } else { u8::MAX }
    }

    #[inline(always)]
    pub(super) fn is_escaped(&self, quotient: u32) -> bool {
        self.has_escape() && quotient >= ESCAPE.into()
    }

    #[inline(always)]
    pub(super) fn any_escaped(&self, symbols: &[u8; BLOCK]) -> bool {
        self.has_escape() && symbols.iter().fold(false, |found, &symbol| found | (symbol == ESCAPE))
    }

    /// The bytes that a message of `values` values can take, with codewords of `codeword_bits`. It saturates.
    pub const fn max_encoded_len(&self, values: usize, codeword_bits: u32) -> usize {
        // An escape takes at most a third as many bits as its quotient, and a block's quotients average at most a third of
        // `quarters`. A lone value may also have a block's shift to itself.
        let more = match self.split {
            Split::Shifted { quarters, .. } => (quarters as u32).div_ceil(9) + self.shift_bits(),
            Split::Exponent { .. } => 0,
        };
        let value_bits = (self.bits + codeword_bits + more) as usize;
        // Two bytes for each chunk, of which only the last stripe's can have few values.
        let padding = 2 * (values / CHUNK_BLOCKS + 1);
        (values / 8 + 1).saturating_mul(value_bits).saturating_add(padding + count::len(values))
    }
}

/// The places of the escapes among a block's first `len` symbols.
#[inline(always)]
pub(super) fn escapes(symbols: &[u8; BLOCK], len: usize) -> impl Iterator<Item = usize> {
    const ONES: u64 = u64::MAX / 0xFF;
    let mut found = 0u64;
    for &eight in symbols.as_chunks().0.iter().rev() {
        // Adding 1 carries only an escape into bit 4, and the product gathers those bits into its highest byte.
        found = found << 8
            | (u64::from_le_bytes(eight).wrapping_add(ONES) >> 4 & ONES)
                .wrapping_mul(0x0102_0408_1020_4080)
                >> 56;
    }
    core::iter::from_fn(move || {
        let place = found.trailing_zeros() as usize;
        found &= found.wrapping_sub(1);
        (place < len).then_some(place)
    })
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
    pub(super) fn new(form: &Form, values: usize) -> Self {
        Self { stripe: form.firsts(), channel: 0, channels: form.channels.max(1), values }
    }

    /// Where the stripe of the next block starts.
    #[inline]
    pub(super) fn stripe_start(&self) -> usize {
        self.stripe.min(self.values)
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

    #[inline]
    pub(super) fn pass_chunk(&mut self) {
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
