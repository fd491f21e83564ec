//! From values to *residuals*, the unsigned numbers that are cut in two, and back.

use super::form::{Block, NumberForm, Split};
use super::value::{AlignedBlock, BLOCK, Sign, Unsigned, Value};
use crate::ground::cpu::Kernel;

const MOST_DIFFERENCES: usize = 3;

/// What the values before one contribute to its difference of that `order`. `before(1)` is the latest.
#[inline(always)]
fn prediction<L: Unsigned>(order: usize, before: impl Fn(usize) -> L) -> L {
    match order {
        0 => L::default(),
        1 => before(1),
        2 => (before(1) << 1).wrapping_sub(before(2)),
        _ => {
            let step = before(1).wrapping_sub(before(2));
            (step << 1).wrapping_add(step).wrapping_add(before(3))
        }
    }
}

#[inline(always)]
fn unsigned_at<V: Value>(values: &[V], at: usize) -> V::Unsigned {
    values.get(at).copied().unwrap_or_default().to_unsigned()
}

/// Reverses the bytes of a big-endian value that is about to be encoded.
#[inline(always)]
fn in_order<V: Value>(form: &NumberForm, bits: V::Unsigned) -> V::Unsigned {
    if V::IS_BYTES && form.is_big_endian { bits.swap_bytes() } else { bits }
}

#[inline]
fn prediction_at<V: Value>(
    form: &NumberForm,
    values: &[V],
    at: usize,
    order: usize,
) -> V::Unsigned {
    prediction(order, |back| unsigned_at(values, at - back * form.channels))
}

#[inline]
fn difference_at<V: Value>(
    form: &NumberForm,
    values: &[V],
    at: usize,
    order: usize,
) -> V::Unsigned {
    unsigned_at(values, at).wrapping_sub(prediction_at(form, values, at, order))
}

/// Makes a difference of that `order` unsigned, with its predictable bits on top.
#[inline(always)]
fn to_residual<L: Unsigned>(split: Split, order: usize, difference: L) -> L {
    match split {
        Split::Exponent { .. } | Split::Window { .. } => {
            difference << 1 | difference >> (L::BITS - 1)
        }
        Split::Shifted { signed, .. } if signed || order > 0 => difference.fold(),
        Split::Shifted { .. } => difference,
    }
}

#[inline(always)]
fn from_residual<L: Unsigned>(split: Split, order: usize, residual: L) -> L {
    match split {
        Split::Exponent { .. } | Split::Window { .. } => residual >> 1 | residual << (L::BITS - 1),
        Split::Shifted { signed, .. } if signed || order > 0 => residual.unfold(),
        Split::Shifted { .. } => residual,
    }
}

/// The plain way: the residual of one value, after `order` differences.
#[cfg_attr(x86_vectors, inline(always))]
#[cfg_attr(not(x86_vectors), inline)]
pub(super) fn take_one<V: Value>(
    form: &NumberForm,
    values: &[V],
    at: usize,
    order: usize,
) -> V::Unsigned {
    let before = |back: usize| in_order::<V>(form, unsigned_at(values, at - back * form.channels));
    to_residual(form.split, order, before(0).wrapping_sub(prediction(order, before)))
}

/// The residual of a block whose differences all end in `count` zero bits, without those. The sign stays in the low bit.
#[inline(always)]
pub(super) fn drop_zeros<L: Unsigned>(form: &NumberForm, residual: L, count: u32) -> L {
    match form.split {
        Split::Exponent { .. } | Split::Window { .. } => residual >> count | residual & 1.into(),
        Split::Shifted { .. } => residual >> count,
    }
}

/// The reverse of [`drop_zeros`]. Folding turned a negative difference's zeros into ones.
#[inline(always)]
pub(super) fn add_zeros<L: Unsigned>(form: &NumberForm, residual: L, count: u32) -> L {
    let sign = residual & 1.into();
    match form.sign() {
        Sign::Rotated => (residual ^ sign) << count | sign,
        Sign::Folded => (residual.wrapping_add(sign) << count).wrapping_sub(sign),
        Sign::None => residual << count,
    }
}

/// How many zero bits a block of these `residuals` leaves out.
#[inline(always)]
pub(super) fn zeros_to_drop<L: Unsigned>(
    form: &NumberForm,
    residuals: impl Iterator<Item = L>,
) -> u32 {
    let count = form.zero_bits;
    let lost = |residual: L| add_zeros(form, drop_zeros(form, residual, count), count) ^ residual;
    let none = L::default();
    if count > 0 && residuals.map(lost).fold(none, |all, lost| all | lost) == none {
        count
    } else {
        0
    }
}

/// The reverse of [`take_one`], once the values before are there.
#[inline]
pub(super) fn restore_one<V: Value>(
    form: &NumberForm,
    values: &mut [V],
    at: usize,
    order: usize,
    residual: V::Unsigned,
) {
    let unsigned = from_residual(form.split, order, residual)
        .wrapping_add(prediction_at(form, values, at, order));
    if let Some(value) = values.get_mut(at) {
        *value = V::from_unsigned(unsigned);
    }
}

/// The residuals of a block, and zeros after them.
#[inline(always)]
pub(super) fn take<V: Value>(
    form: &NumberForm,
    values: &[V],
    block: Block,
    residuals: &mut [V::Unsigned; BLOCK],
) {
    let NumberForm { differences, channels, split, .. } = *form;
    if block.len < BLOCK {
        for (place, residual) in residuals.iter_mut().enumerate() {
            *residual = if place < block.len {
                take_one(form, values, block.start + place * channels, differences)
            } else {
                V::Unsigned::default()
            };
        }
        return;
    }
    let mut series = &values[block.start - differences * channels..];
    let mut gathered;
    if channels > 1 || V::IS_BYTES && form.is_big_endian {
        gathered = [V::default(); MOST_DIFFERENCES + BLOCK];
        gathered[..differences + BLOCK].iter_mut().enumerate().for_each(|(place, value)| {
            *value = V::from_unsigned(in_order::<V>(form, series[place * channels].to_unsigned()))
        });
        series = &gathered;
    }
    match differences {
        0 => subtract::<V, 0>(series, residuals),
        1 => subtract::<V, 1>(series, residuals),
        2 => subtract::<V, 2>(series, residuals),
        _ => subtract::<V, 3>(series, residuals),
    }
    residuals
        .iter_mut()
        .for_each(|residual| *residual = to_residual(split, differences, *residual));
}

#[inline(always)]
fn subtract<V: Value, const ORDER: usize>(series: &[V], differences: &mut [V::Unsigned; BLOCK]) {
    let series = &series[..ORDER + BLOCK];
    for (place, difference) in differences.iter_mut().enumerate() {
        let before = |back: usize| series[place + ORDER - back].to_unsigned();
        *difference = before(0).wrapping_sub(prediction(ORDER, before));
    }
}

/// Turns a block's `residuals`, which left out that many zero bits, into differences. Summing those gives the values.
#[inline(always)]
pub(super) fn to_differences<V: Value>(
    form: &NumberForm,
    residuals: &mut [V::Unsigned; BLOCK],
    dropped: u32,
    out: &mut [V; BLOCK],
) {
    if dropped > 0 {
        *residuals = residuals.map(|residual| add_zeros(form, residual, dropped));
    }
    *out = residuals
        .map(|residual| V::from_unsigned(from_residual(form.split, form.differences, residual)));
}

/// Makes a `difference` what it would have been had its residual been `excess` more.
#[inline(always)]
pub(super) fn add_escape<V: Value>(
    form: &NumberForm,
    difference: &mut V,
    dropped: u32,
    excess: V::Unsigned,
) {
    let residual = drop_zeros(
        form,
        to_residual(form.split, form.differences, difference.to_unsigned()),
        dropped,
    );
    let residual = add_zeros(form, residual.wrapping_add(excess), dropped);
    *difference = V::from_unsigned(from_residual(form.split, form.differences, residual));
}

/// Sums the differences of a lone channel, which stand in `values` from `start` on.
#[inline(always)]
pub(super) fn sum_up<V: Value>(form: &NumberForm, kernel: Kernel, values: &mut [V], start: usize) {
    for order in (0..form.differences).rev() {
        let before = difference_at(form, values, start - 1, order);
        kernel.running_sums(&mut values[start..], before);
    }
}

/// Sums the `differences` of the block that will stand in `values` from `start` on.
#[inline(always)]
pub(super) fn sum_up_block<V: Value>(
    form: &NumberForm,
    kernel: Kernel,
    values: &[V],
    start: usize,
    differences: &mut [V::Unsigned; BLOCK],
) {
    for order in (0..form.differences).rev() {
        kernel.running_sums(differences, difference_at(form, values, start - form.channels, order));
    }
}

/// The most channels whose values are stored together.
pub(super) const NEIGHBOURS: usize = 4;

/// Stores whole `blocks` of neighbouring channels, the first of which starts `out`. One store takes a value of each.
#[inline(always)]
pub(super) fn interleave<V: Value>(
    blocks: &[AlignedBlock<V::Unsigned>],
    channels: usize,
    out: &mut [V],
) {
    #[inline(always)]
    fn store<V: Value, const N: usize>(
        rows: &[[V::Unsigned; N]; BLOCK],
        channels: usize,
        out: &mut [V],
    ) {
        let out = &mut out[..(BLOCK - 1) * channels + N];
        for (place, row) in rows.iter().enumerate() {
            out[place * channels..][..N].copy_from_slice(&row.map(V::from_unsigned));
        }
    }
    #[inline(always)]
    fn rows<L: Unsigned, const N: usize>(blocks: &[AlignedBlock<L>; N]) -> [[L; N]; BLOCK] {
        let mut rows = [[L::default(); N]; BLOCK];
        for (place, row) in rows.iter_mut().enumerate() {
            row.iter_mut().zip(blocks).for_each(|(value, block)| *value = block.0[place]);
        }
        rows
    }
    if let Some(four) = blocks.first_chunk::<NEIGHBOURS>() {
        return store(&rows(four), channels, out);
    }
    let (pair, odd) = blocks.as_chunks::<2>();
    if let [pair] = pair {
        store(&rows(pair), channels, out);
    }
    if let Some(odd) = odd.first_chunk::<1>() {
        store(&rows(odd), channels, &mut out[blocks.len() - 1..]);
    }
}
