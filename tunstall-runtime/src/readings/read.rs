//! Takes rows from a packet, which may be damaged in any way.

use super::PacketError;
use super::code::{
    FIELD_ESCAPE, Field, Framing, History, MOST_PACKET_BYTES, Node, RowCode, TOP_BITS, unfold,
};
use crate::ground::bits::BitReader;

/// A packet being read. `H` holds a [`History`] for each field.
#[derive(Debug, Clone)]
pub struct RowReader<'a, H> {
    stream: Stream<'a>,
    histories: H,
    is_first: bool,
    rows_left: u8,
}

#[derive(Debug, Clone)]
struct Stream<'a> {
    code: &'a RowCode<'a>,
    bits: BitReader<'a>,
    /// How far the current word has been given, and its codeword.
    word: Option<(Node, u8)>,
}

impl Stream<'_> {
    /// Codewords number the words in sorted order. So a word lies beneath the last child whose own codeword is not higher.
    fn symbol(&mut self, field: &Field) -> Option<u8> {
        let (node, codeword) = match self.word {
            Some(word) => word,
            None => (self.code.root(field), self.bits.field(self.code.bits.into())? as u8),
        };
        let on_the_way = |symbol: u8| {
            Some((
                symbol,
                self.code.child(node, symbol).filter(|child| child.codeword <= codeword)?,
            ))
        };
        let (symbol, child) = (0..=FIELD_ESCAPE).rev().find_map(on_the_way)?;
        let is_whole = child.codeword == codeword && child.symbols != u8::MAX;
        self.word = (!is_whole).then_some((child, codeword));
        // A leaf that is not the word shows an unassigned codeword.
        (is_whole || child.symbols != 0).then_some(symbol)
    }

    /// The value after an escape, which is `base` and a residual.
    fn escaped(&mut self, field: &Field, base: u32) -> Option<Option<u32>> {
        if self.bits.field(field.is_optional.into())? == 1 {
            return Some(None);
        }
        let top = self.bits.field(TOP_BITS)?;
        let residual = self.bits.field(top.max(1))? | u32::from(top > 0) << top;
        Some(Some(base.wrapping_add(unfold(residual))))
    }

    fn first_value(&mut self, field: &Field) -> Option<Option<u32>> {
        match self.bits.field(field.start_bits.into())? {
            distance if distance == field.start_escape() => self.escaped(field, field.start),
            distance => Some(Some(field.start.wrapping_add(distance))),
        }
    }

    fn later_value(&mut self, field: &Field, history: &History) -> Option<Option<u32>> {
        match self.symbol(field)? {
            FIELD_ESCAPE => self.escaped(field, field.prediction(history)),
            symbol if history.was_missing => (symbol == 0).then_some(None),
            symbol => {
                let raw_bits = field.raw_bits(symbol);
                let residual = self.bits.field(raw_bits)? | u32::from(symbol > 0) << raw_bits;
                Some(Some(field.prediction(history).wrapping_add(unfold(residual))))
            }
        }
    }
}

impl<'a, H: AsMut<[History]> + Clone> RowReader<'a, H> {
    /// Checks the whole `packet`, which bytes of `00` or `FF` may follow, so that no row can fail later. `values` is scratch, with room for a row.
    pub fn open(
        code: &'a RowCode<'a>,
        framing: Framing,
        packet: &'a [u8],
        mut histories: H,
        values: &mut [Option<u32>],
    ) -> Result<Self, PacketError> {
        let (check, body) =
            packet.split_at_checked(framing.has_check.into()).ok_or(PacketError::Damaged)?;
        histories
            .as_mut()
            .iter_mut()
            .zip(code.fields)
            .for_each(|(history, field)| *history = field.begin());
        let limited = &body[..body.len().min(MOST_PACKET_BYTES - check.len())];
        let mut bits = BitReader::new(limited);
        let count = bits.field(framing.count_bits()).ok_or(PacketError::Damaged)? as u8;
        let (stream, rows_left) =
            (Stream { code, bits, word: None }, count.saturating_add(framing.fewest_rows()));
        let reader = Self { stream, histories, is_first: true, rows_left };

        // Only its rows show where a packet ends, and so which bytes the check covers.
        let rest = reader.clone().skip_rows(values).filter(|_| rows_left <= framing.max_rows);
        let own = rest.map(|rest| body.split_at(limited.len() - rest.len()));
        let own = own
            .filter(|(_, padding)| padding.iter().all(|byte| matches!(byte, 0x00 | 0xFF)))
            .map(|(own, _)| own);
        if check.iter().any(|&check| check != code.check(own.unwrap_or(body))) {
            return Err(PacketError::WrongCheck);
        }
        own.map(|_| reader).ok_or(PacketError::Damaged)
    }

    /// The bytes after the last row, if all rows are sound and their last byte ends in zeros.
    fn skip_rows(mut self, values: &mut [Option<u32>]) -> Option<&'a [u8]> {
        while self.rows_left > 0 {
            self.next_row(values)?;
        }
        match self.stream.bits {
            BitReader { bytes: [last, rest @ ..], used: used @ 1.. } => {
                (last >> used == 0).then_some(rest)
            }
            BitReader { bytes, .. } => Some(bytes),
        }
    }

    /// Writes the next row to `values`. `None` after the last.
    pub fn next_row(&mut self, values: &mut [Option<u32>]) -> Option<()> {
        self.rows_left = self.rows_left.checked_sub(1)?;
        for ((field, history), value) in
            self.stream.code.fields.iter().zip(self.histories.as_mut()).zip(values)
        {
            *value = if self.is_first {
                self.stream.first_value(field)
            } else {
                self.stream.later_value(field, history)
            }?;
            field.remember(history, *value, self.is_first);
        }
        self.is_first = false;
        Some(())
    }

    /// The rows not yet given.
    pub fn rows_left(&self) -> usize {
        self.rows_left.into()
    }
}
