//! A whole block's raw bits, laid out so that a few wide operations move them all.
//!
//! From the low end, each whole byte of the shift is a plane of 64 bytes, and what is left is a plane of 4, of 2 and of 1 bits
//! a value, as needed. A plane of `w` bits has `8 w` bytes, and value `n` is in byte `n % (8 w)`, at bit `w * (n / (8 w))`.

use super::value::{BLOCK, Unsigned};

const ONES: u64 = u64::MAX / 0xFF;

/// The bytes that the planes of a block take.
#[inline(always)]
pub(super) fn len(shift: u32) -> usize {
    BLOCK / 8 * shift as usize
}

/// Writes the low `shift` bits of each residual. `out` has [`len`] bytes.
#[inline(always)]
pub(super) fn write<L: Unsigned>(residuals: &[L; BLOCK], shift: u32, out: &mut [u8]) {
    let byte = |from: u32, plane: &mut [u8; BLOCK]| {
        plane
            .iter_mut()
            .zip(residuals)
            .for_each(|(byte, &residual)| *byte = (residual >> from).into() as u8);
    };
    let (whole, rest) = out.as_chunks_mut();
    (0..).zip(whole).for_each(|(number, plane)| byte(8 * number, plane));
    if shift.is_multiple_of(8) {
        return;
    }
    let mut top = [0; BLOCK];
    byte(shift & !7, &mut top);
    let rest = write_narrow::<4>(&top, shift, rest.as_chunks_mut().0);
    let rest = write_narrow::<2>(&top, shift, rest);
    write_narrow::<1>(&top, shift, rest);
}

/// The bits of a shift's last byte that wider planes have taken.
#[inline(always)]
fn taken(shift: u32, width: usize) -> u32 {
    (shift % 8) & !(2 * width as u32 - 1)
}

#[inline(always)]
fn write_narrow<'a, const WIDTH: usize>(
    top: &[u8; BLOCK],
    shift: u32,
    out: &'a mut [[u8; 8]],
) -> &'a mut [[u8; 8]] {
    if shift as usize & WIDTH == 0 {
        return out;
    }
    let mut plane = [0; WIDTH];
    for (place, &eight) in top.as_chunks().0.iter().enumerate() {
        let bits = u64::from_le_bytes(eight) >> taken(shift, WIDTH) & (((1 << WIDTH) - 1) * ONES);
        plane[place % WIDTH] |= bits << (place / WIDTH * WIDTH);
    }
    out.iter_mut().zip(plane).for_each(|(out, eight)| *out = eight.to_le_bytes());
    out.get_mut(WIDTH..).unwrap_or_default()
}

/// Adds the low `shift` bits to each residual. `planes` has at least [`len`] bytes.
#[inline(always)]
pub(super) fn read<L: Unsigned>(planes: &[u8], shift: u32, residuals: &mut [L; BLOCK]) {
    let mut add = |from: u32, plane: &[u8; BLOCK]| {
        residuals
            .iter_mut()
            .zip(plane)
            .for_each(|(residual, &byte)| *residual = *residual | L::from(byte) << from);
    };
    let (whole, rest) = planes.split_at_checked(len(shift & !7)).unwrap_or_default();
    (0..L::BITS / 8 - 1)
        .zip(whole.as_chunks().0)
        .for_each(|(number, plane)| add(8 * number, plane));
    let mut top = [0; BLOCK / 8];
    read_narrow::<4>(rest, shift, &mut top);
    read_narrow::<2>(rest, shift, &mut top);
    read_narrow::<1>(rest, shift, &mut top);
    if let Some(top) = top.map(u64::to_le_bytes).as_flattened().first_chunk() {
        add(shift & !7, top);
    }
}

/// A plane that is absent is read too, and masked out, since the shift is hard to predict.
#[inline(always)]
fn read_narrow<const WIDTH: usize>(planes: &[u8], shift: u32, top: &mut [u64; BLOCK / 8]) {
    let taken = taken(shift, WIDTH);
    let Some(plane) =
        planes.get(len(taken)..).and_then(|rest| rest.as_chunks().0.first_chunk::<WIDTH>())
    else {
        return;
    };
    let mask = u64::from(shift / WIDTH as u32 % 2) * ((1 << WIDTH) - 1) * ONES;
    for (place, eight) in top.iter_mut().enumerate() {
        *eight |=
            (u64::from_le_bytes(plane[place % WIDTH]) >> (place / WIDTH * WIDTH) & mask) << taken;
    }
}
