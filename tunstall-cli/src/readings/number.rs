//! Numbers as cells spell them. They stay exact, and never become floats.

/// A number: `digits` times 10 to the power of minus `decimals`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Decimal {
    digits: i128,
    decimals: i32,
}

/// What the spelling of a number shows about the file's decimal mark.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Mark {
    /// It has no point or comma.
    Absent,
    /// This is the decimal mark, as `21,0` and `1.234.567` both show of the comma.
    Decimal(char),
    /// This could mark decimals or thousands, as in `1.005`.
    Unclear(char),
}

/// A number as a cell spells it.
#[derive(Debug, Clone, Copy)]
pub(super) struct Spelled<'a> {
    /// With an unclear mark read as the decimal mark.
    pub(super) value: Decimal,
    pub(super) mark: Mark,
    /// What follows the number, such as `°C`.
    pub(super) unit: &'a str,
}

/// What programs write where they have no reading.
const NO_READING: [&str; 8] = ["", "na", "n/a", "#n/a", "nan", "null", "none", "nil"];
/// More digits than this cannot change a value of 32 bits, and fewer fit an `i128`.
const MOST_DIGITS: usize = 36;
/// Longer text after a number is a remark, and not a unit.
const LONGEST_UNIT: usize = 12;

pub(super) fn is_blank(cell: &str) -> bool {
    // A file that was saved with one separator and then with another has cells of nothing but separators.
    let cell = cell.trim_matches([',', ';']);
    NO_READING.iter().any(|word| word.eq_ignore_ascii_case(cell))
}

/// Whether `whole` is digits in groups of three, with `mark` between the groups.
fn is_grouped(whole: &str, mark: char) -> bool {
    let mut groups = whole.split(mark);
    let is_digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    let starts_well = groups.next().is_some_and(|first| {
        (1..=3).contains(&first.len()) && !first.starts_with('0') && is_digits(first)
    });
    starts_well && whole.contains(mark) && groups.all(|group| group.len() == 3 && is_digits(group))
}

pub(super) fn other_mark(mark: char) -> char {
    if mark == '.' { ',' } else { '.' }
}

impl<'a> Spelled<'a> {
    pub(super) fn parse(cell: &'a str) -> Option<Self> {
        let plain = |(value, mark)| Self { value, mark, unit: "" };
        number(cell).map(plain).or_else(|| {
            let starts_unit = |letter: char| letter.is_alphabetic() || "°%‰℃℉".contains(letter);
            let mut starts = cell.match_indices(starts_unit).map(|(at, _)| at).take(2);
            // The first letter may be an exponent's.
            starts.find_map(|at| {
                let unit = Some(&cell[at..]).filter(|unit| is_unit(unit))?;
                let digits =
                    Some(cell[..at].trim_end()).filter(|digits| !digits.ends_with(['.', ',']))?;
                Some(Self { unit, ..plain(number(digits)?) })
            })
        })
    }

    /// The number in a column with that `decimal` mark. `None` if it plainly has the other one.
    pub(super) fn with_mark(self, decimal: Option<char>) -> Option<Decimal> {
        match (self.mark, decimal) {
            (Mark::Decimal(own), Some(mark)) if own != mark => None,
            (Mark::Unclear(own), Some(mark)) if own != mark => {
                Some(Decimal { decimals: 0, ..self.value })
            }
            _ => Some(self.value),
        }
    }
}

/// A unit has a digit only as a power, as in `m/s2`.
fn is_unit(text: &str) -> bool {
    let letters =
        text.strip_suffix(['2', '3']).filter(|rest| rest.ends_with(['m', 's'])).unwrap_or(text);
    text.chars().count() <= LONGEST_UNIT
        && !letters.contains(|letter: char| letter.is_ascii_digit() || " \t,;|:".contains(letter))
}

/// A lone point or comma is read as the decimal mark. Where a cell has both, the earlier one groups thousands.
fn number(cell: &str) -> Option<(Decimal, Mark)> {
    let whole = |digits: i128| Some((Decimal { digits, decimals: 0 }, Mark::Absent));
    if let Some(truth) = ["false", "true"].iter().position(|word| word.eq_ignore_ascii_case(cell)) {
        return whole(truth as i128);
    }
    let (sign, cell) = match cell.strip_prefix(['-', '−']) {
        Some(rest) => (-1, rest),
        None => (1, cell.strip_prefix('+').unwrap_or(cell)),
    };
    if let Some(hex) =
        cell.strip_prefix("0x").or(cell.strip_prefix("0X")).filter(|hex| !hex.starts_with('+'))
    {
        return whole(sign * i128::from(u64::from_str_radix(hex, 16).ok()?));
    }
    let (mantissa, exponent) = match cell.split_once(['e', 'E']) {
        Some((mantissa, exponent)) => (mantissa, i32::from(exponent.parse::<i16>().ok()?)),
        None => (cell, 0),
    };
    let last_mark = mantissa.rfind(['.', ',']).map(|at| (at, char::from(mantissa.as_bytes()[at])));
    let (before, after, mark) = match last_mark {
        None => (mantissa, "", Mark::Absent),
        Some((at, mark)) if mantissa[..at].contains(mark) => {
            (mantissa, "", Mark::Decimal(other_mark(mark)))
        }
        Some((at, mark)) if is_grouped(cell, mark) => {
            (&mantissa[..at], &mantissa[at + 1..], Mark::Unclear(mark))
        }
        Some((at, mark)) => (&mantissa[..at], &mantissa[at + 1..], Mark::Decimal(mark)),
    };
    let grouping = [',', '.', '\'', ' ', '\u{a0}', '\u{202f}']
        .into_iter()
        .find(|&mark| is_grouped(before, mark));
    let all = grouping.map_or(before.to_owned(), |mark| before.replace(mark, "")) + after;
    if all.is_empty() || !all.bytes().all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    let significant = all.trim_start_matches('0');
    let kept = significant.len().min(MOST_DIGITS);
    let decimals =
        i32::try_from(after.len()).ok()? - i32::try_from(significant.len() - kept).ok()? - exponent;
    Some((
        Decimal { digits: sign * significant[..kept].parse::<i128>().unwrap_or(0), decimals },
        mark,
    ))
}

impl Decimal {
    /// A number with no unit, whose lone point or comma is its decimal mark.
    pub(super) fn parse(cell: &str) -> Option<Self> {
        number(cell).map(|(value, _)| value)
    }

    /// The decimals that were written.
    pub(super) fn decimals(self) -> u32 {
        self.decimals.max(0) as u32
    }

    /// The decimals without the zeros at their end.
    pub(super) fn needed_decimals(self) -> u32 {
        let zeros =
            (1..=MOST_DIGITS as u32).take_while(|&zeros| self.digits % 10i128.pow(zeros) == 0);
        if self.digits == 0 { 0 } else { self.decimals().saturating_sub(zeros.count() as u32) }
    }

    /// The number divided by 10 to the power of `places`.
    pub(super) fn shifted(self, places: u32) -> Self {
        Self { decimals: self.decimals + places as i32, ..self }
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
