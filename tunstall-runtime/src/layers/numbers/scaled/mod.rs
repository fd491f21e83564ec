//! *Scaled* numbers: those of 24 or 64 bits, and those with a step or decimals. They are narrowed to 32 bits, which the ordinary loops code.
//!
//! ```text
//! value          19.95   20.00   NaN   19.90     with decimals = 2 and step = 5
//! integer         1995    2000     -    1990
//! quotient           -       1     -      -2     the change since the last, in steps
//! exception      19.95           NaN             stored whole
//! ```
//!
//! A quotient that needs more than 32 bits has its low bits stored raw. `docs/formats.md` has the layout.

mod decode;
mod encode;
mod integers;

pub use encode::scaled_symbols_of;
pub use integers::{MOST_DECIMALS, ScaledType};

use super::form::{NumberForm, Split};
use super::message::most_values;
use crate::decode::message::Trailing;
use crate::ground::count;
use crate::ground::error::{DecodeError, EncodeError};
use crate::ground::extent::Extent;
use crate::layers::layer::Layer;
use crate::loops::Loops;
use crate::salvage::Salvage;

/// The most values in a *segment*, which is narrowed as one. It bounds the stack, and a place in it takes 13 bits.
const SEGMENT: usize = 8192;
/// An exception starts with its place, and these flags: later changes count from its value; its value is that of the exception before.
const IS_NEW_LEVEL: u16 = 1 << 13;
const IS_REPEAT: u16 = 1 << 14;
/// What follows a segment's last exception.
const NO_MORE_EXCEPTIONS: u16 = u16::MAX;
/// The flag in a segment's first byte which says that no narrow value is negative.
const IS_UNSIGNED: u8 = 1 << 7;

/// All that a codec of scaled numbers has besides its dictionary.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct ScaledForm {
    /// The type of the values.
    pub value_type: ScaledType,
    /// For floats: each is an integer divided by 10 to this power.
    pub decimals: Option<u8>,
    /// What the integers' changes are multiples of: at least 1.
    pub step: i64,
    /// Whether a quotient is the change since the channel's last value, and not since its level was last set.
    pub has_differences: bool,
    /// The order of each value's bytes.
    pub is_big_endian: bool,
    /// How the narrow values are coded.
    pub narrow: NumberForm,
}

impl ScaledForm {
    /// The form for a program's own values, which for 24 bits are little-endian bytes.
    #[must_use]
    pub const fn native(self) -> Self {
        Self {
            is_big_endian: cfg!(target_endian = "big")
                && !matches!(self.value_type, ScaledType::I24),
            ..self
        }
    }

    /// The bytes that a message of `values` values can take, with codewords of `codeword_bits`. It saturates.
    pub const fn max_encoded_len(&self, values: usize, codeword_bits: u32) -> usize {
        // Each value may be an exception, and have 32 low bits besides.
        let for_each_segment = 8 + self.narrow.max_encoded_len(8, codeword_bits);
        let segments = (values / (SEGMENT / 2) + 1).saturating_mul(for_each_segment);
        self.narrow
            .max_encoded_len(values, codeword_bits)
            .saturating_add(values.saturating_mul(2 + 8 + 4))
            .saturating_add(segments)
    }

    /// The bytes of the values in a whole segment, which has whole rows.
    #[inline]
    fn segment_bytes(&self) -> usize {
        SEGMENT / self.narrow.channels * self.narrow.channels * self.value_type.size()
    }

    #[inline]
    fn narrow_form(&self, is_unsigned: bool) -> NumberForm {
        match self.narrow.split {
            Split::Shifted { quarters, .. } if is_unsigned => {
                NumberForm { split: Split::Shifted { signed: false, quarters }, ..self.narrow }
            }
            _ => self.narrow,
        }
    }

    /// No more values than this fit `payload`. Those that stand alone take at least half a byte each.
    #[inline]
    fn most_values(&self, loops: &Loops<'_>, payload: &[u8]) -> u64 {
        most_values(loops.table, &self.narrow, payload).saturating_add(2 * payload.len() as u64)
    }
}

// All are inline, so that only programs that have such a coder compile them.
impl Layer for ScaledForm {
    #[inline]
    fn value_len(&self) -> usize {
        self.value_type.size()
    }

    #[inline]
    fn channels(&self) -> usize {
        self.narrow.channels
    }

    #[inline]
    fn max_encoded_len(&self, loops: &Loops<'_>, len: usize) -> usize {
        self.max_encoded_len(len / self.value_len(), loops.bits())
    }

    #[inline]
    fn decoded_len(&self, loops: &Loops<'_>, message: &[u8]) -> Result<usize, DecodeError> {
        let (count, payload) = count::split(message)?;
        if count > self.most_values(loops, payload) {
            return Err(DecodeError::Truncated { offset: message.len() as u64 });
        }
        let needed = count.saturating_mul(self.value_len() as u64);
        usize::try_from(needed)
            .map_err(|_| DecodeError::OutputTooSmall { needed, available: usize::MAX })
    }

    #[inline]
    fn encode_into(
        &self,
        loops: &Loops<'_>,
        bytes: &[u8],
        out: &mut [u8],
    ) -> Result<usize, EncodeError> {
        encode::message(loops, self, bytes, out)
    }

    #[inline]
    fn decode_into(
        &self,
        loops: &Loops<'_>,
        message: &[u8],
        out: &mut [u8],
        trailing: Trailing,
    ) -> Result<Extent, DecodeError> {
        let (len, available) = (self.decoded_len(loops, message)?, out.len());
        let out = out
            .get_mut(..len)
            .ok_or(DecodeError::OutputTooSmall { needed: len as u64, available })?;
        decode::message(loops, self, message, out, trailing, &mut 0)
            .map(|read| Extent { read, written: len })
    }

    #[inline]
    fn salvage_into(&self, loops: &Loops<'_>, message: &[u8], out: &mut [u8]) -> Salvage {
        let claimed = count::split(message)
            .ok()
            .map(|(count, _)| count.saturating_mul(self.value_len() as u64));
        let mut recovered = 0;
        let damage =
            decode::message(loops, self, message, out, Trailing::Refused, &mut recovered).err();
        // The buffer is to blame only if the message could be as long as it claims.
        let damage = match damage {
            Some(DecodeError::OutputTooSmall { .. }) => {
                self.decoded_len(loops, message).err().or(damage)
            }
            _ => damage,
        };
        Salvage { recovered, claimed, skipped: 0, damage }
    }

    #[inline]
    fn salvage_room(&self, loops: &Loops<'_>, message: &[u8]) -> usize {
        let (count, payload) = count::split(message).unwrap_or_default();
        usize::try_from(count.min(self.most_values(loops, payload)))
            .unwrap_or(usize::MAX)
            .saturating_mul(self.value_len())
    }
}
