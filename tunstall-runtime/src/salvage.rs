//! Recovering what a damaged message still holds.

use crate::decode::WordTable;
use crate::decode::message::{Trailing, check_end, next_word};
use crate::encode::plain::{self, Parser, State};
use crate::ground::bits::BitReader;
use crate::ground::count;
use crate::ground::error::DecodeError;

/// What `salvage` found in a message.
///
/// Codewords have a fixed width, so a flipped bit in the payload spoils one word and the rest still decode. The wrong
/// word may be longer or shorter than the right one, so later symbols may shift position, and the output may end in a
/// few symbols that were never sent. A message has no checksum: damage that keeps the length goes unnoticed.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Salvage {
    /// The symbols written.
    pub recovered: usize,
    /// The symbols that the header claims, if it could be read.
    pub claimed: Option<u64>,
    /// The codewords that stand for no word, and were skipped.
    pub skipped: usize,
    /// The first sign of damage, or `None` if the message decoded as any other would.
    pub damage: Option<DecodeError>,
}

/// Passes symbols to `put` until that returns false.
pub(crate) fn run(
    parser: &dyn Parser,
    table: &WordTable,
    message: &[u8],
    put: &mut dyn FnMut(u8) -> bool,
) -> Salvage {
    let header = count::split(message);
    // A malformed count still ends at its first byte below 0x80, unless that was the byte hit.
    let after_count = || {
        message
            .iter()
            .take(10)
            .position(|&byte| byte < 0x80)
            .map_or(&[][..], |last| &message[last + 1..])
    };
    let payload = header.map_or_else(|_| after_count(), |(_, payload)| payload);
    let damage = header
        .and_then(|(count, payload)| audit(parser, table, count, message.len(), payload))
        .err();
    let claimed = header.ok().map(|(count, _)| count);
    let mut report = Salvage { recovered: 0, claimed, skipped: 0, damage };

    // Once words have shifted, the count no longer says where to stop.
    let wanted = claimed.filter(|_| damage.is_none()).unwrap_or(u64::MAX);
    let mut reader = BitReader::new(payload);
    while let Some((codeword, rest)) =
        reader.peek(table.shape().bits).filter(|_| (report.recovered as u64) < wanted)
    {
        reader = rest;
        let word = table.word(codeword);
        report.skipped += usize::from(word.is_none());
        for &symbol in word
            .unwrap_or_default()
            .iter()
            .take(usize::try_from(wanted - report.recovered as u64).unwrap_or(usize::MAX))
        {
            if !put(symbol) {
                let needed = claimed.unwrap_or(0).max(report.recovered as u64 + 1);
                report.damage.get_or_insert(DecodeError::OutputTooSmall {
                    needed,
                    available: report.recovered,
                });
                return report;
            }
            report.recovered += 1;
        }
    }
    report
}

#[cfg(feature = "alloc")]
pub(crate) fn to_vec(
    parser: &dyn Parser,
    table: &WordTable,
    message: &[u8],
) -> (alloc::vec::Vec<u8>, Salvage) {
    let mut symbols = alloc::vec::Vec::new();
    let report = run(parser, table, message, &mut |symbol| {
        symbols.try_reserve(1).map(|()| symbols.push(symbol)).is_ok()
    });
    (symbols, report)
}

/// Checks a payload as the decoder would, and also that its last word is the one the encoder would have ended on.
fn audit(
    parser: &dyn Parser,
    table: &WordTable,
    count: u64,
    message_len: usize,
    payload: &[u8],
) -> Result<(), DecodeError> {
    let (mut reader, mut left) = (BitReader::new(payload), count);
    while left > 0 {
        let (codeword, word) = next_word(table, &mut reader, message_len)?;
        if left < word.len() as u64 {
            let mut state = State::ROOT;
            let walked = plain::walk(parser, &mut state, &word[..left as usize], |_| {});
            if walked.is_err() || state == State::ROOT || parser.close(state) != codeword {
                return Err(DecodeError::TrailingData { offset: message_len as u64 - 1 });
            }
        }
        left = left.saturating_sub(word.len() as u64);
    }
    check_end(reader, message_len, Trailing::Refused).map(drop)
}
