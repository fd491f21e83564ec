//! The tables of a spec with fields, and the arithmetic that the writer and the reader share.

/// The most rows in a packet, whose count is one byte.
pub const MOST_ROWS: usize = 255;
/// The most bytes in a packet. A place in it, counted in bits, then fits 16 bits.
pub const MOST_PACKET_BYTES: usize = 4096;
/// The symbol of a value that is written whole, or is missing.
pub const FIELD_ESCAPE: u8 = 7;
/// The width of the field that gives the highest bit of an escaped residual.
pub(super) const TOP_BITS: u32 = 5;

/// What comes before a packet's rows.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Framing {
    /// The most rows: at least 1.
    pub max_rows: u8,
    /// Whether a packet starts with a check byte.
    pub has_check: bool,
}

impl Framing {
    /// That of a spec with neither `max_rows` nor `check`.
    pub const USUAL: Self = Self { max_rows: MOST_ROWS as u8, has_check: true };

    /// The width of the count of rows.
    pub fn count_bits(self) -> u32 {
        u8::BITS - self.max_rows.saturating_sub(1).leading_zeros()
    }

    /// The rows that a count of 0 stands for. Only a count of a whole byte can say that there are none.
    pub fn fewest_rows(self) -> u8 {
        (usize::from(self.max_rows) < MOST_ROWS).into()
    }

    /// The bits of the check byte and the count.
    pub fn header_bits(self) -> usize {
        8 * usize::from(self.has_check) + self.count_bits() as usize
    }
}

/// How one field is predicted.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Field {
    /// A packet's first value is written as its distance above this.
    pub start: u32,
    /// The width of that distance. All ones is an escape.
    pub start_bits: u8,
    /// 0 predicts `step` itself. 1 predicts the last value plus `step`. 2 predicts the last value plus its last change.
    pub differences: u8,
    /// See `differences`. With 2, it stands for the change before a packet's first value.
    pub step: u32,
    /// The low bits of a residual that are always raw: under 26.
    pub shift: u8,
    /// Whether a value may be missing.
    pub is_optional: bool,
    /// The root of the tree of words that start on this field.
    pub root: u16,
}

/// What is kept of a field's earlier values.
#[derive(Debug, Clone, Copy, Default)]
pub struct History {
    last: u32,
    step: u32,
    pub(super) was_missing: bool,
}

/// A value's symbol, and the bits that follow it.
#[derive(Clone, Copy)]
pub enum Cut {
    /// A symbol under the escape.
    Short {
        /// The symbol.
        symbol: u8,
        /// The raw bits are the low ones of this.
        residual: u32,
        /// How many they are.
        raw_bits: u32,
    },
    /// The escape, with the residual unless the value is missing.
    Escape(Option<u32>),
}

pub(super) fn fold(difference: u32) -> u32 {
    difference << 1 ^ (difference >> 31).wrapping_neg()
}

pub(super) fn unfold(residual: u32) -> u32 {
    residual >> 1 ^ (residual & 1).wrapping_neg()
}

impl Field {
    /// The history before a packet's first row.
    pub fn begin(&self) -> History {
        History { last: self.start, step: self.step, was_missing: false }
    }

    pub(super) fn prediction(&self, history: &History) -> u32 {
        history.step.wrapping_add(if self.differences == 0 { 0 } else { history.last })
    }

    /// The distance from `start` that stands for an escape.
    pub(super) fn start_escape(&self) -> u32 {
        u32::MAX.checked_shr(32 - u32::from(self.start_bits)).unwrap_or(0)
    }

    /// The raw bits after a `symbol` under the escape.
    pub(super) fn raw_bits(&self, symbol: u8) -> u32 {
        u32::from(self.shift) + u32::from(symbol.saturating_sub(1))
    }

    /// Cuts a value of any row but the first. After a missing value, symbol 0 says that it is still missing.
    pub fn cut(&self, history: &History, value: Option<u32>) -> Cut {
        let Some(value) = value else {
            return if history.was_missing {
                Cut::Short { symbol: 0, residual: 0, raw_bits: 0 }
            } else {
                Cut::Escape(None)
            };
        };
        let residual = fold(value.wrapping_sub(self.prediction(history)));
        match (32 - (residual >> self.shift).leading_zeros()) as u8 {
            symbol @ ..FIELD_ESCAPE if !history.was_missing => {
                Cut::Short { symbol, residual, raw_bits: self.raw_bits(symbol) }
            }
            _ => Cut::Escape(Some(residual)),
        }
    }

    /// The bits that follow an escape.
    pub fn escape_bits(&self, residual: Option<u32>) -> u32 {
        u32::from(self.is_optional)
            + residual.map_or(0, |residual| TOP_BITS + (residual | 2).ilog2())
    }

    /// The bits of a packet's first value.
    pub fn first_bits(&self, value: Option<u32>) -> u32 {
        let distance = value.map(|value| value.wrapping_sub(self.start));
        let is_near = distance.is_some_and(|distance| distance < self.start_escape());
        u32::from(self.start_bits) + if is_near { 0 } else { self.escape_bits(distance.map(fold)) }
    }

    /// Notes the `value` of a row.
    pub fn remember(&self, history: &mut History, value: Option<u32>, is_first: bool) {
        if let Some(value) = value {
            if self.differences == 2 && !is_first && !history.was_missing {
                history.step = value.wrapping_sub(history.last);
            }
            history.last = value;
        }
        history.was_missing = value.is_none();
    }
}

/// All the tables of a spec with fields.
#[derive(Debug, Clone, Copy)]
pub struct RowCode<'a> {
    /// In the order of a row.
    pub fields: &'a [Field],
    /// For each node: a bit for each symbol that has a child; the first child, counted from the root; and the codeword to write if a word ends
    /// there. A node with every child has no codeword of its own, and holds the lowest beneath it.
    pub nodes: &'a [[u8; 3]],
    /// The width of a codeword.
    pub bits: u8,
    /// Where the hash for the check byte starts. It comes from the fingerprint.
    pub seed: u32,
}

/// A place in one field's tree.
#[derive(Debug, Clone, Copy)]
pub(super) struct Node {
    root: usize,
    pub(super) symbols: u8,
    first_child: u8,
    pub(super) codeword: u8,
}

impl RowCode<'_> {
    fn node(&self, root: usize, number: usize) -> Node {
        let [symbols, first_child, codeword] =
            self.nodes.get(root + number).copied().unwrap_or_default();
        Node { root, symbols, first_child, codeword }
    }

    pub(super) fn root(&self, field: &Field) -> Node {
        self.node(field.root.into(), 0)
    }

    pub(super) fn child(&self, node: Node, symbol: u8) -> Option<Node> {
        let earlier = (node.symbols & ((1 << symbol) - 1)).count_ones() as usize;
        (node.symbols >> symbol & 1 == 1)
            .then(|| self.node(node.root, usize::from(node.first_child) + earlier))
    }

    /// The top byte of FNV-1a over the bytes after the check byte.
    pub(super) fn check(&self, bytes: &[u8]) -> u8 {
        let step = |hash: u32, &byte: &u8| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193);
        (bytes.iter().fold(self.seed, step) >> 24) as u8
    }
}
