//! zstd's Huffman coder, which `zstd-sys` links but does not declare.

use zstd_sys as _;

use super::{Coder, room};
use crate::timing;

/// zstd's own choice, and the most that its assembly decoders take.
const TABLE_LOG: u32 = 11;

type Workspace = [u64; 1100];
type DecodingTable = [u32; 1 + (1 << TABLE_LOG)];
type Compress = unsafe extern "C" fn(*mut u8, usize, *const u8, usize, *const usize, i32) -> usize;
type Decompress = unsafe extern "C" fn(*mut u8, usize, *const u8, usize, *const u32, i32) -> usize;
type ReadTable = unsafe extern "C" fn(*mut u32, *const u8, usize, *mut u64, usize, i32) -> usize;

unsafe extern "C" {
    fn HUF_buildCTable_wksp(
        table: *mut usize,
        counts: *const u32,
        last: u32,
        log: u32,
        work: *mut u64,
        work_len: usize,
    ) -> usize;
    #[cfg(feature = "pivco")]
    fn HUF_getNbBitsFromCTable(table: *const usize, symbol: u32) -> u32;
    fn HUF_writeCTable_wksp(
        out: *mut u8,
        room: usize,
        table: *const usize,
        last: u32,
        log: u32,
        work: *mut u64,
        work_len: usize,
    ) -> usize;
    fn HUF_readDTableX1_wksp(
        table: *mut u32,
        model: *const u8,
        len: usize,
        work: *mut u64,
        work_len: usize,
        flags: i32,
    ) -> usize;
    fn HUF_readDTableX2_wksp(
        table: *mut u32,
        model: *const u8,
        len: usize,
        work: *mut u64,
        work_len: usize,
        flags: i32,
    ) -> usize;
    fn HUF_compress1X_usingCTable(
        out: *mut u8,
        room: usize,
        input: *const u8,
        len: usize,
        table: *const usize,
        flags: i32,
    ) -> usize;
    fn HUF_compress4X_usingCTable(
        out: *mut u8,
        room: usize,
        input: *const u8,
        len: usize,
        table: *const usize,
        flags: i32,
    ) -> usize;
    fn HUF_decompress1X_usingDTable(
        out: *mut u8,
        len: usize,
        input: *const u8,
        input_len: usize,
        table: *const u32,
        flags: i32,
    ) -> usize;
    fn HUF_decompress4X_usingDTable(
        out: *mut u8,
        len: usize,
        input: *const u8,
        input_len: usize,
        table: *const u32,
        flags: i32,
    ) -> usize;
}

/// One stream or four.
const STREAMS: [(Compress, Decompress); 2] = [
    (HUF_compress1X_usingCTable, HUF_decompress1X_usingDTable),
    (HUF_compress4X_usingCTable, HUF_decompress4X_usingDTable),
];

/// One symbol a look-up, or up to two.
const DECODERS: [ReadTable; 2] = [HUF_readDTableX1_wksp, HUF_readDTableX2_wksp];

/// Turns on the BMI2 and assembly loops, as zstd does.
fn flags() -> i32 {
    #[cfg(target_arch = "x86_64")]
    return std::is_x86_feature_detected!("bmi2").into();
    #[cfg(not(target_arch = "x86_64"))]
    0
}

fn checked(result: usize) -> usize {
    assert!(
        result > 0 && result < usize::MAX - 200,
        "huff0 failed with code {}",
        result.wrapping_neg()
    );
    result
}

#[derive(Clone)]
pub struct Huff0 {
    encoding: [usize; 258],
    decoding: DecodingTable,
    streams: usize,
    model: Vec<u8>,
    buffer: Vec<u8>,
}

impl Huff0 {
    /// Whichever number of streams and decoder is fastest at decoding `data` in messages of that length.
    pub fn fastest(histogram: &[u32; 256], data: &[u8], message_len: usize) -> Self {
        let variants: Vec<Self> =
            (0..4).map(|variant| Self::new(histogram, variant / 2, variant % 2)).collect();
        let mut coders: Vec<Box<dyn Coder>> =
            variants.iter().map(|variant| Box::new(variant.clone()) as _).collect();
        let outcomes = timing::race(&mut coders, data, message_len);
        variants
            .into_iter()
            .zip(outcomes)
            .max_by(|a, b| a.1.decode.total_cmp(&b.1.decode))
            .unwrap()
            .0
    }

    fn new(histogram: &[u32; 256], streams: usize, decoder: usize) -> Self {
        let last = histogram.iter().rposition(|&count| count > 0).unwrap() as u32;
        let (mut encoding, mut model, mut work): (_, _, Workspace) =
            ([0; 258], vec![0; 512], [0; _]);
        // SAFETY: the table has room for 256 symbols, and each length is that of its buffer.
        let len = unsafe {
            let log = checked(HUF_buildCTable_wksp(
                encoding.as_mut_ptr(),
                histogram.as_ptr(),
                last,
                TABLE_LOG,
                work.as_mut_ptr(),
                size_of_val(&work),
            ));
            checked(HUF_writeCTable_wksp(
                model.as_mut_ptr(),
                model.len(),
                encoding.as_ptr(),
                last,
                log as u32,
                work.as_mut_ptr(),
                size_of_val(&work),
            ))
        };
        model.truncate(len);
        Self { encoding, decoding: read_table(&model, decoder), streams, model, buffer: Vec::new() }
    }
}

/// The Huffman code as zstd stores it: 0 for a symbol that is absent, and from 1 up for ever shorter codes.
#[cfg(feature = "pivco")]
pub fn weights(histogram: &[u32; 256]) -> Vec<u8> {
    let table = Huff0::new(histogram, 0, 0).encoding;
    let last = histogram.iter().rposition(|&count| count > 0).unwrap() as u32;
    // SAFETY: the table is one that huff0 built, and has these symbols.
    let lengths: Vec<u32> = (0..=last)
        .map(|symbol| unsafe { HUF_getNbBitsFromCTable(table.as_ptr(), symbol) })
        .collect();
    let longest = lengths.iter().max().unwrap();
    lengths.iter().map(|&len| if len == 0 { 0 } else { (longest + 1 - len) as u8 }).collect()
}

fn read_table(model: &[u8], decoder: usize) -> DecodingTable {
    let (mut table, mut work): (DecodingTable, [u64; 320]) = ([0; _], [0; _]);
    table[0] = TABLE_LOG * 0x0100_0001;
    // SAFETY: the table's first word gives its true capacity, and each length is that of its buffer.
    checked(unsafe {
        DECODERS[decoder](
            table.as_mut_ptr(),
            model.as_ptr(),
            model.len(),
            work.as_mut_ptr(),
            size_of_val(&work),
            flags(),
        )
    });
    table
}

fn decode(table: &DecodingTable, streams: usize, message: &[u8], out: &mut [u8]) {
    // SAFETY: the table is one that huff0 built, and each length is that of its buffer.
    checked(unsafe {
        STREAMS[streams].1(
            out.as_mut_ptr(),
            out.len(),
            message.as_ptr(),
            message.len(),
            table.as_ptr(),
            flags(),
        )
    });
}

/// With the decoder whose table is quicker to build.
pub fn decode_from_scratch(model: &[u8], message: &[u8], len: usize, out: &mut [u8]) {
    decode(&read_table(&model[1..], 0), model[0].into(), message, &mut out[..len]);
}

impl Coder for Huff0 {
    fn encode(&mut self, symbols: &[u8]) -> &[u8] {
        let out = room(&mut self.buffer, 2 * symbols.len() + 512);
        // SAFETY: the table is one that huff0 built, and each length is that of its buffer.
        let len = unsafe {
            STREAMS[self.streams].0(
                out.as_mut_ptr(),
                out.len(),
                symbols.as_ptr(),
                symbols.len(),
                self.encoding.as_ptr(),
                flags(),
            )
        };
        &out[..checked(len)]
    }

    fn decode(&mut self, message: &[u8], len: usize, out: &mut [u8]) {
        decode(&self.decoding, self.streams, message, &mut out[..len]);
    }

    fn stored_model(&self) -> Vec<u8> {
        [&[self.streams as u8], &self.model[..]].concat()
    }
}
