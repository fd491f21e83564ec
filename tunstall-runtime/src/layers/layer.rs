//! What a [`Coder`](crate::Coder) needs of a layer.

use crate::decode::WordTable;
use crate::decode::message::Then;
use crate::encode::plain::Parser;
use crate::ground::cpu::Kernel;
use crate::ground::error::{DecodeError, EncodeError};
use crate::ground::extent::Extent;
use crate::salvage::Salvage;

/// A dictionary's tables, and the loops to run on them.
#[derive(Clone, Copy)]
pub struct Loops<'a> {
    pub(crate) parser: &'a dyn Parser,
    pub(crate) table: &'a WordTable,
    pub(crate) min_word_len: usize,
    pub(crate) kernel: Kernel,
}

/// The calls of a codec, on the bytes that its values take in a file. All lengths count those bytes.
pub trait Layer: Sync {
    /// The bytes in a value.
    fn value_len(&self) -> usize;

    /// As [`Codec::max_encoded_len`](crate::Codec::max_encoded_len).
    fn max_encoded_len(&self, loops: &Loops<'_>, len: usize) -> usize;

    /// As [`Codec::decoded_len`](crate::Codec::decoded_len).
    fn decoded_len(&self, loops: &Loops<'_>, message: &[u8]) -> Result<usize, DecodeError>;

    /// As [`Codec::encode_into`](crate::Codec::encode_into).
    fn encode_into(
        &self,
        loops: &Loops<'_>,
        bytes: &[u8],
        out: &mut [u8],
    ) -> Result<usize, EncodeError>;

    /// As [`Codec::decode_prefix`](crate::Codec::decode_prefix), if `then` allows anything to follow.
    fn decode_into(
        &self,
        loops: &Loops<'_>,
        message: &[u8],
        out: &mut [u8],
        then: Then,
    ) -> Result<Extent, DecodeError>;

    /// As [`Codec::salvage_into`](crate::Codec::salvage_into).
    fn salvage_into(&self, loops: &Loops<'_>, message: &[u8], out: &mut [u8]) -> Salvage;
}

/// Finds a count of values, of `available`, whose message fits `packet` while that of one more does not. `encode` takes a count.
///
/// One more value can change how those before it are coded, so it searches by doubling and halving.
#[inline]
pub(crate) fn fill(
    available: usize,
    packet: &mut [u8],
    mut encode: impl FnMut(usize, &mut [u8]) -> Result<usize, EncodeError>,
) -> Result<Extent, EncodeError> {
    // The least is taken whether or not it fits, for its error: with nothing taken, the caller's loop would never end.
    let (mut fitting, mut too_many, mut room) = (available.min(1), None, packet.len());
    loop {
        let trial = match too_many {
            None if fitting < available => {
                Some(fitting.saturating_mul(2).max(packet.len()).min(available))
            }
            Some(too_many) if too_many - fitting > 1 => Some(fitting + (too_many - fitting) / 2),
            _ => None,
        };
        // A trial has no room, so it only counts. One call serves both, which lets a small device inline it.
        let out = packet.get_mut(..if trial.is_some() { 0 } else { room }).unwrap_or_default();
        match (trial, encode(trial.unwrap_or(fitting), out)) {
            (None, written) => return Ok(Extent { read: fitting, written: written? }),
            (Some(count), Err(EncodeError::OutputTooSmall { needed, .. }))
                if needed <= packet.len() =>
            {
                fitting = count;
                room = needed;
            }
            _ => too_many = trial,
        }
    }
}
