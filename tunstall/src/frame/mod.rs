//! Frames: checked, seekable containers for any bytes.
//!
//! A frame names its codecs, and holds independent blocks that each have a checksum. Each block takes whichever codec
//! makes it smallest, or is stored as it is, so no input fails and noise barely grows. Frames joined end to end decode as
//! one stream.
//!
//! ```
//! use tunstall::frame;
//!
//! tunstall::tunstall_codec!(name = Coin, toml = "weights = [9, 1]");
//!
//! let mut framed = frame::encode(&[Coin::coder()], &[0; 5000])?;
//! assert_eq!(frame::decode(&[Coin::coder()], &framed)?, [0; 5000]);
//!
//! framed[40] ^= 1;
//! assert!(matches!(frame::decode(&[Coin::coder()], &framed), Err(frame::FrameError::DamagedBlock { .. })));
//! # Ok::<(), frame::FrameError>(())
//! ```

pub(crate) mod assembler;
pub(crate) mod body;
mod error;
pub(crate) mod format;
pub(crate) mod scanner;

use alloc::vec::Vec;

use crate::Coder;
use assembler::Assembler;
pub use error::FrameError;
pub use format::{DEFAULT_BLOCK_LEN, MAX_BLOCK_LEN, MAX_CODECS};
use scanner::Scanner;

/// Encodes `bytes` as a frame. It fails only if there are more than [`MAX_CODECS`] coders.
pub fn encode(coders: &[Coder<'_>], bytes: &[u8]) -> Result<Vec<u8>, FrameError> {
    format::check_settings(coders, DEFAULT_BLOCK_LEN)?;
    let (mut assembler, mut frame, mut block) =
        (Assembler::new(coders), Vec::new(), assembler::Block::default());
    for piece in bytes.chunks(DEFAULT_BLOCK_LEN) {
        block.encode(coders, piece);
        assembler.push(&block, &mut frame);
    }
    assembler.finish(&mut frame);
    Ok(frame)
}

/// Decodes a frame, or several joined end to end. `coders` must include those it was written with, in any order.
pub fn decode(coders: &[Coder<'_>], frame: &[u8]) -> Result<Vec<u8>, FrameError> {
    decode_with_limit(coders, frame, usize::MAX)
}

/// As [`decode`], but stops with an error rather than give more than `limit` bytes.
pub fn decode_with_limit(
    coders: &[Coder<'_>],
    mut frame: &[u8],
    limit: usize,
) -> Result<Vec<u8>, FrameError> {
    let (mut scanner, mut bytes) = (Scanner::new(coders), Vec::new());
    while let Some(block) = scanner.next(&mut frame)? {
        let start = bytes.len();
        if block.len > limit - start {
            return Err(FrameError::TooLarge { limit: limit as u64 });
        }
        bytes.try_reserve(block.len).map_err(|_| FrameError::OutOfMemory)?;
        bytes.resize(start + block.len, 0);
        block.decode_into(&mut bytes[start..])?;
    }
    Ok(bytes)
}
