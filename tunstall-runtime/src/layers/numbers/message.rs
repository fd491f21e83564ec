//! A whole message of numbers: its count, its first values, and its chunks.

use super::fields::{self, Input};
use super::form::{Blocks, Form};
use super::value::{Lane, Value};
use super::{decode, encode, plain, residuals};
use crate::decode::WordTable;
use crate::decode::message::{self, Then};
use crate::encode::plain::Parser;
use crate::ground::bits::{BitReader, BitWriter};
use crate::ground::count::CountBytes;
use crate::ground::cpu::{IS_HOSTED, Kernel};
use crate::ground::error::{DecodeError, EncodeError};
use crate::ground::extent::Extent;

/// Fewer values do not repay zeroing the tuned loops' scratch.
const FEWEST_TUNED: usize = 16;

#[inline]
fn is_tuned(kernel: Kernel, values: usize) -> bool {
    IS_HOSTED && kernel != Kernel::PLAIN && values >= FEWEST_TUNED
}

#[inline]
pub(super) fn encode<V: Value>(
    parser: &dyn Parser,
    bits: u32,
    kernel: Kernel,
    form: &Form,
    values: &[V],
    out: &mut [u8],
) -> Result<usize, EncodeError> {
    let mut writer = BitWriter::new(out, bits);
    CountBytes(Some(values.len() as u64)).for_each(|byte| writer.push_field(byte.into(), 8));
    for at in 0..form.firsts().min(values.len()) {
        fields::write_first(
            form,
            residuals::take_one(form, values, at, at / form.channels.max(1)).into(),
            &mut writer,
        );
    }
    let mut blocks = Blocks::new(form, values.len());
    while !blocks.is_empty() {
        match is_tuned(kernel, values.len()) {
            true => encode::chunk(parser, kernel, form, values, &blocks, &mut writer),
            false => plain::encode_chunk(parser, form, values, &blocks, &mut writer),
        }
        blocks.pass_chunk();
    }
    writer.pad();
    writer.finish()
}

#[inline]
pub(super) fn decoded_len(
    table: &WordTable,
    form: &Form,
    message: &[u8],
) -> Result<usize, DecodeError> {
    let (count, _) = message::split_checked(table, message, form.firsts() as u64)?;
    usize::try_from(count)
        .map_err(|_| DecodeError::OutputTooSmall { needed: count, available: usize::MAX })
}

#[inline]
pub(super) fn decode<V: Value>(
    table: &WordTable,
    kernel: Kernel,
    form: &Form,
    message: &[u8],
    out: &mut [V],
    then: Then,
) -> Result<Extent, DecodeError> {
    let (count, payload) = message::split_checked(table, message, form.firsts() as u64)?;
    let available = out.len();
    let values = usize::try_from(count).ok().and_then(|count| out.get_mut(..count));
    let values = values.ok_or(DecodeError::OutputTooSmall { needed: count, available })?;
    let mut input = Input { reader: BitReader::new(payload), message_len: message.len() };
    read_values(table, kernel, form, values, &mut Blocks::new(form, values.len()), &mut input)?;
    Ok(Extent {
        read: message::check_end(input.reader, message.len(), then)?,
        written: values.len(),
    })
}

/// An error leaves `blocks` at the chunk that could not be read.
#[inline]
pub(super) fn read_values<'a, V: Value>(
    table: &'a WordTable,
    kernel: Kernel,
    form: &Form,
    values: &mut [V],
    blocks: &mut Blocks,
    input: &mut Input<'a>,
) -> Result<(), DecodeError> {
    for at in 0..form.firsts().min(values.len()) {
        residuals::restore_one(
            form,
            values,
            at,
            at / form.channels.max(1),
            Lane::truncate(input.first(form)?),
        );
    }
    while !blocks.is_empty() {
        match is_tuned(kernel, values.len()) {
            true => decode::chunk(table, kernel, form, values, blocks, input)?,
            false => plain::decode_chunk(table, form, values, blocks, input)?,
        }
        blocks.pass_chunk();
    }
    Ok(())
}
