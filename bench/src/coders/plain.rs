//! The peers that have no model.

use lz4_flex::block;

use super::{Coder, room};

#[derive(Default)]
pub struct Lz4(Vec<u8>);

impl Coder for Lz4 {
    fn encode(&mut self, symbols: &[u8]) -> &[u8] {
        let out = room(&mut self.0, block::get_maximum_output_size(symbols.len()));
        let len = block::compress_into(symbols, out).unwrap();
        &out[..len]
    }

    fn decode(&mut self, message: &[u8], _: usize, out: &mut [u8]) {
        block::decompress_into(message, out).unwrap();
    }
}

/// At level 3, its default.
pub struct Zstd(zstd::bulk::Compressor<'static>, zstd::bulk::Decompressor<'static>, Vec<u8>);

impl Zstd {
    pub fn new() -> Self {
        Self(
            zstd::bulk::Compressor::new(3).unwrap(),
            zstd::bulk::Decompressor::new().unwrap(),
            Vec::new(),
        )
    }
}

impl Coder for Zstd {
    fn encode(&mut self, symbols: &[u8]) -> &[u8] {
        let out = room(&mut self.2, zstd::zstd_safe::compress_bound(symbols.len()));
        let len = self.0.compress_to_buffer(symbols, out).unwrap();
        &out[..len]
    }

    fn decode(&mut self, message: &[u8], _: usize, out: &mut [u8]) {
        self.1.decompress_to_buffer(message, out).unwrap();
    }
}

/// In pieces, since for long copies glibc takes `rep movsb`, which on some CPUs is ten times slower at unlucky addresses.
fn copy(from: &[u8], to: &mut [u8]) {
    to.chunks_mut(2048).zip(from.chunks(2048)).for_each(|(to, from)| to.copy_from_slice(from));
}

#[derive(Default)]
pub struct Memcpy(Vec<u8>);

impl Coder for Memcpy {
    fn encode(&mut self, symbols: &[u8]) -> &[u8] {
        let out = &mut room(&mut self.0, symbols.len())[..symbols.len()];
        copy(symbols, out);
        out
    }

    fn decode(&mut self, message: &[u8], len: usize, out: &mut [u8]) {
        copy(message, &mut out[..len]);
    }
}
