//! Narrows scaled numbers, a segment at a time.

use super::integers::{EXTRA_FRACTION_BITS, Mapping};
use super::{IS_NEW_LEVEL, IS_REPEAT, IS_UNSIGNED, NO_MORE_EXCEPTIONS, SEGMENT, ScaledForm};
use crate::ground::bits::BitWriter;
use crate::ground::count::CountBytes;
use crate::ground::error::EncodeError;
use crate::layers::numbers::{message, symbols_of};
use crate::loops::Loops;

/// About the bits that an exception takes.
const EXCEPTION_BITS: usize = 80;

/// The trainer tries thousands of pieces with fewer values than this.
const SHORT_PIECE: usize = 256;

type Narrow = [[u8; 4]];

#[inline]
pub(super) fn message(
    loops: &Loops<'_>,
    form: &ScaledForm,
    bytes: &[u8],
    out: &mut [u8],
) -> Result<usize, EncodeError> {
    let (len, value_len) = (bytes.len(), form.value_type.size());
    if !len.is_multiple_of(value_len) {
        return Err(EncodeError::PartialValue { len, value_len });
    }
    let (mut writer, mut narrow) = (BitWriter::new(out, loops.bits()), [[0; 4]; SEGMENT]);
    CountBytes(Some((len / value_len) as u64)).for_each(|byte| writer.push_byte(byte));
    for bytes in bytes.chunks(form.segment_bytes()) {
        let is_unsigned = Segment::new(form, bytes).write(&mut narrow, &mut writer);
        message::write_values(
            loops,
            &form.narrow_form(is_unsigned),
            &narrow[..bytes.len() / value_len],
            &mut writer,
        );
    }
    writer.finish()
}

/// As [`symbols_of`], for scaled numbers. It leaves out what every segment takes, so that short pieces can stand for a long input.
#[inline]
pub fn scaled_symbols_of(form: &ScaledForm, bytes: &[u8], each: &mut dyn FnMut(&[u8])) -> u64 {
    let (value_len, mut bits) = (form.value_type.size(), 0);
    let narrow: &mut Narrow = if bytes.len() <= SHORT_PIECE * value_len {
        &mut [[0; 4]; SHORT_PIECE]
    } else {
        &mut [[0; 4]; SEGMENT]
    };
    for bytes in bytes[..bytes.len() / value_len * value_len].chunks(form.segment_bytes()) {
        let (segment, mut counter) = (Segment::new(form, bytes), BitWriter::new(&mut [], 1));
        let is_unsigned = segment.write(narrow, &mut counter);
        let first_row = (0..form.narrow.channels.min(segment.len))
            .filter(|&at| segment.is_first_exception(at))
            .count();
        bits += 8 * counter.written.saturating_sub(4 + first_row * (2 + value_len)) as u64;
        bits +=
            symbols_of(&form.narrow_form(is_unsigned), narrow[..segment.len].as_flattened(), each);
    }
    bits
}

struct Segment<'a> {
    form: &'a ScaledForm,
    mapping: Mapping,
    bytes: &'a [u8],
    len: usize,
    /// The low bits of each quotient that the narrow value leaves out, and how many of the lowest of those are zero in all.
    low_bits: u32,
    zero_bits: u32,
}

/// What becomes of one value.
#[derive(Clone, Copy)]
enum Outcome {
    Quotient(i64),
    Exception { is_new_level: bool },
}

impl<'a> Segment<'a> {
    /// Takes the low bits that make the segment smallest, by the lengths of the quotients between neighbours.
    #[inline]
    fn new(form: &'a ScaledForm, bytes: &'a [u8]) -> Self {
        let len = bytes.len() / form.value_type.size();
        let mut segment =
            Self { form, mapping: form.mapping(), bytes, len, low_bits: 0, zero_bits: 0 };
        let (mut counts, mut all, channels) = ([0; 65], 0, form.narrow.channels);
        for channel in 0..channels {
            let mut last = matches!(segment.mapping, Mapping::Single).then_some(0);
            for integer in (channel..len).step_by(channels).filter_map(|at| segment.integer(at)) {
                if let Some(quotient) = last.and_then(|last| segment.divide(integer, last)) {
                    counts[65 - (quotient ^ quotient >> 63).leading_zeros() as usize] += 1;
                    all |= quotient;
                }
                last =
                    if matches!(segment.mapping, Mapping::Single) { last } else { Some(integer) };
            }
        }
        let cost = |&low_bits: &usize| -> usize {
            counts
                .iter()
                .enumerate()
                .map(|(len, count)| {
                    count * if len > 32 + low_bits { EXCEPTION_BITS } else { len.max(low_bits) }
                })
                .sum()
        };
        segment.low_bits = match segment.mapping {
            Mapping::Single => EXTRA_FRACTION_BITS,
            _ if counts[33..] == [0; 32] => 0,
            _ => (0..=32).min_by_key(cost).unwrap_or(0) as u32,
        };
        segment.zero_bits = all.trailing_zeros().min(segment.low_bits);
        segment
    }

    #[inline(always)]
    fn bits(&self, at: usize) -> u64 {
        let size = self.form.value_type.size();
        self.form.load(&self.bytes[at * size..][..size])
    }

    #[inline(always)]
    fn integer(&self, at: usize) -> Option<i64> {
        (at < self.len).then(|| self.mapping.integer(self.bits(at)))?
    }

    #[inline(always)]
    fn divide(&self, integer: i64, level: i64) -> Option<i64> {
        match (integer.wrapping_sub(level), self.form.step) {
            (change, ..=1) => Some(change),
            (change, step) => (change % step == 0).then_some(change / step),
        }
    }

    /// The quotient from `level` to `integer`, if the segment can hold it.
    #[inline(always)]
    fn quotient(&self, integer: i64, level: i64) -> Option<i64> {
        self.divide(integer, level).filter(|&quotient| {
            i32::try_from(quotient >> self.low_bits).is_ok()
                && quotient.trailing_zeros() >= self.zero_bits
        })
    }

    #[inline(always)]
    fn is_first_exception(&self, at: usize) -> bool {
        let is_reached =
            || self.integer(at).and_then(|integer| self.quotient(integer, 0)).is_some();
        at < self.form.narrow.channels && (self.form.has_differences || !is_reached())
    }

    /// Calls `each` with the place and the outcome of every value, a channel at a time.
    #[inline(always)]
    fn walk(&self, mut each: impl FnMut(usize, Outcome)) {
        let (channels, has_differences) = (self.form.narrow.channels, self.form.has_differences);
        for channel in 0..channels {
            let mut level = 0;
            for at in (channel..self.len).step_by(channels) {
                let (integer, is_start) = (self.integer(at), has_differences && at == channel);
                let outcome = match integer
                    .filter(|_| !is_start)
                    .and_then(|integer| self.quotient(integer, level))
                {
                    Some(quotient) => Outcome::Quotient(quotient),
                    None => {
                        // A marker is followed by a value near the old level, and a jump is not.
                        let is_marker = !is_start
                            && self
                                .integer(at + channels)
                                .and_then(|next| self.quotient(next, level))
                                .is_some();
                        Outcome::Exception {
                            is_new_level: integer.is_some()
                                && !is_marker
                                && !matches!(self.mapping, Mapping::Single),
                        }
                    }
                };
                let moves = if let Outcome::Exception { is_new_level } = outcome {
                    is_new_level
                } else {
                    has_differences
                };
                level = integer.filter(|_| moves).unwrap_or(level);
                each(at, outcome);
            }
        }
    }

    /// Writes all of the segment but its narrow values, which it leaves in `narrow`. Returns whether those are unsigned.
    #[inline]
    fn write(&self, narrow: &mut Narrow, writer: &mut BitWriter<'_>) -> bool {
        let (form, mut latest) = (self.form, None);
        let push = |writer: &mut BitWriter<'_>, bytes: &[u8]| {
            bytes.iter().for_each(|&byte| writer.push_byte(byte))
        };
        let (channels, is_smooth) = (form.narrow.channels, form.narrow.differences > 0);
        self.walk(|at, outcome| match outcome {
            Outcome::Quotient(quotient) => {
                narrow[at] = ((quotient >> self.low_bits) as i32).to_le_bytes()
            }
            Outcome::Exception { is_new_level } => {
                let is_repeat = latest.replace(self.bits(at)) == Some(self.bits(at));
                push(
                    writer,
                    &(at as u16
                        | (IS_NEW_LEVEL * u16::from(is_new_level))
                        | (IS_REPEAT * u16::from(is_repeat)))
                    .to_le_bytes(),
                );
                push(
                    writer,
                    &self.bits(at).to_le_bytes()
                        [..if is_repeat { 0 } else { form.value_type.size() }],
                );
                // A reader passes over this narrow value, so it is whichever costs least.
                narrow[at] = at
                    .checked_sub(channels)
                    .filter(|_| is_smooth)
                    .map_or([0; 4], |before| narrow[before]);
            }
        });
        if is_smooth && self.len >= 2 * channels {
            narrow.copy_within(channels..2 * channels, 0);
        }
        push(writer, &NO_MORE_EXCEPTIONS.to_le_bytes());

        let is_unsigned = !is_smooth
            && form.narrow.has_shifts()
            && narrow[..self.len].iter().all(|value| value[3] < 0x80);
        push(
            writer,
            &[self.low_bits as u8 | (IS_UNSIGNED * u8::from(is_unsigned)), self.zero_bits as u8],
        );
        if self.low_bits > self.zero_bits {
            // Four bytes at a time, since a field of the writer's is written byte by byte.
            let (width, mut held, mut held_bits) = (self.low_bits - self.zero_bits, 0u64, 0);
            self.walk(|_, outcome| {
                if let Outcome::Quotient(quotient) = outcome {
                    held |= ((quotient >> self.zero_bits) as u64 & ((1 << width) - 1)) << held_bits;
                    held_bits += width;
                    if let Some(room) = writer.spare().first_chunk_mut() {
                        *room = (held as u32).to_le_bytes();
                    } else if held_bits >= 32 {
                        // The end of the buffer gets what fits.
                        writer
                            .spare()
                            .iter_mut()
                            .zip(held.to_le_bytes())
                            .for_each(|(room, byte)| *room = byte);
                    }
                    let full = held_bits & 32;
                    (writer.written, held, held_bits) =
                        (writer.written + full as usize / 8, held >> full, held_bits - full);
                }
            });
            writer.push_field(held as u32, held_bits);
            writer.pad();
        }
        is_unsigned
    }
}
