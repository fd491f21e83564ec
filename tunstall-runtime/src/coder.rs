//! A codec as a value, on bytes.

use core::fmt;

use crate::calls::{Engine, Many};
use crate::decode::message::Trailing;
use crate::decode::{self, WordTable};
use crate::encode::message;
use crate::encode::plain::{self, Parser, State};
use crate::ground::cpu::Kernel;
use crate::ground::error::{DecodeError, EncodeError};
use crate::ground::extent::Extent;
use crate::layers::layer::Layer;
use crate::loops::Loops;
use crate::packet;
use crate::salvage::{self, Salvage};

/// A reference to the tables of a generated codec or of a `Code`. Frames and columns take a `Coder`. It also lets a program
/// choose its codec at run time.
///
/// Its calls are those of [`Codec`](crate::Codec), on bytes. For a codec of numbers the bytes are little-endian values, and every
/// length counts bytes.
#[derive(Clone, Copy)]
pub struct Coder<'a> {
    loops: Loops<'a>,
    layer: Option<&'a dyn Layer>,
    fingerprint: u64,
}

impl<'a> Coder<'a> {
    #[doc(hidden)]
    #[inline]
    pub fn new(
        parser: &'a dyn Parser,
        table: &'a WordTable,
        min_word_len: usize,
        fingerprint: u64,
    ) -> Self {
        let loops =
            Loops { parser, table, min_word_len: min_word_len.max(1), kernel: Kernel::best() };
        Self { loops, layer: None, fingerprint }
    }

    #[doc(hidden)]
    #[inline]
    pub fn with_layer(self, layer: Option<&'a dyn Layer>) -> Self {
        Self { layer, ..self }
    }

    #[doc(hidden)]
    pub fn with_kernel(self, kernel: Kernel) -> Self {
        Self { loops: Loops { kernel, ..self.loops }, ..self }
    }

    /// The size of a value in bytes. It is 1 unless the codec is for numbers of 16 bits or more.
    #[doc(hidden)]
    pub fn value_len(&self) -> usize {
        self.layer.map_or(1, Layer::value_len)
    }

    /// The loops, unless the codec's bytes are numbers or bits.
    #[cfg(feature = "column")]
    pub(crate) fn byte_loops(&self) -> Option<Loops<'a>> {
        self.layer.is_none().then_some(self.loops)
    }

    /// The width of a codeword.
    pub fn bits(&self) -> u32 {
        self.loops.bits()
    }

    /// As [`Codec::FINGERPRINT`](crate::Codec::FINGERPRINT).
    pub fn fingerprint(&self) -> u64 {
        self.fingerprint
    }

    /// As [`Codec::word`](crate::Codec::word). For numbers and bits, a word is made of the dictionary's symbols, not of values.
    pub fn word(&self, codeword: u16) -> Option<&'a [u8]> {
        self.loops.table.word(codeword)
    }

    /// How many codewords the dictionary's `symbols` are parsed into.
    pub fn count_words(&self, symbols: &[u8]) -> Result<usize, EncodeError> {
        let mut count = 0;
        self.for_each_codeword(symbols, |_| count += 1).map(|()| count)
    }

    #[doc(hidden)]
    pub fn for_each_codeword(
        &self,
        symbols: &[u8],
        mut each: impl FnMut(u16),
    ) -> Result<(), EncodeError> {
        let (parser, mut state) = (self.loops.parser, State::ROOT);
        plain::walk(parser, &mut state, symbols, &mut each)
            .map_err(|position| message::unknown_byte(symbols, position))?;
        if state != State::ROOT {
            each(parser.close(state));
        }
        Ok(())
    }

    /// As [`Codec::max_encoded_len`](crate::Codec::max_encoded_len).
    pub fn max_encoded_len(&self, symbols: usize) -> usize {
        match self.layer {
            Some(layer) => layer.max_encoded_len(&self.loops, symbols),
            None => message::max_encoded_len(symbols, self.bits(), self.loops.min_word_len),
        }
    }

    crate::__calls!([pub] [&self,] self, [u8], u8, Many<u8>);
}

impl Engine for Coder<'_> {
    type Input = [u8];
    type Element = u8;
    type Owned = Many<u8>;

    #[inline]
    fn bound(&self, bytes: &[u8]) -> usize {
        self.max_encoded_len(bytes.len())
    }

    #[inline]
    fn count(&self, message: &[u8]) -> Result<usize, DecodeError> {
        match self.layer {
            Some(layer) => layer.decoded_len(&self.loops, message),
            None => decode::message::decoded_len(self.loops.table, message),
        }
    }

    #[inline]
    fn write(&self, bytes: &[u8], out: &mut [u8]) -> Result<usize, EncodeError> {
        let Loops { parser, kernel, .. } = self.loops;
        match self.layer {
            Some(layer) => layer.encode_into(&self.loops, bytes, out),
            None => message::encode_bytes(parser, self.bits(), kernel, bytes, out),
        }
    }

    #[inline]
    fn write_part(
        &self,
        bytes: &[u8],
        packet: &mut [u8],
        by_row: bool,
    ) -> Result<Extent, EncodeError> {
        let Some(layer) = self.layer else {
            let write = |symbols: &[u8], out: &mut [u8]| self.write(symbols, out);
            return packet::fill::<u8, _>(
                self.loops.parser,
                self.bits(),
                &[],
                bytes,
                packet,
                write,
            );
        };
        let (len, value_len) = (bytes.len(), layer.value_len());
        if !len.is_multiple_of(value_len) {
            return Err(EncodeError::PartialValue { len, value_len });
        }
        let channels = if by_row { layer.channels() } else { 1 };
        let extent = packet::search(len / value_len, channels, packet, |count, out| {
            self.write(&bytes[..count * value_len], out)
        })?;
        Ok(Extent { read: extent.read * value_len, ..extent })
    }

    #[inline]
    fn read(
        &self,
        message: &[u8],
        out: &mut [u8],
        trailing: Trailing,
    ) -> Result<Extent, DecodeError> {
        let Loops { table, kernel, .. } = self.loops;
        match self.layer {
            Some(layer) => layer.decode_into(&self.loops, message, out, trailing),
            None => decode::message::decode_bytes(table, kernel, message, out, trailing),
        }
    }

    #[inline]
    fn salvage_to_slice(&self, message: &[u8], out: &mut [u8]) -> Salvage {
        if let Some(layer) = self.layer {
            return layer.salvage_into(&self.loops, message, out);
        }
        let mut slots = out.iter_mut();
        salvage::run(self.loops.parser, self.loops.table, message, &mut |byte| {
            slots.next().map(|slot| *slot = byte).is_some()
        })
    }

    #[cfg(feature = "alloc")]
    #[inline]
    fn read_owned(&self, message: &[u8], limit: usize) -> Result<Many<u8>, DecodeError> {
        match self.layer {
            Some(_) => crate::calls::read_to_vec(self, message, limit),
            None => {
                decode::message::decode_to_vec(self.loops.table, self.loops.kernel, message, limit)
            }
        }
    }

    #[cfg(feature = "alloc")]
    #[inline]
    fn salvage_owned(&self, message: &[u8]) -> (Many<u8>, Salvage) {
        match self.layer {
            Some(layer) => crate::calls::salvage_to_vec(
                self,
                message,
                layer.salvage_room(&self.loops, message),
            ),
            None => salvage::to_vec(self.loops.parser, self.loops.table, message),
        }
    }
}

impl fmt::Debug for Coder<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Coder")
            .field("bits", &self.bits())
            .field("fingerprint", &format_args!("{:#018x}", self.fingerprint))
            .finish_non_exhaustive()
    }
}
