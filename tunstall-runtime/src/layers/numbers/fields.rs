//! The fields of a message of numbers that are read and written one by one.

use super::form::{ESCAPE, Form, Split};
use crate::decode::message::{self, Then};
use crate::ground::bits::{BitReader, BitWriter};
use crate::ground::error::DecodeError;

/// A residual with no predecessors: the place of its highest bit, then the bits below that.
#[inline]
pub(super) fn write_first(form: &Form, residual: u32, writer: &mut BitWriter<'_>) {
    let top = (residual | 1).ilog2();
    writer.push_field(top, form.shift_bits());
    writer.push_field(residual, top.max(1));
}

/// What a quotient has over the escape, in Elias's gamma code.
#[inline]
pub(super) fn write_escape(quotient: u32, writer: &mut BitWriter<'_>) {
    let number = quotient - u32::from(ESCAPE - 1);
    let top = (number | 1).ilog2();
    writer.push_field(1 << top, top + 1);
    writer.push_field(number, top);
}

/// The rest of a message.
#[derive(Clone, Copy)]
pub(super) struct Input<'a> {
    pub(super) reader: BitReader<'a>,
    pub(super) message_len: usize,
}

impl Input<'_> {
    #[inline]
    pub(super) fn truncated(&self) -> DecodeError {
        DecodeError::Truncated { offset: self.message_len as u64 }
    }

    #[inline]
    pub(super) fn field(&mut self, len: u32) -> Result<u32, DecodeError> {
        self.reader.field(len).ok_or(self.truncated())
    }

    #[inline]
    pub(super) fn first(&mut self, form: &Form) -> Result<u32, DecodeError> {
        let top = self.field(form.shift_bits())?;
        Ok(self.field(top.max(1))? | u32::from(top > 0) << top)
    }

    #[inline(always)]
    pub(super) fn shift(&mut self, form: &Form) -> Result<u32, DecodeError> {
        match form.split {
            Split::Exponent { bits } => Ok(form.bits - bits),
            Split::Shifted { .. } => self.field(form.shift_bits()),
        }
    }

    /// What an escape adds to a residual.
    #[inline]
    pub(super) fn escape(&mut self, form: &Form, shift: u32) -> Result<u32, DecodeError> {
        let mut top = 0;
        while self.field(1)? == 0 {
            top += 1;
            if top + shift >= form.bits {
                return Err(DecodeError::InvalidEscape {
                    offset: (self.message_len - self.reader.bytes.len()) as u64,
                });
            }
        }
        Ok(((self.field(top)? | 1 << top) - 1) << shift)
    }

    #[inline]
    pub(super) fn skip_padding(&mut self) -> Result<(), DecodeError> {
        message::check_end(self.reader, self.message_len, Then::Anything)?;
        self.reader = BitReader::new(
            self.reader.bytes.get(usize::from(self.reader.used > 0)..).unwrap_or_default(),
        );
        Ok(())
    }
}
