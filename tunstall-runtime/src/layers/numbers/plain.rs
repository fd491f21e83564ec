//! The plain loops, which take one value at a time and need next to no stack. Small devices use them, and the tuned loops are
//! tested against them.

use super::form::{Block, Blocks, ESCAPE, NumberForm, Split};
use super::value::{BLOCK, Unsigned, Value};
use super::{fields, residuals};
use crate::decode::WordTable;
use crate::decode::message::next_word;
use crate::encode::plain::{self, Parser, State};
use crate::ground::bits::BitWriter;
use crate::ground::error::DecodeError;

/// The sections of a chunk, in their order. Each is a pass over its blocks.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Section {
    Heads,
    Planes,
    Symbols,
    Rests,
}

const SECTIONS: [Section; 4] = [Section::Heads, Section::Planes, Section::Symbols, Section::Rests];

/// Calls `each` with the place, the first bit and the width of each field in a whole block's planes, in their order.
#[inline]
fn for_each_plane_field<E>(
    shift: u32,
    mut each: impl FnMut(usize, u32, u32) -> Result<(), E>,
) -> Result<(), E> {
    let mut done = 0;
    while done < shift {
        let width = 1 << (shift - done).min(8).ilog2();
        for field in 0..BLOCK {
            let bit = field * width;
            each(bit / 8 + bit % 8 * 8, done, width as u32)?;
        }
        done += width as u32;
    }
    Ok(())
}

#[inline]
pub(super) fn encode_chunk<V: Value>(
    parser: &dyn Parser,
    form: &NumberForm,
    values: &[V],
    blocks: &Blocks,
    writer: &mut BitWriter<'_>,
) {
    let mut state = State::ROOT;
    for &section in &SECTIONS {
        for block in blocks.chunk() {
            let whole = |place: usize| {
                residuals::take_one(
                    form,
                    values,
                    block.start + place * form.channels,
                    form.differences,
                )
            };
            let dropped = residuals::zeros_to_drop(form, (0..block.len).map(whole));
            let residual =
                |place: usize| -> u32 { residuals::drop_zeros(form, whole(place), dropped).into() };
            let sum =
                |cap: u32| (0..block.len).map(|place| u64::from(residual(place).min(cap))).sum();
            let cut = form.choose_cut(block.len, dropped, sum);
            let shift = u32::from(cut.shift);
            match section {
                Section::Heads => writer.push_field(form.head(cut), form.head_bits()),
                Section::Planes if block.len < BLOCK => {}
                Section::Planes => {
                    let Ok(()) = for_each_plane_field::<core::convert::Infallible>(
                        shift,
                        |place, from, width| {
                            writer.push_field(residual(place) >> from, width);
                            Ok(())
                        },
                    );
                }
                Section::Symbols => {
                    for place in 0..block.len {
                        let symbol = form.symbol(residual(place) >> shift);
                        // The compiler gives a number codec every symbol, so none is unknown.
                        let _ = plain::walk(parser, &mut state, &[symbol], |codeword| {
                            writer.push_field(codeword.into(), writer.bits)
                        });
                    }
                }
                Section::Rests => {
                    (0..block.len % BLOCK)
                        .for_each(|place| writer.push_field(residual(place), shift));
                    let quotients = (0..block.len).map(|place| residual(place) >> shift);
                    let is_escaped =
                        |&quotient: &u32| form.has_escape() && form.symbol(quotient) == ESCAPE;
                    fields::write_escapes(form, quotients.filter(is_escaped), writer);
                }
            }
        }
        match section {
            Section::Symbols if state != State::ROOT => {
                writer.push_field(parser.close(state).into(), writer.bits)
            }
            Section::Symbols => {}
            _ => writer.pad(),
        }
    }
}

/// Each value's place in the output holds its residual, as far as that has been read.
#[inline]
pub(super) fn decode_chunk<V: Value>(
    table: &WordTable,
    form: &NumberForm,
    values: &mut [V],
    blocks: &Blocks,
    input: &mut fields::FieldReader<'_>,
) -> Result<(), DecodeError> {
    let (heads, mut word): (_, &[u8]) = (*input, &[]);
    for &section in &SECTIONS {
        let mut heads = heads;
        for block in blocks.chunk() {
            let cut = heads.cut(form)?;
            let shift = u32::from(cut.shift);
            let mut series = Series { values, block, channels: form.channels };
            match section {
                Section::Heads => {
                    *input = heads;
                    (0..block.len).for_each(|place| series.set(place, 0));
                }
                Section::Planes if block.len < BLOCK => {}
                Section::Planes => for_each_plane_field(shift, |place, from, width| {
                    input.field(width).map(|bits| series.add(place, bits << from))
                })?,
                Section::Symbols => {
                    for place in 0..block.len {
                        if word.is_empty() {
                            word = next_word(table, &mut input.reader, input.message_len)?.1;
                        }
                        series.add(
                            place,
                            u32::from(word.split_off_first().copied().unwrap_or(0)) << shift,
                        );
                    }
                }
                Section::Rests => {
                    for place in 0..block.len % BLOCK {
                        series.add(place, input.field(shift)?);
                    }
                    let mut are_listed = None;
                    for place in 0..block.len {
                        let symbol = series.get(place) >> shift;
                        if let Split::Window { bits, top } = form.split {
                            let exponent =
                                input.exponent(bits, top, symbol as u8, &mut are_listed)?;
                            series.add(place, u32::from(exponent).wrapping_sub(symbol) << shift);
                        } else if form.has_shifts() && symbol == ESCAPE.into() {
                            series.add(place, input.escape(form, shift)?);
                        }
                        let residual = residuals::add_zeros(
                            form,
                            Unsigned::truncate(series.get(place)),
                            cut.dropped.into(),
                        );
                        residuals::restore_one(
                            form,
                            series.values,
                            block.start + place * form.channels,
                            form.differences,
                            residual,
                        );
                    }
                }
            }
        }
        if section != Section::Symbols {
            input.skip_padding()?;
        }
    }
    Ok(())
}

/// The values of one block.
struct Series<'a, V> {
    values: &'a mut [V],
    block: Block,
    channels: usize,
}

impl<V: Value> Series<'_, V> {
    fn get(&self, place: usize) -> u32 {
        self.values
            .get(self.block.start + place * self.channels)
            .map_or(0, |value| value.to_unsigned().into())
    }

    fn set(&mut self, place: usize, bits: u32) {
        if let Some(value) = self.values.get_mut(self.block.start + place * self.channels) {
            *value = V::from_unsigned(Unsigned::truncate(bits));
        }
    }

    fn add(&mut self, place: usize, bits: u32) {
        self.set(place, self.get(place).wrapping_add(bits));
    }
}
