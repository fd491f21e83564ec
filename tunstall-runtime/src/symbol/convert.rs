//! Whole messages of symbols that may need turning into bytes and back.

use super::kind::{Lexicon, Symbol};
use crate::decode::message::{Decoding, Trailing, decode_bytes};
use crate::encode::message;
use crate::encode::plain::Parser;
use crate::ground::cpu::{IS_HOSTED, Kernel};
use crate::ground::error::{DecodeError, EncodeError};
use crate::ground::extent::Extent;

/// Lends `run` a buffer for converting `count` symbols: a large one only where the stack allows and the length repays it.
#[inline]
pub(super) fn with_buffer<R>(count: usize, run: impl FnOnce(&mut [u8]) -> R) -> R {
    #[inline(never)]
    fn sized<const LEN: usize, R>(run: impl FnOnce(&mut [u8]) -> R) -> R {
        run(&mut [0; LEN])
    }
    match count {
        _ if !IS_HOSTED => run(&mut [0; 16]),
        ..=1024 => sized::<1024, R>(run),
        _ => sized::<8192, R>(run),
    }
}

#[inline]
pub(crate) fn encode_into<S: Symbol>(
    parser: &impl Parser,
    bits: u32,
    chars: &[char],
    symbols: &S::Slice,
    out: &mut [u8],
) -> Result<usize, EncodeError> {
    let kernel = Kernel::for_len(S::index_len(symbols));
    if let Some(bytes) = S::as_bytes(chars, symbols, usize::MAX) {
        return message::encode_bytes(parser, bits, kernel, bytes, out);
    }
    let count = S::count(symbols);
    message::encode_with(parser, bits, count as u64, out, |state, writer| {
        with_buffer(count, |buffer| {
            let (mut rest, mut position) = (symbols, 0);
            while let Some((next, _)) = S::split_first(rest) {
                let (len, after) = S::to_bytes(chars, rest, buffer);
                let bytes = buffer.get(..len).unwrap_or_default();
                let unknown = match parser.feed(state, bytes, writer, kernel) {
                    Err(offset) => Some((
                        bytes.get(offset).map_or(next, |&byte| S::from_byte(chars, byte)),
                        offset,
                    )),
                    Ok(()) => (len == 0).then_some((next, 0)),
                };
                if let Some((symbol, offset)) = unknown {
                    return Err(EncodeError::UnknownSymbol {
                        symbol: symbol.value(),
                        position: (position + offset) as u64,
                    });
                }
                (rest, position) = (after, position + len);
            }
            Ok(())
        })
    })
}

#[inline]
pub(crate) fn decode_into<S: Symbol>(
    Lexicon { words, chars, .. }: Lexicon,
    message: &[u8],
    out: &mut [S],
    trailing: Trailing,
) -> Result<Extent, DecodeError> {
    if let Some(bytes) = S::as_bytes_mut(out) {
        return decode_bytes(words, Kernel::for_len(message.len()), message, bytes, trailing);
    }
    let (count, decoding) =
        Decoding::open(words, Kernel::for_len(message.len()), message, out.len())?;
    let mut done = 0;
    let read = decode_pieces(decoding, count, trailing, |bytes| {
        let slots = out.get_mut(done..).unwrap_or_default();
        slots.iter_mut().zip(bytes).for_each(|(slot, &byte)| *slot = S::from_byte(chars, byte));
        done += bytes.len();
    })?;
    Ok(Extent { read, written: count })
}

/// Passes the last `count` symbols of a message to `each`, a piece at a time. Returns the message's length.
#[inline]
pub(super) fn decode_pieces(
    mut decoding: Decoding<'_>,
    count: usize,
    trailing: Trailing,
    mut each: impl FnMut(&[u8]),
) -> Result<usize, DecodeError> {
    with_buffer(count, |buffer| {
        let mut left = count;
        while left > 0 {
            let len = left.min(buffer.len());
            decoding.fill(&mut buffer[..len])?;
            each(&buffer[..len]);
            left -= len;
        }
        decoding.finish(trailing)
    })
}
