//! Sizes and ranges, as they are typed.

use tunstall::frame::MAX_BLOCK_LEN;

/// Some rows or bytes, counted from 0.
#[derive(Clone, Copy)]
pub(crate) struct Span {
    pub(crate) start: u64,
    /// The first one that is left out. `None` for the end of the data.
    pub(crate) end: Option<u64>,
}

impl Span {
    /// How many the data must have. An open or empty range may start just past the last one.
    pub(crate) fn needed(self) -> u64 {
        self.end.unwrap_or(self.start)
    }
}

pub(super) fn span(text: &str) -> Result<Span, String> {
    let number = |text: &str| {
        size(text.trim().trim_start_matches('+')).ok().filter(|&number| number < u64::MAX)
    };
    let parse = || match text.split_once("..") {
        None => number(text).map(|only| Span { start: only, end: Some(only + 1) }),
        Some((start, end)) => {
            let start = if start.is_empty() { 0 } else { number(start)? };
            let end = match end.strip_prefix('=') {
                Some(last) => Some(number(last)? + 1),
                None if end.is_empty() => None,
                None => Some(number(end)?),
            };
            end.is_none_or(|end| start <= end).then_some(Span { start, end })
        }
    };
    parse().ok_or_else(|| {
        "write one number, counted from 0, or an ascending range such as 10..20 or 10..".to_owned()
    })
}

pub(super) fn size(text: &str) -> Result<u64, String> {
    let (digits, unit) =
        text.split_at(text.find(|c: char| !c.is_ascii_digit()).unwrap_or(text.len()));
    let shift = match unit.trim().to_ascii_lowercase().as_str() {
        "" => Some(0),
        "k" | "kib" => Some(10),
        "m" | "mib" => Some(20),
        "g" | "gib" => Some(30),
        _ => None,
    };
    let bytes = shift.and_then(|shift| digits.parse::<u64>().ok()?.checked_mul(1 << shift));
    bytes.ok_or_else(|| "write a whole number of bytes, or one followed by K, M or G".to_owned())
}

pub(super) fn block_size(text: &str) -> Result<usize, String> {
    let len = usize::try_from(size(text)?).ok().filter(|len| (1..=MAX_BLOCK_LEN).contains(len));
    len.ok_or_else(|| format!("a block has 1 to {MAX_BLOCK_LEN} bytes"))
}

/// The length of each axis of an array.
#[derive(Clone)]
pub(crate) struct Shape(pub(crate) Vec<usize>);

pub(super) fn shape(text: &str) -> Result<Shape, &'static str> {
    let lengths = text.trim_matches(['(', ')', '[', ']']).split_terminator([',', 'x']);
    let lengths = lengths
        .map(|len| len.trim().parse().ok().filter(|&len| len > 0))
        .collect::<Option<Vec<_>>>();
    lengths
        .filter(|lengths| !lengths.is_empty())
        .map(Shape)
        .ok_or("give the length of each axis, as in 15,100,100")
}
