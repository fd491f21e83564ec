//! Any bytes after the signature of a WAV, `.npy` or safetensors file give arrays in order, and the file comes back.

#![no_main]

use tunstall::compress::{Compressor, Header};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let len = bytes.len().to_le_bytes();
    let starts: [&[&[u8]]; 4] =
        [&[b"RIFF\0\0\0\0WAVE"], &[b"RIFX\0\0\0\0WAVE"], &[b"\x93NUMPY\x01\0", &len[..2]], &[&len]];
    for file in starts.map(|start| [&start.concat()[..], bytes].concat()) {
        let (Some(header), taken) = Header::read(&mut &file[..]).unwrap() else { continue };
        let bounds = header.arrays.iter().flat_map(|array| [array.bytes.start, array.bytes.end]);
        assert!(file.starts_with(&taken) && bounds.is_sorted());
        if header.fault.is_none() {
            assert_eq!(
                tunstall::frame::decode(&[], &Compressor::new().compress(&file).unwrap()).unwrap(),
                file
            );
        }
    }
});
