//! A forged block of an array gives an error or its stated length, and any bytes come back with any type, shape and base.

#![no_main]

use std::io::{Cursor, Read};

use tunstall::compress::Compressor;
use tunstall::frame;
use tunstall::io::{Base, Reader};
use tunstall::train::Data;
use tunstall_tests::{arrays, reference};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let [first, second, kind, values @ ..] = bytes else { return };
    // A block starts with its length, which has two bytes here.
    let len = (usize::from(first & 0x7F) | usize::from(second & 0x7F) << 7).max(128);
    let body = [&reference::leb128(len as u64), &bytes[2..]].concat();
    // The base is nearly the values. Its first byte keeps it from being read as a frame.
    let base =
        Base::new(Cursor::new([&[0], values.get(1..).unwrap_or_default()].concat())).unwrap();
    let decode = |framed: &[u8]| {
        let mut decoded = Vec::new();
        Reader::in_memory(framed, &[]).base(&base).read_to_end(&mut decoded).map(|_| decoded)
    };
    if let Ok(decoded) = decode(&reference::frame_of_array(&body, len)) {
        assert_eq!(decoded.len(), len);
    }

    // Types of one byte may be trained, which is too slow here.
    let data = Data::named(arrays::TYPES[2 + usize::from(*kind) % 11]).unwrap();
    let shape = [9, usize::from(second % 16), usize::from(first % 32)];
    let values = values.repeat(1 + usize::from(kind >> 5));
    let compressor = Compressor::new().data_type(data).shape(&shape);
    assert!(frame::decode(&[], &compressor.compress(&values).unwrap()).unwrap() == values);
    let (framed, _) = compressor.writer_with_base(Vec::new(), &base).finish_with(&values).unwrap();
    assert!(decode(&framed).unwrap() == values);
});
