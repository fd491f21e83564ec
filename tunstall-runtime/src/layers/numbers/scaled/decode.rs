//! Widens scaled numbers, a segment at a time.

use super::integers::{Mapping, ScaledType};
use super::{IS_NEW_LEVEL, IS_REPEAT, IS_UNSIGNED, NO_MORE_EXCEPTIONS, SEGMENT, ScaledForm};
use crate::decode::message::{Trailing, check_end};
use crate::ground::bits::BitReader;
use crate::ground::count;
use crate::ground::error::DecodeError;
use crate::layers::numbers::fields::FieldReader;
use crate::layers::numbers::message::read_values;
use crate::loops::Loops;

/// Decodes whole segments into `out`, and counts their bytes in `done`. Returns the length of the message.
#[inline]
pub(super) fn message<'a>(
    loops: &Loops<'a>,
    form: &'a ScaledForm,
    message: &'a [u8],
    out: &mut [u8],
    trailing: Trailing,
    done: &mut usize,
) -> Result<usize, DecodeError> {
    let ((count, payload), size) = (count::split(message)?, form.value_type.size());
    let (needed, available) = (count.saturating_mul(size as u64), out.len());
    let mut input = FieldReader { reader: BitReader::new(payload), message_len: message.len() };
    let mut narrow = [[0; 4]; SEGMENT];
    while (*done as u64) < needed {
        let len = (needed - *done as u64).min(form.segment_bytes() as u64) as usize;
        let out = out
            .get_mut(*done..*done + len)
            .ok_or(DecodeError::OutputTooSmall { needed, available })?;
        let narrow = &mut narrow[..len / size];
        let mut segment = Segment::read(form, narrow.len(), &mut input)?;
        read_values(loops, &form.narrow_form(segment.is_unsigned), narrow, &mut input)?;
        input.skip_padding()?;
        match form.value_type {
            ScaledType::I24 => segment.widen::<3>(narrow, out.as_chunks_mut().0),
            ScaledType::I32 | ScaledType::U32 | ScaledType::F32 => {
                segment.widen::<4>(narrow, out.as_chunks_mut().0)
            }
            ScaledType::Integer64 | ScaledType::F64 => {
                segment.widen::<8>(narrow, out.as_chunks_mut().0)
            }
        }
        *done += len;
    }
    check_end(input.reader, message.len(), trailing)
}

/// The parts of a segment before its narrow values, which have been checked.
struct Segment<'a> {
    form: &'a ScaledForm,
    exceptions: &'a [u8],
    is_unsigned: bool,
    low_bits: u32,
    zero_bits: u32,
    /// From the start of the low bits to the end of the message.
    lows: &'a [u8],
}

/// Takes an exception's place and flags from the start of `bytes`, and its value unless that is a repeat.
#[inline(always)]
fn take_exception<'a>(bytes: &mut &'a [u8], size: usize) -> Option<(u16, &'a [u8])> {
    let head = u16::from_le_bytes(*bytes.split_off(..2)?.first_chunk()?);
    Some((head, bytes.split_off(..if head & IS_REPEAT == 0 { size } else { 0 })?))
}

impl<'a> Segment<'a> {
    #[inline]
    fn read(
        form: &'a ScaledForm,
        len: usize,
        input: &mut FieldReader<'a>,
    ) -> Result<Self, DecodeError> {
        let (exceptions, channels) = (input.reader.bytes, form.narrow.channels);
        let invalid = |input: &FieldReader<'_>| DecodeError::InvalidEscape {
            offset: (input.message_len - input.reader.bytes.len()) as u64,
        };
        let (mut latest, mut count) = (None, 0);
        loop {
            let (head, value) = take_exception(&mut input.reader.bytes, form.value_type.size())
                .ok_or(input.truncated())?;
            let at = usize::from(head & !(IS_NEW_LEVEL | IS_REPEAT));
            let order = Some((at % channels, at));
            match head {
                NO_MORE_EXCEPTIONS => break,
                _ if at >= len || order <= latest || value.is_empty() && count == 0 => {
                    return Err(invalid(input));
                }
                _ => (latest, count) = (order, count + 1),
            }
        }
        let (flagged, zero_bits) = (input.field(8)?, input.field(8)?);
        let (low_bits, lows) = (flagged & u32::from(!IS_UNSIGNED), input.reader.bytes);
        if low_bits > 32 || zero_bits > low_bits {
            return Err(invalid(input));
        }
        let end = (len - count) as u32 * (low_bits - zero_bits);
        let rest = lows
            .get((end / 8) as usize..)
            .filter(|rest| !rest.is_empty())
            .ok_or(input.truncated())?;
        input.reader = BitReader { bytes: rest, used: end % 8 };
        input.skip_padding()?;
        Ok(Self { form, exceptions, is_unsigned: flagged != low_bits, low_bits, zero_bits, lows })
    }

    /// A copy of the loop for each mapping has no branch on it.
    #[inline]
    fn widen<const SIZE: usize>(&mut self, narrow: &[[u8; 4]], out: &mut [[u8; SIZE]]) {
        match self.form.mapping() {
            Mapping::Decimal { divisor, .. } if SIZE > 3 => {
                self.by_runs(Mapping::Decimal { divisor, is_single: SIZE == 4 }, narrow, out)
            }
            Mapping::Ordered if SIZE == 8 => self.by_runs(Mapping::Ordered, narrow, out),
            Mapping::Single if SIZE == 8 => self.by_runs(Mapping::Single, narrow, out),
            Mapping::Integer { extended_bits } => {
                self.by_runs(Mapping::Integer { extended_bits }, narrow, out)
            }
            Mapping::Decimal { .. } | Mapping::Ordered | Mapping::Single => {
                unreachable!("the type has no such mapping")
            }
        }
    }

    /// Takes each channel in turn, as runs of quotients between exceptions.
    #[inline(always)]
    fn by_runs<const SIZE: usize>(
        &mut self,
        mapping: Mapping,
        narrow: &[[u8; 4]],
        out: &mut [[u8; SIZE]],
    ) {
        let (form, &mut Self { low_bits, zero_bits, lows, .. }) = (*self.form, &mut *self);
        let (channels, width) = (form.narrow.channels, low_bits - zero_bits);
        let stored = |bits: u64| -> [u8; SIZE] {
            *form.in_order(bits, SIZE).to_le_bytes().first_chunk().unwrap_or(&[0; SIZE])
        };
        let (mut exception, mut bits, mut low_at) =
            (take_exception(&mut self.exceptions, SIZE), 0, 0);
        for channel in 0..channels {
            let (mut at, mut level) = (channel, 0i64);
            while at < out.len() {
                let (head, value) = exception.unwrap_or((NO_MORE_EXCEPTIONS, &[]));
                let place = usize::from(head & !(IS_NEW_LEVEL | IS_REPEAT));
                let end =
                    if place % channels == channel { place.min(out.len()) } else { out.len() };
                // The commonest run has a loop with nothing else in it.
                if channels == 1 && width == 0 && form.has_differences && !form.is_big_endian {
                    let step = form.step.wrapping_shl(low_bits);
                    for (out, narrow) in out[..end].iter_mut().zip(narrow).skip(at) {
                        level = level
                            .wrapping_add(step.wrapping_mul(i32::from_le_bytes(*narrow).into()));
                        out.copy_from_slice(&mapping.bits(level).to_le_bytes()[..SIZE]);
                    }
                    at = at.max(end);
                }
                while at < end {
                    let mut quotient = i64::from(i32::from_le_bytes(narrow[at])) << low_bits;
                    if width > 0 {
                        quotient |= low_field(lows, low_at, width) << zero_bits;
                        low_at += width;
                    }
                    let integer = level.wrapping_add(quotient.wrapping_mul(form.step));
                    level = if form.has_differences { integer } else { level };
                    out[at] = stored(mapping.bits(integer));
                    at += channels;
                }
                if let Some(out) = out.get_mut(at) {
                    bits = if value.is_empty() {
                        bits
                    } else {
                        value.iter().rev().fold(0, |bits, &byte| bits << 8 | u64::from(byte))
                    };
                    level =
                        mapping.integer(bits).filter(|_| head & IS_NEW_LEVEL != 0).unwrap_or(level);
                    *out = stored(bits);
                    exception = take_exception(&mut self.exceptions, SIZE);
                    at += channels;
                }
            }
        }
    }
}

/// The `width` bits from bit `at` of `bytes`.
#[inline(always)]
fn low_field(bytes: &[u8], at: u32, width: u32) -> i64 {
    let rest = bytes.get((at / 8) as usize..).unwrap_or_default();
    match rest.first_chunk() {
        Some(&eight) => i64::from_le_bytes(eight) >> (at % 8) & ((1 << width) - 1),
        None => BitReader { bytes: rest, used: at % 8 }.field(width).unwrap_or(0).into(),
    }
}
