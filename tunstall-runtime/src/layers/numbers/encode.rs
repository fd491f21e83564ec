//! The tuned encoder of numbers, which cuts whole blocks at once.

use super::form::{Block, Blocks, CHUNK_BLOCKS, Cut, ESCAPE, NumberForm, escapes, places};
use super::value::{AlignedBlock, BLOCK, Unsigned, Value};
use super::{fields, floats, planes, residuals};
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
    let (count, unfinished) = kernel.widened(
        #[inline(always)]
        || match floats::split_chunk(kernel, form, values, blocks, &mut symbols, writer) {
            Some(outcome) => {
                cuts.fill(form.cut(0));
                outcome
            }
            None => heads_and_planes(kernel, form, values, blocks, &mut symbols, &mut cuts, writer),
        },
    );
    let mut state = State::ROOT;
    // The compiler gives a number codec every symbol, so none is unknown.
    let _ = parser.feed(&mut state, &symbols[..count], writer, kernel);
    if state != State::ROOT {
        writer.push(parser.close(state));
    }
    let last_unfinished = (u128::BITS - unfinished.leading_zeros()) as usize;
    kernel.widened(
        #[inline(always)]
        || {
            let mut done = 0;
            for (number, (block, &cut)) in
                blocks.chunk().zip(&cuts).enumerate().take(last_unfinished)
            {
                let symbols = &symbols[done..].as_chunks().0[0];
                if form.has_outliers && form.has_shifts() && block.len == BLOCK {
                    for place in places(kernel.find_escapes(symbols)) {
                        let quotient = residual_at(form, values, block, cut, place) >> cut.shift;
                        fields::write_lone_at_once(form, quotient - u32::from(ESCAPE), writer);
                    }
                } else if unfinished >> number & 1 == 1 {
                    rest(form, values, block, cut, symbols, writer);
                }
                done += block.len;
            }
        },
    );
    writer.pad();
}

/// Passes on the symbols that the dictionary would code for the values in `bytes`, and returns the bits that go
/// beside them.
#[inline]
pub fn symbols_of(form: &NumberForm, bytes: &[u8], each: &mut dyn FnMut(&[u8])) -> u64 {
    #[inline(always)]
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
    Kernel::best().widened(
        #[inline(always)]
        || match form.bits {
            8 => of(form, bytes, each),
            16 => of(form, bytes.as_chunks::<2>().0, each),
            32 => of(form, bytes.as_chunks::<4>().0, each),
            bits => unreachable!("no value has {bits} bits"),
        },
    )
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
            // In the narrowest integers that hold the sum, a vector takes more values at once.
            let cap = cap.min(u32::MAX >> (32 - V::Unsigned::BITS));
            let capped =
                residuals.iter().map(|&residual| residual.min(V::Unsigned::truncate(cap)).into());
            match cap {
                ..=0x3FF if V::Unsigned::BITS <= 16 => {
                    capped.fold(0u16, |sum, size: u32| sum.wrapping_add(size as u16)).into()
                }
                ..=0x3FF_FFFF => capped.fold(0, u32::wrapping_add).into(),
                _ => capped.map(u64::from).sum(),
            }
        },
    );

    // Each split has a loop of its own, or the compiler would not use vectors.
    let (shift, mut found) = (u32::from(cut.shift), [0; BLOCK]);
    let pairs = found.iter_mut().zip(&*residuals);
    if form.has_shifts() {
        pairs.for_each(|(symbol, &residual)| {
            *symbol = (residual >> shift).min(ESCAPE.into()).into() as u8
        });
    } else {
        let (flip, offset, highest) = form.exponent_to_symbol();
        let symbol_of = |exponent: u8| (exponent ^ flip).wrapping_add(offset).min(highest);
        pairs.for_each(|(symbol, &residual)| *symbol = symbol_of((residual >> shift).into() as u8));
    }
    *symbols = found;
    cut
}

/// Writes the first two parts of a chunk, and keeps its symbols and cuts. Returns how many symbols there are, and a bit for each
/// block that has more to write.
#[inline(always)]
fn heads_and_planes<V: Value>(
    kernel: Kernel,
    form: &NumberForm,
    values: &[V],
    blocks: &Blocks,
    symbols: &mut [u8],
    cuts: &mut [Cut],
    writer: &mut BitWriter<'_>,
) -> (usize, u128) {
    let heads_bits = writer.queue.len as usize + blocks.chunk().count() * form.head_bits() as usize;
    let (mut end, mut count) = (writer.written + heads_bits.div_ceil(8), 0);
    let residuals = &mut AlignedBlock::default().0;
    let mut unfinished = 0;
    for (number, (block, cut)) in blocks.chunk().zip(cuts).enumerate() {
        let symbols = &mut symbols[count..].as_chunks_mut().0[0];
        *cut = split(form, values, block, residuals, symbols);
        let has_escapes = form.has_escape() && kernel.find_escapes(symbols) != 0;
        unfinished |= u128::from(has_escapes || block.len < BLOCK) << number;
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
    (count, unfinished)
}

#[inline(always)]
fn residual_at<V: Value>(
    form: &NumberForm,
    values: &[V],
    block: Block,
    cut: Cut,
    place: usize,
) -> u32 {
    let whole =
        residuals::take_one(form, values, block.start + place * form.channels, form.differences);
    residuals::drop_zeros(form, whole, cut.dropped.into()).into()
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
    let residual = |place: usize| residual_at(form, values, block, cut, place);
    (0..block.len % BLOCK).for_each(|place| writer.push_field(residual(place), shift));
    if floats::escapes_are_zeros(form, values, block, symbols) {
        writer.push_field(0, 1);
    } else if form.has_escape() {
        fields::write_escapes(
            form,
            escapes(symbols, block.len).map(|place| residual(place) >> shift),
            writer,
        );
    }
}
