//! The tuned encoder of numbers, which cuts whole blocks at once.

use super::form::{Block, Blocks, CHUNK_BLOCKS, Cut, NumberForm, escapes};
use super::value::{AlignedBlock, BLOCK, Unsigned, Value};
use super::{fields, planes, residuals};
use crate::encode::plain::{Parser, State};
use crate::ground::bits::BitWriter;
use crate::ground::cpu::Kernel;

#[inline]
pub(super) fn chunk<V: Value>(
    parser: &dyn Parser,
    kernel: Kernel,
    form: &NumberForm,
    values: &[V],
    blocks: &Blocks,
    writer: &mut BitWriter<'_>,
) {
    let (mut symbols, mut cuts) = ([0; CHUNK_BLOCKS * BLOCK], [Cut::default(); CHUNK_BLOCKS]);
    let count = kernel.widened(
        #[inline(always)]
        || heads_and_planes(form, values, blocks, &mut symbols, &mut cuts, writer),
    );
    let mut state = State::ROOT;
    // The compiler gives a number codec every symbol, so none is unknown.
    let _ = parser.feed(&mut state, &symbols[..count], writer, kernel);
    if state != State::ROOT {
        writer.push(parser.close(state));
    }
    let mut done = 0;
    for (block, cut) in blocks.chunk().zip(cuts) {
        rest(form, values, block, cut, &symbols[done..].as_chunks().0[0], writer);
        done += block.len;
    }
    writer.pad();
}

/// Passes on the symbols that the dictionary would code for the values in `bytes`, and returns the bits that go
/// beside them.
#[inline]
pub fn symbols_of(form: &NumberForm, bytes: &[u8], each: &mut dyn FnMut(&[u8])) -> u64 {
    fn of<V: Value>(form: &NumberForm, values: &[V], each: &mut dyn FnMut(&[u8])) -> u64 {
        let (mut residuals, mut symbols) = (AlignedBlock::default(), [0; BLOCK]);
        let mut counter = BitWriter::new(&mut [], 1);
        for block in Blocks::new(form, values.len()) {
            let cut = split(form, values, block, &mut residuals.0, &mut symbols);
            each(&symbols[..block.len]);
            counter.push_field(form.head(cut), form.head_bits());
            counter.written += if block.len == BLOCK { planes::len(cut.shift.into()) } else { 0 };
            rest(form, values, block, cut, &symbols, &mut counter);
        }
        8 * counter.written as u64
    }
    match form.bits {
        8 => of(form, bytes, each),
        16 => of(form, bytes.as_chunks::<2>().0, each),
        _ => of(form, bytes.as_chunks::<4>().0, each),
    }
}

/// Takes a block's residuals and symbols, and returns how they were cut.
#[inline(always)]
fn split<V: Value>(
    form: &NumberForm,
    values: &[V],
    block: Block,
    residuals: &mut [V::Unsigned; BLOCK],
    symbols: &mut [u8; BLOCK],
) -> Cut {
    residuals::take(form, values, block, residuals);
    let dropped = residuals::zeros_to_drop(form, residuals.iter().copied());
    if dropped > 0 {
        *residuals = residuals.map(|residual| residuals::drop_zeros(form, residual, dropped));
    }
    let cut = form.choose_cut(
        block.len,
        dropped,
        #[inline(always)]
        |cap| {
            let capped = residuals.iter().map(|&residual| residual.into().min(cap));
            if V::Unsigned::BITS == 32 {
                capped.map(u64::from).sum()
            } else {
                capped.sum::<u32>().into()
            }
        },
    );
    let (highest, shift) = (V::Unsigned::from(form.highest_symbol()), u32::from(cut.shift));
    *symbols = residuals.map(|residual| (residual >> shift).min(highest).into() as u8);
    cut
}

/// Writes the first two parts of a chunk, keeps its symbols and cuts, and returns how many symbols there are.
#[inline(always)]
fn heads_and_planes<V: Value>(
    form: &NumberForm,
    values: &[V],
    blocks: &Blocks,
    symbols: &mut [u8],
    cuts: &mut [Cut],
    writer: &mut BitWriter<'_>,
) -> usize {
    let heads_bits = writer.queue.len as usize + blocks.chunk().count() * form.head_bits() as usize;
    let (mut end, mut count) = (writer.written + heads_bits.div_ceil(8), 0);
    let residuals = &mut AlignedBlock::default().0;
    for (block, cut) in blocks.chunk().zip(cuts) {
        *cut = split(form, values, block, residuals, &mut symbols[count..].as_chunks_mut().0[0]);
        let shift = u32::from(cut.shift);
        count += block.len;
        writer.push_field(form.head(*cut), form.head_bits());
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
    form: &NumberForm,
    values: &[V],
    block: Block,
    cut: Cut,
    symbols: &[u8; BLOCK],
    writer: &mut BitWriter<'_>,
) {
    let shift = u32::from(cut.shift);
    let residual = |place: usize| {
        let whole = residuals::take_one(
            form,
            values,
            block.start + place * form.channels,
            form.differences,
        );
        residuals::drop_zeros(form, whole, cut.dropped.into()).into()
    };
    (0..block.len % BLOCK).for_each(|place| writer.push_field(residual(place), shift));
    if form.any_escaped(symbols) {
        escapes(symbols, block.len)
            .for_each(|place| fields::write_escape(form, residual(place) >> shift, writer));
    }
}
