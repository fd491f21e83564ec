//! Packed bits, against the same symbols unpacked.

use tunstall::__private::Kernel;
use tunstall::DecodeError;
use tunstall_tests::{code, draw};

#[test]
fn messages_are_those_of_the_unpacked_codec() {
    let sources = [
        ("bits = 1", [1, 1]),
        ("bits = 8", [1, 1]),
        ("size = 3000", [3, 1]),
        ("", [9, 1]),
        ("method = 'plural'", [5, 95]),
        ("bits = 15", [4, 1]),
        ("bits = 16", [2, 1]),
        ("", [97, 3]),
        ("bits = 9", [999, 1]),
    ];
    for ((keys, weights), order) in sources.into_iter().zip(["msb", "lsb"].into_iter().cycle()) {
        let unpacked = code(&format!("{keys}\nweights = {weights:?}"));
        let packed =
            code(&format!("type = 'bit'\nbit_order = '{order}'\n{keys}\nweights = {weights:?}"));
        for len in [0, 8, 2040, 2048, 200_000] {
            let mut symbols = draw(&weights, len, 1);
            symbols[len / 2..len * 3 / 4].copy_from_slice(&draw(&[1, 2], len / 4, 2));
            let pack = |eight: &[u8]| eight.iter().fold(0u8, |byte, bit| byte << 1 | bit);
            let bytes: Box<[u8]> = symbols
                .chunks(8)
                .map(pack)
                .map(|byte| if order == "lsb" { byte.reverse_bits() } else { byte })
                .collect();
            let message = unpacked.encode(&symbols).unwrap().into_boxed_slice();
            for coder in Kernel::available().map(|kernel| packed.coder().with_kernel(kernel)) {
                assert!(*coder.encode(&bytes).unwrap() == *message, "{keys} {weights:?} {len}");
                assert!(*coder.decode(&message).unwrap() == *bytes, "{keys} {weights:?} {len}");
            }
            assert!(*packed.coder().salvage(&message).0 == *bytes);
        }
    }
}

#[test]
fn a_generated_codec_takes_and_gives_bytes() {
    tunstall::tunstall_codec!(
        name = Packed,
        toml = "type = 'bit'\nsize = 4\nsymbols = { 0 = 0.8, 1 = 0.2 }"
    );
    tunstall::tunstall_codec!(
        name = Small,
        toml = "type = 'bit'\nlayout = 'compact'\nwords = ['000', '001', '01', '1']"
    );
    assert_eq!(Packed::encode(&[0b0001_1001]).unwrap(), [0x08, 0x7C]);
    assert_eq!(Small::decode(&[0x08, 0x7C]).unwrap(), [0b0001_1001]);
    assert!(matches!(
        Packed::decode(&[0x07, 0x3C]),
        Err(DecodeError::PartialByte { symbols: 7, .. })
    ));
    assert_eq!(Packed::max_encoded_len(1), Packed::encode(&[0xFF]).unwrap().len());
}
