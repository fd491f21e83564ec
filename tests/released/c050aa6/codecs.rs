//! Rust that c050aa6 generated still compiles, and its messages, frames, column and JSON still hold.

#![forbid(unsafe_code)]

use tunstall::__private::Kernel;
use tunstall::column::{self, Column};
use tunstall::{Coder, frame};
use tunstall_core::{Code, Spec};

macro_rules! file {
    ($name:ident, $extension:literal) => {
        &include_bytes!(concat!("codecs/", stringify!($name), $extension))[..]
    };
}

macro_rules! pinned {
    ($($name:ident = $codec:ident of $value:ty,)*) => {$(
        include!(concat!("codecs/", stringify!($name), ".rs"));

        #[test]
        fn $name() {
            let (input, message) = (file!($name, ".input"), file!($name, ".message"));
            let code = Code::build(&Spec::from_reader(file!($name, ".toml"), "pinned").unwrap()).unwrap();
            assert_eq!(code.coder().fingerprint(), $codec::FINGERPRINT);
            for coder in [$codec::coder(), code.coder()] {
                check(coder, input, message, file!($name, ".tun"));
            }
            let values: Vec<$value> = input.as_chunks().0.iter().copied().map(<$value>::from_le_bytes).collect();
            assert!($codec::encode(&values).unwrap() == message);
            assert!($codec::decode(message).unwrap().into_iter().flat_map(<$value>::to_le_bytes).eq(input.iter().copied()));
        }
    )*};
}

pinned! {
    pixels = Pixels of u8, levels = Levels of i8, counts = Counts of u16, axes = Axes of i16, signal = Signal of i16,
    ticks = Ticks of u32, quakes = Quakes of i32,
    brain = Brain of u16, half = Half of u16, single = Single of f32, smooth = Smooth of f32,
    mask = Mask of u8, sparse = Sparse of u8, tiny_mask = TinyMask of u8,
    padded = Padded of u8, pooled = Pooled of u8, strides = Strides of u8, paths = Paths of u8,
}

fn check(coder: Coder<'_>, input: &[u8], message: &[u8], framed: &[u8]) {
    for coder in Kernel::available().map(|kernel| coder.with_kernel(kernel)) {
        assert!(coder.encode(input).unwrap() == message && coder.decode(message).unwrap() == input);
    }
    assert!(frame::decode(&[coder], framed).unwrap() == input);
}

#[test]
fn a_column() {
    let rows = || str::from_utf8(file!(paths, ".input")).unwrap().lines();
    assert!(column::encode(Paths::coder(), rows()).unwrap() == file!(paths, ".column"));
    let column = Column::open(Paths::coder(), file!(paths, ".column")).unwrap();
    assert!(
        column.verify().is_ok() && column.iter().map(Result::unwrap).eq(rows().map(str::as_bytes))
    );
}
