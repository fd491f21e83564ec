//! `constriction`'s ANS coder, with its look-up decoder and four interleaved streams.

use constriction::stream::model::{
    IterableEntropyModel, SmallContiguousCategoricalEntropyModel, SmallContiguousLookupDecoderModel,
};
use constriction::stream::stack::DefaultAnsCoder;
use constriction::stream::{Decode, Encode};

use super::Coder;

const STREAMS: usize = 4;

pub struct Ans {
    encoding: SmallContiguousCategoricalEntropyModel,
    decoding: SmallContiguousLookupDecoderModel,
    /// The model numbers only the symbols that occur, so that the others cost it no probability.
    symbols: Vec<u8>,
    ranks: [u8; 256],
    coders: [DefaultAnsCoder; STREAMS],
    buffer: Vec<u8>,
}

impl Ans {
    pub fn new(histogram: &[u32; 256]) -> Self {
        let symbols: Vec<u8> =
            (0..=u8::MAX).filter(|&byte| histogram[usize::from(byte)] > 0).collect();
        let mut ranks = [0; 256];
        symbols
            .iter()
            .zip(0..=u8::MAX)
            .for_each(|(&symbol, rank)| ranks[usize::from(symbol)] = rank);
        let weights: Vec<f64> =
            symbols.iter().map(|&symbol| histogram[usize::from(symbol)].into()).collect();
        let encoding =
            SmallContiguousCategoricalEntropyModel::from_floating_point_probabilities_perfect(
                &weights,
            )
            .unwrap();
        Self {
            decoding: encoding.to_lookup_decoder_model(),
            encoding,
            symbols,
            ranks,
            coders: Default::default(),
            buffer: Vec::new(),
        }
    }
}

fn decode(
    model: &SmallContiguousLookupDecoderModel,
    symbols: &[u8],
    message: &[u8],
    out: &mut [u8],
) {
    // SAFETY: any four bytes are a `u32`.
    let ([], words, []) = (unsafe { message.align_to::<u32>() }) else {
        panic!("the allocator aligns messages")
    };
    let (lengths, mut rest) = words.split_at(STREAMS);
    let mut coders: [_; STREAMS] = std::array::from_fn(|stream| {
        DefaultAnsCoder::from_compressed_slice(rest.split_off(..lengths[stream] as usize).unwrap())
            .unwrap()
    });
    let (groups, tail) = out.as_chunks_mut::<STREAMS>();
    let mut fill = |group: &mut [u8]| {
        group.iter_mut().zip(&mut coders).for_each(|(slot, coder)| {
            *slot = symbols[coder.decode_symbol(model.as_view()).unwrap()]
        })
    };
    groups.iter_mut().for_each(|group| fill(group));
    fill(tail);
}

pub fn decode_from_scratch(model: &[u8], message: &[u8], len: usize, out: &mut [u8]) {
    let probabilities = model.chunks(3).map(|entry| u16::from_le_bytes([entry[1], entry[2]]));
    let decoding = SmallContiguousLookupDecoderModel::from_nonzero_fixed_point_probabilities(
        probabilities,
        false,
    )
    .unwrap();
    decode(
        &decoding,
        &model.iter().copied().step_by(3).collect::<Vec<u8>>(),
        message,
        &mut out[..len],
    );
}

impl Coder for Ans {
    fn encode(&mut self, symbols: &[u8]) -> &[u8] {
        self.coders.iter_mut().for_each(DefaultAnsCoder::clear);
        let (groups, tail) = symbols.as_chunks::<STREAMS>();
        let mut push = |group: &[u8]| {
            for (&symbol, coder) in group.iter().zip(&mut self.coders) {
                coder
                    .encode_symbol(
                        usize::from(self.ranks[usize::from(symbol)]),
                        self.encoding.as_view(),
                    )
                    .unwrap();
            }
        };
        push(tail);
        groups.iter().rev().for_each(|group| push(group));
        self.buffer.clear();
        self.buffer
            .extend(self.coders.iter().flat_map(|coder| (coder.num_words() as u32).to_ne_bytes()));
        for coder in &mut self.coders {
            self.buffer
                .extend(coder.get_compressed().unwrap().iter().flat_map(|word| word.to_ne_bytes()));
        }
        &self.buffer
    }

    fn decode(&mut self, message: &[u8], len: usize, out: &mut [u8]) {
        decode(&self.decoding, &self.symbols, message, &mut out[..len]);
    }

    fn stored_model(&self) -> Vec<u8> {
        let entry = |(rank, _, probability): (usize, u16, std::num::NonZeroU16)| {
            [&[self.symbols[rank]][..], &probability.get().to_le_bytes()].concat()
        };
        self.encoding.symbol_table().flat_map(entry).collect()
    }
}
