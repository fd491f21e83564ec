//! Adds rows to a packet, one at a time.

use super::PacketError;
use super::code::{
    Cut, FIELD_ESCAPE, Field, Framing, History, MOST_PACKET_BYTES, Node, RowCode, TOP_BITS, fold,
};

/// How far a packet has been written.
#[derive(Debug, Clone, Copy)]
struct Cursor {
    bit: usize,
    /// The unfinished word, and the bit at which its codeword goes.
    word: Option<(Node, usize)>,
}

/// Overwrites `len` bits. Those past the end of `out` are dropped, so a trial run passes no buffer.
fn put_at(out: &mut [u8], at: usize, mut value: u32, len: u32) {
    for bit in at..at + len as usize {
        let Some(byte) = out.get_mut(bit / 8) else { return };
        *byte = *byte & !(1 << (bit % 8)) | (value as u8 & 1) << (bit % 8);
        value >>= 1;
    }
}

impl Cursor {
    fn first(framing: Framing) -> Self {
        Self { bit: framing.header_bits(), word: None }
    }

    fn fits(&self, buffer: &[u8]) -> bool {
        self.bit.div_ceil(8) <= buffer.len().min(MOST_PACKET_BYTES)
    }

    fn put(&mut self, out: &mut [u8], value: u32, len: u32) {
        put_at(out, self.bit, value, len);
        self.bit += len as usize;
    }

    fn put_escape(&mut self, out: &mut [u8], field: &Field, residual: Option<u32>) {
        self.put(out, residual.is_none().into(), field.is_optional.into());
        if let Some(residual) = residual {
            let top = (residual | 1).ilog2();
            self.put(out, top, TOP_BITS);
            self.put(out, residual, top.max(1));
        }
    }

    fn end_word(&mut self, code: &RowCode<'_>, out: &mut [u8]) {
        if let Some((node, at)) = self.word.take() {
            put_at(out, at, node.codeword.into(), code.bits.into());
        }
    }

    fn put_symbol(&mut self, code: &RowCode<'_>, out: &mut [u8], field: &Field, symbol: u8) {
        let longer = self.word.and_then(|(node, at)| Some((code.child(node, symbol)?, at)));
        self.word = longer.or_else(|| {
            self.end_word(code, out);
            let at = self.bit;
            self.bit += usize::from(code.bits);
            Some((code.child(code.root(field), symbol)?, at))
        });
    }

    /// `histories` is `None` for the first row.
    fn put_row(
        &mut self,
        code: &RowCode<'_>,
        out: &mut [u8],
        histories: Option<&[History]>,
        values: &[Option<u32>],
    ) {
        for (number, (field, &value)) in code.fields.iter().zip(values).enumerate() {
            let Some(history) = histories.and_then(|histories| histories.get(number)) else {
                let distance = value.map(|value| value.wrapping_sub(field.start));
                let near = distance.filter(|&distance| distance < field.start_escape());
                self.put(out, near.unwrap_or(u32::MAX), field.start_bits.into());
                if near.is_none() {
                    self.put_escape(out, field, distance.map(fold));
                }
                continue;
            };
            match field.cut(history, value) {
                Cut::Short { symbol, residual, raw_bits } => {
                    self.put_symbol(code, out, field, symbol);
                    self.put(out, residual, raw_bits);
                }
                Cut::Escape(residual) => {
                    self.put_symbol(code, out, field, FIELD_ESCAPE);
                    self.put_escape(out, field, residual);
                }
            }
        }
    }
}

/// A packet being filled. `H` holds a [`History`] for each field.
#[derive(Debug)]
pub struct RowWriter<'a, H> {
    code: &'a RowCode<'a>,
    framing: Framing,
    buffer: &'a mut [u8],
    histories: H,
    cursor: Cursor,
    rows: u8,
}

impl<'a, H: AsMut<[History]>> RowWriter<'a, H> {
    /// Starts a packet in `buffer`.
    pub fn new(
        code: &'a RowCode<'a>,
        framing: Framing,
        buffer: &'a mut [u8],
        mut histories: H,
    ) -> Self {
        histories
            .as_mut()
            .iter_mut()
            .zip(code.fields)
            .for_each(|(history, field)| *history = field.begin());
        Self { code, framing, buffer, histories, cursor: Cursor::first(framing), rows: 0 }
    }

    /// Adds a row of `values`, of which only those of optional fields may be `None`.
    pub fn push(&mut self, values: &[Option<u32>]) -> Result<(), PacketError> {
        let (histories, is_first) = (self.histories.as_mut(), self.rows == 0);
        let earlier = (!is_first).then_some(&*histories);
        let mut trial = self.cursor;
        trial.put_row(self.code, &mut [], earlier, values);
        if self.rows == self.framing.max_rows || !trial.fits(self.buffer) {
            return Err(PacketError::Full);
        }
        self.cursor.put_row(self.code, self.buffer, earlier, values);
        for ((field, history), &value) in self.code.fields.iter().zip(histories).zip(values) {
            field.remember(history, value, is_first);
        }
        self.rows += 1;
        Ok(())
    }

    /// As [`Self::push`], but a row that an empty packet could not take either is `TooLarge`.
    pub fn try_push(&mut self, values: &[Option<u32>]) -> Result<(), PacketError> {
        self.push(values).map_err(|full| {
            let mut alone = Cursor::first(self.framing);
            alone.put_row(self.code, &mut [], None, values);
            if alone.fits(self.buffer) { full } else { PacketError::TooLarge }
        })
    }

    /// The rows so far.
    pub fn rows(&self) -> usize {
        self.rows.into()
    }

    /// Completes the packet, and returns its length. That is 0 if it cannot hold its header, or cannot say that it has no rows.
    pub fn finish(mut self) -> usize {
        let Some(count) = self.rows.checked_sub(self.framing.fewest_rows()) else { return 0 };
        self.cursor.end_word(self.code, self.buffer);
        let padding = self.cursor.bit.wrapping_neg() % 8;
        self.cursor.put(self.buffer, 0, padding as u32);
        let len = self.cursor.bit / 8;
        let Some(packet) = self.buffer.get_mut(..len) else { return 0 };
        let (check, rest) = packet.split_at_mut(self.framing.has_check.into());
        put_at(rest, 0, count.into(), self.framing.count_bits());
        check.iter_mut().for_each(|check| *check = self.code.check(rest));
        len
    }
}
