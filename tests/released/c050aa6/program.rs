//! A program written against c050aa6. It names each public item that the release added.

use std::io::{Read, Write};

use tunstall::column::{self, Column, ColumnError, Matches};
use tunstall::io::{Reader, Summary, Writer};
use tunstall::{Codec, Coder, DecodeError, EncodeError, Extent, Number, NumberCoder};
use tunstall_core::train::{Data, Preference, Sample, TrainError, TrainOptions, read_lines, train};
use tunstall_core::{
    BitOrder, Code, Description, NumberType, Numbers, RecordFigures, Spec, SpecWarning, Values,
    limits,
};

tunstall::tunstall_codec!(file = "released/c050aa6/codecs/axes.toml");
tunstall::tunstall_codec!(file = "released/c050aa6/codecs/mask.toml");
tunstall::tunstall_codec!(file = "released/c050aa6/codecs/paths.toml");
tunstall::tunstall_codec!(file = "released/codecs/door.toml", name = Gate, derive = [Default]);

const PATHS: &str = include_str!("codecs/paths.input");

fn samples() -> Vec<i16> {
    include_bytes!("codecs/axes.input")
        .as_chunks()
        .0
        .iter()
        .copied()
        .map(i16::from_le_bytes)
        .collect()
}

#[test]
fn traits() {
    fn is_plain_data<T: Copy + PartialEq + std::fmt::Debug + Send + Sync + 'static>() {}
    fn is_shared<T: Clone + Send + Sync + std::fmt::Debug>() {}
    is_plain_data::<(Extent, ColumnError, Summary, RecordFigures, Data, Preference)>();
    is_plain_data::<(BitOrder, NumberType, Numbers, Values)>();
    is_shared::<(
        Column<'static>,
        Matches<'static>,
        NumberCoder<'static, f32>,
        Description,
        SpecWarning,
    )>();
    assert_eq!(GateSymbol::default(), GateSymbol::Shut);
}

#[test]
fn columns() -> Result<(), ColumnError> {
    let rows: Vec<&str> = PATHS.lines().collect();
    let bytes: Vec<u8> = column::encode(Paths::coder(), &rows)?;
    let column: Column<'_> = Column::open(Paths::coder(), &bytes)?;
    column.verify()?;
    assert!(
        column.len() == 200 && !column.is_empty() && column.decode()? == rows.concat().as_bytes()
    );

    let mut buffer = [0; 300];
    let len: usize = column.row_into(7, &mut buffer)?;
    assert!(buffer[..len] == column.row(7)? && len == column.row_len(7)? && len == rows[7].len());
    assert_eq!(column.iter().next_back(), Some(Ok(rows[199].into())));
    assert!(column.rows_equal_to(rows[7].as_bytes()).any(|row| row == Ok(7)));
    assert_eq!(column.rows_starting_with(b"/").collect::<Result<Vec<usize>, _>>()?.len(), 200);
    assert!(matches!(column.row(200), Err(ColumnError::RowOutOfRange { row: 200, rows: 200, .. })));

    let (mut values, mut offsets) = (vec![0; column.decoded_len()], vec![0i64; 201]);
    assert_eq!(
        column.decode_into(&mut values)?,
        column.decode_with_offsets_into(&mut values, &mut offsets)?
    );
    assert_eq!(offsets[1], rows[0].len() as i64);

    // An offset can be any type that a `usize` converts to.
    #[derive(Debug, PartialEq)]
    struct Offset(Box<usize>);
    impl From<usize> for Offset {
        fn from(offset: usize) -> Self {
            Self(Box::new(offset))
        }
    }
    let mut offsets: Vec<Offset> = (0..201).map(Offset::from).collect();
    column.decode_with_offsets_into::<Offset>(&mut values, &mut offsets)?;
    assert_eq!(offsets[200], Offset::from(values.len()));
    Ok(())
}

#[test]
fn packets() -> Result<(), Box<dyn std::error::Error>> {
    fn fill<C: Codec<Symbol = u8>>(
        symbols: &[u8],
        packet: &mut [u8],
    ) -> Result<Extent, EncodeError> {
        C::fill(symbols, packet)
    }
    let (mut packet, mut text, mut received) = ([0; 51], [0; 999], [0; 999]);
    let Extent { read, written, .. } = fill::<Paths>(PATHS.as_bytes(), &mut packet)?;
    let got = <Paths as Codec>::decode_prefix(&packet, &mut text)?;
    assert!((got.read, got.written) == (written, read) && text[..read] == PATHS.as_bytes()[..read]);
    assert_eq!(Paths::coder().fill(PATHS.as_bytes(), &mut packet)?.read, read);
    assert_eq!(Paths::coder().decode_prefix(&packet, &mut text)?, got);

    let filled = Axes::fill(&samples(), &mut packet)?;
    assert_eq!(Axes::decode_prefix(&packet, &mut received)?.written, filled.read);
    assert_eq!(received[..filled.read], samples()[..filled.read]);

    let filled = Mask::fill(&[0; 999], &mut packet)?;
    assert_eq!(Mask::decode_prefix(&packet, &mut text)?.written, filled.read);
    assert!(matches!(Mask::decode(&[1, 0]), Err(DecodeError::PartialByte { symbols: 1, .. })));
    Ok(())
}

fn round_trip<T: Number + PartialEq + Default>(coder: NumberCoder<'_, T>, values: &[T]) -> Vec<u8> {
    let message = coder.encode(values).unwrap();
    let (mut packet, mut out) =
        (vec![0; coder.max_encoded_len(values.len())], vec![T::default(); values.len()]);
    assert_eq!(coder.encode_into(values, &mut packet), Ok(message.len()));
    assert_eq!(coder.fill(values, &mut packet).unwrap().read, values.len());
    assert_eq!(coder.decode_prefix(&packet, &mut out).unwrap().read, message.len());
    assert_eq!(coder.decode_into(&message, &mut out), coder.decoded_len(&message));
    assert!(out == values && coder.decode(&message).unwrap() == values);
    assert!(coder.decode_with_limit(&message, 1).is_err());
    message
}

#[test]
fn numbers() -> Result<(), Box<dyn std::error::Error>> {
    const ROOM: [usize; 2] = [Axes::max_encoded_len(1000), Mask::max_encoded_len(1000)];
    let _: (u32, usize, usize, usize, u64) =
        (Axes::BITS, Axes::WORDS, Axes::MAX_WORD_LEN, Axes::TABLE_BYTES, Axes::FINGERPRINT);
    let (mut message, mut out) = ([0; ROOM[0]], [0; 1000]);
    let len = Axes::encode_into(&samples(), &mut message)?;
    assert_eq!(round_trip(Axes::number_coder(), &samples()), message[..len]);
    assert_eq!(Axes::decode_into(&message[..len], &mut out)?, Axes::decoded_len(&message[..len])?);
    assert_eq!(Axes::decode_with_limit(&message[..len], 1000)?, out);

    let coder: Coder<'static> = Axes::coder();
    assert!(matches!(
        coder.encode(&[0]),
        Err(EncodeError::PartialValue { len: 1, value_len: 2, .. })
    ));
    assert_eq!(coder.salvage(&message[..len]).1.recovered, 2000);

    let mut writer = Writer::new(Vec::new(), &[coder]);
    writer.write_all(&[0; 1001])?;
    writer.try_finish()?;
    let Summary { bytes, stored_bytes, first_unknown, .. } = writer.summary();
    assert_eq!((bytes, stored_bytes, first_unknown), (1001, 0, None));
    let framed = [&writer.finish()?[..], b"more"].concat();
    assert_eq!(
        Reader::new(&framed[..], &[coder]).single_frame().read_to_end(&mut Vec::new())?,
        1001
    );
    Ok(())
}

#[test]
fn training_at_run_time() -> Result<(), Box<dyn std::error::Error>> {
    let mut sample = Sample::new();
    read_lines(PATHS.as_bytes(), |line| {
        sample.extend(line);
        sample.end_record();
    })?;
    assert_eq!(sample.records(), Sample::from_records(PATHS.lines()).records());
    let mut options = TrainOptions::default();
    (options.bits, options.prefer) = (Some(9), Preference::Size);
    let trained = train(&sample, &options, |_| {})?;
    let code = Code::build(&Spec::from_toml(&trained.spec)?)?;
    let figures = RecordFigures::measure(&code, &Vec::from_iter(PATHS.lines()))?.unwrap();
    assert!(figures.codewords.rate < figures.column_rate && figures.message_rate < 8.0);
    assert!(trained.held_out_records.is_some() && trained.values == Values::Symbols);

    let sample = Sample::from(&include_bytes!("codecs/axes.input")[..]);
    (options.data, options.channels, options.differences) =
        (Data::Numbers(NumberType::I16), 3, Some(1));
    let spec = Spec::from_toml(&train(&sample, &options, |_| {})?.spec)?;
    let Values::Numbers(numbers) = spec.values() else { panic!("the spec is for numbers") };
    let Numbers { number_type, differences, channels, .. } = numbers;
    assert_eq!((number_type.name(), number_type.size(), differences, channels), ("i16", 2, 1, 3));
    assert!(
        numbers.scale().is_some()
            && NumberType::ALL.contains(&number_type)
            && spec.warnings().is_empty()
    );
    let code = Code::build(&spec)?;
    assert!(round_trip::<i16>(code.number_coder().unwrap(), &samples()).len() < 2000);
    let Description { type_name, bits, fingerprint, values, variants, words, .. } =
        Description::of(&spec, code.dictionary());
    assert_eq!(
        (type_name, bits, fingerprint, values),
        ("i16", 9, code.coder().fingerprint(), spec.values())
    );
    assert!(variants.is_empty() && words.len() == code.dictionary().words().len());

    options.channels = limits::CHANNELS + limits::DIFFERENCES;
    assert_eq!(train(&sample, &options, |_| {}).err(), Some(TrainError::BadNumbers));
    options.data = Data::Bits(BitOrder::Lsb);
    assert_eq!(train(&sample, &options, |_| {})?.values, Values::Bits(BitOrder::Lsb));
    Ok(())
}
