//! Rust that the first release generated still compiles, and gives the same bytes.

#![forbid(unsafe_code)]

use tunstall::__private::Kernel;
use tunstall::Codec;
use tunstall::stream::{Decoder, Encoder};
use tunstall_core::{Code, Spec};

macro_rules! file {
    ($name:ident, $extension:literal) => {
        &include_bytes!(concat!("codecs/", stringify!($name), $extension))[..]
    };
}

macro_rules! pinned {
    ($check:ident: $($name:ident = $codec:ident,)*) => {$(
        include!(concat!("codecs/", stringify!($name), ".rs"));

        #[test]
        fn $name() {
            let spec = Spec::from_reader(file!($name, ".toml"), "pinned").unwrap();
            assert_eq!(Code::build(&spec).unwrap().coder().fingerprint(), $codec::FINGERPRINT);
            $check::<$codec>(file!($name, ".input"), file!($name, ".message"));
        }
    )*};
}

pinned! { bytes:
    slots4 = Slots4, slots8 = Slots8, slots16 = Slots16,
    spans8 = Spans8, spans16 = Spans16, spans32 = Spans32, spans48 = Spans48, spans64 = Spans64,
    long_words = LongWords, compact = Compact, compact_detours = CompactDetours, detours = Detours,
    no_shortcut = NoShortcut, runs8 = Runs8, runs16 = Runs16, strides2 = Strides2, strides4 = Strides4, grid = Grid,
}
pinned! { text: ascii = Ascii, greek = Greek, greek_compact = GreekCompact, }
pinned! { variants: door = Door, }

fn bytes<C: Codec<Symbol = u8>>(input: &[u8], message: &[u8]) {
    assert!(C::encode(input).unwrap() == message && C::decode(message).unwrap() == input);
    for coder in Kernel::available().map(|kernel| C::coder().with_kernel(kernel)) {
        assert!(coder.encode(input).unwrap() == message && coder.decode(message).unwrap() == input);
    }
    let words = C::codewords(input).flat_map(|codeword| C::word(codeword.unwrap()).unwrap());
    assert!(words.take(input.len()).eq(input));
    assert!(C::salvage(message).0 == input);

    let (mut encoder, mut sent) =
        (Encoder::<C>::message(input.len() as u64), vec![0; 2 * input.len()]);
    let written = encoder.encode(input, &mut sent).unwrap().written;
    let last = encoder.finish(&mut sent[written..]).unwrap();
    assert!(last.done && sent[..written + last.written] == *message);
    let mut received = vec![0; input.len()];
    assert!(
        Decoder::<C>::message().decode(message, &mut received).unwrap().done && received == input
    );
}

fn text<C: Codec<Symbol = char>>(input: &[u8], message: &[u8]) {
    let input = str::from_utf8(input).unwrap();
    assert!(C::encode(input).unwrap() == message && C::decode(message).unwrap() == input);
    let mut characters = vec![' '; 5000];
    assert_eq!(C::decode_into(message, &mut characters), Ok(5000));
    assert!(characters.into_iter().eq(input.chars()));
}

fn variants<C: Codec<Symbol = DoorSymbol>>(input: &[u8], message: &[u8]) {
    let all = [DoorSymbol::Ajar, DoorSymbol::Open, DoorSymbol::Shut];
    let input: Vec<_> = input.iter().map(|&number| all[usize::from(number)]).collect();
    assert!(C::encode(&input).unwrap() == message && C::decode(message).unwrap() == input);
}
