//! The types of values, and the unsigned integers that hold their bits.

use core::ops::{BitAnd, BitOr, BitXor, Shl, Shr};

/// The values that share a shift.
pub(crate) const BLOCK: usize = 64;

/// A block's worth of lanes. A vector that straddled two cache lines could not be read straight after it is written.
#[derive(Clone, Copy)]
#[cfg_attr(x86_vectors, repr(align(64)))]
pub(super) struct Lanes<L>(pub(super) [L; BLOCK]);

impl<L: Lane> Default for Lanes<L> {
    #[inline(always)]
    fn default() -> Self {
        Self([L::default(); BLOCK])
    }
}

/// `u8`, `u16` or `u32`.
pub trait Lane:
    Value<Lane = Self>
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

/// Anything that the loops can take values from and give them to. Each is just the bits of its lane.
pub trait Value: Copy + Default {
    type Lane: Lane;

    fn to_lane(self) -> Self::Lane;
    fn from_lane(lane: Self::Lane) -> Self;
}

/// A type that number codecs take: `u8`, `i8`, `u16`, `i16`, `u32`, `i32` or `f32`.
pub trait Number: Value + 'static {
    #[doc(hidden)]
    const NAME: &'static str;
}

macro_rules! values {
    ($($lane:ident, $signed:ident;)*) => {$(
        impl Lane for $lane {
            const BITS: u32 = $lane::BITS;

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
        }

        values!(@number $lane, $lane, core::convert::identity, core::convert::identity);
        values!(@number $signed, $lane, $signed::cast_unsigned, $lane::cast_signed);
        values!(@value [u8; size_of::<$lane>()], $lane, $lane::from_le_bytes, $lane::to_le_bytes);
    )*};
    (@number $number:ident, $($rest:tt)*) => {
        impl Number for $number {
            const NAME: &'static str = stringify!($number);
        }

        values!(@value $number, $($rest)*);
    };
    (@value $value:ty, $lane:ty, $to_lane:path, $from_lane:path) => {
        impl Value for $value {
            type Lane = $lane;

            #[inline(always)]
            fn to_lane(self) -> $lane {
                $to_lane(self)
            }

            #[inline(always)]
            fn from_lane(lane: $lane) -> Self {
                $from_lane(lane)
            }
        }
    };
}

values!(u8, i8; u16, i16; u32, i32;);
values!(@number f32, u32, f32::to_bits, f32::from_bits);
