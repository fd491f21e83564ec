//! A codec as a frame's blocks use it: given or stored in the frame, and for messages or for lines.

use alloc::vec::Vec;

use super::format::{Entry, MAX_BLOCK_LEN};
use super::lines::{self, LineBlock};
use super::{FrameError, body};
use crate::{Coder, EncodeError};

#[derive(Debug, Clone)]
pub(crate) enum Held<'c> {
    Given(Coder<'c>),
    #[cfg(feature = "train")]
    Stored(alloc::sync::Arc<crate::Code>),
}

impl Held<'_> {
    pub(crate) fn coder(&self) -> Coder<'_> {
        match self {
            Self::Given(coder) => *coder,
            #[cfg(feature = "train")]
            Self::Stored(code) => code.coder(),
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
        seed(self.codec.as_ref().map(|codec| codec.coder().fingerprint()), self.is_lines)
    }

    /// The entry of the block at `offset` that has this `body`.
    pub(crate) fn entry(&self, body: &[u8], offset: u64) -> Result<Entry, FrameError> {
        let invalid = |cause| FrameError::InvalidBlock { offset, cause };
        let (decoded_len, line_ends) = match (self.codec.as_ref().map(Held::coder), self.is_lines) {
            (None, false) => (body.len(), 0),
            (None, true) => (body.len(), lines::count_ends(body)),
            (Some(coder), false) => {
                (body::decoded_len(&coder, body).map_err(|cause| invalid(Some(cause)))?, 0)
            }
            (Some(coder), true) => {
                let lines = LineBlock::open(coder, body).ok_or(invalid(None))?;
                (lines.decoded_len(), lines.line_ends())
            }
        };
        let entry = Entry { body_len: body.len(), decoded_len, line_ends };
        (1..=MAX_BLOCK_LEN).contains(&decoded_len).then_some(entry).ok_or(invalid(None))
    }

    /// `out` has the decoded length of the block's entry.
    pub(crate) fn decode(
        &self,
        body: &[u8],
        offset: u64,
        out: &mut [u8],
    ) -> Result<(), FrameError> {
        let invalid = |cause| FrameError::InvalidBlock { offset, cause };
        match self.codec.as_ref().map(Held::coder) {
            None => out.copy_from_slice(body),
            Some(coder) if !self.is_lines => {
                body::decode(&coder, body, out).map_err(|cause| invalid(Some(cause)))?
            }
            Some(coder) => {
                let written = LineBlock::open(coder, body).and_then(|lines| lines.decode(out).ok());
                written.filter(|&written| written == out.len()).ok_or(invalid(None))?;
            }
        }
        Ok(())
    }

    /// Decodes what it can of a damaged block, with `room` for any block.
    #[cfg(feature = "std")]
    pub(crate) fn salvage(&self, body: &[u8], room: &mut [u8]) -> Vec<u8> {
        let recovered = match self.codec.as_ref().map(Held::coder) {
            None => return body.to_vec(),
            Some(coder) if !self.is_lines => body::salvage(&coder, body, room),
            Some(coder) => LineBlock::open(coder, body)
                .map_or(0, |lines| lines.decode(room).unwrap_or_else(|written| written)),
        };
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
