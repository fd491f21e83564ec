//! The fields of a message of numbers that are read and written one by one.

use super::form::{Cut, ESCAPE, NumberForm};
use crate::decode::message::{self, Trailing};
use crate::ground::bits::{BitReader, BitWriter};
use crate::ground::error::DecodeError;

/// A number of any size: the place of its highest bit, then the bits below that.
#[inline]
pub(super) fn write_lone(form: &NumberForm, number: u32, writer: &mut BitWriter<'_>) {
    let top = (number | 1).ilog2();
    writer.push_field(top, form.shift_bits());
    writer.push_field(number, top.max(1));
}

/// What a quotient has over the escape. Elias's gamma code is the shorter for a little, and twice as long for an outlier.
#[inline]
pub(super) fn write_escape(form: &NumberForm, quotient: u32, writer: &mut BitWriter<'_>) {
    let excess = quotient - u32::from(ESCAPE);
    if form.has_outliers {
        return write_lone(form, excess, writer);
    }
    let top = (excess + 1).checked_ilog2().unwrap_or(0);
    writer.push_field(1 << top, top + 1);
    writer.push_field(excess + 1, top);
}

/// The rest of a message.
#[derive(Clone, Copy)]
pub(super) struct FieldReader<'a> {
    pub(super) reader: BitReader<'a>,
    pub(super) message_len: usize,
}

impl FieldReader<'_> {
    #[inline]
    pub(super) fn truncated(&self) -> DecodeError {
        DecodeError::Truncated { offset: self.message_len as u64 }
    }

    #[cfg_attr(x86_vectors, inline(always))]
    #[cfg_attr(not(x86_vectors), inline)]
    pub(super) fn field(&mut self, len: u32) -> Result<u32, DecodeError> {
        self.reader.field(len).ok_or(self.truncated())
    }

    /// Refuses a number whose highest bit would be shifted out of a value.
    #[inline]
    fn check_top(&self, form: &NumberForm, top: u32) -> Result<(), DecodeError> {
        match top < form.bits {
            true => Ok(()),
            false => Err(DecodeError::InvalidEscape {
                offset: (self.message_len - self.reader.bytes.len()) as u64,
            }),
        }
    }

    /// What [`write_lone`] wrote, shifted left.
    #[cfg_attr(x86_vectors, inline(always))]
    #[cfg_attr(not(x86_vectors), inline)]
    pub(super) fn lone(&mut self, form: &NumberForm, shift: u32) -> Result<u32, DecodeError> {
        let top = self.field(form.shift_bits())?;
        self.check_top(form, top + shift)?;
        Ok((self.field(top.max(1))? | u32::from(top > 0) << top) << shift)
    }

    #[inline(always)]
    pub(super) fn cut(&mut self, form: &NumberForm) -> Result<Cut, DecodeError> {
        self.field(form.head_bits()).map(|head| form.cut(head))
    }

    /// Many heads, taken a few from each load.
    #[inline]
    pub(super) fn cuts(&mut self, form: &NumberForm, cuts: &mut [Cut]) -> Result<(), DecodeError> {
        /// No head has more than 6 bits.
        const HEADS_PER_FIELD: usize = 5;
        let bits = form.head_bits();
        for cuts in cuts.chunks_mut(HEADS_PER_FIELD) {
            let mut heads = self.field(bits * cuts.len() as u32)?;
            for cut in cuts {
                *cut = form.cut(heads & ((1 << bits) - 1));
                heads >>= bits;
            }
        }
        Ok(())
    }

    /// What an escape adds to a residual.
    #[cfg_attr(x86_vectors, inline(always))]
    #[cfg_attr(not(x86_vectors), inline)]
    pub(super) fn escape(&mut self, form: &NumberForm, shift: u32) -> Result<u32, DecodeError> {
        if form.has_outliers {
            return self.lone(form, shift);
        }
        let mut top = 0;
        while self.field(1)? == 0 {
            top += 1;
            self.check_top(form, top + shift)?;
        }
        Ok(((self.field(top)? | 1 << top) - 1) << shift)
    }

    #[inline]
    pub(super) fn skip_padding(&mut self) -> Result<(), DecodeError> {
        message::check_end(self.reader, self.message_len, Trailing::Allowed)?;
        self.reader = BitReader::new(
            self.reader.bytes.get(usize::from(self.reader.used > 0)..).unwrap_or_default(),
        );
        Ok(())
    }
}
