//! A program written against 94ee4e9. It names each public item that the release added.

use std::io::{Cursor, Read, Write};

use tunstall::column::{self, Column};
use tunstall::frame::{self, FrameError};
use tunstall::io::{Reader, Writer};
use tunstall::train::{Data, Preference, Sample, TrainError, TrainOptions, train};
use tunstall::{BitOrder, Code, NumberType, Spec, SpecError, Text, TextBytes, ValueCodec};
use tunstall_build::{Builder, Format};
use tunstall_core::{CFiles, GenerateOptions, Strings, Values, javascript, lorawan_formatter};

tunstall::tunstall_codec!(file = "released/94ee4e9/codecs/marked.toml");
tunstall::tunstall_strings!(file = "released/94ee4e9/strings/menu.toml", name = Labels, vis = pub(crate));

const LINES: &str = include_str!("codecs/stored.input");
const MARKED: &[u8] = include_bytes!("codecs/marked.input");

fn samples() -> Vec<i16> {
    MARKED.as_chunks().0.iter().copied().map(i16::from_le_bytes).collect()
}

#[test]
fn quick_training() -> Result<(), TrainError> {
    let rows: Vec<&str> = LINES.lines().collect();
    let codes = [
        (Code::for_records(&rows)?, rows[0].as_bytes()),
        (Code::for_bytes(LINES.as_bytes())?, LINES.as_bytes()),
        (Code::for_numbers(&samples(), 1)?, MARKED),
        (Code::for_data(MARKED, Data::Numbers(NumberType::Bf16), 1)?, MARKED),
        (Code::for_data(MARKED, Data::Bits(BitOrder::Lsb), 1)?, MARKED),
    ];
    for (code, input) in codes {
        let loaded: Result<Code, SpecError> = Code::from_bytes(&code.to_bytes());
        assert_eq!(loaded.unwrap().decode(&code.encode(input).unwrap()).unwrap(), input);
    }
    Ok(())
}

#[test]
fn full_training() {
    let mut options = TrainOptions::default();
    options.data = Data::Numbers(NumberType::I16);
    options.big_endian = true;
    options.bits = Some(6);
    options.prefer = Preference::Speed;
    let trained = train(&Sample::from(MARKED), &options, |_| {}).unwrap();
    let Values::Numbers(numbers) = Spec::from_toml(&trained.spec).unwrap().values() else {
        panic!("{}", trained.spec)
    };
    let (_, _): (u32, bool) = (numbers.zero_bits, numbers.outliers);
    assert!(numbers.big_endian && numbers.keys().contains(&("byte_order", "\"big\"".to_owned())));
}

#[test]
fn frames_that_hold_dictionaries() {
    assert_eq!(frame::decode(&[], &frame::compress(MARKED)).unwrap(), MARKED);

    let code = Code::for_bytes(LINES.as_bytes()).unwrap();
    let mut writer = Writer::holding(Vec::new(), &[&code]).lines();
    writer.write_all(LINES.as_bytes()).unwrap();
    let mut framed = writer.finish().unwrap();
    let (mut reader, mut last) = (Reader::new(Cursor::new(&framed), &[]), String::new());
    reader.seek_line(259).and_then(|_| reader.read_to_string(&mut last)).unwrap();
    assert_eq!(Some(last.trim_end()), LINES.lines().last());

    framed[40] ^= 1;
    match frame::decode(&[], &framed) {
        Err(FrameError::DamagedDictionary { offset, .. }) => assert_eq!(offset, 19),
        Err(FrameError::InvalidDictionary { .. } | FrameError::NeedsTrainFeature) => panic!(),
        other => panic!("{other:?}"),
    }
}

#[test]
fn columns_with_offsets() {
    let code = Code::for_bytes(LINES.as_bytes()).unwrap();
    let stored = column::encode(code.coder(), ["door", "", "link up"]).unwrap();
    let column = Column::open(code.coder(), &stored).unwrap();
    let (mut bytes, mut offsets) = ([0; 400], [0i32; 4]);
    column.decode_with_offsets_into(&mut bytes, &mut offsets).unwrap();
    assert_eq!((&bytes[..11], offsets), (&b"doorlink up"[..], [0, 4, 4, 11]));
    column.take_into(&[2, 0], &mut bytes, &mut offsets[..3]).unwrap();
    assert_eq!((&bytes[..11], &offsets[..3]), (&b"link updoor"[..], &[0, 7, 11][..]));
}

#[test]
fn generic_code_over_values() {
    fn round_trip<C: ValueCodec>(values: &[C::Value]) -> Vec<C::Value> {
        let mut packet = [0; 51];
        let extent = C::fill_rows(values, &mut packet).unwrap();
        C::decode(&packet[..extent.written]).unwrap()
    }
    let decoded = round_trip::<Marked>(&samples());
    assert!(!decoded.is_empty() && samples().starts_with(&decoded));
}

#[test]
fn string_tables() {
    let text: Text = Labels::FILE_OPEN;
    let bytes: TextBytes = text.bytes();
    assert!(bytes.eq("Öffnen".bytes()) && text.chars().eq("Öffnen".chars()));
    assert_eq!((text.index(), text.len(), text.is_empty()), (2, 7, false));
    assert_eq!(text.copy_into(&mut [0; Labels::MAX_LEN]).unwrap(), "Öffnen");
    assert_eq!(format!("{:>7}|{:?}", Labels::WELCOME, Labels::WELCOME), "  Hello|\"Hello\"");
    assert_eq!((Labels::iter().len(), Labels::get(1)), (Labels::LEN, Some(Labels::LOW_BATTERY)));
    let _: usize = Labels::TABLE_BYTES;
}

#[test]
fn the_back_ends() -> Result<(), Box<dyn std::error::Error>> {
    let spec = Spec::from_file("released/94ee4e9/codecs/marked.toml")?;
    let strings = Strings::from_file("released/94ee4e9/strings/menu.toml")?;
    assert!(CFiles::of_codec(&spec, Some("Probe"))?.header().contains("probe_fill("));
    assert!(CFiles::of_strings(&strings, None)?.source(Some("menu.h")).contains("menu_get("));
    assert!(javascript(&spec, None)?.contains("Marked"));
    assert!(lorawan_formatter(&spec)?.contains("decodeUplink"));
    let tokens = tunstall_core::generate_strings(&strings, &GenerateOptions::default())?;
    assert!(tokens.to_string().contains("LOW_BATTERY"));
    for format in [Format::Rust, Format::C, Format::Js, Format::Lorawan] {
        assert!(Builder::new().format(format).to_source(&spec)?.contains("@generated"));
    }
    let folder = tempfile::tempdir()?;
    let builder = Builder::new().format(Format::C).out_file(folder.path().join("labels.c"));
    builder.compile_strings("released/94ee4e9/strings/menu.toml")?;
    assert!(folder.path().join("labels.h").exists());
    let _ = |file: &str| tunstall_build::compile_strings(file);
    Ok(())
}
