//! The body of a coded block.
//!
//! It is a message. But a block can start and end in the middle of a value, after a file's header or at a flush, so for a codec of
//! values wider than a byte it first holds those *odd bytes*: a byte that counts them, and then themselves.

use alloc::vec::Vec;

use crate::{Coder, DecodeError, EncodeError};

/// The bytes that the odd bytes and their count can take.
const MOST_ODD_BYTES: usize = 15;

/// Where values start is found by encoding this many at each of this many places in the block.
const TRIAL_VALUES: usize = 64;
const TRIAL_PLACES: usize = 4;

/// Another start whose trial is within one part in this many of the best is tried on the whole block.
const CLOSE_TRIAL: usize = 8;

pub(super) fn max_len(coder: &Coder<'_>, len: usize) -> usize {
    coder.max_encoded_len(len) + MOST_ODD_BYTES
}

/// `out` has [`max_len`] bytes.
pub(super) fn encode(
    coder: &Coder<'_>,
    bytes: &[u8],
    out: &mut [u8],
) -> Result<usize, EncodeError> {
    let value_len = coder.value_len();
    if value_len == 1 {
        return coder.encode_into(bytes, out);
    }
    let mut trial = |skipped: usize| -> usize {
        let len = TRIAL_VALUES * value_len;
        let values = bytes.len().saturating_sub(len + value_len) / value_len;
        let starts =
            (1..=TRIAL_PLACES).map(|place| skipped + values * place / TRIAL_PLACES * value_len);
        starts.filter_map(|start| coder.encode_into(bytes.get(start..start + len)?, out).ok()).sum()
    };
    if bytes.len() <= (TRIAL_VALUES + 1) * value_len {
        return encode_from(coder, bytes, 0, out);
    }
    let mut trials: Vec<(usize, usize)> =
        (0..value_len).map(|skipped| (trial(skipped), skipped)).collect();
    trials.sort_unstable();
    let [(least, best), (next, runner_up), ..] = trials[..] else {
        unreachable!("a value has several bytes")
    };
    let len = encode_from(coder, bytes, best, out)?;

    // Values that end in a zero byte can also be read one byte late, which goes wrong only where they change sign.
    let is_compressible = 8 * least < 7 * TRIAL_PLACES * TRIAL_VALUES * value_len;
    if !is_compressible || next > least + least / CLOSE_TRIAL {
        return Ok(len);
    }
    let mut rival = alloc::vec![0; out.len()];
    let rival_len = encode_from(coder, bytes, runner_up, &mut rival)?;
    if rival_len < len {
        out[..rival_len].copy_from_slice(&rival[..rival_len]);
    }
    Ok(len.min(rival_len))
}

/// Encodes the values that start after `skipped` bytes.
fn encode_from(
    coder: &Coder<'_>,
    bytes: &[u8],
    skipped: usize,
    out: &mut [u8],
) -> Result<usize, EncodeError> {
    let value_len = coder.value_len();
    let (leading, rest) = bytes.split_at(skipped);
    let (values, trailing) = rest.split_at(rest.len() - rest.len() % value_len);
    let odd = [&[(leading.len() | trailing.len() << 4) as u8], leading, trailing].concat();
    out[..odd.len()].copy_from_slice(&odd);
    Ok(odd.len() + coder.encode_into(values, &mut out[odd.len()..])?)
}

/// The odd bytes before and after the values, and the message.
fn split<'a>(coder: &Coder<'_>, mut body: &'a [u8]) -> Result<[&'a [u8]; 3], DecodeError> {
    if coder.value_len() == 1 {
        return Ok([&[], &[], body]);
    }
    let counts = usize::from(body.split_off_first().copied().unwrap_or(0));
    let mut odd = |count: usize| body.split_off(..count).filter(|_| count < coder.value_len());
    match (odd(counts & 0xF), odd(counts >> 4)) {
        (Some(leading), Some(trailing)) => Ok([leading, trailing, body]),
        // What an empty message gives: the body is too short for what it claims.
        _ => coder.decoded_len(&[]).map(|_| [&[][..]; 3]),
    }
}

pub(crate) fn decoded_len(coder: &Coder<'_>, body: &[u8]) -> Result<usize, DecodeError> {
    let [leading, trailing, message] = split(coder, body)?;
    Ok(coder.decoded_len(message)?.saturating_add(leading.len() + trailing.len()))
}

/// `out` has [`decoded_len`] bytes.
pub(crate) fn decode(coder: &Coder<'_>, body: &[u8], out: &mut [u8]) -> Result<(), DecodeError> {
    let [leading, trailing, message] = split(coder, body)?;
    out[..leading.len()].copy_from_slice(leading);
    let end = leading.len() + coder.decode_into(message, &mut out[leading.len()..])?;
    out[end..].copy_from_slice(trailing);
    Ok(())
}

/// Decodes what it can into `out`, which has room for any block, and returns that length.
#[cfg(feature = "std")]
pub(crate) fn salvage(coder: &Coder<'_>, body: &[u8], out: &mut [u8]) -> usize {
    let Ok([leading, trailing, message]) = split(coder, body) else { return 0 };
    out[..leading.len()].copy_from_slice(leading);
    let report = coder.salvage_into(message, &mut out[leading.len()..]);
    let end = leading.len() + report.recovered;
    match out
        .get_mut(end..end + trailing.len())
        .filter(|_| report.claimed == Some(report.recovered as u64))
    {
        Some(slot) => {
            slot.copy_from_slice(trailing);
            end + trailing.len()
        }
        None => end,
    }
}
