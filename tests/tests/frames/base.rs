//! Frames that are compressed against a base.

use std::io::{self, Cursor, Read, Seek, SeekFrom};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use fastrand::Rng;
use tunstall::compress::{Compressor, Report};
use tunstall::frame::{self, FrameError};
use tunstall::io::{Base, Reader};
use tunstall::train::{Data, DataType};
use tunstall_tests::arrays::{self, width};
use tunstall_tests::noise;

fn base_of(bytes: &[u8]) -> Base {
    Base::new(Cursor::new(bytes.to_vec())).unwrap()
}

fn compress(settings: Compressor, bytes: &[u8], base: &[u8]) -> (Vec<u8>, Report) {
    settings.writer_with_base(Vec::new(), &base_of(base)).finish_with(bytes).unwrap()
}

fn decompress(framed: &[u8], base: &Base) -> io::Result<Vec<u8>> {
    let mut decoded = Vec::new();
    Reader::new(framed, &[]).base(base).read_to_end(&mut decoded).map(|_| decoded)
}

fn cause(error: io::Error) -> FrameError {
    *error.get_ref().unwrap().downcast_ref().unwrap()
}

/// 20,000 noisy `f32` values. A `nudge` changes that many of their low bits.
fn weights(seed: u64, nudge: u32) -> Vec<u8> {
    let (mut random, mut other) = (Rng::with_seed(seed), Rng::with_seed(!seed));
    let weight = |_| (random.f32() - random.f32()).to_bits() ^ other.u32(..1 << nudge);
    (0..20_000).map(weight).flat_map(u32::to_le_bytes).collect()
}

/// A safetensors file. It takes each tensor's name, its rows, and its values.
fn model(tensors: &[(&str, usize, &[u8])]) -> Vec<u8> {
    let mut end = 0;
    let entry = |&(name, rows, values): &(&str, usize, &[u8])| {
        let (start, columns) = (end, values.len() / 4 / rows);
        end += values.len();
        format!(
            r#""{name}":{{"dtype":"F32","shape":[{rows},{columns}],"data_offsets":[{start},{end}]}}"#
        )
    };
    let header = format!("{{{}}}", Vec::from_iter(tensors.iter().map(entry)).join(","));
    let values = tensors.iter().flat_map(|tensor| tensor.2).copied();
    (header.len() as u64).to_le_bytes().into_iter().chain(header.bytes()).chain(values).collect()
}

#[test]
fn every_value_comes_back_whatever_the_base_holds() {
    let mut helped = 0;
    for seed in 0..150 {
        let random = &mut Rng::with_seed(seed);
        let (name, shape, mut bytes) = arrays::random(random);
        let mut data_type = DataType::from(Data::named(name).unwrap());
        data_type.big_endian = random.u8(..4) == 0;
        if data_type.big_endian {
            bytes.chunks_mut(width(name) as usize / 8).for_each(<[u8]>::reverse);
        }
        let mut base = bytes.clone();
        base.iter_mut().step_by(random.usize(1..200)).for_each(|byte| *byte ^= random.u8(..));
        let mut settings = Compressor::new().data_type(data_type).shape(&shape);
        match random.u8(..8) {
            0 => base.truncate(random.usize(..base.len())),
            1 => base = arrays::random(random).2,
            2 => settings = settings.block_len(random.usize(100..3000)),
            _ => {}
        }
        let (framed, report) = compress(settings, &bytes, &base);
        assert!(decompress(&framed, &base_of(&base)).unwrap() == bytes, "seed {seed}");
        assert!(
            tunstall_tests::frames::read_with_base(&framed, &[], &base) == bytes,
            "seed {seed}"
        );
        helped += usize::from(report.bytes_from_base > 0);
    }
    assert!(helped > 75, "{helped}");
}

#[test]
fn tensors_are_matched_by_name_type_and_shape() {
    let [a, b, c] = [1, 2, 3].map(|seed| weights(seed, 0));
    let base = model(&[("a", 100, &a), ("b", 100, &b), ("c", 100, &c)]);
    let cost = |tensors: &[(&str, usize, &[u8])]| {
        let file = model(tensors);
        let (framed, _) = compress(Compressor::new(), &file, &base);
        assert!(decompress(&framed, &base_of(&base)).unwrap() == file);
        100 * framed.len() / a.len()
    };
    let alone = 100 * frame::compress(&model(&[("a", 100, &a)])).len() / a.len();
    assert_eq!(cost(&[("c", 100, &c), ("a", 100, &a)]), 0);
    assert!((25..32).contains(&cost(&[("b", 100, &weights(2, 8))])));
    for unmatched in [("new", 100, &a[..]), ("a", 200, &a), ("a", 100, &b)] {
        assert!(cost(&[unmatched]).abs_diff(alone) <= 1);
    }
}

#[test]
fn other_files_are_matched_by_position() {
    let base = noise(300_000, 1);
    let mut changed = [&base[..], b"and a new end"].concat();
    changed[150_000..150_100].fill(7);
    let (framed, _) = compress(Compressor::new(), &changed, &base);
    assert!(framed.len() < 1000 && decompress(&framed, &base_of(&base)).unwrap() == changed);
    assert!(compress(Compressor::new().threads(2), &changed, &base).0 == framed);
}

#[test]
fn a_missing_or_different_base_is_refused() {
    let (mut base, tuned) = (weights(1, 0), weights(1, 6));
    let (framed, _) = compress(Compressor::new(), &tuned, &base);
    assert!(matches!(frame::decode(&[], &framed), Err(FrameError::NeedsBase { len: 80_000, .. })));
    let shorter = cause(decompress(&framed, &base_of(&base[1..])).unwrap_err());
    assert!(matches!(shorter, FrameError::WrongBaseLen { needed: 80_000, found: 79_999, .. }));

    base[40_000] ^= 1;
    for parallel in [false, true] {
        let mut reader =
            Reader::new(Cursor::new(&framed), &[]).base(&base_of(&base)).parallel(parallel);
        assert!(matches!(
            cause(reader.read(&mut [0; 9]).unwrap_err()),
            FrameError::WrongBase { .. }
        ));
        let sought = reader.seek(SeekFrom::Start(5)).and_then(|_| reader.read(&mut [0; 9]));
        assert!(matches!(cause(sought.unwrap_err()), FrameError::WrongBase { .. }));
    }
}

#[test]
fn a_base_may_be_compressed_but_may_not_need_a_base() {
    let (base, tuned) = (weights(1, 0), weights(1, 6));
    let (framed, _) = compress(Compressor::new(), &tuned, &base);
    let packed_base = frame::compress(&base);
    assert!(compress(Compressor::new(), &tuned, &packed_base).0 == framed);
    assert!(decompress(&framed, &base_of(&packed_base)).unwrap() == tuned);
    assert!(Base::new(Cursor::new(framed)).unwrap_err().to_string().contains("a base of its own"));
}

#[test]
fn reading_one_tensor_reads_only_that_tensor_of_the_base() {
    struct Counted(Cursor<Vec<u8>>, Arc<AtomicUsize>);
    impl Read for Counted {
        fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
            self.0.read(buffer).inspect(|&len| _ = self.1.fetch_add(len, Ordering::Relaxed))
        }
    }
    impl Seek for Counted {
        fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
            self.0.seek(to)
        }
    }
    let [base, tuned] =
        [0, 6].map(|nudge| model(&[("a", 1, &weights(1, nudge)), ("b", 1, &weights(2, nudge))]));
    let (framed, _) = compress(Compressor::new(), &tuned, &base);
    let read = Arc::new(AtomicUsize::new(0));
    let mut reader = Reader::new(Cursor::new(framed), &[])
        .base(&Base::new(Counted(Cursor::new(base), read.clone())).unwrap());
    let mut last = Vec::new();
    reader.seek(SeekFrom::End(-80_000)).and_then(|_| reader.read_to_end(&mut last)).unwrap();
    assert!(last == weights(2, 6) && read.load(Ordering::Relaxed) < 80_100);
}
