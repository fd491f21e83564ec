//! A program written against 1a65ebb. It names each public item that the release added.

use std::io::{Read, Write};
use std::path::Path;

use tunstall::compress::{Advice, Array, Choice, Compressor, FileFormat, Header, Report};
use tunstall::io::Reader;
use tunstall::train::{
    Data, DataType, Preference, Sample, TrainOptions, Trial, field_name, train, train_fields,
};
use tunstall::{Code, NumberType, Packet, PacketError, Row, Rows, Spec, Values, frame};
use tunstall_build::{Builder, Format};
use tunstall_core::{
    DecodingTables, FieldMeaning, FieldType, HuffmanSymbol, Strings, javascript_module,
    lorawan_formatter_by_port,
};

tunstall::tunstall_codec!(file = "released/1a65ebb/packets/station.toml");
tunstall::tunstall_strings!(
    files = ["released/1a65ebb/strings/en.toml", "released/1a65ebb/strings/de.po"],
    name = Ui,
    vis = pub(crate)
);

const SMALL: &[u8] = include_bytes!("codecs/small.input");
const NPY: &[u8] = include_bytes!("python/field.npy");
const I16: Data = Data::Numbers(NumberType::I16);

type Outcome = Result<(), Box<dyn std::error::Error>>;

#[test]
fn the_compressor() -> Outcome {
    fn is_plain_data<T: Copy + std::fmt::Debug + Default + Send + Sync + 'static>(_: T) {}
    let compressor = Compressor::new().data_type(I16).channels(2).prefer(Preference::Speed);
    let compressor = compressor.lines(false).block_len(1000).threads(2);
    is_plain_data(compressor);
    assert_eq!(frame::decode(&[], &compressor.compress(SMALL)?)?, SMALL);

    let mut writer = Compressor::new().writer(Vec::new());
    writer.write_all(&SMALL[..100])?;
    let read: usize = writer.read_from(&mut &SMALL[100..200])?;
    let _: &Report = writer.report();
    let (stored, Report { bytes, choices, advice, .. }) = writer.finish_with(&SMALL[200..])?;
    let Choice { values, words, stored_len, .. } = choices[0];
    assert!(read == 100 && bytes == SMALL.len() as u64 && words > 1 && stored_len < stored.len());
    assert!(matches!(values, Values::Numbers(_)));
    for advice in advice {
        match advice {
            Advice::BrokenHeader { format, cause, .. } => panic!("{format:?}: {cause}"),
            Advice::NotLines { cause, .. } => panic!("{cause}"),
            other => assert_eq!(other, Advice::LongRepeats),
        }
    }
    let mut decoded = Vec::new();
    Reader::in_memory(&stored, &[]).read_to_end(&mut decoded)?;
    assert_eq!(decoded, SMALL);
    assert!(frame::decode(&[], &Compressor::default().writer(Vec::new()).finish()?.0)?.is_empty());
    Ok(())
}

#[test]
fn headers_of_files() -> Outcome {
    let (Some(header), _) = Header::read(&mut &NPY[..])? else { panic!() };
    assert_eq!((Some(header.format), &header.fault), (FileFormat::of(NPY), &None));
    assert!(header.fault_at_len(NPY.len() as u64).is_none() && header.fault_at_len(200).is_some());
    let array: &Array = &header.arrays[0];
    assert_eq!((array.bytes.clone(), array.row_len), (128..NPY.len() as u64, 50));
    assert!(array.number_type == Ok(NumberType::F32) && !array.big_endian);
    assert!(Array::candidates(&[array], &NPY[128..]).contains(&array.data_type().unwrap()));
    Ok(())
}

#[test]
fn types_of_data() -> Outcome {
    let data_type = DataType::from(I16);
    assert!(data_type.data == I16 && data_type.channels == 1 && !data_type.big_endian);
    assert!(data_type.value_len() == 2 && Data::all().any(|data| data.name() == "f64"));
    assert_eq!(Data::named("i16"), Some(I16));
    assert!(!DataType::guesses(SMALL).is_empty());
    assert_eq!(DataType::guess_of_type(SMALL, NumberType::I16), Some(data_type));
    assert_eq!(data_type.with_best_channels(SMALL, &[1, 2]), data_type);
    let trials: Vec<Trial> = DataType::compare(SMALL, 1 << 20, &[DataType::BYTES, data_type]);
    assert!(trials.iter().any(|trial| trial.data_type == data_type && trial.ratio < 0.6));

    let mut options = TrainOptions::default();
    options.set_data_type(data_type);
    (options.quick, options.rust_only, options.bits) = (true, true, Some(6));
    let trained = train(&Sample::from(SMALL), &options, |_| {})?;
    let _ = (options.data_type(), trained.c_table_bytes, trained.in_registers);

    let Values::Numbers(numbers) = Spec::from_file("released/1a65ebb/codecs/prices.toml")?.values()
    else {
        panic!()
    };
    let _ = (numbers.top_exponent, numbers.step, numbers.decimals);
    Ok(())
}

#[test]
fn packets_of_rows() -> Result<(), PacketError> {
    fn count<R: Row>(rows: Rows<'_, R>) -> usize {
        rows.count()
    }
    let mut buffer = [0; 11];
    let mut packet: Packet<'_, StationRow> = Station::packet(&mut buffer);
    let mut row = StationRow { time: 1_698_490_955, temp_c: None, status: 0 };
    let error = loop {
        row.time += 60;
        if let Err(error) = packet.push(&row) {
            break error;
        }
    };
    let (rows, len) = (packet.rows(), packet.finish());
    assert!(error == PacketError::Full && count(Station::rows(&buffer[..len])?) == rows);
    // A row that fits no packet of this size is refused in the same way.
    assert_eq!(Station::packet(&mut [0; 3]).push(&row), Err(PacketError::Full));
    Ok(())
}

#[test]
fn training_fields() -> Outcome {
    let meaning = FieldMeaning {
        name: field_name("Temp C", &[]),
        column: None,
        field_type: FieldType::I32,
        decimals: 1,
        unit: None,
        is_optional: false,
        markers: Vec::new(),
        is_day_first: None,
    };
    let rows = Vec::from_iter((0..300).map(|row| vec![FieldType::I32.bits(row % 7 - 3)]));
    let trained = train_fields(std::slice::from_ref(&meaning), &rows, 51, None);
    let tunstall::train::TrainedFields { spec, bits, rows_per_packet } = trained;
    assert!(bits.len() == 1 && rows_per_packet.is_some());
    let spec = Spec::from_toml(&spec)?;
    let fields = spec.fields().unwrap();
    let (packet, count) = fields.fill(&rows, 51);
    assert!(fields.rows(&packet)? == rows[..count] && fields.meanings() == [meaning]);
    let _: (u64, usize) = (fields.fingerprint(), fields.table_bytes());
    Ok(())
}

#[test]
fn the_back_ends() -> Outcome {
    assert!(Ui::get_in(UiLanguage::De, Ui::MENU_OPEN.index()).unwrap() == "\"Öffnen\"");
    let files = ["released/1a65ebb/strings/en.toml", "released/1a65ebb/strings/de.po"];
    let strings = Strings::from_files(&files)?;
    assert!(strings.warnings().len() + strings.notes().len() > 0);
    strings.with_charset("released/1a65ebb/strings/display.toml")?;

    let folder = tempfile::tempdir()?;
    let builder = Builder::new().format(Format::C).out_file(folder.path().join("ui.c"));
    builder.charset("released/1a65ebb/strings/display.toml").compile_languages(&files)?;
    assert_eq!(Format::of_file(Path::new("ui.c")), Some(Format::C));

    let station = Spec::from_file("released/1a65ebb/packets/station.toml")?;
    let (module, types) = javascript_module(&station, None)?;
    assert!(module.contains("export") && types.contains("interface Row"));
    assert!(lorawan_formatter_by_port(&[(1, &station)])?.contains("decodeUplink"));

    let letters = Spec::from_file("released/1a65ebb/codecs/letters.toml")?;
    let HuffmanSymbol { symbol, probability, codeword, .. } =
        HuffmanSymbol::all(&letters).remove(0);
    assert!(symbol == b'A' && probability > 0.5 && codeword == "0");
    let code = Code::build(&letters)?;
    let tables = DecodingTables::from_bytes(&code.to_bytes(), 1 << 20)?;
    assert!(tables.bytes() > 0 && tables.coder().decode(&code.encode(b"ABC")?)? == b"ABC");
    Ok(())
}
