//! A codec as a frame's blocks use it: given or stored in the frame, and for messages or for lines.

use alloc::vec::Vec;
#[cfg(feature = "train")]
use {alloc::sync::Arc, tunstall_core::DecodingTables};

use super::format::{ARRAY_FINGERPRINT, Entry, MAX_BLOCK_LEN};
use super::lines::{self, LineBlock};
use super::{FrameError, body};
use crate::{Coder, EncodeError, array};

#[derive(Debug, Clone)]
pub(crate) enum Held<'c> {
    Given(Coder<'c>),
    /// The built-in dictionaries of arrays.
    BuiltIn,
    #[cfg(feature = "train")]
    Built(Arc<DecodingTables>),
    /// A sound dictionary whose tables are past the budget, so they are built again for each use.
    #[cfg(feature = "train")]
    Stored {
        bytes: Arc<[u8]>,
        fingerprint: u64,
    },
}

impl Held<'_> {
    pub(crate) fn fingerprint(&self) -> u64 {
        match self {
            Self::Given(coder) => coder.fingerprint(),
            Self::BuiltIn => ARRAY_FINGERPRINT,
            #[cfg(feature = "train")]
            Self::Built(tables) => tables.coder().fingerprint(),
            #[cfg(feature = "train")]
            Self::Stored { fingerprint, .. } => *fingerprint,
        }
    }

    fn with_coder<R>(&self, job: impl FnOnce(Coder<'_>) -> R) -> R {
        match self {
            Self::Given(coder) => job(*coder),
            Self::BuiltIn => unreachable!("a block of an array is not a message"),
            #[cfg(feature = "train")]
            Self::Built(tables) => job(tables.coder()),
            #[cfg(feature = "train")]
            Self::Stored { bytes, .. } => {
                let tables = DecodingTables::from_bytes(bytes, usize::MAX)
                    .expect("these bytes have been built before");
                job(tables.coder())
            }
        }
    }
}

/// How one block is coded. With no codec, it is stored as it is.
#[derive(Debug, Clone)]
pub(crate) struct BlockCoding<'c> {
    pub(crate) codec: Option<Held<'c>>,
    pub(crate) is_lines: bool,
}

impl BlockCoding<'_> {
    /// What the block's checksum starts from, so that it holds only for the right way to read the block.
    pub(crate) fn seed(&self) -> u64 {
        seed(self.codec.as_ref().map(Held::fingerprint), self.is_lines)
    }

    /// The entry of the block at `offset` that has this `body`.
    pub(crate) fn entry(&self, body: &[u8], offset: u64) -> Result<Entry, FrameError> {
        let invalid = |cause| FrameError::InvalidBlock { offset, cause };
        let (decoded_len, line_ends) = match &self.codec {
            None => (body.len(), if self.is_lines { lines::count_ends(body) } else { 0 }),
            Some(Held::BuiltIn) => (array::decode::describe(body).ok_or(invalid(None))?.0.len, 0),
            Some(codec) => codec.with_coder(|coder| {
                if !self.is_lines {
                    return Ok((
                        body::decoded_len(&coder, body).map_err(|cause| invalid(Some(cause)))?,
                        0,
                    ));
                }
                let lines = LineBlock::open(coder, body).ok_or(invalid(None))?;
                Ok((lines.decoded_len(), lines.line_ends()))
            })?,
        };
        let entry = Entry { body_len: body.len(), decoded_len, line_ends };
        (1..=MAX_BLOCK_LEN).contains(&decoded_len).then_some(entry).ok_or(invalid(None))
    }

    /// Where the bytes of the base begin that the block with this `body` is predicted from, and their checksum.
    pub(crate) fn base_of(&self, body: &[u8]) -> Option<(u64, u32)> {
        let is_array = matches!(self.codec, Some(Held::BuiltIn));
        let base = is_array.then(|| array::decode::describe(body)).flatten()?.0.base?;
        Some((base.offset, base.checksum))
    }

    /// `out` has the decoded length of the block's entry. So has `base`, if the block needs one.
    pub(crate) fn decode(
        &self,
        body: &[u8],
        base: &[u8],
        offset: u64,
        out: &mut [u8],
    ) -> Result<(), FrameError> {
        let invalid = |cause| FrameError::InvalidBlock { offset, cause };
        let Some(codec) = &self.codec else {
            out.copy_from_slice(body);
            return Ok(());
        };
        if let Held::BuiltIn = codec {
            match self.base_of(body) {
                Some(_) if base.len() != out.len() => return Err(invalid(None)),
                Some((start, checksum)) if crc32fast::hash(base) != checksum => {
                    return Err(FrameError::WrongBase { start, end: start + out.len() as u64 });
                }
                _ => {}
            }
            return array::decode::block(body, base, out).ok_or(invalid(None));
        }
        codec.with_coder(|coder| {
            if !self.is_lines {
                return body::decode(&coder, body, out).map_err(|cause| invalid(Some(cause)));
            }
            let written = LineBlock::open(coder, body).and_then(|lines| lines.decode(out).ok());
            if written == Some(out.len()) { Ok(()) } else { Err(invalid(None)) }
        })
    }

    /// Decodes what it can of a damaged block, with `room` for any block.
    #[cfg(feature = "std")]
    pub(crate) fn salvage(&self, body: &[u8], room: &mut [u8]) -> Vec<u8> {
        let Some(codec) = &self.codec else { return body.to_vec() };
        if let Held::BuiltIn = codec {
            // Every value depends on those before it, so little of a damaged block would be right.
            return Vec::new();
        }
        let recovered = codec.with_coder(|coder| match self.is_lines {
            false => body::salvage(&coder, body, room),
            true => LineBlock::open(coder, body)
                .map_or(0, |lines| lines.decode(room).unwrap_or_else(|written| written)),
        });
        room[..recovered].to_vec()
    }
}

pub(crate) fn seed(fingerprint: Option<u64>, is_lines: bool) -> u64 {
    fingerprint.map_or(0, |fingerprint| if is_lines { !fingerprint } else { fingerprint })
}

/// Writes a block's body to the start of `out`, which only ever grows, and returns its length. The error has the position and
/// the value of a byte that the codec lacks, if that was the cause.
pub(super) fn encode(
    coder: Coder<'_>,
    is_lines: bool,
    bytes: &[u8],
    out: &mut Vec<u8>,
) -> Result<usize, Option<(u64, u8)>> {
    if is_lines {
        *out = lines::encode(coder, bytes)?;
        return Ok(out.len());
    }
    out.resize(out.len().max(body::max_len(&coder, bytes.len())), 0);
    body::encode(&coder, bytes, out).map_err(|error| match error {
        EncodeError::UnknownSymbol { symbol, position, .. } => Some((position, symbol as u8)),
        _ => None,
    })
}
