//! Finding how much of an input fits a packet.

use crate::encode::plain::{self, Parser, State};
use crate::ground::count;
use crate::ground::error::EncodeError;
use crate::ground::extent::Extent;
use crate::symbol::Symbol;

/// Counts words until the next symbol would overflow `packet`, and has `encode` write the symbols before it.
#[inline]
pub(crate) fn fill<S: Symbol, P: Parser + ?Sized>(
    parser: &P,
    bits: u32,
    chars: &[char],
    symbols: &S::Slice,
    packet: &mut [u8],
    encode: impl FnOnce(&S::Slice, &mut [u8]) -> Result<usize, EncodeError>,
) -> Result<Extent, EncodeError> {
    let (mut state, mut words) = (State::ROOT, 0);
    let (mut rest, mut taken, mut len) = (symbols, 0, count::len(0));
    while let Some((symbol, after)) = S::split_first(rest) {
        symbol
            .to_byte(chars)
            .and_then(|byte| plain::walk(parser, &mut state, &[byte], |_| words += 1).ok())
            .ok_or(EncodeError::UnknownSymbol { symbol: symbol.value(), position: taken as u64 })?;
        let payload_bits = (words + u64::from(state != State::ROOT)) * u64::from(bits);
        let needed = count::len(taken + 1) + payload_bits.div_ceil(8) as usize;
        if needed > packet.len() {
            // With nothing taken, the caller's loop would never end.
            len = if taken == 0 { needed } else { len };
            break;
        }
        rest = after;
        taken += 1;
        len = needed;
    }
    let available = packet.len();
    let message =
        packet.get_mut(..len).ok_or(EncodeError::OutputTooSmall { needed: len, available })?;
    let read = S::index_len(symbols) - S::index_len(rest);
    Ok(Extent { read, written: encode(S::prefix(symbols, read), message)? })
}

/// Finds a count of rows, each of `channels` of the `values`, whose message fits `packet` while that of one more does not.
/// `encode` takes a count of values.
///
/// One more value can change how those before it are coded, so it searches by doubling and halving.
#[inline]
pub(crate) fn search(
    values: usize,
    channels: usize,
    packet: &mut [u8],
    mut encode: impl FnMut(usize, &mut [u8]) -> Result<usize, EncodeError>,
) -> Result<Extent, EncodeError> {
    let rows = values / channels.max(1);
    if rows == 0 && values > 0 {
        return Err(EncodeError::PartialRow { values, channels });
    }
    // The least is taken whether or not it fits, for its error: with nothing taken, the caller's loop would never end.
    let (mut fitting, mut too_many, mut room) = (rows.min(1), None, packet.len());
    loop {
        let trial = match too_many {
            None if fitting < rows => Some(fitting.saturating_mul(2).max(packet.len()).min(rows)),
            Some(too_many) if too_many - fitting > 1 => Some(fitting + (too_many - fitting) / 2),
            _ => None,
        };
        // A trial has no room, so it only counts. One call serves both, which lets a small device inline it.
        let out = packet.get_mut(..if trial.is_some() { 0 } else { room }).unwrap_or_default();
        match (trial, encode(trial.unwrap_or(fitting) * channels, out)) {
            (None, written) => return Ok(Extent { read: fitting * channels, written: written? }),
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
