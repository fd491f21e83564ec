//! Shorter ways for floats. Every block of them has the same shift, so the compiler can turn it into straight vector code.

use super::fields::FieldReader;
use super::form::{Block, Blocks, ESCAPE, NumberForm, Split, places};
use super::planes;
use super::value::{AlignedBlock, BLOCK, Unsigned, Value};
use crate::ground::bits::BitWriter;
use crate::ground::cpu::Kernel;
use crate::ground::error::DecodeError;

/// The shift of every block, if the values are one channel of floats that keep all their bits.
#[inline(always)]
fn fixed_shift(form: &NumberForm) -> Option<u32> {
    (!form.has_shifts() && form.channels == 1 && form.zero_bits == 0)
        .then(|| form.cut(0).shift.into())
}

/// Writes the planes of a chunk of whole blocks, and keeps its symbols. Returns how many there are, and a bit for each block with an escape.
/// `None`, with nothing done, for any other chunk.
#[inline(always)]
pub(super) fn split_chunk<V: Value>(
    kernel: Kernel,
    form: &NumberForm,
    values: &[V],
    blocks: &Blocks,
    symbols: &mut [u8],
    writer: &mut BitWriter<'_>,
) -> Option<(usize, u128)> {
    let shift = fixed_shift(form).filter(|_| !(V::IS_BYTES && form.is_big_endian))?;
    let (whole, mut short) = blocks.split_chunk();
    let out =
        writer.spare().get_mut(..whole * planes::len(shift)).filter(|_| short.next().is_none())?;
    let values = &values[blocks.whole_values()..].as_chunks().0[..whole];
    let symbols = &mut symbols.as_chunks_mut().0[..whole];
    match (size_of::<V>(), shift) {
        (2, 8) => split_blocks::<V, 8>(*form, values, symbols, out),
        (2, 11) => split_blocks::<V, 11>(*form, values, symbols, out),
        (4, 24) => split_blocks::<V, 24>(*form, values, symbols, out),
        _ => return None,
    }
    writer.written += whole * planes::len(shift);
    let mut escaped = 0;
    for symbols in symbols.iter().rev().filter(|_| form.has_escape()) {
        escaped = escaped << 1 | u128::from(kernel.find_escapes(symbols) != 0);
    }
    Some((whole * BLOCK, escaped))
}

#[inline(always)]
fn split_blocks<V: Value, const SHIFT: u32>(
    form: NumberForm,
    values: &[[V; BLOCK]],
    symbols: &mut [[u8; BLOCK]],
    out: &mut [u8],
) {
    let (flip, offset, highest) = form.exponent_to_symbol();
    for ((values, symbols), out) in
        values.iter().zip(symbols).zip(out.chunks_exact_mut(planes::len(SHIFT)))
    {
        let (mut residuals, mut found) = (AlignedBlock::<V::Unsigned>::default(), [0; BLOCK]);
        for ((residual, symbol), value) in residuals.0.iter_mut().zip(&mut found).zip(values) {
            let bits = value.to_unsigned();
            *residual = bits << 1 | bits >> (V::Unsigned::BITS - 1);
            *symbol = ((*residual >> SHIFT).into() as u8 ^ flip).wrapping_add(offset).min(highest);
        }
        *symbols = found;
        planes::write(&residuals.0, SHIFT, out);
    }
}

/// Whether this is a whole block that has escapes from a window, all of which have the exponent 0. Pruned weights have many such blocks.
#[inline]
pub(super) fn escapes_are_zeros<V: Value>(
    form: &NumberForm,
    values: &[V],
    block: Block,
    symbols: &[u8; BLOCK],
) -> bool {
    let (Split::Window { bits, .. }, 1, false) =
        (form.split, form.channels, V::IS_BYTES && form.is_big_endian)
    else {
        return false;
    };
    let Some(values) = values[block.start..].first_chunk::<BLOCK>() else { return false };
    let (none, exponent) = (
        V::Unsigned::default(),
        V::Unsigned::truncate(((1 << bits) - 1) << (form.bits - 1 - bits)),
    );
    let (mut escapes, mut exponents) = (none, none);
    for (value, &symbol) in values.iter().zip(symbols) {
        let chosen = if symbol == ESCAPE { exponent } else { none };
        escapes = escapes | chosen;
        exponents = exponents | value.to_unsigned() & chosen;
    }
    escapes != none && exponents == none
}

/// Turns the symbols of whole blocks into exponents, if the form has a window.
#[inline(always)]
pub(super) fn restore_exponents(
    kernel: Kernel,
    form: &NumberForm,
    symbols: &mut [[u8; BLOCK]],
    input: &mut FieldReader<'_>,
) -> Result<(), DecodeError> {
    let Split::Window { bits, top } = form.split else { return Ok(()) };
    // A copy stays in registers.
    let mut fields = *input;
    for symbols in symbols {
        let escapes = kernel.find_escapes(symbols);
        for symbol in &mut *symbols {
            *symbol = if *symbol == ESCAPE { 0 } else { top.wrapping_sub(*symbol) };
        }
        if escapes != 0 && fields.field(1)? == 1 {
            for place in places(escapes) {
                symbols[place] = fields.exponent(bits, top, ESCAPE, &mut Some(true))?;
            }
        }
    }
    *input = fields;
    Ok(())
}

/// Joins the `exponents` of whole blocks to their `planes`, if those are all of whole bytes. Returns whether it did.
#[inline(always)]
pub(super) fn join_blocks<V: Value>(
    form: &NumberForm,
    exponents: &[[u8; BLOCK]],
    planes: &[u8],
    out: &mut [[V; BLOCK]],
) -> bool {
    let size = size_of::<V>();
    if size == 1 || fixed_shift(form) != Some(V::Unsigned::BITS - 8) {
        return false;
    }
    for ((out, exponents), planes) in
        out.iter_mut().zip(exponents).zip(planes.as_chunks::<BLOCK>().0.chunks_exact(size - 1))
    {
        // Through a copy, or the compiler fears that the two overlap.
        let mut values = [V::default(); BLOCK];
        for (place, value) in values.iter_mut().enumerate() {
            let add_byte = |high: V::Unsigned, plane: &[u8; BLOCK]| high << 8 | plane[place].into();
            let residual = planes.iter().rev().fold(exponents[place].into(), add_byte);
            *value = V::from_unsigned(residual >> 1 | residual << (V::Unsigned::BITS - 1));
        }
        *out = values;
    }
    true
}
