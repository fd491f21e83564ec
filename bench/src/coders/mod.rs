//! Each coder behind one interface, with its tables and buffers made before the timing.

mod ans;
pub mod byte_pairs;
pub mod c_peers;
mod fsst;
pub mod generated;
pub mod huff0;
#[cfg(feature = "pivco")]
mod pivco;
pub mod plain;

use crate::sources::Source;

/// huff0's longest message, and so everyone's.
pub const LONGEST_MESSAGE: usize = 128 << 10;

/// Room after the decoded symbols, for peers that are faster with it.
pub const SLACK: usize = 64;

pub trait Coder {
    /// The data in the form that suits the coder, made outside the timing.
    fn prepare(&self, data: &[u8]) -> Vec<u8> {
        data.to_vec()
    }

    fn encode(&mut self, symbols: &[u8]) -> &[u8];

    /// `out` has [`SLACK`] bytes after the `len` symbols.
    fn decode(&mut self, message: &[u8], len: usize, out: &mut [u8]);

    /// What a new process needs besides a message, and has to turn into tables.
    fn stored_model(&self) -> Vec<u8> {
        Vec::new()
    }
}

/// The columns of most tables.
pub const NAMES: [&str; 10] =
    ["textbook", "plural", "trained", "speed", "huff0", "ANS", "FSST", "LZ4", "zstd", "memcpy"];
pub const OURS: usize = 4;
pub const TRAINED: usize = 2;
pub const SPEED: usize = 3;
pub const HUFF0: usize = 4;

/// The coders of [`NAMES`], set up for messages of `message_len` symbols.
pub fn all(source: &Source, message_len: usize) -> Vec<Box<dyn Coder>> {
    let histogram = source.histogram();
    vec![
        source.textbook.direct(),
        source.plural.direct(),
        source.trained.direct(),
        source.speed.direct(),
        Box::new(huff0::Huff0::fastest(&histogram, &source.test(), message_len)),
        Box::new(ans::Ans::new(&histogram)),
        Box::new(fsst::Fsst::new(&source.train(), &histogram)),
        Box::new(plain::Lz4::default()),
        Box::new(plain::Zstd::new()),
        Box::new(plain::Memcpy::default()),
    ]
}

/// PivCo with the same instructions as `kernel`, if it was built and has such loops.
#[cfg_attr(not(feature = "pivco"), expect(unused_variables))]
pub fn pivco(
    histogram: &[u32; 256],
    kernel: tunstall::__private::Kernel,
) -> Option<Box<dyn Coder>> {
    #[cfg(feature = "pivco")]
    return pivco::Pivco::new(histogram, kernel).map(|pivco| Box::new(pivco) as _);
    #[cfg(not(feature = "pivco"))]
    None
}

/// Does all that a new process must to decode one message with the coder called `name`.
pub fn decode_from_scratch(
    source: &Source,
    name: &str,
    model: &[u8],
    message: &[u8],
    len: usize,
    out: &mut [u8],
) {
    match name {
        "textbook" => source.textbook.decode(message, out),
        "plural" => source.plural.decode(message, out),
        "trained" => source.trained.decode(message, out),
        "speed" => source.speed.decode(message, out),
        "huff0" => huff0::decode_from_scratch(model, message, len, out),
        "ANS" => ans::decode_from_scratch(model, message, len, out),
        "FSST" => fsst::decode_from_scratch(model, message, out),
        "LZ4" => plain::Lz4::default().decode(message, len, out),
        "zstd" => _ = zstd::bulk::decompress_to_buffer(message, out).unwrap(),
        _ => plain::Memcpy::default().decode(message, len, out),
    }
}

/// A buffer that is zeroed only when it grows.
pub fn room(buffer: &mut Vec<u8>, len: usize) -> &mut [u8] {
    buffer.resize(buffer.len().max(len), 0);
    buffer
}
