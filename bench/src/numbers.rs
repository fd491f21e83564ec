//! Each coder of numbers behind the interface of the byte coders, so that they are timed alike.

use std::marker::PhantomData;

use bitpacking::{BitPacker, BitPacker8x};
use tunstall::__private::Kernel;
use tunstall_core::Code;
use tunstall_core::train::Data;

use crate::coders::{Coder, room};

/// The type of a source's values.
pub trait Value: pco::data_types::Number + Into<i64> {
    fn wrap(value: i64) -> Self;
}

macro_rules! values {
    ($($value:ty),*) => { $(impl Value for $value { fn wrap(value: i64) -> Self { value as Self } })* };
}
values!(u8, i8, u16, i16, u32, i32);

fn typed<T: Value>(bytes: &[u8]) -> &[T] {
    // SAFETY: any bytes are an integer.
    let ([], values, []) = (unsafe { bytes.align_to() }) else {
        panic!("the allocator aligns buffers")
    };
    values
}

fn typed_mut<T: Value>(bytes: &mut [u8]) -> &mut [T] {
    // SAFETY: any bytes are an integer, and any integer is bytes.
    let ([], values, []) = (unsafe { bytes.align_to_mut() }) else {
        panic!("the allocator aligns buffers")
    };
    values
}

/// Through `Coder`, which takes the bytes of any type.
pub struct Ours(pub &'static Code, pub Kernel, pub Vec<u8>);

impl Coder for Ours {
    fn encode(&mut self, bytes: &[u8]) -> &[u8] {
        let coder = self.0.coder().with_kernel(self.1);
        let out = room(&mut self.2, coder.max_encoded_len(bytes.len()));
        let len = coder.encode_into(bytes, out).unwrap();
        &out[..len]
    }

    fn decode(&mut self, message: &[u8], len: usize, out: &mut [u8]) {
        self.0.coder().with_kernel(self.1).decode_into(message, &mut out[..len]).unwrap();
    }
}

/// Trains on what it encodes, as `pco` does, and stores the dictionary before the message.
pub struct Quick {
    pub data: Data,
    pub channels: usize,
    pub bytes: Vec<u8>,
}

impl Coder for Quick {
    fn encode(&mut self, bytes: &[u8]) -> &[u8] {
        let code = Code::for_data(bytes, self.data, self.channels).unwrap();
        let stored = code.to_bytes();
        self.bytes =
            [&(stored.len() as u32).to_le_bytes(), &stored[..], &code.encode(bytes).unwrap()]
                .concat();
        &self.bytes
    }

    fn decode(&mut self, bytes: &[u8], len: usize, out: &mut [u8]) {
        let (stored_len, rest) = bytes.split_first_chunk().unwrap();
        let (stored, message) = rest.split_at(u32::from_le_bytes(*stored_len) as usize);
        Code::from_bytes(stored).unwrap().coder().decode_into(message, &mut out[..len]).unwrap();
    }
}

/// At its default level.
pub struct Pco<T>(Vec<u8>, PhantomData<T>);

impl<T: pco::data_types::Number> Pco<T> {
    pub fn boxed() -> Box<dyn Coder> {
        Box::new(Self(Vec::new(), PhantomData))
    }
}

impl<T: pco::data_types::Number> Coder for Pco<T> {
    fn encode(&mut self, bytes: &[u8]) -> &[u8] {
        // SAFETY: any bytes are a number.
        let ([], values, []) = (unsafe { bytes.align_to::<T>() }) else {
            panic!("the allocator aligns buffers")
        };
        self.0.clear();
        pco::standalone::simple_compress_into(
            values,
            &pco::ChunkConfig::default().with_enable_8_bit(true),
            &mut self.0,
        )
        .unwrap();
        &self.0
    }

    fn decode(&mut self, message: &[u8], len: usize, out: &mut [u8]) {
        // SAFETY: any bytes are a number, and any number is bytes.
        pco::standalone::simple_decompress_into(message, unsafe {
            out[..len].align_to_mut::<T>().1
        })
        .unwrap();
    }
}

/// The differences that our trainer chose, with their signs folded. A float has its exponent moved to the top byte instead.
#[derive(Clone, Copy)]
pub struct Transform {
    pub differences: usize,
    pub channels: usize,
    pub is_float: bool,
}

impl Transform {
    fn apply<T: Value>(self, values: &[T], out: &mut Vec<u32>) {
        let unused = 32 - 8 * size_of::<T>() as u32;
        out.clear();
        out.extend(values.iter().map(|&value| value.into() as u32));
        for _ in 0..self.differences {
            (self.channels..out.len())
                .rev()
                .for_each(|at| out[at] = out[at].wrapping_sub(out[at - self.channels]));
        }
        for value in out {
            let top = *value << unused;
            *value = if self.is_float {
                top >> unused << 1 & u32::MAX >> unused | top >> 31
            } else {
                (top << 1 ^ (top as i32 >> 31) as u32) >> unused
            };
        }
    }

    fn undo<T: Value>(self, folded: &mut [u32], out: &mut [T]) {
        let sign = 8 * size_of::<T>() - 1;
        for value in &mut *folded {
            *value = if self.is_float {
                *value >> 1 | *value << sign
            } else {
                *value >> 1 ^ (*value & 1).wrapping_neg()
            };
        }
        for _ in 0..self.differences {
            if self.channels == 1 {
                folded.iter_mut().fold(0, |sum: u32, value| {
                    *value = sum.wrapping_add(*value);
                    *value
                });
            } else {
                (self.channels..folded.len()).for_each(|at| {
                    folded[at] = folded[at].wrapping_add(folded[at - self.channels])
                });
            }
        }
        out.iter_mut().zip(folded).for_each(|(out, value)| *out = T::wrap((*value).into()));
    }
}

/// Codes what a [`Transform`] gives: by zstd -3 on its byte planes, or by packing each 256 to the width of the largest.
pub struct Transformed<T> {
    transform: Transform,
    zstd: Option<crate::coders::plain::Zstd>,
    folded: Vec<u32>,
    buffer: Vec<u8>,
    values: PhantomData<T>,
}

impl<T: Value> Transformed<T> {
    pub fn boxed(transform: Transform, zstd: Option<crate::coders::plain::Zstd>) -> Box<dyn Coder> {
        Box::new(Self {
            transform,
            zstd,
            folded: Vec::new(),
            buffer: Vec::new(),
            values: PhantomData,
        })
    }
}

impl<T: Value> Coder for Transformed<T> {
    fn encode(&mut self, bytes: &[u8]) -> &[u8] {
        self.transform.apply(typed::<T>(bytes), &mut self.folded);
        let out = room(&mut self.buffer, 5 * (self.folded.len() + BitPacker8x::BLOCK_LEN));
        if let Some(zstd) = &mut self.zstd {
            for (byte, plane) in out[..bytes.len()].chunks_mut(self.folded.len()).enumerate() {
                plane
                    .iter_mut()
                    .zip(&self.folded)
                    .for_each(|(out, value)| *out = (value >> (8 * byte)) as u8);
            }
            return zstd.encode(&out[..bytes.len()]);
        }
        self.folded.resize(self.folded.len().next_multiple_of(BitPacker8x::BLOCK_LEN), 0);
        let (packer, mut len) = (BitPacker8x::new(), 0);
        for block in self.folded.chunks(BitPacker8x::BLOCK_LEN) {
            let width = packer.num_bits(block);
            out[len] = width;
            len += 1 + packer.compress(block, &mut out[len + 1..], width);
        }
        &out[..len]
    }

    fn decode(&mut self, mut message: &[u8], len: usize, out: &mut [u8]) {
        let out = typed_mut::<T>(&mut out[..len]);
        self.folded.resize(out.len().next_multiple_of(BitPacker8x::BLOCK_LEN), 0);
        if let Some(zstd) = &mut self.zstd {
            zstd.decode(message, len, &mut self.buffer);
            self.folded.fill(0);
            for (byte, plane) in self.buffer[..len].chunks(out.len()).enumerate() {
                self.folded
                    .iter_mut()
                    .zip(plane)
                    .for_each(|(value, &bits)| *value |= u32::from(bits) << (8 * byte));
            }
        } else {
            let packer = BitPacker8x::new();
            for block in self.folded.chunks_mut(BitPacker8x::BLOCK_LEN) {
                message = &message[1 + packer.decompress(&message[1..], block, message[0])..];
            }
        }
        self.transform.undo(&mut self.folded[..out.len()], out);
    }
}

/// Hands what a [`Transform`] gives to a coder of unsigned values of the same width.
pub struct Folded<T> {
    transform: Transform,
    coder: Box<dyn Coder>,
    folded: Vec<u32>,
    bytes: Vec<u8>,
    values: PhantomData<T>,
}

impl<T: Value> Folded<T> {
    pub fn boxed(transform: Transform, coder: Box<dyn Coder>) -> Box<dyn Coder> {
        Box::new(Self {
            transform,
            coder,
            folded: Vec::new(),
            bytes: Vec::new(),
            values: PhantomData,
        })
    }
}

impl<T: Value> Coder for Folded<T> {
    fn encode(&mut self, bytes: &[u8]) -> &[u8] {
        self.transform.apply(typed::<T>(bytes), &mut self.folded);
        let narrow = &mut room(&mut self.bytes, bytes.len())[..bytes.len()];
        typed_mut::<T>(narrow)
            .iter_mut()
            .zip(&self.folded)
            .for_each(|(out, &value)| *out = T::wrap(value.into()));
        self.coder.encode(narrow)
    }

    fn decode(&mut self, message: &[u8], len: usize, out: &mut [u8]) {
        self.coder.decode(message, len, out);
        let (values, mask) =
            (typed_mut::<T>(&mut out[..len]), u32::MAX >> (32 - 8 * size_of::<T>()));
        self.folded.clear();
        self.folded.extend(values.iter().map(|&value| value.into() as u32 & mask));
        self.transform.undo(&mut self.folded, values);
    }
}
