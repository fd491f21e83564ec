//! Every kernel agrees on any bytes as a message of numbers or bits, and any values come back.

#![no_main]

use tunstall::__private::Kernel;
use tunstall::frame;

tunstall::tunstall_codec!(file = "../tests/golden/walk.toml");
tunstall::tunstall_codec!(file = "../tests/golden/halves.toml");
tunstall::tunstall_codec!(file = "../tests/golden/floats.toml");
tunstall::tunstall_codec!(file = "../tests/golden/bitmap.toml");
tunstall::tunstall_codec!(file = "../tests/golden/markers.toml");
tunstall::tunstall_codec!(file = "../tests/golden/widened.toml");
tunstall::tunstall_codec!(file = "../tests/golden/window.toml");
tunstall::tunstall_codec!(file = "../tests/golden/scaled/prices.toml");
tunstall::tunstall_codec!(file = "../tests/golden/scaled/doubles.toml");
tunstall::tunstall_codec!(file = "../tests/golden/scaled/sound.toml");
tunstall::tunstall_codec!(file = "../tests/golden/scaled/times.toml");
tunstall::tunstall_codec!(name = Pixels, toml = "type = 'u8'\ndifferences = 1\nsize = 300");
tunstall::tunstall_codec!(name = Wide, toml = "type = 'u32'\ndifferences = 3\nscale = 8\nbits = 9");
tunstall::tunstall_codec!(name = Sparse, toml = "type = 'bit'\nsize = 900\nweights = [97, 3]");

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let coders = [
        Walk::coder(),
        Halves::coder(),
        Floats::coder(),
        Bitmap::coder(),
        Markers::coder(),
        Widened::coder(),
        Window::coder(),
        Prices::coder(),
        Doubles::coder(),
        Sound::coder(),
        Times::coder(),
        Pixels::coder(),
        Wide::coder(),
        Sparse::coder(),
    ];
    let plain = coders[bytes.len() % coders.len()].with_kernel(Kernel::PLAIN);
    let values = &bytes[..bytes.len() / 24 * 24];
    let (decoded, message) = (plain.decode(bytes), plain.encode(values).unwrap());
    for coder in Kernel::available().skip(1).map(|kernel| plain.with_kernel(kernel)) {
        assert_eq!(coder.decode(bytes), decoded);
        assert_eq!(coder.encode(values).unwrap(), message);
        assert_eq!(coder.decode(&message).unwrap(), values);
    }
    let (salvaged, report) = plain.salvage(bytes);
    assert_eq!(decoded.ok(), report.damage.is_none().then_some(salvaged));
    assert_eq!(frame::decode(&[plain], &frame::encode(&[plain], bytes).unwrap()).unwrap(), bytes);
});
