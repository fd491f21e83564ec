//! The tuned decoder of numbers, which joins whole blocks at once.

use super::fields::Input;
use super::form::{Block, Blocks, CHUNK_BLOCKS, ESCAPE, Form, escapes};
use super::value::{BLOCK, Lane, Lanes, Value};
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
    input: &mut Input<'a>,
) -> Result<(), DecodeError> {
    let (mut symbols, mut shifts) = ([0; CHUNK_BLOCKS * BLOCK], [0; CHUNK_BLOCKS]);
    let (mut count, mut planes_len) = (0, 0);
    for (block, kept) in blocks.chunk().zip(&mut shifts) {
        let shift = input.shift(form)?;
        *kept = shift as u8;
        count += block.len;
        planes_len += if block.len == BLOCK { planes::len(shift) } else { 0 };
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
            for (block, shift) in blocks.chunk().zip(shifts.map(u32::from)) {
                let symbols: &[u8; BLOCK] = &symbols[done..].as_chunks().0[0];
                let residuals = &mut Lanes(symbols.map(|symbol| V::Lane::from(symbol) << shift)).0;
                if block.len == BLOCK {
                    planes::read(all_planes, shift, residuals);
                    all_planes = &all_planes[planes::len(shift)..];
                }
                if block.len < BLOCK || form.any_escaped(symbols) {
                    rest(form, block, shift, symbols, residuals, input)?;
                }
                residuals::restore(form, kernel, values, block, residuals);
                done += block.len;
            }
            let start = blocks.stripe_start();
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
fn rest<L: Lane>(
    form: &Form,
    block: Block,
    shift: u32,
    symbols: &[u8; BLOCK],
    residuals: &mut [L; BLOCK],
    input: &mut Input<'_>,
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
