//! The body of a dictionary's record: the stored form, and any zeros that its size calls for.
//!
//! A few kilobytes can describe words of millions of symbols, which take as long to build. So a record must be in proportion to
//! its words, and no file can cost a reader much more time than its length would suggest.

use super::FrameError;
use super::codec::Held;

/// Only words that average a thousand symbols need zeros under this.
#[cfg(feature = "train")]
const SYMBOLS_A_BYTE: usize = 1024;

#[cfg(feature = "train")]
pub(crate) fn to_body(code: &crate::Code) -> alloc::vec::Vec<u8> {
    let symbols: usize = code.dictionary().words().map(<[u8]>::len).sum();
    let mut body = code.to_bytes();
    body.resize(body.len().max(symbols.div_ceil(SYMBOLS_A_BYTE)), 0);
    body
}

/// The stored form, by the length in its header, and what follows it.
#[cfg(feature = "std")]
pub(crate) fn split(body: &[u8]) -> (&[u8], &[u8]) {
    body.get(5..9)
        .and_then(|len| body.split_at_checked(super::format::number(len) as usize))
        .unwrap_or((body, &[]))
}

/// The code in the record at `offset`.
#[cfg(feature = "train")]
pub(crate) fn build(body: &[u8], offset: u64) -> Result<Held<'static>, FrameError> {
    let build = || {
        let (stored, padding) = split(body);
        // A reader needs none of the encoder's shortcuts.
        let code =
            crate::Code::from_bytes_within(stored, body.len().saturating_mul(SYMBOLS_A_BYTE), 0)
                .ok()?;
        padding.iter().all(|&byte| byte == 0).then(|| Held::Stored(code.into()))
    };
    build().ok_or(FrameError::InvalidDictionary { offset })
}

#[cfg(not(feature = "train"))]
pub(crate) fn build(_: &[u8], _: u64) -> Result<Held<'static>, FrameError> {
    Err(FrameError::NeedsTrainFeature)
}
