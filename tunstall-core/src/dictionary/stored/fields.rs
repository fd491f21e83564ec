//! The bit fields of a stored tree.

use crate::error::Fault;

#[derive(Default)]
pub(crate) struct FieldWriter {
    pub(crate) bytes: Vec<u8>,
    /// The bits of the last byte that are not yet used.
    free: u32,
}

impl FieldWriter {
    /// Writes the low `len` bits of `value`, from the least significant up.
    pub(crate) fn push(&mut self, mut value: usize, mut len: u32) {
        while len > 0 {
            if self.free == 0 {
                self.bytes.push(0);
                self.free = 8;
            }
            let (part, last) = (len.min(self.free), self.bytes.len() - 1);
            self.bytes[last] |= ((value & ((1 << part) - 1)) << (8 - self.free)) as u8;
            value >>= part;
            len -= part;
            self.free -= part;
        }
    }

    /// The exponential Golomb code of that `order`.
    #[cfg(feature = "run")]
    pub(super) fn golomb(&mut self, value: usize, order: u32) {
        let zeros = (golomb_len(value, order) - order) / 2;
        self.push(1 << zeros, zeros + 1);
        self.push(value + (1 << order), zeros + order);
    }
}

#[cfg(feature = "run")]
pub(super) fn golomb_len(value: usize, order: u32) -> u32 {
    2 * (value + (1 << order)).ilog2() + 1 - order
}

pub(super) fn invalid(cause: &str) -> Fault {
    Fault::new(format!("the stored dictionary is invalid: {cause}"))
}

pub(super) struct StoredReader<'a> {
    pub(super) bytes: &'a [u8],
    /// The bits read so far.
    pub(super) position: usize,
}

impl StoredReader<'_> {
    /// The next 24 bits or more, with zeros past the end.
    fn peek(&self) -> usize {
        let rest = self.bytes.get(self.position / 8..).unwrap_or_default();
        let window = match rest.first_chunk() {
            Some(&four) => u32::from_le_bytes(four),
            None => rest.iter().rev().fold(0, |window, &byte| window << 8 | u32::from(byte)),
        };
        (window >> (self.position % 8)) as usize
    }

    /// Takes up to 24 bits.
    pub(super) fn field(&mut self, len: u32) -> Result<usize, Fault> {
        let value = self.peek() & ((1 << len) - 1);
        self.position += len as usize;
        if self.position > 8 * self.bytes.len() {
            Err(invalid("its fields end too soon"))
        } else {
            Ok(value)
        }
    }

    pub(super) fn byte(&mut self) -> Result<u8, Fault> {
        self.field(8).map(|byte| byte as u8)
    }

    pub(super) fn golomb(&mut self, order: u32) -> Result<usize, Fault> {
        // No number here is over 256.
        const MOST_ZEROS: u32 = 8;
        let zeros = self.peek().trailing_zeros();
        self.field(zeros.min(MOST_ZEROS) + 1)?;
        if zeros > MOST_ZEROS {
            return Err(invalid("a number in its tree is too large"));
        }
        Ok((self.field(zeros + order)? | 1 << (zeros + order)) - (1 << order))
    }

    pub(super) fn finish(mut self) -> Result<(), Fault> {
        let padding = self.field(self.position.wrapping_neg() as u32 % 8)?;
        match padding == 0 && self.position == 8 * self.bytes.len() {
            true => Ok(()),
            false => Err(invalid("it goes on after its last field")),
        }
    }
}
