//! The choices that a block records.

pub(crate) use super::dictionaries::Dictionary;
use super::int::{Int, Kind};
use super::predict::Weights;
#[cfg(feature = "train")]
use super::stream::Output;
use super::stream::{Input, Message};
use crate::__private::MOST_DECIMALS;

/// A message's window has 15 exponents, so it cannot end lower than this.
const LOWEST_TOP: u8 = 15;

/// What floats of that `kind` have subtracted, so that a lower window such as an `f16` weight's ends at [`LOWEST_TOP`].
pub(super) fn window_base<T: Int>(kind: Kind, top: u8) -> i64 {
    let Kind::Float { exponent_bits } = kind else { return 0 };
    -(i64::from(LOWEST_TOP.saturating_sub(top)) << (T::BITS - 1 - exponent_bits))
}

/// What becomes of the values that are not in a hole.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Coding {
    /// A message of what the prediction leaves.
    Predicted { weights: Weights, zeros: u32 },
    /// The same, where nearly all of that is zero. Only the others are stored, with the gaps between them.
    Sparse { weights: Weights, zeros: u32 },
    /// Values that nothing predicts, less a base that is their middle or their least.
    Offset { is_signed: bool, base: i64, zeros: u32 },
    /// Noisy floats, whose exponents are the symbols.
    Exponents { top: u8, zeros: u32 },
    /// Multiples of a step, or floats with a few decimals. Integers have `slope` times their place subtracted, as suits times.
    Unit { step: i64, decimals: Option<u8>, slope: i64 },
}

/// Whether the runs of a fill value are left out.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Gaps {
    None,
    Listed,
    /// Every plane has the holes of the first.
    Repeated,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Method {
    pub(crate) holes: Gaps,
    /// Whether the values are places in a list of levels.
    pub(crate) has_levels: bool,
    pub(crate) coding: Coding,
    /// How often each value has the one before it subtracted.
    pub(crate) differences: usize,
    pub(crate) is_calm: bool,
}

impl Method {
    pub(crate) fn dictionary(&self) -> Dictionary {
        match self.coding {
            Coding::Exponents { .. } => Dictionary::Exponents,
            _ if self.is_calm => Dictionary::Calm,
            _ => Dictionary::Usual,
        }
    }

    /// The settings of the message that holds the values.
    pub(super) fn message(&self, kind: Kind) -> Message {
        let integers =
            |differences, signed| Message::of_integers(self.dictionary(), differences, signed);
        match self.coding {
            Coding::Predicted { .. } => integers(self.differences, true),
            Coding::Sparse { .. } => integers(0, true),
            Coding::Offset { is_signed, .. } => integers(0, is_signed),
            Coding::Exponents { top, zeros } => {
                Message::of_exponents(kind, top.max(LOWEST_TOP), zeros)
            }
            Coding::Unit { step, decimals, .. } => {
                Message { unit: Some((step, decimals)), ..integers(self.differences, true) }
            }
        }
    }

    pub(super) fn read(input: &mut Input<'_>) -> Option<Self> {
        let [first, setting, zeros] = input.array()?;
        let (zeros, weights) = (zeros.into(), Weights::from_byte(setting));
        let coding = match first & 7 {
            0 => Coding::Predicted { weights: weights?, zeros },
            1 => Coding::Sparse { weights: weights?, zeros },
            2 => Coding::Offset { is_signed: setting != 0, base: input.value()?, zeros },
            3 => Coding::Exponents { top: setting, zeros },
            4 => Coding::Unit {
                step: input.number()?.cast_signed(),
                decimals: setting.checked_sub(1),
                slope: input.value()?,
            },
            _ => return None,
        };
        let [steps] = input.array()?;
        Some(Self {
            holes: *[Gaps::None, Gaps::Listed, Gaps::Repeated].get(usize::from(steps >> 1))?,
            has_levels: steps & 1 == 1,
            coding,
            differences: Some(usize::from(first >> 4)).filter(|&differences| differences <= 2)?,
            is_calm: first & 8 != 0,
        })
    }

    #[cfg(feature = "train")]
    pub(super) fn write(&self, out: &mut Output<'_>) -> Option<()> {
        let (number, setting, zeros) = match self.coding {
            Coding::Predicted { weights, zeros } => (0, weights.to_byte(), zeros),
            Coding::Sparse { weights, zeros } => (1, weights.to_byte(), zeros),
            Coding::Offset { is_signed, zeros, .. } => (2, is_signed.into(), zeros),
            Coding::Exponents { top, zeros } => (3, top, zeros),
            Coding::Unit { decimals, .. } => (4, decimals.map_or(0, |decimals| decimals + 1), 0),
        };
        out.bytes(&[
            number | u8::from(self.is_calm) << 3 | (self.differences as u8) << 4,
            setting,
            zeros as u8,
        ])?;
        match self.coding {
            Coding::Offset { base, .. } => out.value(base)?,
            Coding::Unit { step, slope, .. } => {
                out.count(step.cast_unsigned()).and(out.value(slope))?
            }
            _ => {}
        }
        out.bytes(&[u8::from(self.has_levels) | (self.holes as u8) << 1])
    }

    /// Whether the coding is one that values of this type and `kind` can have.
    pub(super) fn suits<T: Int>(&self, kind: Kind) -> bool {
        match (self.coding, kind) {
            (
                Coding::Predicted { zeros, .. }
                | Coding::Sparse { zeros, .. }
                | Coding::Offset { zeros, .. },
                _,
            ) => zeros < T::BITS,
            (Coding::Exponents { top, zeros }, Kind::Float { exponent_bits }) => {
                let most_zeros = if T::BITS == 64 { 0 } else { T::BITS - exponent_bits - 1 };
                zeros <= most_zeros && u32::from(top) < 1 << exponent_bits
            }
            (Coding::Exponents { .. }, _) => false,
            (Coding::Unit { step, decimals, .. }, kind) => {
                let has_right_decimals = decimals.is_some() == matches!(kind, Kind::Float { .. })
                    && decimals <= Some(MOST_DECIMALS);
                let least_step = if T::BITS == 32 && decimals.is_none() { 2 } else { 1 };
                T::BITS >= 32 && step >= least_step && has_right_decimals
            }
        }
    }
}

/// Says how the values are predicted, in words.
#[cfg(feature = "std")]
impl core::fmt::Display for Method {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        let along_row = ["", "the value before", "the two values before"][self.differences];
        match self.coding {
            Coding::Predicted { weights, .. } | Coding::Sparse { weights, .. } => {
                let sources = [
                    (weights.plane > 0, "the plane before"),
                    (weights.row > 0, "the row before"),
                    (self.differences > 0, along_row),
                ];
                let sources = alloc::vec::Vec::from_iter(
                    sources.into_iter().filter_map(|(is_used, name)| is_used.then_some(name)),
                );
                match (&sources[..], self.coding) {
                    ([], _) => f.write_str("not predicted"),
                    (_, Coding::Sparse { .. }) => {
                        write!(f, "predicted almost exactly from {}", sources.join(" and "))
                    }
                    _ => write!(f, "predicted from {}", sources.join(" and ")),
                }
            }
            Coding::Offset { .. } => f.write_str("not predicted"),
            Coding::Exponents { .. } => {
                f.write_str("not predicted, with their exponents as symbols")
            }
            Coding::Unit { decimals, .. } => {
                f.write_str(if decimals.is_some() {
                    "with a few decimals"
                } else {
                    "with a common step"
                })?;
                if self.differences > 0 {
                    write!(f, ", predicted from {along_row}")
                } else {
                    Ok(())
                }
            }
        }?;
        f.write_str(if self.has_levels { ", as places in a list of levels" } else { "" })?;
        f.write_str(if self.holes == Gaps::None {
            ""
        } else {
            ", without the runs of a fill value"
        })
    }
}
