//! The tuned encoder of numbers, which cuts whole blocks at once.

use super::form::{Block, Blocks, CHUNK_BLOCKS, Form, escapes};
use super::value::{BLOCK, Lane, Lanes, Value};
use super::{fields, planes, residuals};
use crate::encode::plain::{Parser, State};
use crate::ground::bits::BitWriter;
use crate::ground::cpu::Kernel;

#[inline]
pub(super) fn chunk<V: Value>(
    parser: &dyn Parser,
    kernel: Kernel,
    form: &Form,
    values: &[V],
    blocks: &Blocks,
    writer: &mut BitWriter<'_>,
) {
    let (mut symbols, mut shifts) = ([0; CHUNK_BLOCKS * BLOCK], [0; CHUNK_BLOCKS]);
    let count = kernel.widened(
        #[inline(always)]
        || shifts_and_planes(form, values, blocks, &mut symbols, &mut shifts, writer),
    );
    let mut state = State::ROOT;
    // The compiler gives a number codec every symbol, so none is unknown.
    let _ = parser.feed(&mut state, &symbols[..count], writer, kernel);
    if state != State::ROOT {
        writer.push(parser.close(state));
    }
    let mut done = 0;
    for (block, shift) in blocks.chunk().zip(shifts) {
        rest(form, values, block, shift.into(), &symbols[done..].as_chunks().0[0], writer);
        done += block.len;
    }
    writer.pad();
}

/// Passes on the symbols that the dictionary would code for the little-endian values in `bytes`, and returns the bits that go
/// beside them.
#[inline]
pub fn symbols_of(form: &Form, bytes: &[u8], each: &mut dyn FnMut(&[u8])) -> u64 {
    fn of<V: Value>(form: &Form, values: &[V], each: &mut dyn FnMut(&[u8])) -> u64 {
        let (mut residuals, mut symbols) = (Lanes::default(), [0; BLOCK]);
        let mut counter = BitWriter::new(&mut [], 1);
        for block in Blocks::new(form, values.len()) {
            let shift = cut(form, values, block, &mut residuals.0, &mut symbols);
            each(&symbols[..block.len]);
            counter.push_field(shift, form.shift_bits());
            counter.written += if block.len == BLOCK { planes::len(shift) } else { 0 };
            rest(form, values, block, shift, &symbols, &mut counter);
        }
        8 * counter.written as u64
    }
    match form.bits {
        8 => of(form, bytes, each),
        16 => of(form, bytes.as_chunks::<2>().0, each),
        _ => of(form, bytes.as_chunks::<4>().0, each),
    }
}

/// Takes a block's residuals and symbols, and returns its shift.
#[inline(always)]
fn cut<V: Value>(
    form: &Form,
    values: &[V],
    block: Block,
    residuals: &mut [V::Lane; BLOCK],
    symbols: &mut [u8; BLOCK],
) -> u32 {
    residuals::take(form, values, block, residuals);
    let wide = residuals.iter().map(|&residual| residual.into());
    let shift = form.shift(block.len, || {
        if V::Lane::BITS == 32 { wide.map(u64::from).sum() } else { wide.sum::<u32>().into() }
    });
    let highest = V::Lane::from(form.highest_symbol());
    *symbols = residuals.map(|residual| (residual >> shift).min(highest).into() as u8);
    shift
}

/// Writes the first two parts of a chunk, keeps its symbols and shifts, and returns how many symbols there are.
#[inline(always)]
fn shifts_and_planes<V: Value>(
    form: &Form,
    values: &[V],
    blocks: &Blocks,
    symbols: &mut [u8],
    shifts: &mut [u8],
    writer: &mut BitWriter<'_>,
) -> usize {
    let shifts_bits =
        writer.queue.len as usize + blocks.chunk().count() * form.shift_bits() as usize;
    let (mut end, mut count) = (writer.written + shifts_bits.div_ceil(8), 0);
    let residuals = &mut Lanes::default().0;
    for (block, kept) in blocks.chunk().zip(shifts) {
        let shift = cut(form, values, block, residuals, &mut symbols[count..].as_chunks_mut().0[0]);
        *kept = shift as u8;
        count += block.len;
        writer.push_field(shift, form.shift_bits());
        if block.len == BLOCK {
            let ahead = end - writer.written;
            if let Some(out) = writer.spare().get_mut(ahead..ahead + planes::len(shift)) {
                planes::write(residuals, shift, out);
            }
            end += planes::len(shift);
        }
    }
    writer.pad();
    writer.written = end;
    count
}

/// Writes what the planes and the symbols leave of a block: a short one's raw bits, and then any escapes.
#[inline]
fn rest<V: Value>(
    form: &Form,
    values: &[V],
    block: Block,
    shift: u32,
    symbols: &[u8; BLOCK],
    writer: &mut BitWriter<'_>,
) {
    let residual = |place: usize| {
        residuals::take_one(form, values, block.start + place * form.channels, form.differences)
            .into()
    };
    (0..block.len % BLOCK).for_each(|place| writer.push_field(residual(place), shift));
    if form.any_escaped(symbols) {
        escapes(symbols, block.len)
            .for_each(|place| fields::write_escape(residual(place) >> shift, writer));
    }
}
