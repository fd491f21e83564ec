//! Numbers as the bytes that files and frames hold.

use super::form::NumberForm;
use super::value::Value;
use super::{message, salvage};
use crate::decode::message::Trailing;
use crate::ground::error::{DecodeError, EncodeError};
use crate::ground::extent::Extent;
use crate::layers::layer::Layer;
use crate::loops::Loops;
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
            32 => {
                const $len: usize = 4;
                $job
            }
            _ => unreachable!("wider values are narrowed first"),
        }
    };
}

// All are inline, so that only programs that have such a coder compile them.
impl Layer for NumberForm {
    #[inline]
    fn value_len(&self) -> usize {
        by_width!(self, LEN => LEN)
    }

    #[inline]
    fn channels(&self) -> usize {
        self.channels
    }

    #[inline]
    fn max_encoded_len(&self, loops: &Loops<'_>, len: usize) -> usize {
        self.max_encoded_len(len / self.value_len(), loops.bits())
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
            (values, []) => message::encode(loops, self, values, out),
            _ => Err(EncodeError::PartialValue { len: bytes.len(), value_len: LEN }),
        })
    }

    #[inline]
    fn decode_into(
        &self,
        loops: &Loops<'_>,
        message: &[u8],
        out: &mut [u8],
        trailing: Trailing,
    ) -> Result<Extent, DecodeError> {
        let len = Layer::decoded_len(self, loops, message)?;
        if len > out.len() {
            return Err(DecodeError::OutputTooSmall { needed: len as u64, available: out.len() });
        }
        let extent = by_width!(self, LEN => message::decode(loops, self, message, out.as_chunks_mut::<LEN>().0, trailing))?;
        self.put_in_order(&mut out[..len]);
        Ok(Extent { written: len, ..extent })
    }

    #[inline]
    fn salvage_into(&self, loops: &Loops<'_>, message: &[u8], out: &mut [u8]) -> Salvage {
        let report = by_width!(self, LEN => salvage::run(loops, self, message, out.as_chunks_mut::<LEN>().0));
        let in_bytes = |values: u64| values.saturating_mul(self.value_len() as u64);
        let damage = report.damage.map(|damage| match damage {
            DecodeError::OutputTooSmall { needed, .. } => {
                DecodeError::OutputTooSmall { needed: in_bytes(needed), available: out.len() }
            }
            damage => damage,
        });
        let recovered = report.recovered * self.value_len();
        self.put_in_order(&mut out[..recovered]);
        Salvage { recovered, claimed: report.claimed.map(in_bytes), damage, ..report }
    }

    #[inline]
    fn salvage_room(&self, loops: &Loops<'_>, message: &[u8]) -> usize {
        salvage::room(loops.table, self, message).saturating_mul(self.value_len())
    }
}

impl NumberForm {
    /// Turns little-endian values into the form's byte order.
    #[inline]
    fn put_in_order(&self, bytes: &mut [u8]) {
        if self.is_big_endian {
            by_width!(self, LEN => bytes.as_chunks_mut::<LEN>().0.iter_mut().for_each(|value| {
                *value = Value::from_unsigned(value.to_unsigned().swap_bytes());
            }));
        }
    }
}
