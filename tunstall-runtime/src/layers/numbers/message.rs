//! A whole message of numbers: its count, its first values, and its chunks.

use super::fields::{self, FieldReader};
use super::form::{Blocks, NumberForm};
use super::value::{BLOCK, Unsigned, Value};
use super::{decode, encode, plain, residuals};
use crate::decode::WordTable;
use crate::decode::message::{self, Trailing};
use crate::ground::bits::{BitReader, BitWriter};
use crate::ground::count::{self, CountBytes};
use crate::ground::cpu::{IS_HOSTED, Kernel};
use crate::ground::error::{DecodeError, EncodeError};
use crate::ground::extent::Extent;
use crate::loops::Loops;

/// Fewer values do not repay zeroing the tuned loops' scratch.
const FEWEST_TUNED: usize = 16;

#[inline]
fn is_tuned(kernel: Kernel, values: usize) -> bool {
    IS_HOSTED && kernel != Kernel::PLAIN && values >= FEWEST_TUNED
}

#[inline]
pub(super) fn encode<V: Value>(
    loops: &Loops<'_>,
    form: &NumberForm,
    values: &[V],
    out: &mut [u8],
) -> Result<usize, EncodeError> {
    let mut writer = BitWriter::new(out, loops.bits());
    CountBytes(Some(values.len() as u64)).for_each(|byte| writer.push_field(byte.into(), 8));
    write_values(loops, form, values, &mut writer);
    writer.finish()
}

/// All of a message after its count.
#[inline(always)]
pub(super) fn write_values<V: Value>(
    loops: &Loops<'_>,
    form: &NumberForm,
    values: &[V],
    writer: &mut BitWriter<'_>,
) {
    let Loops { parser, kernel, .. } = *loops;
    for at in 0..form.firsts().min(values.len()) {
        fields::write_lone(
            form,
            residuals::take_one(form, values, at, at / form.channels.max(1)).into(),
            writer,
        );
    }
    let mut blocks = Blocks::new(form, values.len());
    while !blocks.is_empty() {
        match is_tuned(kernel, values.len()) {
            true => encode::chunk(parser, kernel, form, values, &blocks, writer),
            false => plain::encode_chunk(parser, form, values, &blocks, writer),
        }
        blocks.pass_chunk();
    }
    writer.pad();
}

/// No more values than this fit `payload`: each takes a share of a codeword, and of its block's head and raw bits.
#[inline]
pub(super) fn most_values(table: &WordTable, form: &NumberForm, payload: &[u8]) -> u64 {
    let (shape, bits) = (table.shape(), 8 * payload.len() as u64);
    let by_words = (bits / u64::from(shape.bits)).saturating_mul(shape.longest as u64);
    let blocks = bits / u64::from(form.head_bits() + BLOCK as u32 * form.fewest_raw_bits()) + 1;
    by_words.min(blocks.saturating_mul(BLOCK as u64)).saturating_add(form.firsts() as u64)
}

#[inline]
pub(super) fn decoded_len(
    table: &WordTable,
    form: &NumberForm,
    message: &[u8],
) -> Result<usize, DecodeError> {
    let (count, payload) = count::split(message)?;
    if count > most_values(table, form, payload) {
        return Err(DecodeError::Truncated { offset: message.len() as u64 });
    }
    usize::try_from(count)
        .map_err(|_| DecodeError::OutputTooSmall { needed: count, available: usize::MAX })
}

#[inline]
pub(super) fn decode<V: Value>(
    loops: &Loops<'_>,
    form: &NumberForm,
    message: &[u8],
    out: &mut [V],
    trailing: Trailing,
) -> Result<Extent, DecodeError> {
    let ((count, payload), available) = (count::split(message)?, out.len());
    let Some(values) = usize::try_from(count).ok().and_then(|count| out.get_mut(..count)) else {
        // This only finds the better error, and its division would take a small device's flash.
        if IS_HOSTED {
            decoded_len(loops.table, form, message)?;
        }
        return Err(DecodeError::OutputTooSmall { needed: count, available });
    };
    let mut input = FieldReader { reader: BitReader::new(payload), message_len: message.len() };
    read_values(loops, form, values, &mut input)?;
    Ok(Extent {
        read: message::check_end(input.reader, message.len(), trailing)?,
        written: values.len(),
    })
}

/// All of a message after its count, but for its last padding.
#[inline(always)]
pub(super) fn read_values<'a, V: Value>(
    loops: &Loops<'a>,
    form: &NumberForm,
    values: &mut [V],
    input: &mut FieldReader<'a>,
) -> Result<(), DecodeError> {
    for at in 0..form.firsts().min(values.len()) {
        read_first(form, values, at, input)?;
    }
    let mut blocks = Blocks::new(form, values.len());
    while !blocks.is_empty() {
        read_chunk(loops, form, values, &blocks, input)?;
        blocks.pass_chunk();
    }
    Ok(())
}

/// Reads one of the values that have too few before them to be in a block.
#[inline]
pub(super) fn read_first<V: Value>(
    form: &NumberForm,
    values: &mut [V],
    at: usize,
    input: &mut FieldReader<'_>,
) -> Result<(), DecodeError> {
    let residual = Unsigned::truncate(input.lone(form, 0)?);
    residuals::restore_one(form, values, at, at / form.channels.max(1), residual);
    Ok(())
}

#[inline]
pub(super) fn read_chunk<'a, V: Value>(
    loops: &Loops<'a>,
    form: &NumberForm,
    values: &mut [V],
    blocks: &Blocks,
    input: &mut FieldReader<'a>,
) -> Result<(), DecodeError> {
    match is_tuned(loops.kernel, values.len()) {
        true => decode::chunk(loops.table, loops.kernel, form, values, blocks, input),
        false => plain::decode_chunk(loops.table, form, values, blocks, input),
    }
}
