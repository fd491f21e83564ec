//! The tuned decoder of numbers, which joins whole blocks at once.

use super::fields::FieldReader;
use super::form::{Block, Blocks, CHUNK_BLOCKS, Cut, ESCAPE, Form, escapes};
use super::residuals::NEIGHBOURS;
use super::value::{AlignedBlock, BLOCK, Unsigned, Value};
use super::{planes, residuals};
use crate::decode::WordTable;
use crate::decode::message::Decoding;
use crate::ground::bits::BitReader;
use crate::ground::cpu::Kernel;
use crate::ground::error::DecodeError;

#[inline]
pub(super) fn chunk<'a, V: Value>(
    table: &'a WordTable,
    kernel: Kernel,
    form: &Form,
    values: &mut [V],
    blocks: &Blocks,
    input: &mut FieldReader<'a>,
) -> Result<(), DecodeError> {
    let (mut symbols, mut cuts) = ([0; CHUNK_BLOCKS * BLOCK], [Cut::default(); CHUNK_BLOCKS]);
    let (mut count, mut planes_len) = (0, 0);
    for (block, cut) in blocks.chunk().zip(&mut cuts) {
        *cut = input.cut(form)?;
        count += block.len;
        planes_len += if block.len == BLOCK { planes::len(cut.shift.into()) } else { 0 };
    }
    input.skip_padding()?;
    let mut all_planes = input.reader.bytes;
    let codewords = all_planes.get(planes_len..).ok_or(input.truncated())?;
    let mut decoding = Decoding::new(table, kernel, BitReader::new(codewords), input.message_len);
    decoding.fill_last(&mut symbols[..count])?;
    input.reader = decoding.reader;

    kernel.widened(
        #[inline(always)]
        || {
            let (form, mut done) = (&{ *form }, 0);
            // Whole blocks of neighbouring channels that wait to be stored together, and where the first of them starts.
            let (mut held, mut held_len, mut held_start) =
                ([AlignedBlock::default(); NEIGHBOURS], 0, 0);
            for (block, cut) in blocks.chunk().zip(&cuts) {
                if held_len == NEIGHBOURS || held_len > 0 && block.start != held_start + held_len {
                    residuals::interleave(
                        &held[..held_len],
                        form.channels,
                        &mut values[held_start..],
                    );
                    held_len = 0;
                }
                let shift = u32::from(cut.shift);
                let symbols: &[u8; BLOCK] = &symbols[done..].as_chunks().0[0];
                let residuals =
                    &mut AlignedBlock(symbols.map(|symbol| V::Unsigned::from(symbol) << shift)).0;
                if block.len == BLOCK {
                    planes::read(all_planes, shift, residuals);
                    all_planes = &all_planes[planes::len(shift)..];
                }
                if block.len < BLOCK || form.any_escaped(symbols) {
                    rest(form, block, shift, symbols, residuals, input)?;
                }
                if cut.dropped > 0 {
                    *residuals = residuals
                        .map(|residual| residuals::add_zeros(form, residual, cut.dropped.into()));
                }
                residuals::restore(form, kernel, values, block, residuals);
                if form.channels > 1 && block.len == BLOCK {
                    held[held_len].0 = *residuals;
                    (held_start, held_len) = (block.start - held_len, held_len + 1);
                }
                done += block.len;
            }
            residuals::interleave(&held[..held_len], form.channels, &mut values[held_start..]);
            let start = blocks.whole_values();
            residuals::sum_up(
                form,
                kernel,
                values.get_mut(..start + count).unwrap_or_default(),
                start,
            );
            input.skip_padding()
        },
    )
}

/// Adds what the planes and the symbols leave of a block: a short one's raw bits, and then any escapes.
#[inline(never)]
fn rest<L: Unsigned>(
    form: &Form,
    block: Block,
    shift: u32,
    symbols: &[u8; BLOCK],
    residuals: &mut [L; BLOCK],
    input: &mut FieldReader<'_>,
) -> Result<(), DecodeError> {
    for residual in residuals.iter_mut().take(block.len % BLOCK) {
        *residual = *residual | L::truncate(input.field(shift)?);
    }
    // Only damage gives an escape that the shift pushes out of the value, and the plain loop cannot see one.
    if form.has_escape() && L::from(ESCAPE) << shift >> shift == ESCAPE.into() {
        for place in escapes(symbols, block.len) {
            residuals[place] =
                residuals[place].wrapping_add(L::truncate(input.escape(form, shift)?));
        }
    }
    Ok(())
}
