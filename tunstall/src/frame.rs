//! Frames: the file format, which has checksums and an index for seeking.
//!
//! A frame either names its codecs or stores their dictionaries. Its data is in independent blocks, and each block has a
//! checksum. A block uses the codec that makes it smallest. If no codec makes it smaller, it is stored uncompressed, so any input
//! can be written. Frames joined end to end decode as one stream.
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

use alloc::vec::Vec;

use crate::Coder;
pub use crate::framing::FrameError;
use crate::framing::assembler::{self, Assembler};
use crate::framing::format;
pub use crate::framing::format::{DEFAULT_BLOCK_LEN, MAX_BLOCK_LEN, MAX_CODECS};
use crate::framing::scanner::Scanner;

/// Encodes `bytes` as a frame. It fails only if there are more than [`MAX_CODECS`] coders.
pub fn encode(coders: &[Coder<'_>], bytes: &[u8]) -> Result<Vec<u8>, FrameError> {
    let mut assembler = Assembler::new(coders);
    format::check_settings(&assembler.header, DEFAULT_BLOCK_LEN)?;
    let (mut frame, mut block) = (Vec::new(), assembler::EncodedBlock::default());
    for piece in bytes.chunks(DEFAULT_BLOCK_LEN) {
        block.encode(coders, 1, false, piece);
        assembler.push(&block, &mut frame);
    }
    assembler.finish(true, &mut frame);
    Ok(frame)
}

/// Trains a code on `bytes`, as plain bytes or as the numbers or bits that they seem to be, and encodes them as a frame that
/// holds its dictionary. [`decode`] then needs no coder. If no dictionary pays for itself, the bytes are stored as they are.
/// With the feature `compress`, `compress::Compressor` does the same with options.
///
/// ```
/// let text = "to be or not to be, ".repeat(200);
/// let framed = tunstall::frame::compress(text.as_bytes());
/// assert!(framed.len() < 1000);
/// assert_eq!(tunstall::frame::decode(&[], &framed)?, text.as_bytes());
/// # Ok::<(), tunstall::frame::FrameError>(())
/// ```
#[cfg(feature = "train")]
pub fn compress(bytes: &[u8]) -> Vec<u8> {
    crate::compress::Compressor::new().compress(bytes).expect("the default settings take any bytes")
}

/// Decodes a frame, or several joined end to end. `coders` must include those it was written with, in any order, unless it
/// holds their dictionaries and the feature `train` is on.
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
