//! Numbers as the little-endian bytes that files and frames hold.

use super::fields::Input;
use super::form::{Blocks, Form};
use super::message;
use super::value::Value;
use crate::decode::message::{Then, check_end};
use crate::ground::bits::BitReader;
use crate::ground::count;
use crate::ground::error::{DecodeError, EncodeError};
use crate::ground::extent::Extent;
use crate::layers::layer::{Layer, Loops};
use crate::salvage::Salvage;

/// Evaluates `$job` with `$len` as the constant length of the form's values.
macro_rules! by_width {
    ($form:expr, $len:ident => $job:expr) => {
        match $form.bits {
            8 => {
                const $len: usize = 1;
                $job
            }
            16 => {
                const $len: usize = 2;
                $job
            }
            _ => {
                const $len: usize = 4;
                $job
            }
        }
    };
}

// All are inline, so that only programs that have such a coder compile them.
impl Layer for Form {
    #[inline]
    fn value_len(&self) -> usize {
        by_width!(self, LEN => LEN)
    }

    #[inline]
    fn max_encoded_len(&self, loops: &Loops<'_>, len: usize) -> usize {
        self.max_encoded_len(len / self.value_len(), loops.table.shape().bits)
    }

    #[inline]
    fn decoded_len(&self, loops: &Loops<'_>, message: &[u8]) -> Result<usize, DecodeError> {
        Ok(message::decoded_len(loops.table, self, message)?.saturating_mul(self.value_len()))
    }

    #[inline]
    fn encode_into(
        &self,
        loops: &Loops<'_>,
        bytes: &[u8],
        out: &mut [u8],
    ) -> Result<usize, EncodeError> {
        by_width!(self, LEN => match bytes.as_chunks::<LEN>() {
            (values, []) => message::encode(loops.parser, loops.table.shape().bits, loops.kernel, self, values, out),
            _ => Err(EncodeError::PartialValue { len: bytes.len(), value_len: LEN }),
        })
    }

    #[inline]
    fn decode_into(
        &self,
        loops: &Loops<'_>,
        message: &[u8],
        out: &mut [u8],
        then: Then,
    ) -> Result<Extent, DecodeError> {
        let len = Layer::decoded_len(self, loops, message)?;
        if len > out.len() {
            return Err(DecodeError::OutputTooSmall { needed: len as u64, available: out.len() });
        }
        let extent = by_width!(self, LEN => message::decode(loops.table, loops.kernel, self, message, out.as_chunks_mut::<LEN>().0, then))?;
        Ok(Extent { written: len, ..extent })
    }

    #[inline]
    fn salvage_into(&self, loops: &Loops<'_>, message: &[u8], out: &mut [u8]) -> Salvage {
        by_width!(self, LEN => salvage(loops, self, message, out.as_chunks_mut::<LEN>().0))
    }
}

/// Keeps the chunks before the first that cannot be read.
fn salvage<V: Value>(loops: &Loops<'_>, form: &Form, message: &[u8], out: &mut [V]) -> Salvage {
    let (count, payload) = match count::split(message) {
        Ok(header) => header,
        Err(damage) => {
            return Salvage { recovered: 0, claimed: None, skipped: 0, damage: Some(damage) };
        }
    };
    let (claimed, available) = (count.saturating_mul(size_of::<V>() as u64), size_of_val(out));
    let len = usize::try_from(count).unwrap_or(usize::MAX).min(out.len());
    out[..len].fill(V::default());
    let (mut input, mut blocks) = (
        Input { reader: BitReader::new(payload), message_len: message.len() },
        Blocks::new(form, len),
    );
    let damage = match message::read_values(
        loops.table,
        loops.kernel,
        form,
        &mut out[..len],
        &mut blocks,
        &mut input,
    ) {
        _ if claimed > available as u64 => {
            Some(DecodeError::OutputTooSmall { needed: claimed, available })
        }
        read => read.and_then(|()| check_end(input.reader, message.len(), Then::Nothing)).err(),
    };
    Salvage {
        recovered: blocks.stripe_start() * size_of::<V>(),
        claimed: Some(claimed),
        skipped: 0,
        damage,
    }
}
