//! What a [`Coder`](crate::Coder) needs of a layer.

use crate::decode::message::Trailing;
use crate::ground::error::{DecodeError, EncodeError};
use crate::ground::extent::Extent;
use crate::loops::Loops;
use crate::salvage::Salvage;

/// The calls of a codec, on the bytes that its values take in a file. All lengths count those bytes.
pub trait Layer: Sync {
    /// The bytes in a value.
    fn value_len(&self) -> usize;

    /// The values in a row.
    fn channels(&self) -> usize;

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

    /// As [`Codec::decode_prefix`](crate::Codec::decode_prefix), if `trailing` allows anything to follow.
    fn decode_into(
        &self,
        loops: &Loops<'_>,
        message: &[u8],
        out: &mut [u8],
        trailing: Trailing,
    ) -> Result<Extent, DecodeError>;

    /// As [`Codec::salvage_into`](crate::Codec::salvage_into).
    fn salvage_into(&self, loops: &Loops<'_>, message: &[u8], out: &mut [u8]) -> Salvage;

    /// A length that is enough for all that can be salvaged from `message`, whatever its count claims.
    fn salvage_room(&self, loops: &Loops<'_>, message: &[u8]) -> usize;
}

/// A layer without its encoder, which then stays out of the program.
pub struct DecodeOnly<L>(pub L);

impl<L: Layer> Layer for DecodeOnly<L> {
    fn value_len(&self) -> usize {
        self.0.value_len()
    }

    fn channels(&self) -> usize {
        self.0.channels()
    }

    fn max_encoded_len(&self, _: &Loops<'_>, _: usize) -> usize {
        0
    }

    fn decoded_len(&self, loops: &Loops<'_>, message: &[u8]) -> Result<usize, DecodeError> {
        self.0.decoded_len(loops, message)
    }

    fn encode_into(&self, _: &Loops<'_>, _: &[u8], _: &mut [u8]) -> Result<usize, EncodeError> {
        unreachable!("a frame's reader only decodes")
    }

    fn decode_into(
        &self,
        loops: &Loops<'_>,
        message: &[u8],
        out: &mut [u8],
        trailing: Trailing,
    ) -> Result<Extent, DecodeError> {
        self.0.decode_into(loops, message, out, trailing)
    }

    fn salvage_into(&self, loops: &Loops<'_>, message: &[u8], out: &mut [u8]) -> Salvage {
        self.0.salvage_into(loops, message, out)
    }

    fn salvage_room(&self, loops: &Loops<'_>, message: &[u8]) -> usize {
        self.0.salvage_room(loops, message)
    }
}
