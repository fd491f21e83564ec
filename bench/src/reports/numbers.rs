//! Numbers beside `pco`, zstd on byte planes and a bit-packer, and packed bits beside the same symbols unpacked.

use tunstall::__private::Kernel;
use tunstall_core::train::{Data, Sample, TrainOptions, guess_numbers, train};
use tunstall_core::{Code, NumberType, Spec, Values};

use crate::coders::plain::Zstd;
use crate::coders::{Coder, LONGEST_MESSAGE};
use crate::numbers::{Ours, Pco, Transform, Transformed, Value};
use crate::sources::{self, Source};
use crate::table::Table;
use crate::timing;

const PCO: usize = 1;

fn code(toml: &str) -> (&'static Code, Values) {
    let spec = Spec::from_toml(toml).unwrap();
    (Box::leak(Box::new(Code::build(&spec).unwrap())), spec.values())
}

/// With the channels that `tunstall train` would suggest.
fn trained(training: &[u8], data: Data) -> (&'static Code, Values) {
    let (sample, mut options) = (Sample::from(training), TrainOptions::default());
    options.data = data;
    options.channels = guess_numbers(&sample).map_or(1, |guess| guess.numbers.channels);
    code(&train(&sample, &options, |_| {}).unwrap().spec)
}

fn ours(code: &'static Code, kernel: Kernel) -> Box<dyn Coder> {
    Box::new(Ours(code, kernel, Vec::new()))
}

fn peers(values: Values) -> [Box<dyn Coder>; 3] {
    fn of<T: Value>(transform: Transform) -> [Box<dyn Coder>; 3] {
        [
            Pco::<T>::boxed(),
            Transformed::<T>::boxed(transform, Some(Zstd::new())),
            Transformed::<T>::boxed(transform, None),
        ]
    }
    let Values::Numbers(numbers) = values else { unreachable!() };
    let transform = Transform {
        differences: numbers.differences,
        channels: numbers.channels,
        is_float: numbers.scale().is_none(),
    };
    match numbers.number_type {
        NumberType::U8 => of::<u8>(transform),
        NumberType::I8 => of::<i8>(transform),
        NumberType::I16 => of::<i16>(transform),
        NumberType::I32 => of::<i32>(transform),
        NumberType::U32 => of::<u32>(transform),
        NumberType::F32 => {
            let [_, planes, packed] = of::<u32>(transform);
            [Pco::<f32>::boxed(), planes, packed]
        }
        _ => of::<u16>(transform),
    }
}

pub fn run(sources: &[Source]) {
    let slower: Vec<Kernel> =
        Kernel::available().skip(1).filter(|&kernel| kernel != Kernel::best()).collect();
    let names = ["source", "tunstall", "pco", "zstd on planes", "bit-packing"]
        .into_iter()
        .chain(slower.iter().map(|kernel| kernel.name()));
    let names: Vec<&str> = names.collect();
    let [mut decoding, mut encoding] = [(); 2].map(|()| Table::new(&names));
    let mut sizes = Table::new(&names[..5]);
    let mut scaling =
        Table::new(&["source", "decode 10 MB", "decode 100 MB", "encode 10 MB", "encode 100 MB"]);
    let pairs = sources::pairs_in("numbers");
    for (name, training, test) in &pairs {
        let number_type =
            NumberType::ALL.iter().find(|number_type| name.ends_with(&format!(".{number_type}")));
        let number_type = *number_type.expect("a file of numbers is called NAME.TYPE.train");
        let (code, values) = trained(training, Data::Numbers(number_type));
        let mut coders: Vec<_> = [ours(code, Kernel::best())]
            .into_iter()
            .chain(peers(values))
            .chain(slower.iter().map(|&kernel| ours(code, kernel)))
            .collect();
        let outcomes = timing::race(&mut coders, test, test.len());
        sizes.add(
            name,
            outcomes[..4].iter().map(|outcome| outcome.bits_a_symbol * number_type.size() as f64),
        );
        decoding.add(name, outcomes.iter().map(|outcome| outcome.decode));
        encoding.add(name, outcomes.iter().map(|outcome| outcome.encode));
        if *name == pairs[0].0 {
            let [short, long] = [10_000_000, 100_000_000].map(|len| {
                let data: Vec<u8> = test.iter().copied().cycle().take(len).collect();
                timing::race(&mut coders[..1], &data, len)[0]
            });
            scaling.add(name, [short.decode, long.decode, short.encode, long.encode]);
        }
    }
    if !pairs.is_empty() {
        sizes.with_ratio_to(PCO).print("Numbers, in bits a value", 3);
        decoding.with_ratio_to(PCO).print("Decoding numbers, in GB/s", 2);
        encoding.with_ratio_to(PCO).print("Encoding numbers, in GB/s", 2);
        scaling.print("One long message of numbers, in GB/s", 2);
    }
    bytes_as_numbers(sources);
    packed_bits();
}

fn bytes_as_numbers(sources: &[Source]) {
    let weights = |seed: u64| -> Vec<u8> {
        let mut random = fastrand::Rng::with_seed(seed);
        // Rows of about normal values, each row with a spread of its own.
        let mut row = |_| {
            let spread = random.i32(6..24);
            (0..512)
                .map(|_| (0..4).map(|_| random.i32(-spread..=spread)).sum::<i32>() as u8)
                .collect::<Vec<_>>()
        };
        (0..512).flat_map(&mut row).collect()
    };
    let pixels = |differences: Vec<u8>| -> Vec<u8> {
        let add = |pixel: &mut u8, difference: u8| {
            *pixel = pixel.wrapping_add(difference);
            Some(*pixel)
        };
        differences.into_iter().scan(0, add).collect()
    };
    let photo =
        sources.iter().find(|source| source.name == "photo").unwrap_or(&sources[sources.len() - 1]);
    let mut table = Table::new(&["source", "size", "decoding", "encoding"]);
    for (name, number_type, training, test) in [
        (
            format!("pixels, summed from {}", photo.name),
            NumberType::U8,
            pixels(photo.train()),
            pixels(photo.test()),
        ),
        ("`int8` weights, generated".to_owned(), NumberType::I8, weights(1), weights(2)),
    ] {
        let mut coders = [Data::Numbers(number_type), Data::Bytes]
            .map(|data| ours(trained(&training, data).0, Kernel::best()));
        let outcomes = timing::race(&mut coders, &test, LONGEST_MESSAGE);
        table.add(&name, outcomes[0].over(outcomes[1]));
    }
    table.print("8-bit values as numbers, over the same as bytes", 2);
}

fn packed_bits() {
    let mut table = Table::new(&[
        "weights",
        "decoding, 128 K symbols",
        "encoding, 128 K symbols",
        "decoding, 16 M symbols",
        "encoding, 16 M symbols",
    ]);
    for ones in [25, 10, 5, 1] {
        let weights = format!("[{}, {ones}]", 100 - ones);
        let [packed, unpacked] =
            ["bit", "u8"].map(|kind| code(&format!("type = '{kind}'\nweights = {weights}")).0);
        let ratios = [128 << 10, 16 << 20].into_iter().flat_map(|len| {
            let mut random = fastrand::Rng::with_seed(1);
            let symbols: Vec<u8> = (0..len).map(|_| u8::from(random.u8(..100) < ones)).collect();
            let message = unpacked.encode(&symbols).unwrap();
            let (bytes, mut out) = (packed.decode(&message).unwrap(), vec![0; len]);
            let times = timing::alternate(4, |job| match job {
                0 => _ = packed.coder().decode_into(&message, &mut out).unwrap(),
                1 => _ = unpacked.coder().decode_into(&message, &mut out).unwrap(),
                2 => _ = packed.coder().encode_into(&bytes, &mut out).unwrap(),
                _ => _ = unpacked.coder().encode_into(&symbols, &mut out).unwrap(),
            });
            [times[1] / times[0], times[3] / times[2]]
        });
        table.add(&weights, ratios);
    }
    table.print("Packed bits, in symbols a second over the same unpacked", 2);
}
