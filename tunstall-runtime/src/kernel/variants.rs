//! Seeing a word of the decoder's table as variants of a generated enum, which itself may hold no `unsafe`.

use crate::symbol::Variant;

/// `None` if a byte is the number of no variant.
pub(crate) fn from_bytes<E: Variant>(bytes: &'static [u8]) -> Option<&'static [E]> {
    let count = const {
        assert!(size_of::<E>() == 1, "a variant is one byte");
        let mut number = 0;
        while number < E::ALL.len() {
            // SAFETY: the value is one byte. Were that byte uninitialised, this constant would fail to compile.
            let byte = unsafe { *E::ALL.as_ptr().add(number).cast::<u8>() };
            assert!(byte as usize == number, "variants count from 0");
            number += 1;
        }
        number
    };
    // SAFETY: each byte is then a bitwise copy of a value in `E::ALL`, and `E` is `Copy` and one byte in size.
    bytes
        .iter()
        .all(|&byte| usize::from(byte) < count)
        .then(|| unsafe { core::slice::from_raw_parts(bytes.as_ptr().cast(), bytes.len()) })
}
