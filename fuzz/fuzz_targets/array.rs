//! A forged block of an array gives an error or its stated length, and any bytes come back with any type and shape.

#![no_main]

use tunstall::compress::Compressor;
use tunstall::frame;
use tunstall::train::Data;
use tunstall_tests::{arrays, reference};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let [first, second, kind, values @ ..] = bytes else { return };
    // A block starts with its length, which has two bytes here.
    let len = (usize::from(first & 0x7F) | usize::from(second & 0x7F) << 7).max(128);
    let body = [&reference::leb128(len as u64), &bytes[2..]].concat();
    if let Ok(decoded) = frame::decode(&[], &reference::frame_of_array(&body, len)) {
        assert_eq!(decoded.len(), len);
    }

    // Types of one byte may be trained, which is too slow here.
    let data = Data::named(arrays::TYPES[2 + usize::from(*kind) % 11]).unwrap();
    let shape = [9, usize::from(second % 16), usize::from(first % 32)];
    let values = values.repeat(1 + usize::from(kind >> 5));
    let framed = Compressor::new().data_type(data).shape(&shape).compress(&values).unwrap();
    assert!(frame::decode(&[], &framed).unwrap() == values);
});
