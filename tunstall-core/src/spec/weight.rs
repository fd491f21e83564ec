//! Weights as exact fractions: `0.75` is 75/100, never the nearest float.

use toml::de::DeValue;

use super::Span;
use super::document::Entry;
use super::syntax::DECIMAL_COMMA_HELP;
use crate::distribution::{Natural, Weights};
use crate::error::{Fault, quoted};
use crate::limits;

#[derive(Debug, Clone)]
pub(super) struct Fraction {
    numerator: Natural,
    denominator: Natural,
}

impl Fraction {
    pub(super) fn whole(number: impl Into<u128>) -> Self {
        Self::over_one(Natural::new(number))
    }

    fn over_one(numerator: Natural) -> Self {
        Self { numerator, denominator: Natural::new(1u8) }
    }

    pub(super) fn read(entry: &Entry<'_>) -> Result<Self, Fault> {
        let parsed = match entry.value() {
            DeValue::Integer(integer) if integer.radix() != 10 => {
                digits(integer.as_str(), integer.radix()).map(Self::over_one)
            }
            DeValue::Integer(integer) => decimal(integer.as_str()),
            DeValue::Float(float) => decimal(float.as_str()),
            DeValue::String(text) => spelled(text),
            DeValue::Table(_) => {
                return Err(entry
                    .expected("a weight")
                    .help("a key with a dot in it needs quotes, as in `\".\" = 1`"));
            }
            _ => return Err(entry.expected("a weight").help(FORMS)),
        };
        parsed.map_err(|(problem, help)| {
            entry.fault(format!("the weight {} {problem}", quoted(entry.written()))).help(help)
        })
    }

    pub(super) fn is_one_or_more(&self) -> bool {
        self.numerator >= self.denominator
    }

    fn divided_by(self, other: Self) -> Self {
        Self {
            numerator: &self.numerator * &other.denominator,
            denominator: &self.denominator * &other.numerator,
        }
    }
}

/// What is wrong with a weight, and the remedy.
type Problem = (String, &'static str);

const FORMS: &str = "write a weight as 3, 0.75, \"3/4\" or \"75%\"";
const ROUND_IT: &str = "round it; a symbol of weight 0 can still be encoded";

fn spelled(text: &str) -> Result<Fraction, Problem> {
    if let Some(percent) = text.trim().strip_suffix('%') {
        return Ok(decimal(percent)?.divided_by(Fraction::whole(100u8)));
    }
    let Some((above, below)) = text.split_once('/') else { return decimal(text) };
    let (above, below) = (decimal(above)?, decimal(below)?);
    if below.numerator == Natural::ZERO {
        return Err(("divides by zero".into(), FORMS));
    }
    Ok(above.divided_by(below))
}

fn decimal(text: &str) -> Result<Fraction, Problem> {
    let text = text.trim();
    if text.contains(',') {
        return Err(("has a decimal comma".into(), DECIMAL_COMMA_HELP));
    }
    let unsigned = text.strip_prefix(['+', '-', '−']).unwrap_or(text);
    if unsigned.eq_ignore_ascii_case("inf") {
        return Err(("is not a finite number".into(), FORMS));
    }
    let (mantissa, exponent) = unsigned.split_once(['e', 'E']).unwrap_or((unsigned, "0"));
    let (whole, decimals) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let numerator = digits(&[whole, decimals].concat(), 10)?;
    if text.starts_with(['-', '−']) && numerator != Natural::ZERO {
        return Err(("is negative".into(), "weights are 0 or more"));
    }
    let magnitude = digits(exponent.strip_prefix(['+', '-']).unwrap_or(exponent), 10)?;
    let Some(magnitude) =
        magnitude.narrow::<u32>().filter(|&magnitude| magnitude <= limits::WEIGHT_EXPONENT)
    else {
        return Err((
            format!("has an exponent beyond the limit of ±{}", limits::WEIGHT_EXPONENT),
            ROUND_IT,
        ));
    };
    let (up, down) = if exponent.starts_with('-') { (0, magnitude) } else { (magnitude, 0) };
    let ten = Natural::new(10u8);
    Ok(Fraction {
        numerator: &numerator * &ten.pow(up),
        denominator: ten.pow(down + decimals.len() as u32),
    })
}

fn digits(text: &str, radix: u32) -> Result<Natural, Problem> {
    let not_a_number = || ("is not a number".into(), FORMS);
    if !text.chars().take(limits::WEIGHT_DIGITS + 1).all(|digit| digit.is_digit(radix)) {
        return Err(not_a_number());
    }
    if text.len() > limits::WEIGHT_DIGITS {
        return Err((
            format!("has more than the limit of {} digits", limits::WEIGHT_DIGITS),
            ROUND_IT,
        ));
    }
    Natural::parse(text, radix).ok_or_else(not_a_number)
}

/// Puts one set of weights over a common denominator, and checks that they make a distribution.
pub(super) fn combine(fractions: &[(u8, Fraction)], span: Span) -> Result<Weights, Fault> {
    let mut common = Natural::new(1u8);
    for (_, fraction) in fractions {
        let shared = gcd(common.clone(), fraction.denominator.clone());
        common = &common * &fraction.denominator.divide(&shared).0;
        if common.bits() > limits::DENOMINATOR_BITS {
            let message = format!(
                "these weights' common denominator passes the limit of {} bits",
                limits::DENOMINATOR_BITS
            );
            return Err(Fault::new(message)
                .at(span)
                .help("write them as decimals or whole numbers"));
        }
    }
    let scale = |fraction: &Fraction| &fraction.numerator * &common.divide(&fraction.denominator).0;
    let scaled: Vec<_> =
        fractions.iter().map(|(symbol, fraction)| (*symbol, scale(fraction))).collect();
    let total = scaled.iter().fold(Natural::ZERO, |sum, (_, weight)| sum + weight);

    let looks_like_probabilities = scaled.iter().all(|(_, weight)| *weight < common);
    let times = |number: &Natural, factor: u32| number * &Natural::new(factor);
    let misses_one = !(times(&common, 49)..=times(&common, 51)).contains(&times(&total, 50));
    if total != Natural::ZERO && looks_like_probabilities && misses_one {
        let half_millionths: u32 =
            times(&total, 2_000_000).divide(&common).0.narrow().unwrap_or(u32::MAX);
        let sum = f64::from(half_millionths.div_ceil(2)) / 1e6;
        return Err(Fault::new(format!("the weights are all below 1 but sum to {sum}"))
            .at(span)
            .label("a symbol may be missing or mistyped")
            .help("make them sum to 1, or scale them so that one is 1 or more"));
    }
    Weights::new(scaled).ok_or_else(|| {
        Fault::new("all the weights are zero")
            .at(span)
            .help("give at least one symbol a weight above 0")
    })
}

fn gcd(mut a: Natural, mut b: Natural) -> Natural {
    while b != Natural::ZERO {
        (b, a) = (a.divide(&b).1, b);
    }
    a
}
