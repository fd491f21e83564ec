//! `Compressor`. The command's tests cover file headers and drift through it.

use std::io::{ErrorKind, Write};

use tunstall::compress::{Advice, Compressor};
use tunstall::train::{Data, Preference};
use tunstall::{NumberType, Values, frame};

fn three_channels(rows: u32) -> Vec<u8> {
    let noise = tunstall_tests::noise(3 * rows as usize, 1);
    let value = |(at, noise): (u32, u8)| (at % 3 * 9000 + at / 3 + u32::from(noise % 8)) as u16;
    (0..).zip(noise).map(value).flat_map(u16::to_le_bytes).collect()
}

#[test]
fn the_bytes_do_not_depend_on_how_the_input_comes() {
    let input = [tunstall_tests::noise(8 << 20, 2), three_channels(20_000)].concat();
    let whole = Compressor::new().compress(&input).unwrap();
    for (piece_len, threads) in [(100_003, 1), (8 << 20, 2)] {
        let mut writer = Compressor::new().threads(threads).writer(Vec::new());
        input.chunks(piece_len).for_each(|piece| writer.write_all(piece).unwrap());
        let (output, report) = writer.finish().unwrap();
        assert!(output == whole && report.bytes == input.len() as u64 && report.choices.len() == 1);
    }
    for written in [128, 8 << 20, input.len() - 1] {
        let mut writer = Compressor::new().writer(Vec::new());
        writer.write_all(&input[..written]).unwrap();
        assert!(writer.finish_with(&input[written..]).unwrap().0 == whole);
    }
    assert!(whole == frame::compress(&input) && frame::decode(&[], &whole).unwrap() == input);
}

#[test]
fn a_given_type_is_used_and_reported() {
    let compressor = Compressor::new()
        .data_type(Data::Numbers(NumberType::U16))
        .channels(6)
        .prefer(Preference::Speed);
    let mut writer = compressor.block_len(5000).writer(Vec::new());
    writer.write_all(&three_channels(9000)).unwrap();
    let (output, report) = writer.finish().unwrap();
    assert!(matches!(report.choices[0].values, Values::Numbers(numbers) if numbers.channels == 6));
    assert!(
        report.advice.is_empty() && frame::decode(&[], &output).unwrap() == three_channels(9000)
    );
}

#[test]
fn advice_comes_back_as_data() {
    let advice = |compressor: Compressor, input: &[u8]| {
        let mut writer = compressor.writer(Vec::new());
        writer.write_all(input).unwrap();
        writer.finish().unwrap().1.advice
    };
    assert!(matches!(
        advice(Compressor::new(), b"\x93NUMPY\x09\0")[..],
        [Advice::BrokenHeader { .. }]
    ));
    assert!(matches!(
        advice(Compressor::new().lines(true), b"a\rb\rc\r")[..],
        [Advice::NotLines { .. }]
    ));
    assert_eq!(
        advice(Compressor::new(), &tunstall_tests::noise(9000, 1).repeat(9)),
        [Advice::LongRepeats]
    );
}

#[test]
fn wrong_settings_are_errors_and_a_dropped_writer_is_not_taken_for_whole() {
    let numbers = Compressor::new().data_type(Data::Numbers(NumberType::I16));
    for wrong in [
        numbers.channels(0),
        numbers.lines(true),
        numbers.block_len(0),
        Compressor::new().channels(2),
    ] {
        assert_eq!(wrong.compress(b"bytes").unwrap_err().kind(), ErrorKind::InvalidInput);
    }
    let mut output = Vec::new();
    let mut writer = numbers.writer(&mut output);
    writer.write_all(b"bytes").and_then(|()| writer.flush()).unwrap();
    drop(writer);
    assert!(matches!(frame::decode(&[], &output), Err(frame::FrameError::Truncated { .. })));
}

#[test]
fn a_safetensors_header_may_start_with_white_space() {
    for space in ["", " ", "\n\t ", "            "] {
        let json = format!(r#"{space}{{"w":{{"dtype":"F32","shape":[2],"data_offsets":[0,8]}}}}"#);
        let file = [&(json.len() as u64).to_le_bytes(), json.as_bytes(), &[0; 8]].concat();
        let header = tunstall::compress::Header::read(&mut &file[..]).unwrap().0.unwrap();
        assert!(header.fault.is_none() && header.arrays.len() == 1, "{space:?}");
    }
}
