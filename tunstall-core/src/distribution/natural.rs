//! Whole numbers of any size, for exact weights.
//!
//! A big-integer crate and the traits that it needs would add a sixth to every macro user's clean build. The spec's limits keep
//! these numbers short enough for the methods taught at school. The tests compare them with such a crate.

use std::cmp::Ordering;
use std::ops::{Add, Mul};

/// Digits to the base 2^64, from the least significant. The last is never 0.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Natural(Vec<u64>);

impl Natural {
    pub(crate) const ZERO: Self = Self(Vec::new());

    pub(crate) fn new(number: impl Into<u128>) -> Self {
        let number: u128 = number.into();
        Self(vec![number as u64, (number >> 64) as u64]).trimmed()
    }

    /// `None` unless `text` is one or more digits of `radix`.
    pub(crate) fn parse(text: &str, radix: u32) -> Option<Self> {
        let mut number = Self::ZERO;
        for character in text.chars() {
            let mut longer = Self(vec![character.to_digit(radix)?.into()]);
            longer.add_product(&number, radix.into(), 0);
            number = longer.trimmed();
        }
        (!text.is_empty()).then_some(number)
    }

    /// The number as a `T`, if it fits.
    pub(crate) fn narrow<T: TryFrom<u128>>(&self) -> Option<T> {
        let (top, dropped) = self.top(u128::BITS);
        T::try_from(top).ok().filter(|_| dropped == 0)
    }

    pub(crate) fn bits(&self) -> u64 {
        self.0.last().map_or(0, |last| 64 * self.0.len() as u64 - u64::from(last.leading_zeros()))
    }

    /// The number times 2 to the power of `bits`.
    pub(crate) fn shifted(&self, bits: u64) -> Self {
        let mut shifted = Self::ZERO;
        shifted.add_product(self, 1 << (bits % 64), (bits / 64) as usize);
        shifted.trimmed()
    }

    pub(crate) fn pow(&self, exponent: u32) -> Self {
        if exponent == 0 {
            return Self::new(1u8);
        }
        let root = self.pow(exponent / 2);
        let square = &root * &root;
        if exponent % 2 == 1 { &square * self } else { square }
    }

    /// The quotient and the remainder. `divisor` must not be 0.
    pub(crate) fn divide(&self, divisor: &Self) -> (Self, Self) {
        let (mut quotient, mut rest) = (Self::ZERO, self.clone());
        // Each round guesses about 64 bits of the quotient from the highest bits of both numbers. The divisor's are rounded
        // up, so the guess is never too large.
        let (below, below_dropped) = divisor.top(u64::BITS);
        let below = below + u128::from(below_dropped > 0);
        while rest >= *divisor {
            let (above, above_dropped) = rest.top(u128::BITS);
            let guess = match above_dropped.checked_sub(below_dropped) {
                Some(bits) => Self::new(above / below).shifted(bits),
                None => Self::new(((above / below) >> (below_dropped - above_dropped)).max(1)),
            };
            rest = rest.minus(&(&guess * divisor));
            quotient = quotient + &guess;
        }
        (quotient, rest)
    }

    /// The highest bits, up to `most` of them, and how many lie below those.
    fn top(&self, most: u32) -> (u128, u64) {
        let dropped = self.bits().saturating_sub(most.into());
        let (first, shift) = ((dropped / 64) as usize, (dropped % 64) as u32);
        let digit = |place: usize| u128::from(*self.0.get(first + place).unwrap_or(&0));
        ((digit(0) | digit(1) << 64) >> shift | digit(2).unbounded_shl(128 - shift), dropped)
    }

    /// Adds `other` times `factor`, from the digit at `start` on. It may leave zeros at the top.
    fn add_product(&mut self, other: &Self, factor: u64, start: usize) {
        self.0.resize(self.0.len().max(start + other.0.len()), 0);
        let (mut digits, mut others, mut carry) = (&mut self.0[start..], &other.0[..], 0);
        // Slice patterns, which are several times faster than iterators in the unoptimised build that a macro gets.
        while let [digit, higher @ ..] = digits {
            if let [other, higher @ ..] = others {
                carry += *other as u128 * factor as u128;
                others = higher;
            }
            carry += *digit as u128;
            *digit = carry as u64;
            carry >>= 64;
            digits = higher;
        }
        if carry > 0 {
            self.0.push(carry as u64);
        }
    }

    /// `other` must be no larger.
    fn minus(mut self, other: &Self) -> Self {
        let mut carry = 0;
        for (place, digit) in self.0.iter_mut().enumerate() {
            carry += i128::from(*digit) - i128::from(*other.0.get(place).unwrap_or(&0));
            *digit = carry as u64;
            carry >>= 64;
        }
        self.trimmed()
    }

    fn trimmed(mut self) -> Self {
        while let [.., 0] = self.0[..] {
            self.0.pop();
        }
        self
    }
}

impl Add<&Natural> for Natural {
    type Output = Natural;

    fn add(mut self, other: &Natural) -> Natural {
        self.add_product(other, 1, 0);
        self
    }
}

impl Mul for &Natural {
    type Output = Natural;

    fn mul(self, other: &Natural) -> Natural {
        let mut product = Natural::ZERO;
        for (place, &digit) in other.0.iter().enumerate() {
            product.add_product(self, digit, place);
        }
        product.trimmed()
    }
}

impl Ord for Natural {
    fn cmp(&self, other: &Self) -> Ordering {
        let by_digits = || self.0.iter().rev().cmp(other.0.iter().rev());
        self.0.len().cmp(&other.0.len()).then_with(by_digits)
    }
}

impl PartialOrd for Natural {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

#[cfg(test)]
mod tests {
    use num_bigint::BigUint;

    use super::Natural;

    /// Mostly digits at which a carry, a borrow or a guess at a quotient can go wrong.
    fn awkward(random: &mut fastrand::Rng) -> BigUint {
        (0..random.usize(..7)).fold(BigUint::ZERO, |number, _| {
            let digits = [0, 1, 1 << 63, u64::MAX, u64::MAX, random.u64(..) >> random.u32(..64)];
            (number << 64) + digits[random.usize(..6)]
        }) >> [0, random.u32(..64)][random.usize(..2)]
    }

    #[test]
    fn every_operation_agrees_with_num_bigint() {
        let ours = |number: &BigUint| Natural(number.to_u64_digits());
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..50_000 {
            let [a, b, c] = [(); 3].map(|()| awkward(&mut random));
            let (x, y) = (ours(&a), ours(&b));
            let (shift, exponent, radix) = (random.u64(..200), random.u32(..9), random.u32(2..=16));
            assert_eq!(x.cmp(&y), a.cmp(&b));
            assert_eq!(x.bits(), a.bits());
            assert_eq!(x.narrow(), u128::try_from(&a).ok());
            assert_eq!(x.narrow(), u32::try_from(&a).ok());
            assert_eq!(x.clone() + &y, ours(&(&a + &b)));
            assert_eq!(&x * &y, ours(&(&a * &b)));
            assert_eq!(x.shifted(shift), ours(&(&a << shift)));
            assert_eq!(x.pow(exponent), ours(&a.pow(exponent)));
            assert_eq!(Natural::parse(&format!("0{}", a.to_str_radix(radix)), radix), Some(x));
            if b != BigUint::ZERO {
                for above in [a, &b * &c, &b * &c + &b - 1u8] {
                    assert_eq!(
                        ours(&above).divide(&y),
                        (ours(&(&above / &b)), ours(&(&above % &b)))
                    );
                }
            }
        }
    }
}
