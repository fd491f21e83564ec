//! PivCo-Huffman, which `openzl-sys` links but does not declare.

use std::ffi::c_void;

use openzl_sys as _;

use super::{Coder, room};

const BLOCK: usize = 32 << 10;

unsafe extern "C" {
    static ZL_PivCoHuffmanEncode_avx2: c_void;
    static ZL_PivCoHuffmanDecode_avx2: c_void;
    static ZL_PivCoHuffmanEncode_avx512: c_void;
    static ZL_PivCoHuffmanDecode_avx512: c_void;

    safe fn ZL_PivCoHuffmanEncode_scratchElements(len: usize, block: usize) -> usize;
    safe fn ZL_PivCoHuffmanDecode_scratchBytes(len: usize, block: usize) -> usize;
    safe fn ZL_PivCoHuffmanEncode_bound(len: usize, block: usize) -> usize;
    fn ZL_PivCoHuffman_computeTableLog(weights: *const u8, weights_len: usize) -> i32;
    fn ZL_PivCoHuffman_encode(
        out: *mut u8,
        room: usize,
        scratch: *mut u8,
        scratch_len: usize,
        weights: *const u8,
        weights_len: usize,
        table_log: i32,
        input: *const u8,
        len: usize,
        block: usize,
        kernel: *const c_void,
    ) -> usize;
    fn ZL_PivCoHuffman_decode(
        out: *mut u8,
        len: usize,
        scratch: *mut u8,
        scratch_len: usize,
        weights: *const u8,
        weights_len: usize,
        input: *const u8,
        input_len: usize,
        block: usize,
        kernel: *const c_void,
    ) -> bool;
}

pub struct Pivco {
    weights: Vec<u8>,
    table_log: i32,
    /// The encoder's and the decoder's.
    kernels: [*const c_void; 2],
    scratch: Vec<u8>,
    buffer: Vec<u8>,
}

impl Pivco {
    /// Its kernel for the same instructions as `kernel`, which shows that the CPU has them.
    pub fn new(histogram: &[u32; 256], kernel: tunstall::__private::Kernel) -> Option<Self> {
        let kernels = match kernel.name() {
            "avx2" => {
                [&raw const ZL_PivCoHuffmanEncode_avx2, &raw const ZL_PivCoHuffmanDecode_avx2]
            }
            "avx512" => {
                [&raw const ZL_PivCoHuffmanEncode_avx512, &raw const ZL_PivCoHuffmanDecode_avx512]
            }
            _ => return None,
        };
        let weights = super::huff0::weights(histogram);
        // SAFETY: the length is that of the weights.
        let table_log = unsafe { ZL_PivCoHuffman_computeTableLog(weights.as_ptr(), weights.len()) };
        assert!(table_log > 0, "PivCo refused the weights");
        let scratch_len = ZL_PivCoHuffmanEncode_scratchElements(BLOCK, BLOCK)
            .max(ZL_PivCoHuffmanDecode_scratchBytes(BLOCK, BLOCK));
        Some(Self {
            weights,
            table_log,
            kernels,
            scratch: vec![0; scratch_len],
            buffer: Vec::new(),
        })
    }
}

impl Coder for Pivco {
    fn encode(&mut self, symbols: &[u8]) -> &[u8] {
        let out = room(&mut self.buffer, ZL_PivCoHuffmanEncode_bound(symbols.len(), BLOCK));
        // SAFETY: each length is that of its buffer, and the histogram has every symbol of the test.
        let len = unsafe {
            ZL_PivCoHuffman_encode(
                out.as_mut_ptr(),
                out.len(),
                self.scratch.as_mut_ptr(),
                self.scratch.len(),
                self.weights.as_ptr(),
                self.weights.len(),
                self.table_log,
                symbols.as_ptr(),
                symbols.len(),
                BLOCK,
                self.kernels[0],
            )
        };
        &out[..len]
    }

    fn decode(&mut self, message: &[u8], len: usize, out: &mut [u8]) {
        // SAFETY: each length is that of its buffer.
        assert!(unsafe {
            ZL_PivCoHuffman_decode(
                out[..len].as_mut_ptr(),
                len,
                self.scratch.as_mut_ptr(),
                self.scratch.len(),
                self.weights.as_ptr(),
                self.weights.len(),
                message.as_ptr(),
                message.len(),
                BLOCK,
                self.kernels[1],
            )
        });
    }
}
