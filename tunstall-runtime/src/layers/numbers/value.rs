//! The types of values, and the unsigned integers that hold their bits.

use core::ops::{BitAnd, BitOr, BitXor, Shl, Shr};

/// The values that share a shift.
pub(crate) const BLOCK: usize = 64;

/// A block's worth of unsigned values. A vector that straddled two cache lines could not be read straight after it is written.
#[derive(Clone, Copy)]
#[cfg_attr(x86_vectors, repr(align(64)))]
pub(super) struct AlignedBlock<L>(pub(super) [L; BLOCK]);

impl<L: Unsigned> Default for AlignedBlock<L> {
    #[inline(always)]
    fn default() -> Self {
        Self([L::default(); BLOCK])
    }
}

/// How a residual came to have its sign in its low bit.
#[derive(Clone, Copy)]
pub(crate) enum Sign {
    /// It has no sign.
    None,
    /// By [`Unsigned::fold`].
    Folded,
    /// By a rotation, as a float's does.
    Rotated,
}

/// `u8`, `u16` or `u32`.
#[allow(unreachable_pub, reason = "`Value` names it, which Rust 1.89 does not see")]
pub trait Unsigned:
    Value<Unsigned = Self>
    + Ord
    + From<u8>
    + Into<u32>
    + BitAnd<Output = Self>
    + BitOr<Output = Self>
    + BitXor<Output = Self>
    + Shl<u32, Output = Self>
    + Shr<u32, Output = Self>
{
    const BITS: u32;

    fn truncate(value: u32) -> Self;
    fn wrapping_add(self, other: Self) -> Self;
    fn wrapping_sub(self, other: Self) -> Self;
    fn swap_bytes(self) -> Self;

    /// Moves the sign to the low bit: 0, -1, 1, -2 become 0, 1, 2, 3.
    #[inline(always)]
    fn fold(self) -> Self {
        self << 1 ^ Self::default().wrapping_sub(self >> (Self::BITS - 1))
    }

    #[inline(always)]
    fn unfold(self) -> Self {
        self >> 1 ^ Self::default().wrapping_sub(self & 1.into())
    }
}

/// Anything that the loops can take values from and give them to. Each is just the bits of an unsigned integer.
///
/// # Safety
///
/// The type must have the size of its `Unsigned` and no padding, and any bits must be a value of it. Vector loops rely on that.
#[allow(unreachable_pub, reason = "`Plain` names it, which the oldest Rust does not see")]
pub unsafe trait Value: Copy + Default {
    type Unsigned: Unsigned;

    /// Whether it is a file's bytes, whose order the form gives.
    const IS_BYTES: bool;

    fn to_unsigned(self) -> Self::Unsigned;
    fn from_unsigned(unsigned: Self::Unsigned) -> Self;
}

/// A type that number codecs take: an integer of 8 to 64 bits, `f32`, `f64`, or `[u8; 3]` for a little-endian `i24`.
pub trait Number: Plain + 'static {
    #[doc(hidden)]
    const NAME: &'static str;
}

/// A type that is nothing but its bytes.
///
/// # Safety
///
/// It must have no padding, and any bits must be a value of it. Its size and alignment must be multiples of its `Value`'s.
#[allow(unreachable_pub, reason = "`Number` names it")]
pub unsafe trait Plain: Copy + Default {
    /// What the loops take it as. A type that is always scaled reaches them only as bytes.
    type Value: Value;
}

/// The bytes of `values`, in this machine's order.
#[inline]
pub fn bytes_of<T: Plain>(values: &[T]) -> &[u8] {
    // SAFETY: `T` has no padding.
    unsafe { core::slice::from_raw_parts(values.as_ptr().cast(), size_of_val(values)) }
}

#[inline]
pub(super) fn bytes_of_mut<T: Plain>(values: &mut [T]) -> &mut [u8] {
    // SAFETY: `T` has no padding, and any bits are a `T`.
    unsafe { core::slice::from_raw_parts_mut(values.as_mut_ptr().cast(), size_of_val(values)) }
}

#[inline(always)]
pub(super) fn as_values<T: Plain>(values: &[T]) -> &[T::Value] {
    // SAFETY: each `T` is a whole number of aligned values, of any bits.
    unsafe {
        core::slice::from_raw_parts(
            values.as_ptr().cast(),
            values.len() * (size_of::<T>() / size_of::<T::Value>()),
        )
    }
}

#[inline(always)]
pub(super) fn as_values_mut<T: Plain>(values: &mut [T]) -> &mut [T::Value] {
    // SAFETY: as for `as_values`, and any bits are a `T`.
    unsafe {
        core::slice::from_raw_parts_mut(
            values.as_mut_ptr().cast(),
            values.len() * (size_of::<T>() / size_of::<T::Value>()),
        )
    }
}

macro_rules! numbers {
    ($($number:ty as $value:ty),*) => {$(
        impl Number for $number {
            const NAME: &'static str = stringify!($number);
        }
        // SAFETY: these are integers, floats and arrays of bytes, each made of whole values.
        unsafe impl Plain for $number {
            type Value = $value;
        }
    )*};
}

numbers!(u8 as u8, i8 as i8, u16 as u16, i16 as i16, u32 as u32, i32 as i32, f32 as f32);
numbers!(u64 as [u8; 4], i64 as [u8; 4], f64 as [u8; 4], [u8; 3] as [u8; 1]);

macro_rules! values {
    ($($unsigned:ident, $signed:ident;)*) => {$(
        impl Unsigned for $unsigned {
            const BITS: u32 = $unsigned::BITS;

            #[inline(always)]
            fn truncate(value: u32) -> Self {
                value as Self
            }

            #[inline(always)]
            fn wrapping_add(self, other: Self) -> Self {
                self.wrapping_add(other)
            }

            #[inline(always)]
            fn wrapping_sub(self, other: Self) -> Self {
                self.wrapping_sub(other)
            }

            #[inline(always)]
            fn swap_bytes(self) -> Self {
                self.swap_bytes()
            }
        }

        values!(@number $unsigned, $unsigned, core::convert::identity, core::convert::identity);
        values!(@number $signed, $unsigned, $signed::cast_unsigned, $unsigned::cast_signed);
        values!(@value true, [u8; size_of::<$unsigned>()], $unsigned, $unsigned::from_le_bytes, $unsigned::to_le_bytes);
    )*};
    (@number $number:ident, $($rest:tt)*) => {
        values!(@value false, $number, $($rest)*);
    };
    (@value $is_bytes:literal, $value:ty, $unsigned:ty, $to_unsigned:path, $from_unsigned:path) => {
        // SAFETY: these are integers, floats and arrays of bytes, each of the size of `$unsigned`.
        unsafe impl Value for $value {
            type Unsigned = $unsigned;

            const IS_BYTES: bool = $is_bytes;

            #[inline(always)]
            fn to_unsigned(self) -> $unsigned {
                $to_unsigned(self)
            }

            #[inline(always)]
            fn from_unsigned(unsigned: $unsigned) -> Self {
                $from_unsigned(unsigned)
            }
        }
    };
}

values!(u8, i8; u16, i16; u32, i32;);
values!(@number f32, u32, f32::to_bits, f32::from_bits);
