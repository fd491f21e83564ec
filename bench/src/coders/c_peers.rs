//! The peers behind `--c-peers`. Without it, each function gives `None`.

use super::Coder;

/// htscodecs' order-0 rANS with 32 streams, which has vector loops. Each message holds its table.
pub fn rans() -> Option<Box<dyn Coder>> {
    #[cfg(feature = "c-peers")]
    return Some(Box::new(linked::Rans(Vec::new())));
    #[cfg(not(feature = "c-peers"))]
    None
}

/// Unishox2, with its default tables.
pub fn unishox() -> Option<Box<dyn Coder>> {
    #[cfg(feature = "c-peers")]
    return Some(Box::new(linked::Unishox(Vec::new())));
    #[cfg(not(feature = "c-peers"))]
    None
}

/// libaec's adaptive Rice coder, on unsigned values of that width and with no preprocessing of its own.
#[cfg_attr(not(feature = "c-peers"), expect(unused_variables))]
pub fn rice(value_bits: u32) -> Option<Box<dyn Coder>> {
    #[cfg(feature = "c-peers")]
    return Some(Box::new(linked::Rice(Vec::new(), value_bits)));
    #[cfg(not(feature = "c-peers"))]
    None
}

#[cfg(feature = "c-peers")]
mod linked {
    use std::ffi::{c_int, c_uint, c_void};

    // Only for the C library that it builds.
    use unishox_rs as _;

    use crate::coders::{Coder, room};

    #[link(name = "htscodecs")]
    #[link(name = "aec")]
    unsafe extern "C" {
        fn rans_compress_to_4x16(
            symbols: *const u8,
            len: c_uint,
            out: *mut u8,
            out_len: *mut c_uint,
            order: c_int,
        ) -> *mut u8;
        fn rans_uncompress_to_4x16(
            message: *const u8,
            len: c_uint,
            out: *mut u8,
            out_len: *mut c_uint,
        ) -> *mut u8;
        fn aec_buffer_encode(stream: *mut AecStream) -> c_int;
        fn aec_buffer_decode(stream: *mut AecStream) -> c_int;
        fn unishox2_compress_simple(text: *const u8, len: c_int, out: *mut u8) -> c_int;
        fn unishox2_decompress_simple(message: *const u8, len: c_int, out: *mut u8) -> c_int;
    }

    pub struct Rans(pub Vec<u8>);

    impl Coder for Rans {
        fn encode(&mut self, symbols: &[u8]) -> &[u8] {
            const STREAMS_32: c_int = 4;
            let out = room(&mut self.0, 2 * symbols.len() + (1 << 18));
            let mut len = out.len() as c_uint;
            // SAFETY: each pointer comes with its own length, and the input is only read.
            let end = unsafe {
                rans_compress_to_4x16(
                    symbols.as_ptr(),
                    symbols.len() as c_uint,
                    out.as_mut_ptr(),
                    &mut len,
                    STREAMS_32,
                )
            };
            assert!(!end.is_null());
            &out[..len as usize]
        }

        fn decode(&mut self, message: &[u8], len: usize, out: &mut [u8]) {
            // SAFETY: as above.
            unsafe {
                rans_uncompress_to_4x16(
                    message.as_ptr(),
                    message.len() as c_uint,
                    out[..len].as_mut_ptr(),
                    &mut (len as c_uint),
                )
            };
        }
    }

    pub struct Unishox(pub Vec<u8>);

    impl Coder for Unishox {
        fn encode(&mut self, text: &[u8]) -> &[u8] {
            let out = room(&mut self.0, 8 * text.len() + 64);
            // SAFETY: no byte takes eight.
            let len = unsafe {
                unishox2_compress_simple(text.as_ptr(), text.len() as c_int, out.as_mut_ptr())
            };
            &out[..len as usize]
        }

        fn decode(&mut self, message: &[u8], len: usize, out: &mut [u8]) {
            assert!(len < out.len());
            // SAFETY: the message is its own, of `len` bytes.
            unsafe {
                unishox2_decompress_simple(
                    message.as_ptr(),
                    message.len() as c_int,
                    out.as_mut_ptr(),
                )
            };
        }
    }

    #[repr(C)]
    struct AecStream {
        next_in: *const u8,
        avail_in: usize,
        total_in: usize,
        next_out: *mut u8,
        avail_out: usize,
        total_out: usize,
        /// The bits in a sample, the samples in a block, the blocks in a reference interval, and the flags.
        settings: [c_uint; 4],
        state: *mut c_void,
    }

    pub struct Rice(pub Vec<u8>, pub u32);

    fn aec(
        call: unsafe extern "C" fn(*mut AecStream) -> c_int,
        bits: u32,
        input: &[u8],
        out: &mut [u8],
    ) -> usize {
        let mut stream = AecStream {
            next_in: input.as_ptr(),
            avail_in: input.len(),
            total_in: 0,
            next_out: out.as_mut_ptr(),
            avail_out: out.len(),
            total_out: 0,
            settings: [bits, 32, 4096, 0],
            state: std::ptr::null_mut(),
        };
        // SAFETY: each pointer comes with its own length.
        assert_eq!(unsafe { call(&mut stream) }, 0);
        stream.total_out
    }

    impl Coder for Rice {
        fn encode(&mut self, values: &[u8]) -> &[u8] {
            let out = room(&mut self.0, 2 * values.len() + 256);
            let len = aec(aec_buffer_encode, self.1, values, out);
            &out[..len]
        }

        fn decode(&mut self, message: &[u8], len: usize, out: &mut [u8]) {
            aec(aec_buffer_decode, self.1, message, &mut out[..len]);
        }
    }
}
