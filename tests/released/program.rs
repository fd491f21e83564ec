//! A program written against the first release. It names each public item, with the types that a user could rely on.

use std::io::{BufRead, Cursor, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use tunstall::frame::{self, FrameError};
use tunstall::io::{Damage, Reader, Writer};
use tunstall::stream::{Decoder, Encoder, Progress};
use tunstall::{Codec, Coder, Codewords, DecodeError, EncodeError, Salvage, Symbol};
use tunstall_core::train::{self, Sample, TrainError, TrainOptions, Trained};
use tunstall_core::{
    Alphabet, Analysis, Code, Dictionary, Figures, GenerateOptions, Layout, Method, Spec,
    SpecError, SymbolType, TreeNode, limits,
};

const LETTERS: &str = "size = 4\nsymbols = { A = 0.8, B = 0.2 }";
const TEXT: &[u8] = b"AAABBAA";
const MESSAGE: [u8; 2] = [0x07, 0x3C];

tunstall::tunstall_codec!(name = Letters, toml = "size = 4\nsymbols = { A = 0.8, B = 0.2 }");
tunstall::tunstall_codec!(file = "released/codecs/door.toml", name = "Gate", vis = pub(crate), crate = ::tunstall);
tunstall::tunstall_codec!(file = "$CARGO_MANIFEST_DIR/released/codecs/greek.toml");

fn is_plain_data<
    T: Copy + PartialEq + std::fmt::Debug + Send + Sync + std::panic::UnwindSafe + 'static,
>() {
}
fn is_error<T: std::error::Error + Send + Sync + 'static>() {}
fn is_shared<T: Send + Sync + std::fmt::Debug>() {}

fn round_trip<C: Codec>(symbols: &<C::Symbol as Symbol>::Slice) -> <C::Symbol as Symbol>::Owned {
    assert!(
        C::BITS > 0
            && C::WORDS > 0
            && C::MAX_WORD_LEN > 0
            && C::TABLE_BYTES > 0
            && C::FINGERPRINT > 0
    );
    C::decode(&C::encode(symbols).unwrap()).unwrap()
}

#[test]
fn traits() {
    is_plain_data::<(EncodeError, DecodeError, FrameError, Salvage, Progress, GateSymbol)>();
    is_plain_data::<(Figures, TreeNode, Layout, Method, SymbolType)>();
    is_shared::<(
        Coder<'static>,
        Encoder<Letters>,
        Decoder<Letters>,
        Codewords<'static, Letters>,
        Damage,
    )>();
    is_shared::<(Spec, Code, Dictionary, Alphabet, Analysis, Sample, Trained, TrainOptions)>();
    is_shared::<(Reader<'static, &[u8]>, Writer<'static, Vec<u8>>, tunstall_build::Builder)>();
    is_error::<EncodeError>();
    is_error::<DecodeError>();
    is_error::<FrameError>();
    is_error::<SpecError>();
    is_error::<TrainError>();
    is_error::<tunstall_build::Error>();
}

#[test]
fn generated_codecs() {
    assert_eq!(round_trip::<Letters>(TEXT), TEXT);
    assert_eq!(round_trip::<Greek>("aβ🦀"), "aβ🦀");
    assert_eq!(round_trip::<Gate>(&[GateSymbol::Open]), [GateSymbol::Open]);
    assert_eq!((Letters::BITS, Letters::WORDS, Letters::MAX_WORD_LEN), (2u32, 4usize, 3usize));
    assert_eq!(Letters::FINGERPRINT, 0xB6F5_E257_82CF_2BCE_u64);

    let (mut message, mut symbols) = ([0; Letters::max_encoded_len(7)], [0u8; 7]);
    assert_eq!((Letters::encode_into(TEXT, &mut message), &message[..2]), (Ok(2), &MESSAGE[..]));
    assert_eq!(
        (Letters::decode_into(&MESSAGE, &mut symbols), Letters::decoded_len(&MESSAGE)),
        (Ok(7), Ok(7))
    );
    assert_eq!(Letters::word(2), Some(&b"AB"[..]));
    assert_eq!(
        Letters::codewords(TEXT).clone().collect::<Result<Vec<u16>, _>>(),
        Ok(vec![0, 3, 3, 0])
    );
    let Salvage { recovered, claimed, skipped, damage, .. } =
        Letters::salvage_into(&MESSAGE, &mut symbols);
    assert_eq!((recovered, claimed, skipped, damage), (7usize, Some(7u64), 0usize, None));
    assert_eq!(Letters::salvage(&MESSAGE).0, TEXT);

    assert!(matches!(
        Letters::encode(b"AC"),
        Err(EncodeError::UnknownSymbol { symbol: 67u32, position: 1u64, .. })
    ));
    assert!(matches!(
        Letters::encode_into(TEXT, &mut [0]),
        Err(EncodeError::OutputTooSmall { needed: 2usize, available: 1usize, .. })
    ));
    assert!(matches!(
        Letters::decode_with_limit(&MESSAGE, 6),
        Err(DecodeError::OutputTooSmall { needed: 7u64, available: 6usize, .. })
    ));
    assert!(matches!(
        Letters::decode(&[0x80, 0]),
        Err(DecodeError::InvalidCount { offset: 1u64, .. })
    ));
    assert!(matches!(Letters::decode(&[7]), Err(DecodeError::Truncated { offset: 1, .. })));
    assert!(matches!(
        Letters::decode(&[7, 0x3C, 0]),
        Err(DecodeError::TrailingData { offset: 2, .. })
    ));
    assert!(matches!(
        Letters::decode(&[3, 0x40]),
        Err(DecodeError::NonZeroPadding { offset: 1, .. })
    ));
    assert!(matches!(
        Gate::decode(&[1, 15]),
        Err(DecodeError::UnassignedCodeword { codeword: 15u16, offset: 1, .. })
    ));
}

#[test]
fn coders() {
    let coder: Coder<'static> = Letters::coder();
    let (mut message, mut symbols) = ([0; 2], [0; 7]);
    assert_eq!(
        (coder.bits(), coder.fingerprint(), coder.word(3)),
        (2, Letters::FINGERPRINT, Some(&b"B"[..]))
    );
    assert_eq!(
        (coder.max_encoded_len(7), coder.decoded_len(&MESSAGE), coder.count_words(TEXT)),
        (3, Ok(7), Ok(4))
    );
    assert_eq!(
        (coder.encode_into(TEXT, &mut message), coder.decode_into(&MESSAGE, &mut symbols)),
        (Ok(2), Ok(7))
    );
    assert_eq!(
        (coder.encode(TEXT).unwrap(), coder.decode(&MESSAGE).unwrap()),
        (MESSAGE.to_vec(), TEXT.to_vec())
    );
    assert_eq!(coder.decode_with_limit(&MESSAGE, 7).unwrap(), coder.salvage(&MESSAGE).0);
    assert_eq!(coder.salvage_into(&MESSAGE, &mut symbols).recovered, 7);
}

#[test]
fn streams() {
    const ENCODERS: [Encoder<Letters>; 2] = [Encoder::message(7), Encoder::payload()];
    const DECODERS: [Decoder<Letters>; 2] = [Decoder::message(), Decoder::payload(7)];
    for ((mut encoder, mut decoder), wanted) in
        ENCODERS.into_iter().zip(DECODERS).zip([&MESSAGE[..], &MESSAGE[1..]])
    {
        let (mut sent, mut symbols) = ([0; 2], [0; 7]);
        let Progress { read, written, done, .. } = encoder.encode(TEXT, &mut sent).unwrap();
        assert_eq!((read, done, encoder.symbols()), (7, false, 7));
        let last = encoder.finish(&mut sent[written..]).unwrap();
        assert!(last.done && sent[..written + last.written] == *wanted);
        assert!(
            decoder.decode(wanted, &mut symbols).unwrap().done
                && decoder.finish().is_ok()
                && symbols == TEXT
        );
    }
    assert!(matches!(
        Encoder::<Letters>::message(1).finish(&mut []),
        Err(EncodeError::WrongLength { promised: 1u64, given: 0u64, .. })
    ));
}

#[test]
fn frames() {
    let (coders, data) = ([Letters::coder()], TEXT.repeat(100));
    assert_eq!(
        (frame::DEFAULT_BLOCK_LEN, frame::MAX_BLOCK_LEN, frame::MAX_CODECS),
        (65_536, 4_194_304, 253)
    );
    let framed = frame::encode(&coders, &data).unwrap();
    assert_eq!(frame::decode(&coders, &framed).unwrap(), data);
    assert!(matches!(
        frame::decode_with_limit(&coders, &framed, 9),
        Err(FrameError::TooLarge { limit: 9, .. })
    ));
    assert!(matches!(
        frame::decode(&[], &framed),
        Err(FrameError::UnknownCodec { fingerprint: Letters::FINGERPRINT, .. })
    ));
    assert!(matches!(
        frame::decode(&coders, b"text"),
        Err(FrameError::NotAFrame { offset: 0, .. })
    ));
    assert_eq!(
        std::io::Error::from(FrameError::BadBlockLen).kind(),
        std::io::ErrorKind::InvalidInput
    );

    let mut writer = Writer::new(Vec::new(), &coders).block_len(100).parallel(true);
    writer.write_all(&data).and_then(|()| writer.flush()).unwrap();
    assert_eq!(writer.get_ref().len(), writer.get_mut().len());
    let mut framed: Vec<u8> = writer.finish().unwrap();
    assert!(Writer::new(Vec::new(), &coders).abandon().is_empty());

    let (mut reader, mut tail) =
        (Reader::new(Cursor::new(&framed), &coders).parallel(false), Vec::new());
    assert_eq!(reader.fill_buf().unwrap(), &data[..100]);
    assert_eq!(
        (reader.seek(SeekFrom::End(-7)).unwrap(), reader.read_to_end(&mut tail).unwrap()),
        (693, 7)
    );
    assert!(tail == TEXT && reader.get_ref().position() == reader.into_inner().position());

    framed[35] ^= 1;
    let mut found = Vec::new();
    let report = |Damage { cause, output, .. }| found.push((cause, output));
    assert_eq!(tunstall::io::salvage(&framed[..], Vec::new(), &coders, report).unwrap(), 700u64);
    assert!(
        matches!(&found[..], [(FrameError::DamagedBlock { offset: 18, .. }, Some(range))] if *range == (0..100))
    );
}

#[test]
fn the_compiler() {
    let spec: Spec = Spec::from_toml(LETTERS).unwrap();
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("released/codecs");
    let sampled = Spec::from_toml_in(Some(&folder), "sample = 'grid.input'").unwrap();
    assert_eq!(
        (sampled.sample(), sampled.method().name()),
        (Some(Path::new("grid.input")), "tunstall")
    );
    assert_eq!(Spec::from_file(folder.join("compact.toml")).unwrap().layout(), Layout::Compact);
    assert_eq!(
        Spec::from_file_in(&folder, Path::new("spans8.toml")).unwrap().method(),
        Method::Words
    );
    let error: SpecError = Spec::from_reader(&b"bits = 99"[..], "label").unwrap_err();
    assert_eq!((error.position(), error.message().is_empty()), (Some((1, 8)), false));

    let alphabet: &Alphabet = spec.alphabet();
    assert_eq!(
        (alphabet.symbol_type(), alphabet.symbols(), alphabet.is_numbered()),
        (SymbolType::U8, &b"AB"[..], false)
    );
    assert_eq!(
        (alphabet.symbol_of('A'), alphabet.char_of(65), &*alphabet.show(b"AB")),
        (None, None, "AB")
    );

    let dictionary = Dictionary::build(&spec).unwrap();
    assert_eq!(
        (dictionary.words().len(), dictionary.bits(), dictionary.is_prefix_free()),
        (4, 2, true)
    );
    assert_eq!((dictionary.min_word_len(), dictionary.max_word_len()), (1, 3));
    assert_eq!(Dictionary::build(&spec.with_bits(3).unwrap()).unwrap().bits(), 3);

    let analysis = Analysis::of(&spec, &dictionary).unwrap();
    let Analysis {
        words,
        bits,
        unused_codewords,
        min_word_len,
        max_word_len,
        prefix_free,
        fingerprint,
        ..
    } = analysis;
    assert_eq!((words, bits, unused_codewords, min_word_len, max_word_len), (4, 2, 0, 1, 3));
    assert!(
        prefix_free
            && fingerprint == Letters::FINGERPRINT
            && analysis.table_bytes == Letters::TABLE_BYTES
    );
    let Figures { mean_word_len, rate, entropy, huffman_rate, .. } = analysis.expected.unwrap();
    assert!((mean_word_len - 2.44).abs() < 1e-9 && entropy < rate && rate < huffman_rate);
    let TreeNode { parent, symbol, codeword, probability, .. } =
        TreeNode::all(&spec, &dictionary)[2];
    assert_eq!((parent, symbol, codeword, probability.is_some()), (0usize, b'B', Some(3u16), true));

    let code = Code::build(&spec).unwrap();
    let coder: tunstall_core::Coder<'_> = code.coder();
    assert!(
        code.encode(TEXT).unwrap() == MESSAGE
            && code.decode(&MESSAGE).unwrap() == TEXT
            && coder.bits() == 2
    );
    assert!(code.dictionary().words().eq(dictionary.words()));
    assert!(Figures::measure(&code, TEXT).unwrap().unwrap().efficiency() > 0.7);

    let mut options = GenerateOptions::default();
    (options.name, options.visibility, options.crate_path) =
        (Some("Named".into()), "pub(super)".parse().ok(), None);
    assert!(tunstall_core::generate(&spec, &options).unwrap().to_string().contains("Named"));

    let sizes: [usize; 9] = [
        limits::SPEC_BYTES,
        limits::SPEC_SEPARATORS,
        limits::SAMPLE_BYTES,
        limits::SYMBOLS,
        limits::WORDS,
        limits::MATCH_WORDS,
        limits::WORD_LEN,
        limits::TABLE_BYTES,
        limits::WEIGHT_DIGITS,
    ];
    let floors = [8 << 20, 1_000_000, 64 << 20, 256, 65_536, 4096, 8192, 16 << 20, 100];
    assert!(sizes.into_iter().zip(floors).all(|(limit, floor)| limit >= floor));
    assert_eq!(
        (limits::BITS, limits::WEIGHT_EXPONENT, limits::DENOMINATOR_BITS),
        (16u32, 400u32, 4096u64)
    );
}

#[test]
fn training() {
    let mut sample = Sample::new();
    assert!(sample.is_empty() && Sample::default().is_empty());
    let mut options = TrainOptions::default();
    assert!(matches!(
        train::train(&sample, &options, |_| {}),
        Err(TrainError::SampleTooSmall { len: 0, .. })
    ));
    sample.extend(&TEXT.repeat(50));
    sample.write_all(&TEXT.repeat(50)).unwrap();
    assert_eq!(sample.len(), Sample::from(&[0; 700][..]).len());

    (options.bits, options.max_table_bytes, options.accept_every_byte) =
        (Some(6u32), 4096usize, false);
    let mut last = None;
    let trained = train::train(&sample, &options, |train::Progress { tried, bits, .. }| {
        last = Some((tried, bits))
    })
    .unwrap();
    let Trained { spec, bits, words, table_bytes, layout, accepts_every_byte, held_out, .. } =
        trained;
    assert!(
        bits <= 6
            && words <= 64
            && table_bytes <= 4096
            && layout == Layout::Compact
            && !accepts_every_byte
    );
    assert!(held_out.rate < 1.0 && last.is_some() && Spec::from_toml(&spec).is_ok());

    options.bits = Some(17);
    assert!(matches!(
        train::train(&sample, &options, |_| {}),
        Err(TrainError::BadWidth { bits: 17, least: 1, .. })
    ));
    (options.bits, options.max_table_bytes) = (None, 1);
    assert!(matches!(
        train::train(&sample, &options, |_| {}),
        Err(TrainError::BudgetTooSmall { max_table_bytes: 1, .. })
    ));
}

#[test]
fn build_scripts() {
    let folder = tempfile::tempdir().unwrap();
    let builder =
        tunstall_build::Builder::new().name("Named").vis("pub(crate)").crate_path("::renamed");
    let source: String = builder.to_source(&Spec::from_toml(LETTERS).unwrap()).unwrap();
    assert!(source.contains("pub(crate) struct Named") && source.contains("::renamed::"));
    let file = folder.path().join("grid.rs");
    let written: PathBuf =
        builder.clone().out_file(&file).compile("released/codecs/grid.toml").unwrap();
    assert_eq!(written, file);
    assert!(matches!(tunstall_build::compile("missing.toml"), Err(tunstall_build::Error::Spec(_))));
    assert!(matches!(
        builder.vis("public").compile("released/codecs/grid.toml"),
        Err(tunstall_build::Error::BadOption { option: "vis", .. })
    ));
}
