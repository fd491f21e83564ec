//! FSST, trained on the training file, with its bulk encoder.

use std::mem::MaybeUninit;

use fsst::{Compressor, Decompressor, Symbol};

use super::Coder;

const LANES: usize = Compressor::DEFAULT_BULK_LANES;

pub struct Fsst {
    compressor: Compressor,
    /// This crate's symbols cannot end in a zero byte, so the data is relabelled to make its rarest byte the zero.
    rarest: u8,
    buffer: Vec<u8>,
    offsets: Vec<u64>,
}

impl Fsst {
    pub fn new(training: &[u8], histogram: &[u32; 256]) -> Self {
        let rarest = (0..=u8::MAX).min_by_key(|&byte| histogram[usize::from(byte)]).unwrap_or(0);
        let training = relabel(training, rarest);
        Self {
            compressor: Compressor::train(&training.chunks(1024).collect()),
            rarest,
            buffer: Vec::new(),
            offsets: Vec::new(),
        }
    }
}

fn decode(decompressor: &Decompressor<'_>, message: &[u8], out: &mut [u8]) {
    // SAFETY: the two have one layout, and the decompressor writes only initialised bytes.
    decompressor.decompress_into(message, unsafe {
        &mut *(std::ptr::from_mut(out) as *mut [MaybeUninit<u8>])
    });
}

pub fn decode_from_scratch(model: &[u8], message: &[u8], out: &mut [u8]) {
    let (mut symbols, mut lengths) = ([Symbol::from_u8(0); 255], [0; 255]);
    for (code, [text @ .., len]) in model.as_chunks::<9>().0.iter().enumerate() {
        (symbols[code], lengths[code]) = (Symbol::from_slice(text), *len);
    }
    decode(&Decompressor::new(&symbols, &lengths), message, out);
}

fn relabel(data: &[u8], rarest: u8) -> Vec<u8> {
    data.iter().map(|byte| byte ^ rarest).collect()
}

impl Coder for Fsst {
    fn prepare(&self, data: &[u8]) -> Vec<u8> {
        relabel(data, self.rarest)
    }

    fn encode(&mut self, symbols: &[u8]) -> &[u8] {
        self.buffer.clear();
        self.offsets.clear();
        let values: [&[u8]; LANES] = std::array::from_fn(|lane| {
            &symbols[symbols.len() * lane / LANES..symbols.len() * (lane + 1) / LANES]
        });
        self.compressor.compress_bulk_into::<LANES>(&values, &mut self.buffer, &mut self.offsets);
        &self.buffer
    }

    fn decode(&mut self, message: &[u8], _: usize, out: &mut [u8]) {
        decode(&self.compressor.decompressor(), message, out);
    }

    fn stored_model(&self) -> Vec<u8> {
        let entries = self.compressor.symbol_table().iter().zip(self.compressor.symbol_lengths());
        entries
            .flat_map(|(symbol, &len)| [&symbol.to_u64().to_le_bytes()[..], &[len]].concat())
            .collect()
    }
}
