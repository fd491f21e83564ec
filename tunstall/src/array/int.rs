//! Values as signed integers of their own width, in which all arithmetic wraps.

use core::ops::{BitAnd, BitOr, BitXor, Not, Shl, Shr};

use crate::__private::Kernel;

pub(super) trait Int:
    bytemuck::Pod
    + Default
    + Ord
    + Into<i64>
    + Not<Output = Self>
    + BitAnd<Output = Self>
    + BitOr<Output = Self>
    + BitXor<Output = Self>
    + Shl<u32, Output = Self>
    + Shr<u32, Output = Self>
{
    const BITS: u32;
    const ZERO: Self;
    const MIN: Self;
    const MAX: Self;

    fn add(self, other: Self) -> Self;
    fn sub(self, other: Self) -> Self;
    fn swap_bytes(self) -> Self;
    fn truncate(value: i64) -> Self;
    /// The sum of the sizes of `values`, which saturates far above any that matters.
    #[cfg(feature = "train")]
    fn sum_of_sizes(values: &[Self]) -> u64;
}

macro_rules! ints {
    ($($int:ty, $sum:ty;)*) => {$(
        impl Int for $int {
            const BITS: u32 = <$int>::BITS;
            const ZERO: Self = 0;
            const MIN: Self = <$int>::MIN;
            const MAX: Self = <$int>::MAX;

            #[inline(always)]
            fn add(self, other: Self) -> Self {
                self.wrapping_add(other)
            }

            #[inline(always)]
            fn sub(self, other: Self) -> Self {
                self.wrapping_sub(other)
            }

            #[inline(always)]
            fn swap_bytes(self) -> Self {
                self.swap_bytes()
            }

            #[inline(always)]
            fn truncate(value: i64) -> Self {
                value as Self
            }

            #[cfg(feature = "train")]
            #[inline(always)]
            fn sum_of_sizes(values: &[Self]) -> u64 {
                values.iter().map(|value| <$sum>::from(value.unsigned_abs()).min(<$sum>::MAX >> 6)).sum::<$sum>().into()
            }
        }
    )*};
}

ints! { i8, u16; i16, u32; i32, u64; i64, u64; }

/// What a value's bits mean, which decides how they are put in order.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Signed,
    Unsigned,
    Float { exponent_bits: u32 },
}

/// Turns values into signed integers in the same order, without their low zero bits.
#[derive(Clone, Copy)]
pub(super) struct Order<T> {
    flip: T,
    /// The bits that a negative value has inverted.
    magnitude: T,
    zeros: u32,
}

impl<T: Int> Order<T> {
    pub(super) fn new(kind: Kind, zeros: u32) -> Self {
        let flip = if kind == Kind::Unsigned { T::MIN } else { T::ZERO };
        let magnitude = if matches!(kind, Kind::Float { .. }) { T::MAX } else { T::ZERO };
        Self { flip, magnitude, zeros: zeros % T::BITS }
    }

    pub(super) fn changes_nothing(self) -> bool {
        self.flip | self.magnitude == T::ZERO && self.zeros == 0
    }

    #[inline(always)]
    fn reordered(self, value: T) -> T {
        value ^ self.flip ^ (value >> (T::BITS - 1) & self.magnitude)
    }

    #[inline(always)]
    pub(super) fn apply(self, value: T) -> T {
        self.reordered(value) >> self.zeros
    }

    #[inline(always)]
    pub(super) fn undo(self, ordered: T) -> T {
        self.reordered(ordered << self.zeros) & !T::ZERO << self.zeros
    }
}

/// Runs plain loops that are compiled for this CPU's vectors. So each pass is written once, for every instruction set.
macro_rules! vectorised {
    ($body:expr) => {
        $crate::__private::Kernel::best().widened(
            #[inline(always)]
            || $body,
        )
    };
}
pub(super) use vectorised;

/// Replaces each of `values`.
#[inline(always)]
pub(super) fn change_each<T: Int>(values: &mut [T], change: impl Fn(T) -> T) {
    Kernel::best().widened(
        #[inline(always)]
        move || values.iter_mut().for_each(|value| *value = change(*value)),
    );
}

/// Writes what `change` makes of each of `values`.
#[inline(always)]
pub(super) fn write_each<T: Int, U: Int>(values: &[T], out: &mut [U], change: impl Fn(T) -> U) {
    Kernel::best().widened(
        #[inline(always)]
        move || out.iter_mut().zip(values).for_each(|(out, &value)| *out = change(value)),
    );
}

/// Replaces each of `values` by the sum of itself and those before it.
pub(super) fn sum_up<T: Int>(values: &mut [T]) {
    let mut sum = T::ZERO;
    for value in values {
        sum = sum.add(*value);
        *value = sum;
    }
}

/// Adds `slope` times its place to each of `values`.
pub(super) fn tilt<T: Int>(values: &mut [T], slope: T) {
    let mut rise = T::ZERO;
    vectorised!(for value in values {
        *value = value.add(rise);
        rise = rise.add(slope);
    });
}
