//! Every way of decoding agrees on any bytes, and every way of encoding on any symbols.

#![no_main]

use tunstall::__private::Kernel;
use tunstall::Codec;
use tunstall::stream::Decoder;

tunstall::tunstall_codec!(name = Slots, toml = "size = 21\nweights = [6, 3, 1]");
tunstall::tunstall_codec!(name = Strides, toml = "bits = 9\nweights = [7, 1]");
tunstall::tunstall_codec!(name = Plain, toml = "bits = 9\nweights = [3, 3, 2, 2, 1, 1]");
tunstall::tunstall_codec!(
    name = Runs,
    toml = "method = 'plural'\nbits = 11\nweights = [95, 2, 1, 1, 1]"
);
tunstall::tunstall_codec!(
    name = Compact,
    toml = "method = 'plural'\nbits = 7\nlayout = 'compact'\nweights = [6, 3, 1]"
);
tunstall::tunstall_codec!(file = "../tests/golden/detours.toml");
tunstall::tunstall_codec!(
    name = Text,
    toml = "type = 'char'\nsize = 21\nsymbols = { a = 6, 'é' = 3, '🦀' = 1 }"
);

fn check<C: Codec<Symbol = u8>>(bytes: &[u8]) {
    let plain = C::coder().with_kernel(Kernel::PLAIN);
    let decoded = plain.decode(bytes);
    // Each byte is a run and a symbol, so that short inputs reach the loops for long ones.
    let symbols: Vec<u8> = bytes
        .iter()
        .take(250)
        .flat_map(|&byte| {
            [vec![0; usize::from(byte / 8)], vec![u8::from(byte > 0) + byte / 250]].concat()
        })
        .collect();
    let encoded = plain.encode(&symbols);
    for coder in Kernel::available().skip(1).map(|kernel| plain.with_kernel(kernel)) {
        assert_eq!(coder.decode(bytes), decoded);
        assert_eq!(coder.encode(&symbols), encoded);
    }
    if let Ok(message) = encoded {
        assert_eq!(C::decode(&message).unwrap(), symbols);
    }
    let (salvaged, report) = C::salvage(bytes);
    assert!(report.damage.is_some() || decoded.as_ref() == Ok(&salvaged));

    let mut streamed = vec![0; C::decoded_len(bytes).unwrap_or(0)];
    let progress = Decoder::<C>::message()
        .decode(bytes, &mut streamed)
        .ok()
        .filter(|progress| progress.done && progress.read == bytes.len());
    assert_eq!(progress.map(|progress| &streamed[..progress.written]), decoded.as_deref().ok());
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some((choice, bytes)) = bytes.split_first() else { return };
    match choice % 7 {
        0 => check::<Slots>(bytes),
        1 => check::<Strides>(bytes),
        2 => check::<Runs>(bytes),
        3 => check::<Compact>(&bytes[..bytes.len().min(40)]),
        4 => check::<Detours>(bytes),
        5 => check::<Plain>(bytes),
        _ => {
            let spell = |symbols: Vec<u8>| {
                symbols.into_iter().map(|symbol| ['a', 'é', '🦀'][usize::from(symbol)]).collect()
            };
            assert_eq!(Text::decode(bytes), Slots::decode(bytes).map(spell));
        }
    }
});
