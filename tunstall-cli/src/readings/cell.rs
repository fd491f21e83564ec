//! Numbers as cells spell them. They stay exact, and never become floats.

/// A number: `digits` times 10 to the power of minus `decimals`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Decimal {
    digits: i128,
    pub(super) decimals: i32,
}

/// What programs write where they have no reading.
const NO_READING: [&str; 8] = ["", "na", "n/a", "#n/a", "nan", "null", "none", "nil"];
/// More digits than this cannot change a value of 32 bits, and fewer fit an `i128`.
const MOST_DIGITS: usize = 36;

pub(super) fn is_blank(cell: &str) -> bool {
    // A file that was saved with one separator and then with another has cells of nothing but separators.
    let cell = cell.trim_matches([',', ';']);
    NO_READING.iter().any(|word| word.eq_ignore_ascii_case(cell))
}

/// Whether `whole` is digits in groups of three, with `mark` between the groups.
pub(super) fn is_grouped(whole: &str, mark: char) -> bool {
    let mut groups = whole.trim_start_matches(['-', '+', '−']).split(mark);
    let is_digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    let starts_well = groups.next().is_some_and(|first| {
        (1..=3).contains(&first.len()) && !first.starts_with('0') && is_digits(first)
    });
    starts_well && whole.contains(mark) && groups.all(|group| group.len() == 3 && is_digits(group))
}

impl Decimal {
    /// A lone point or comma marks the decimals. Where a cell has both, the earlier one groups thousands.
    pub(super) fn parse(cell: &str) -> Option<Self> {
        let whole = |digits: i128| Self { digits, decimals: 0 };
        if let Some(truth) =
            ["false", "true"].iter().position(|word| word.eq_ignore_ascii_case(cell))
        {
            return Some(whole(truth as i128));
        }
        let (sign, cell) = match cell.strip_prefix(['-', '−']) {
            Some(rest) => (-1, rest),
            None => (1, cell.strip_prefix('+').unwrap_or(cell)),
        };
        if let Some(hex) =
            cell.strip_prefix("0x").or(cell.strip_prefix("0X")).filter(|hex| !hex.starts_with('+'))
        {
            return Some(whole(sign * i128::from(u64::from_str_radix(hex, 16).ok()?)));
        }
        let (mantissa, exponent) = match cell.split_once(['e', 'E']) {
            Some((mantissa, exponent)) => (mantissa, i32::from(exponent.parse::<i16>().ok()?)),
            None => (cell, 0),
        };
        let (before, after) = mantissa.rsplit_once(['.', ',']).unwrap_or((mantissa, ""));
        let grouping = [',', '.', '\'', '\u{a0}', '\u{202f}']
            .into_iter()
            .find(|&mark| is_grouped(before, mark) && !mantissa[before.len()..].starts_with(mark));
        let before = grouping.map_or(before.to_owned(), |mark| before.replace(mark, ""));
        let all = before.clone() + after;
        if all.is_empty() || !all.bytes().all(|byte| byte.is_ascii_digit()) {
            return None;
        }
        let significant = all.trim_start_matches('0');
        let kept = significant.len().min(MOST_DIGITS);
        let decimals = i32::try_from(after.len()).ok()?
            - i32::try_from(significant.len() - kept).ok()?
            - exponent;
        Some(Self { digits: sign * significant[..kept].parse::<i128>().unwrap_or(0), decimals })
    }

    /// The number times 10 to the power of `decimals`, to the nearest whole number, and whether that is exact. It saturates.
    pub(super) fn scaled(self, decimals: u32) -> (i128, bool) {
        let gain = decimals as i32 - self.decimals;
        let factor = 10i128.saturating_pow(gain.unsigned_abs());
        if gain >= 0 {
            return (self.digits.saturating_mul(factor), true);
        }
        let (quotient, rest) = (self.digits / factor, self.digits % factor);
        (quotient + i128::from(rest.abs() >= factor - rest.abs()) * rest.signum(), rest == 0)
    }

    /// Whether two cells spell the same number, as `-200` and `-200,0` do.
    pub(super) fn equals(self, other: Self) -> bool {
        let decimals = self.decimals.max(other.decimals).max(0) as u32;
        self.scaled(decimals) == other.scaled(decimals)
    }
}

/// A scaled `value`, with all its `decimals`.
pub(super) fn show(value: i64, decimals: u32) -> String {
    let (unit, width) = (10u64.pow(decimals), decimals as usize);
    let (sign, whole, fraction) = (
        if value < 0 { "-" } else { "" },
        value.unsigned_abs() / unit,
        value.unsigned_abs() % unit,
    );
    if decimals == 0 { value.to_string() } else { format!("{sign}{whole}.{fraction:0width$}") }
}
