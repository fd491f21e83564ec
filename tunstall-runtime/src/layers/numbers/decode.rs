//! Reading a message of numbers.

use super::form::{Block, Blocks, CHUNK_BLOCKS, Form, Split, escapes};
use super::value::{BLOCK, Lane, Lanes, Value};
use super::{planes, residuals};
use crate::decode::message::{self, Decoding, Then};
use crate::ground::bits::BitReader;
use crate::ground::cpu::IS_HOSTED;
use crate::ground::error::DecodeError;
use crate::ground::extent::Extent;
use crate::layers::layer::Loops;

/// The symbols decoded at a time. A small device has room for one block's, and decodes a chunk's twice to find its end.
const PIECE: usize = if IS_HOSTED { CHUNK_BLOCKS * BLOCK } else { BLOCK };

#[inline]
pub(super) fn decoded_len(
    loops: &Loops<'_>,
    form: &Form,
    message: &[u8],
) -> Result<usize, DecodeError> {
    let (count, _) = message::split_checked(loops.table, message, form.firsts() as u64)?;
    usize::try_from(count)
        .map_err(|_| DecodeError::OutputTooSmall { needed: count, available: usize::MAX })
}

#[inline]
pub(super) fn decode<V: Value>(
    loops: &Loops<'_>,
    form: &Form,
    message: &[u8],
    out: &mut [V],
    then: Then,
) -> Result<Extent, DecodeError> {
    let (count, payload) = message::split_checked(loops.table, message, form.firsts() as u64)?;
    let available = out.len();
    let values = usize::try_from(count).ok().and_then(|count| out.get_mut(..count));
    let values = values.ok_or(DecodeError::OutputTooSmall { needed: count, available })?;
    let mut reading = Reading::new(loops, form, message, payload, values.len());
    reading.run(values)?;
    Ok(Extent {
        read: message::check_end(reading.reader, message.len(), then)?,
        written: values.len(),
    })
}

pub(super) struct Reading<'a> {
    loops: &'a Loops<'a>,
    form: &'a Form,
    message_len: usize,
    pub(super) reader: BitReader<'a>,
    /// From the chunk that is being read.
    pub(super) blocks: Blocks,
}

impl<'a> Reading<'a> {
    #[inline]
    pub(super) fn new(
        loops: &'a Loops<'a>,
        form: &'a Form,
        message: &[u8],
        payload: &'a [u8],
        count: usize,
    ) -> Self {
        Self {
            loops,
            form,
            message_len: message.len(),
            reader: BitReader::new(payload),
            blocks: Blocks::new(form, count),
        }
    }

    #[inline]
    pub(super) fn run<V: Value>(&mut self, values: &mut [V]) -> Result<(), DecodeError> {
        let form = self.form;
        for at in 0..form.firsts().min(values.len()) {
            let len = self.field(form.shift_bits())?;
            let residual = self.field(len.max(1))? | u32::from(len > 0) << len;
            residuals::restore_one(
                form,
                values,
                at,
                at / form.channels.max(1),
                Lane::truncate(residual),
            );
        }
        let mut symbols = [0; PIECE];
        while !self.blocks.is_empty() {
            self.loops.kernel.widened(
                #[inline(always)]
                || self.chunk(&mut symbols, values),
            )?;
            self.blocks.pass_chunk();
        }
        Ok(())
    }

    #[inline(always)]
    fn chunk<V: Value>(
        &mut self,
        symbols: &mut [u8; PIECE],
        values: &mut [V],
    ) -> Result<(), DecodeError> {
        let (form, Loops { table, kernel, .. }) = (self.form, *self.loops);
        let truncated = DecodeError::Truncated { offset: self.message_len as u64 };
        let mut shifts = self.reader;
        let (mut count, mut planes_len) = (0, 0);
        for block in self.blocks.chunk() {
            let shift = next_shift::<V::Lane>(form, &mut self.reader).ok_or(truncated)?;
            count += block.len;
            planes_len += if block.len == BLOCK { planes::len(shift) } else { 0 };
        }
        self.skip_padding()?;
        let mut all_planes = self.reader.bytes;
        let codewords = all_planes.get(planes_len..).ok_or(truncated)?;

        let mut again = Decoding::new(table, kernel, BitReader::new(codewords), self.message_len);
        let mut decoding = again.clone();
        for done in (0..count).step_by(PIECE) {
            decoding.fill_last(&mut symbols[..(count - done).min(PIECE)])?;
        }
        self.reader = decoding.reader;

        let mut done = 0;
        for block in self.blocks.chunk() {
            if !IS_HOSTED {
                again.fill(&mut symbols[..block.len.min(PIECE)])?;
            }
            let shift = next_shift::<V::Lane>(form, &mut shifts).ok_or(truncated)?;
            let symbols: &[u8; BLOCK] =
                symbols.get(done..).and_then(<[u8]>::first_chunk).ok_or(truncated)?;
            done += if IS_HOSTED { block.len } else { 0 };

            let residuals = &mut Lanes::<V::Lane>::default().0;
            residuals
                .iter_mut()
                .zip(symbols)
                .for_each(|(residual, &symbol)| *residual = V::Lane::from(symbol) << shift);
            if block.len == BLOCK {
                planes::read(all_planes, shift, residuals);
                all_planes = all_planes.get(planes::len(shift)..).unwrap_or_default();
            }
            if block.len < BLOCK || form.has_escapes(symbols) {
                self.rest(block, shift, symbols, residuals)?;
            }
            residuals::restore(form, kernel, values, block, residuals);
        }
        let start = self.blocks.stripe_start();
        residuals::sum_up(form, kernel, values.get_mut(..start + count).unwrap_or_default(), start);
        self.skip_padding()
    }

    /// Adds what the planes and the symbols leave of a block: a short one's raw bits, and then any escapes.
    #[inline(never)]
    fn rest<L: Lane>(
        &mut self,
        block: Block,
        shift: u32,
        symbols: &[u8; BLOCK],
        residuals: &mut [L; BLOCK],
    ) -> Result<(), DecodeError> {
        for residual in residuals.iter_mut().take(block.len % BLOCK) {
            *residual = *residual | L::truncate(self.field(shift)?);
        }
        let Split::Shifted { .. } = self.form.split else { return Ok(()) };
        for place in escapes(symbols, block.len) {
            let len = self
                .reader
                .zeros_then_one()
                .ok_or(DecodeError::Truncated { offset: self.message_len as u64 })?;
            if len + shift >= L::BITS {
                return Err(DecodeError::InvalidEscape {
                    offset: (self.message_len - self.reader.bytes.len()) as u64,
                });
            }
            let excess = (self.field(len)? | 1 << len) - 1;
            residuals[place % BLOCK] =
                residuals[place % BLOCK].wrapping_add(L::truncate(excess) << shift);
        }
        Ok(())
    }

    #[inline]
    fn field(&mut self, len: u32) -> Result<u32, DecodeError> {
        self.reader.field(len).ok_or(DecodeError::Truncated { offset: self.message_len as u64 })
    }

    #[inline]
    fn skip_padding(&mut self) -> Result<(), DecodeError> {
        let end = message::check_end(self.reader, self.message_len, Then::Anything)?;
        let skipped = end + self.reader.bytes.len() - self.message_len;
        self.reader = BitReader::new(self.reader.bytes.get(skipped..).unwrap_or_default());
        Ok(())
    }
}

#[inline(always)]
fn next_shift<L: Lane>(form: &Form, reader: &mut BitReader<'_>) -> Option<u32> {
    if let Split::Exponent { bits } = form.split {
        return Some(L::BITS - bits);
    }
    let (shift, rest) = reader.peek(L::BITS.trailing_zeros())?;
    *reader = rest;
    Some(shift.into())
}
