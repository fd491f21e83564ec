//! Parses packed bits by the table's shortcut, in blocks as long as those of unpacked symbols.

use core::mem::MaybeUninit;

use super::by_run::{ByRun, TOKENS_PER_WORD};
use super::by_stride::ByStride;
use super::lanes::{LIST_SLACK, Lanes};
use super::sink::{CARRY, Sink};
use super::stepper::Stepper;
use crate::encode::plain::State;
use crate::encode::vector::records::{LANES, ROWS};
use crate::ground::bits::BitWriter;
use crate::ground::cpu::Kernel;
use crate::tables::transitions::TransitionTable;

/// What each lane's scratch holds, as for unpacked symbols.
const CODEWORDS: usize = 576;
const STRIDES: usize = 1536;
const TOKENS: usize = 768;

/// Fewer bytes do not repay zeroing that.
const SHORTEST_INPUT: usize = 256;

/// The symbols unpacked at a time, for their runs to be found.
const PIECE: usize = 4096;

/// As [`Parser::feed_bits`](crate::encode::plain::Parser::feed_bits).
#[inline(never)]
pub(super) fn parse(
    table: &TransitionTable,
    kernel: Kernel,
    state: &mut State,
    bytes: &[u8],
    msb_first: bool,
    writer: &mut BitWriter<'_>,
) -> u64 {
    if bytes.len() < SHORTEST_INPUT {
        return 0;
    }
    let sink = Sink {
        kernel,
        staged: &mut [0; CODEWORDS + LIST_SLACK + 2 * ROWS + 2 * CARRY],
        len: 0,
        writer,
    };
    let mut lanes = Lanes {
        lists: &mut [MaybeUninit::uninit(); LANES * (CODEWORDS + LIST_SLACK)],
        sink,
        has_overflowed: false,
    };
    let (taken, entry) =
        match (ByStride::new(table).filter(|stepper| stepper.is_for_bits()), ByRun::new(table)) {
            (Some(stepper), _) => {
                by_strides(stepper, &mut lanes, bytes, msb_first, table.parts().period)
            }
            (_, Some(stepper)) => by_runs(stepper, &mut lanes, bytes, msb_first),
            _ => return 0,
        };
    lanes.sink.drain();
    *state = lanes.sink.settle(State(entry));
    taken
}

/// Returns the symbols that it took, and the entry after them.
#[inline(never)]
fn by_runs(
    stepper: ByRun<'_>,
    lanes: &mut Lanes<'_, '_>,
    bytes: &[u8],
    msb_first: bool,
) -> (u64, u64) {
    let kernel = lanes.sink.kernel;
    let (mut tokens, mut symbols) = ([0; LANES * TOKENS], [0; PIECE + 8]);
    let first = if msb_first { bytes[0] >> 7 } else { bytes[0] & 1 };
    let (mut place, mut position, mut count) = (stepper.guess(first.into()), 1, 0);
    loop {
        let room = tokens.len().min(lanes.most_units::<ByRun<'_>>(TOKENS_PER_WORD));
        // A piece that gives no token has met the end of the input or of the room.
        while count < room {
            let rest = &bytes[(position / 8) as usize..];
            let piece = &rest[..rest.len().min(symbols.len() / 8)];
            let symbols = &mut symbols[..8 * piece.len()];
            kernel.unpack_bits(piece, msb_first, symbols);
            let (added, covered) = kernel.tokenise(
                &symbols[position as usize % 8..],
                stepper.runs,
                &mut tokens[count..room],
            );
            if added == 0 {
                break;
            }
            count += added;
            position += covered as u64;
        }
        if count == 0 {
            return (position, stepper.leave(place));
        }
        lanes.sink.drain();
        // SAFETY: the place is the stepper's own.
        let (taken, after) = unsafe { lanes.parse(stepper, place, &tokens[..count.min(room)], 1) };
        // Every bit is in the alphabet, so only a meaningless table has a dead entry.
        place = after.unwrap_or(place);
        tokens.copy_within(taken..count, 0);
        count -= taken;
    }
}

#[inline(never)]
fn by_strides(
    stepper: ByStride<'_>,
    lanes: &mut Lanes<'_, '_>,
    bytes: &[u8],
    msb_first: bool,
    usual_word_len: usize,
) -> (u64, u64) {
    let (mut strides, a_byte) = ([0; LANES * STRIDES], 8 / stepper.len);
    let (mut row, mut done) = (stepper.guess(0), 0);
    while done < bytes.len() * a_byte {
        lanes.sink.drain();
        let room =
            strides.len().min(lanes.most_units::<ByStride<'_>>(usual_word_len / stepper.len));
        let rest = &bytes[done / a_byte..];
        let piece = &rest[..rest.len().min(room / a_byte)];
        let strides = &mut strides[..piece.len() * a_byte];
        lanes.sink.kernel.widened(
            #[inline(always)]
            || stepper.number_bits(piece, msb_first, strides),
        );
        // SAFETY: the row is the stepper's own.
        let (taken, after) =
            unsafe { lanes.parse(stepper, row, &strides[done % a_byte..], usual_word_len) };
        row = after.unwrap_or(row);
        done += taken;
    }
    (8 * bytes.len() as u64, stepper.leave(row))
}
