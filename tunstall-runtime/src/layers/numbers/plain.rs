//! The plain loops, which take one value at a time and need next to no stack. Small devices use them, and the tuned loops are
//! tested against them.

use super::form::{Block, Blocks, ESCAPE, Form};
use super::value::{BLOCK, Lane, Value};
use super::{fields, residuals};
use crate::decode::WordTable;
use crate::decode::message::next_word;
use crate::encode::plain::{self, Parser, State};
use crate::ground::bits::BitWriter;
use crate::ground::error::DecodeError;

/// The parts of a chunk, in their order. Each is a pass over its blocks.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Part {
    Shifts,
    Planes,
    Symbols,
    Rests,
}

const PARTS: [Part; 4] = [Part::Shifts, Part::Planes, Part::Symbols, Part::Rests];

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
    form: &Form,
    values: &[V],
    blocks: &Blocks,
    writer: &mut BitWriter<'_>,
) {
    let mut state = State::ROOT;
    for &part in &PARTS {
        for block in blocks.chunk() {
            let residual = |place: usize| {
                residuals::take_one(
                    form,
                    values,
                    block.start + place * form.channels,
                    form.differences,
                )
                .into()
            };
            let shift = form.shift(block.len, || (0..block.len).map(residual).map(u64::from).sum());
            match part {
                Part::Shifts => writer.push_field(shift, form.shift_bits()),
                Part::Planes if block.len < BLOCK => {}
                Part::Planes => {
                    let Ok(()) = for_each_plane_field::<core::convert::Infallible>(
                        shift,
                        |place, from, width| {
                            writer.push_field(residual(place) >> from, width);
                            Ok(())
                        },
                    );
                }
                Part::Symbols => {
                    for place in 0..block.len {
                        let symbol =
                            (residual(place) >> shift).min(form.highest_symbol().into()) as u8;
                        // The compiler gives a number codec every symbol, so none is unknown.
                        let _ = plain::walk(parser, &mut state, &[symbol], |codeword| {
                            writer.push_field(codeword.into(), writer.bits)
                        });
                    }
                }
                Part::Rests => {
                    (0..block.len % BLOCK)
                        .for_each(|place| writer.push_field(residual(place), shift));
                    let quotients = (0..block.len).map(|place| residual(place) >> shift);
                    quotients
                        .filter(|&quotient| form.is_escaped(quotient))
                        .for_each(|quotient| fields::write_escape(quotient, writer));
                }
            }
        }
        match part {
            Part::Symbols if state != State::ROOT => {
                writer.push_field(parser.close(state).into(), writer.bits)
            }
            Part::Symbols => {}
            _ => writer.pad(),
        }
    }
}

/// Each value's place in the output holds its residual, as far as that has been read.
#[inline]
pub(super) fn decode_chunk<V: Value>(
    table: &WordTable,
    form: &Form,
    values: &mut [V],
    blocks: &Blocks,
    input: &mut fields::Input<'_>,
) -> Result<(), DecodeError> {
    let (shifts, mut word): (_, &[u8]) = (*input, &[]);
    for &part in &PARTS {
        let mut shifts = shifts;
        for block in blocks.chunk() {
            let shift = shifts.shift(form)?;
            let mut series = Series { values, block, channels: form.channels };
            match part {
                Part::Shifts => {
                    *input = shifts;
                    (0..block.len).for_each(|place| series.set(place, 0));
                }
                Part::Planes if block.len < BLOCK => {}
                Part::Planes => for_each_plane_field(shift, |place, from, width| {
                    input.field(width).map(|bits| series.add(place, bits << from))
                })?,
                Part::Symbols => {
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
                Part::Rests => {
                    for place in 0..block.len % BLOCK {
                        series.add(place, input.field(shift)?);
                    }
                    for place in 0..block.len {
                        if form.has_escape() && series.get(place) >> shift == ESCAPE.into() {
                            series.add(place, input.escape(form, shift)?);
                        }
                        let residual = Lane::truncate(series.get(place));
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
        if part != Part::Symbols {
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
            .map_or(0, |value| value.to_lane().into())
    }

    fn set(&mut self, place: usize, bits: u32) {
        if let Some(value) = self.values.get_mut(self.block.start + place * self.channels) {
            *value = V::from_lane(Lane::truncate(bits));
        }
    }

    fn add(&mut self, place: usize, bits: u32) {
        self.set(place, self.get(place).wrapping_add(bits));
    }
}
