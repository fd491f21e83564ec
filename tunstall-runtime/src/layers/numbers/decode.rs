//! The tuned decoder of numbers, which joins whole blocks at once.

use super::fields::FieldReader;
use super::form::{self, Blocks, CHUNK_BLOCKS, Cut, ESCAPE, NumberForm, Split, places};
use super::residuals::NEIGHBOURS;
use super::value::{AlignedBlock, BLOCK, Unsigned, Value};
use super::{floats, planes, residuals};
use crate::decode::WordTable;
use crate::decode::message::Decoding;
use crate::ground::bits::BitReader;
use crate::ground::cpu::Kernel;
use crate::ground::error::DecodeError;

#[inline]
pub(super) fn chunk<'a, V: Value>(
    table: &'a WordTable,
    kernel: Kernel,
    form: &NumberForm,
    values: &mut [V],
    blocks: &Blocks,
    input: &mut FieldReader<'a>,
) -> Result<(), DecodeError> {
    let (mut symbols, mut cuts) = ([0; CHUNK_BLOCKS * BLOCK], [Cut::default(); CHUNK_BLOCKS]);
    let (whole, short) = blocks.split_chunk();
    let cuts = &mut cuts[..whole + short.clone().count()];
    input.cuts(form, cuts)?;
    input.skip_padding()?;
    let count = whole * BLOCK + short.map(|block| block.len).sum::<usize>();
    let planes_len = cuts[..whole].iter().map(|cut| planes::len(cut.shift.into())).sum();
    let planes = input.reader.bytes;
    let codewords = planes.get(planes_len..).ok_or(input.truncated())?;
    let mut decoding = Decoding::new(table, kernel, BitReader::new(codewords), input.message_len);
    decoding.fill_last(&mut symbols[..count])?;
    input.reader = decoding.reader;

    let whole_symbols = &mut symbols.as_chunks_mut().0[..whole];
    let is_done = kernel.widened(
        #[inline(always)]
        || {
            floats::restore_exponents(kernel, form, whole_symbols, input)?;
            let out = values[blocks.whole_values()..].as_chunks_mut().0;
            Ok(whole == cuts.len() && floats::join_blocks(form, whole_symbols, planes, out))
        },
    )?;
    if is_done {
        return input.skip_padding();
    }

    let chunk = Chunk { form: *form, kernel, cuts, planes, symbols: &symbols };
    match form.channels {
        1 => kernel.widened(
            #[inline(always)]
            || {
                chunk.one_channel(
                    &mut values[..blocks.whole_values() + count],
                    blocks.whole_values(),
                    input,
                )
            },
        ),
        _ => kernel.widened(
            #[inline(always)]
            || chunk.channels(values, blocks, input),
        ),
    }?;
    input.skip_padding()
}

/// The parts of a chunk that have been read. The rest is a short block's raw bits and the escapes.
#[derive(Clone, Copy)]
struct Chunk<'a> {
    form: NumberForm,
    kernel: Kernel,
    cuts: &'a [Cut],
    planes: &'a [u8],
    symbols: &'a [u8; CHUNK_BLOCKS * BLOCK],
}

impl Chunk<'_> {
    /// The differences of the next whole block, as far as its symbols and its planes give them.
    #[inline(always)]
    fn join<V: Value>(&mut self, symbols: &[u8; BLOCK], cut: Cut, out: &mut [V; BLOCK]) {
        if !self.kernel.join_block(
            symbols,
            self.planes,
            cut.shift.into(),
            cut.dropped.into(),
            self.form.sign(),
            out,
        ) {
            let residuals = &mut AlignedBlock(
                symbols.map(|symbol| V::Unsigned::from(symbol) << cut.shift.into()),
            )
            .0;
            planes::read(self.planes, cut.shift.into(), residuals);
            residuals::to_differences(&self.form, residuals, cut.dropped.into(), out);
        }
        self.planes = &self.planes[planes::len(cut.shift.into())..];
    }

    /// A bit for each escape of a whole block.
    #[inline(always)]
    fn escapes<L: Unsigned>(&self, symbols: &[u8; BLOCK], cut: Cut) -> u64 {
        if can_escape::<L>(&self.form, cut.shift.into()) {
            self.kernel.find_escapes(symbols)
        } else {
            0
        }
    }

    /// Fills `values` from `start` on. Escapes are added in a pass of their own, so that the first has no branch to mispredict.
    #[inline(always)]
    fn one_channel<V: Value>(
        mut self,
        values: &mut [V],
        start: usize,
        input: &mut FieldReader<'_>,
    ) -> Result<(), DecodeError> {
        let (form, symbols) = (&{ self.form }, self.symbols.as_chunks::<BLOCK>().0);
        let (whole, short) = values[start..].as_chunks_mut::<BLOCK>();
        let (mut escapes, mut escaped) = ([0; CHUNK_BLOCKS], 0u128);
        for (number, ((out, cut), symbols)) in
            whole.iter_mut().zip(self.cuts).zip(symbols).enumerate()
        {
            self.join(symbols, *cut, out);
            escapes[number] = self.escapes::<V::Unsigned>(symbols, *cut);
            escaped |= u128::from(escapes[number] != 0) << number;
        }
        // A copy stays in registers.
        let mut fields = *input;
        while escaped != 0 {
            let number = escaped.trailing_zeros() as usize;
            escaped &= escaped - 1;
            let Cut { shift, dropped } = self.cuts[number];
            for place in places(escapes[number]) {
                let excess = V::Unsigned::truncate(fields.escape(form, shift.into())?);
                residuals::add_escape(form, &mut whole[number][place], dropped.into(), excess);
            }
        }
        *input = fields;
        if let Some(cut) = self.cuts.get(whole.len()) {
            let mut last = [V::default(); BLOCK];
            let residuals = &mut short_block(
                form,
                short.len(),
                cut.shift.into(),
                &symbols[whole.len()],
                input,
            )?;
            residuals::to_differences(form, residuals, cut.dropped.into(), &mut last);
            short.copy_from_slice(&last[..short.len()]);
        }
        residuals::sum_up(form, self.kernel, values, start);
        Ok(())
    }

    #[inline(always)]
    fn channels<V: Value>(
        mut self,
        values: &mut [V],
        blocks: &Blocks,
        input: &mut FieldReader<'_>,
    ) -> Result<(), DecodeError> {
        let (form, mut done) = (&{ self.form }, 0);
        // Whole blocks of neighbouring channels that wait to be stored together, and where the first of them starts.
        let (mut held, mut held_len, mut held_start) =
            ([AlignedBlock::default(); NEIGHBOURS], 0, 0);
        for (block, cut) in blocks.chunk().zip(self.cuts) {
            if held_len == NEIGHBOURS || held_len > 0 && block.start != held_start + held_len {
                residuals::interleave(&held[..held_len], form.channels, &mut values[held_start..]);
                held_len = 0;
            }
            let (shift, dropped) = (u32::from(cut.shift), u32::from(cut.dropped));
            let symbols: &[u8; BLOCK] = &self.symbols[done..].as_chunks().0[0];
            done += block.len;
            if block.len < BLOCK {
                let residuals = short_block(form, block.len, shift, symbols, input)?;
                for (place, &residual) in residuals.iter().enumerate().take(block.len) {
                    let (at, residual) = (
                        block.start + place * form.channels,
                        residuals::add_zeros(form, residual, dropped),
                    );
                    residuals::restore_one(form, values, at, form.differences, residual);
                }
                continue;
            }
            let out: &mut [V::Unsigned; BLOCK] = &mut held[held_len].0;
            self.join(symbols, *cut, out);
            for place in places(self.escapes::<V::Unsigned>(symbols, *cut)) {
                let excess = V::Unsigned::truncate(input.escape(form, shift)?);
                residuals::add_escape(form, &mut out[place], dropped, excess);
            }
            residuals::sum_up_block(form, self.kernel, values, block.start, out);
            (held_start, held_len) = (block.start - held_len, held_len + 1);
        }
        residuals::interleave(&held[..held_len], form.channels, &mut values[held_start..]);
        Ok(())
    }
}

/// Only damage gives an escape that the shift pushes out of the value. The plain loop cannot see such a one, so it does not count.
#[inline(always)]
fn can_escape<L: Unsigned>(form: &NumberForm, shift: u32) -> bool {
    form.has_shifts() && L::from(ESCAPE) << shift >> shift == ESCAPE.into()
}

/// The residuals of a block of fewer than [`BLOCK`] values, which has no planes.
#[inline(never)]
fn short_block<L: Unsigned>(
    form: &NumberForm,
    len: usize,
    shift: u32,
    symbols: &[u8; BLOCK],
    input: &mut FieldReader<'_>,
) -> Result<[L; BLOCK], DecodeError> {
    let mut residuals = symbols.map(|symbol| L::from(symbol) << shift);
    for residual in &mut residuals[..len] {
        *residual = *residual | L::truncate(input.field(shift)?);
    }
    if let Split::Window { bits, top } = form.split {
        let mut are_listed = None;
        for (residual, &symbol) in residuals[..len].iter_mut().zip(symbols) {
            let exponent = input.exponent(bits, top, symbol, &mut are_listed)?;
            *residual = *residual ^ L::from(symbol ^ exponent) << shift;
        }
    }
    for place in form::escapes(symbols, len).filter(|_| can_escape::<L>(form, shift)) {
        residuals[place] = residuals[place].wrapping_add(L::truncate(input.escape(form, shift)?));
    }
    Ok(residuals)
}
