//! The body of a dictionary's record: the stored form, and any zeros that its size calls for.
//!
//! A few kilobytes can describe words of millions of symbols, which take as long to build. So a record must be in proportion to
//! its words, and no file can cost a reader much more time than its length would suggest.

use super::FrameError;
use super::codec::Held;

/// Only words that average a thousand symbols need zeros under this.
#[cfg(feature = "train")]
const SYMBOLS_PER_BYTE: usize = 1024;

/// The most bytes of tables that a reader keeps for a frame's dictionaries. Trained ones take under 1 MiB each.
#[cfg(feature = "train")]
const TABLE_BUDGET: usize = 32 << 20;

#[cfg(feature = "train")]
pub(crate) fn to_body(code: &crate::Code) -> alloc::vec::Vec<u8> {
    let symbols: usize = code.dictionary().words().map(<[u8]>::len).sum();
    let mut body = code.to_bytes();
    body.resize(body.len().max(symbols.div_ceil(SYMBOLS_PER_BYTE)), 0);
    body
}

/// The stored form, by the length in its header, and what follows it.
#[cfg(feature = "std")]
pub(crate) fn split(body: &[u8]) -> (&[u8], &[u8]) {
    body.get(5..9)
        .and_then(|len| body.split_at_checked(super::format::number(len) as usize))
        .unwrap_or((body, &[]))
}

/// The codec in the record at `offset`, for a reader that has the `held` ones already.
#[cfg(feature = "train")]
pub(crate) fn load<'a, 'c: 'a>(
    body: &[u8],
    offset: u64,
    held: impl Iterator<Item = &'a Held<'c>>,
) -> Result<Held<'static>, FrameError> {
    let (stored, padding) = split(body);
    let tables = tunstall_core::DecodingTables::from_bytes(
        stored,
        body.len().saturating_mul(SYMBOLS_PER_BYTE),
    )
    .ok()
    .filter(|_| padding.iter().all(|&byte| byte == 0))
    .ok_or(FrameError::InvalidDictionary { offset })?;
    let spent: usize =
        held.map(|codec| if let Held::Built(tables) = codec { tables.bytes() } else { 0 }).sum();
    Ok(match spent + tables.bytes() <= TABLE_BUDGET {
        true => Held::Built(tables.into()),
        false => Held::Stored { bytes: stored.into(), fingerprint: tables.coder().fingerprint() },
    })
}

#[cfg(not(feature = "train"))]
pub(crate) fn load<'a, 'c: 'a>(
    _: &[u8],
    _: u64,
    _: impl Iterator<Item = &'a Held<'c>>,
) -> Result<Held<'static>, FrameError> {
    Err(FrameError::NeedsTrainFeature)
}
