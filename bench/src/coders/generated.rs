//! Our codecs, through the calls that users make.

use tunstall::__private::Kernel;
use tunstall::{Codec, DecodeError, EncodeError};

use super::{Coder, room};

#[derive(Clone, Copy)]
pub struct Generated {
    encode_into: fn(&[u8], &mut [u8]) -> Result<usize, EncodeError>,
    decode_into: fn(&[u8], &mut [u8]) -> Result<usize, DecodeError>,
    pub coder: fn() -> tunstall::Coder<'static>,
    pub table_bytes: usize,
}

impl Generated {
    pub fn of<C: Codec<Symbol = u8>>() -> Self {
        Self {
            encode_into: C::encode_into,
            decode_into: C::decode_into,
            coder: C::coder,
            table_bytes: C::TABLE_BYTES,
        }
    }

    pub fn decode(self, message: &[u8], out: &mut [u8]) {
        (self.decode_into)(message, out).unwrap();
    }

    pub fn direct(self) -> Box<dyn Coder> {
        Box::new(Running { codec: self, forced: None, buffer: Vec::new() })
    }

    pub fn with_kernel(self, kernel: Kernel) -> Box<dyn Coder> {
        Box::new(Running {
            codec: self,
            forced: Some((self.coder)().with_kernel(kernel)),
            buffer: Vec::new(),
        })
    }
}

struct Running {
    codec: Generated,
    forced: Option<tunstall::Coder<'static>>,
    buffer: Vec<u8>,
}

impl Coder for Running {
    fn encode(&mut self, symbols: &[u8]) -> &[u8] {
        let out = room(&mut self.buffer, 2 * symbols.len() + 10);
        let len = match &self.forced {
            Some(coder) => coder.encode_into(symbols, out),
            None => (self.codec.encode_into)(symbols, out),
        };
        &out[..len.unwrap()]
    }

    fn decode(&mut self, message: &[u8], len: usize, out: &mut [u8]) {
        match &self.forced {
            Some(coder) => _ = coder.decode_into(message, &mut out[..len]).unwrap(),
            None => self.codec.decode(message, &mut out[..len]),
        }
    }
}
