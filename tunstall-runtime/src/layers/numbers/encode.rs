//! Writing a message of numbers.

use super::form::{Block, Blocks, CHUNK_BLOCKS, ESCAPE, Form, Split, escapes};
use super::value::{BLOCK, Lane, Lanes, Value};
use super::{planes, residuals};
use crate::encode::message::unknown_byte;
use crate::encode::plain::State;
use crate::ground::bits::BitWriter;
use crate::ground::count::CountBytes;
use crate::ground::cpu::{IS_HOSTED, Kernel};
use crate::ground::error::EncodeError;
use crate::layers::layer::Loops;

/// The blocks whose symbols are kept between the passes over a chunk. A small device has room for one, and cuts each again.
const KEPT_BLOCKS: usize = if IS_HOSTED { CHUNK_BLOCKS } else { 1 };

#[inline]
pub(super) fn encode<V: Value>(
    loops: &Loops<'_>,
    form: &Form,
    values: &[V],
    out: &mut [u8],
) -> Result<usize, EncodeError> {
    let mut writer = BitWriter::new(out, loops.table.shape().bits);
    CountBytes(Some(values.len() as u64)).for_each(|byte| writer.push_byte(byte));
    for at in 0..form.firsts().min(values.len()) {
        let residual = residuals::take_one(form, values, at, at / form.channels.max(1)).into();
        let len = (residual | 1).ilog2();
        writer.push_field(len, form.shift_bits());
        writer.push_field(residual, len.max(1));
    }
    let mut cutter = Cutter::new(form, loops.kernel, values);
    let (mut blocks, mut symbols) = (Blocks::new(form, values.len()), [0; KEPT_BLOCKS * BLOCK]);
    while !blocks.is_empty() {
        let count = loops.kernel.widened(
            #[inline(always)]
            || cutter.shifts_and_planes(&blocks, &mut symbols, &mut writer),
        );
        let mut state = State::ROOT;
        let mut feed = |symbols: &[u8]| {
            loops
                .parser
                .feed(&mut state, symbols, &mut writer, loops.kernel)
                .map_err(|position| unknown_byte(symbols, position))
        };
        if IS_HOSTED {
            feed(&symbols[..count])?;
        } else {
            for block in blocks.chunk() {
                cutter.cut(block, &mut symbols);
                feed(symbols.get(..block.len).unwrap_or_default())?;
            }
        }
        if state != State::ROOT {
            writer.push(loops.parser.close(state));
        }
        cutter.rests(&blocks, &mut symbols, &mut writer);
        writer.pad();
        blocks.pass_chunk();
    }
    writer.pad();
    writer.finish()
}

/// Passes on the symbols that the dictionary would code for the little-endian values in `bytes`, and returns the bits that go
/// beside them.
#[inline]
pub fn symbols_of(form: &Form, bytes: &[u8], each: &mut dyn FnMut(&[u8])) -> u64 {
    fn of<V: Value>(form: &Form, values: &[V], each: &mut dyn FnMut(&[u8])) -> u64 {
        let (mut cutter, mut symbols) = (Cutter::new(form, Kernel::PORTABLE, values), [0; BLOCK]);
        let mut counter = BitWriter::new(&mut [], 1);
        for block in Blocks::new(form, values.len()) {
            let shift = cutter.cut(block, &mut symbols);
            each(&symbols[..block.len]);
            counter.push_field(shift, form.shift_bits());
            counter.written += if block.len == BLOCK { planes::len(shift) } else { 0 };
            cutter.rest(block, shift, &symbols, &mut counter);
        }
        8 * counter.written as u64
    }
    match form.bits {
        8 => of(form, bytes, each),
        16 => of(form, bytes.as_chunks::<2>().0, each),
        _ => of(form, bytes.as_chunks::<4>().0, each),
    }
}

/// Cuts blocks of values in two.
struct Cutter<'a, V: Value> {
    form: &'a Form,
    kernel: Kernel,
    values: &'a [V],
    /// Those of the latest block.
    residuals: Lanes<V::Lane>,
    /// Those of the blocks whose symbols are kept.
    shifts: [u8; KEPT_BLOCKS],
}

impl<'a, V: Value> Cutter<'a, V> {
    #[inline]
    fn new(form: &'a Form, kernel: Kernel, values: &'a [V]) -> Self {
        Self { form, kernel, values, residuals: Lanes::default(), shifts: [0; KEPT_BLOCKS] }
    }

    /// Takes a block's residuals, writes [`BLOCK`] symbols, and returns the shift.
    #[cfg_attr(x86_vectors, inline(always))]
    fn cut(&mut self, block: Block, symbols: &mut [u8]) -> u32 {
        residuals::take(self.form, self.kernel, self.values, block, &mut self.residuals.0);
        let (shift, highest) = match self.form.split {
            Split::Exponent { bits } => (V::Lane::BITS - bits, u8::MAX),
            Split::Shifted { quarters, .. } => (self.shift(block.len, quarters), ESCAPE),
        };
        let Some(symbols) = symbols.first_chunk_mut::<BLOCK>() else { return shift };
        for (symbol, &residual) in symbols.iter_mut().zip(&self.residuals.0) {
            *symbol = (residual >> shift).into().min(highest.into()) as u8;
        }
        shift
    }

    /// The least shift that brings the mean residual down to a third of `quarters`. The symbols then average about a quarter.
    #[inline(always)]
    fn shift(&self, len: usize, quarters: u8) -> u32 {
        let residuals = self.residuals.0.iter().map(|&residual| residual.into());
        let sum = match V::Lane::BITS {
            32 => residuals.map(u64::from).sum(),
            _ => u64::from(residuals.sum::<u32>()),
        };
        let (load, room) = (3 * sum, u64::from(quarters) * len as u64);
        let least = room.leading_zeros().saturating_sub(load.leading_zeros()).min(V::Lane::BITS);
        (least + u32::from(load > room << least)).min(V::Lane::BITS - 1)
    }

    /// Writes the first two parts of the chunk at `blocks`, and returns how many symbols it kept.
    #[inline(always)]
    fn shifts_and_planes(
        &mut self,
        blocks: &Blocks,
        symbols: &mut [u8],
        writer: &mut BitWriter<'_>,
    ) -> usize {
        let shifts_bits =
            writer.queue.len as usize + blocks.chunk().count() * self.form.shift_bits() as usize;
        let (mut end, mut count) = (writer.written + shifts_bits.div_ceil(8), 0);
        for (number, block) in blocks.chunk().enumerate() {
            let shift = self.cut(block, symbols.get_mut(count..).unwrap_or_default());
            self.shifts[number % KEPT_BLOCKS] = shift as u8;
            count += if IS_HOSTED { block.len } else { 0 };
            writer.push_field(shift, self.form.shift_bits());
            if block.len == BLOCK {
                let ahead = end - writer.written;
                if let Some(out) = writer.spare().get_mut(ahead..ahead + planes::len(shift)) {
                    planes::write(&self.residuals.0, shift, out);
                }
                end += planes::len(shift);
            }
        }
        writer.pad();
        writer.written = end;
        count
    }

    /// Writes the last part of the chunk at `blocks`.
    #[inline]
    fn rests(&mut self, blocks: &Blocks, symbols: &mut [u8], writer: &mut BitWriter<'_>) {
        let mut done = 0;
        for (number, block) in blocks.chunk().enumerate() {
            let shift = if IS_HOSTED {
                self.shifts[number % KEPT_BLOCKS].into()
            } else {
                self.cut(block, symbols)
            };
            if let Some(symbols) = symbols.get(done..).and_then(<[u8]>::first_chunk) {
                self.rest(block, shift, symbols, writer);
            }
            done += if IS_HOSTED { block.len } else { 0 };
        }
    }

    /// Writes what the planes and the symbols leave of a block: a short one's raw bits, and then any escapes.
    #[inline]
    fn rest(&self, block: Block, shift: u32, symbols: &[u8; BLOCK], writer: &mut BitWriter<'_>) {
        let form = self.form;
        let residual = |place: usize| {
            residuals::take_one(
                form,
                self.values,
                block.start + place * form.channels,
                form.differences,
            )
            .into()
        };
        (0..block.len % BLOCK).for_each(|place| writer.push_field(residual(place), shift));
        if form.has_escapes(symbols) {
            for place in escapes(symbols, block.len) {
                let number = (residual(place) >> shift) - u32::from(ESCAPE - 1);
                let len = (number | 1).ilog2();
                writer.push_field(1 << len, len + 1);
                writer.push_field(number, len);
            }
        }
    }
}
