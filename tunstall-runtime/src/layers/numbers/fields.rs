//! The fields of a message of numbers that are read and written one by one.

use super::form::{Cut, ESCAPE, NumberForm, Split};
use crate::decode::message::{self, Trailing};
use crate::ground::bits::{BitReader, BitWriter};
use crate::ground::cpu::IS_HOSTED;
use crate::ground::error::DecodeError;

/// A number of any size: the place of its highest bit, then the bits below that.
#[inline]
pub(super) fn write_lone(form: &NumberForm, number: u32, writer: &mut BitWriter<'_>) {
    let top = (number | 1).ilog2();
    writer.push_field(top, form.shift_bits());
    writer.push_field(number, top.max(1));
}

/// As [`write_lone`], with one store.
#[inline(always)]
pub(super) fn write_lone_at_once(form: &NumberForm, number: u32, writer: &mut BitWriter<'_>) {
    let top = (number | 1).ilog2();
    let below = u64::from(number) & ((1 << top.max(1)) - 1);
    writer.push_wide(u64::from(top) | below << form.shift_bits(), form.shift_bits() + top.max(1));
}

/// Writes what the symbols leave out of a block's escaped `quotients`.
#[inline]
pub(super) fn write_escapes(
    form: &NumberForm,
    quotients: impl Iterator<Item = u32> + Clone,
    writer: &mut BitWriter<'_>,
) {
    let Split::Window { bits, .. } = form.split else {
        return quotients.for_each(|quotient| write_escape(form, quotient, writer));
    };
    // Zero is the common exponent outside a window, and a block whose escapes are all zeros spends one bit on them.
    let Some(highest) = quotients.clone().max() else { return };
    writer.push_field((highest > 0).into(), 1);
    for exponent in quotients.filter(|_| highest > 0) {
        writer.push_field(
            exponent << 1 | u32::from(exponent > 0),
            if exponent > 0 { bits + 1 } else { 1 },
        );
    }
}

/// What a quotient has over the escape. Elias's gamma code is the shorter for a little, and twice as long for an outlier.
#[inline]
fn write_escape(form: &NumberForm, quotient: u32, writer: &mut BitWriter<'_>) {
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
        // Both fields from one load.
        if let Some(&window) = self.reader.bytes.first_chunk().filter(|_| IS_HOSTED) {
            let (window, top_bits) =
                (u64::from_le_bytes(window) >> self.reader.used, form.shift_bits());
            let top = window as u32 & ((1 << top_bits) - 1);
            if top + shift < form.bits {
                let end = self.reader.used + top_bits + top.max(1);
                self.reader =
                    BitReader { bytes: &self.reader.bytes[end as usize / 8 % 8..], used: end % 8 };
                let below = (window >> top_bits) as u32 & ((1 << top.max(1)) - 1);
                return Ok((below | u32::from(top > 0) << top) << shift);
            }
        }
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
        if bits == 0 {
            cuts.fill(form.cut(0));
            return Ok(());
        }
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

    /// The exponent of a float's `symbol`, in a window below `top`. `are_listed` is `None` at the start of each block.
    #[inline]
    pub(super) fn exponent(
        &mut self,
        bits: u32,
        top: u8,
        symbol: u8,
        are_listed: &mut Option<bool>,
    ) -> Result<u8, DecodeError> {
        if symbol != ESCAPE {
            return Ok(top.wrapping_sub(symbol));
        }
        if are_listed.is_none() {
            *are_listed = Some(self.field(1)? == 1);
        }
        let is_zero = *are_listed == Some(false) || self.field(1)? == 0;
        Ok(if is_zero { 0 } else { self.field(bits)? as u8 })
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
