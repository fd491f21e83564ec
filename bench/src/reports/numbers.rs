//! Numbers beside `pco`, zstd on byte planes and a bit-packer, and packed bits beside the same symbols unpacked.

use tunstall::__private::Kernel;
use tunstall_core::train::{Data, DataType, Sample, TrainOptions, train};
use tunstall_core::{Code, NumberType, Spec, Values};

use crate::coders::plain::Zstd;
use crate::coders::{Coder, LONGEST_MESSAGE, c_peers};
use crate::numbers::{Folded, Ours, Pco, Quick, Transform, Transformed, Value};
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
    if let Data::Numbers(number_type) = data {
        options.channels = DataType::guess_of_type(training, number_type)
            .map_or(1, |data_type| data_type.channels);
    }
    code(&train(&sample, &options, |_| {}).unwrap().spec)
}

fn ours(code: &'static Code, kernel: Kernel) -> Box<dyn Coder> {
    Box::new(Ours(code, kernel, Vec::new()))
}

fn peers(values: Values) -> Vec<Box<dyn Coder>> {
    fn of<T: Value>(transform: Transform) -> Vec<Box<dyn Coder>> {
        let rice = c_peers::rice(8 * size_of::<T>() as u32)
            .map(|rice| Folded::<T>::boxed(transform, rice));
        let planes = Transformed::<T>::boxed(transform, Some(Zstd::new()));
        [Pco::<T>::boxed(), planes, Transformed::<T>::boxed(transform, None)]
            .into_iter()
            .chain(rice)
            .collect()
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
        NumberType::F32 => [Pco::<f32>::boxed()]
            .into_iter()
            .chain(of::<u32>(transform).into_iter().skip(1))
            .collect(),
        _ => of::<u16>(transform),
    }
}

pub fn run(sources: &[Source]) {
    let slower: Vec<Kernel> =
        Kernel::available().skip(1).filter(|&kernel| kernel != Kernel::best()).collect();
    let names = ["source", "tunstall", "pco", "zstd on planes", "bit-packing"]
        .into_iter()
        .chain(c_peers::rice(8).map(|_| "libaec"))
        .chain(["trained as it encodes"])
        .chain(slower.iter().map(|kernel| kernel.name()));
    let names: Vec<&str> = names.collect();
    let [mut decoding, mut encoding] = [(); 2].map(|()| Table::new(&names));
    let sized = names.len() - 1 - slower.len();
    let mut sizes = Table::new(&names[..=sized]);
    let mut scaling =
        Table::new(&["source", "decode 10 MB", "decode 100 MB", "encode 10 MB", "encode 100 MB"]);
    let pairs = sources::pairs_in("numbers");
    for (name, training, test) in &pairs {
        let number_type =
            NumberType::ALL.iter().find(|number_type| name.ends_with(&format!(".{number_type}")));
        let number_type = *number_type.expect("a file of numbers is called NAME.TYPE.train");
        let (code, values) = trained(training, Data::Numbers(number_type));
        let Values::Numbers(numbers) = values else { unreachable!() };
        let quick = Quick {
            data: Data::Numbers(number_type),
            channels: numbers.channels,
            bytes: Vec::new(),
        };
        let mut coders: Vec<_> = [ours(code, Kernel::best())]
            .into_iter()
            .chain(peers(values))
            .chain([Box::new(quick) as _])
            .chain(slower.iter().map(|&kernel| ours(code, kernel)))
            .collect();
        let outcomes = timing::race(&mut coders, test, test.len());
        let mut rates: Vec<f64> =
            outcomes[..sized].iter().map(|outcome| outcome.bits_per_symbol).collect();
        rates[0] += 8.0 * code.to_bytes().len() as f64 / test.len() as f64;
        sizes.add(name, rates.iter().map(|rate| rate * number_type.size() as f64));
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
        sizes.with_ratio_to(PCO).print("Numbers with any stored dictionary, in bits per value", 3);
        decoding.with_ratio_to(PCO).print("Decoding numbers, in GB/s", 2);
        encoding.with_ratio_to(PCO).print("Encoding numbers, in GB/s", 2);
        scaling.print("One long message of numbers, in GB/s", 2);
    }
    if let Some((name, training, test)) =
        pairs.iter().find(|(name, ..)| name.ends_with("16") && !name.ends_with("f16"))
    {
        as_sensors_write_them(name, [training, test]);
    }
    bytes_as_numbers(sources);
    packed_bits();
}

/// The first source of 16-bit integers, with "no reading" markers and then left-justified.
fn as_sensors_write_them(name: &str, files: [&[u8]; 2]) {
    type Change = fn(i16, &mut fastrand::Rng) -> i16;
    let changes: [(&str, Change); 3] = [
        ("clean", |value, _| value),
        ("1 % markers", |value, random| if random.u8(..100) == 0 { i16::MIN } else { value }),
        ("4 zero bits", |value, _| value << 4),
    ];
    let mut table = Table::new(&[
        "source",
        "bits per value",
        "pco's",
        "decoding, times clean",
        "decoding, times pco",
    ]);
    let mut random = fastrand::Rng::with_seed(1);
    let prepared = changes.map(|(_, change)| {
        let [training, test] =
            files.map(|file| {
                Vec::from_iter(file.as_chunks().0.iter().flat_map(|&value| {
                    change(i16::from_le_bytes(value), &mut random).to_le_bytes()
                }))
            });
        let coders = [
            ours(trained(&training, Data::Numbers(NumberType::I16)).0, Kernel::best()),
            Pco::<i16>::boxed(),
        ];
        coders
            .map(|mut coder| (timing::checked_messages(coder.as_mut(), &[&test]).remove(0), coder))
    });
    let (mut jobs, len) = (Vec::from_iter(prepared.into_iter().flatten()), files[1].len());
    let mut out = vec![0; len];
    let times = timing::alternate(jobs.len(), |job| {
        let (message, coder) = &mut jobs[job];
        coder.decode(message, len, &mut out);
    });
    for (((change, _), pair), own) in changes.iter().zip(jobs.chunks(2)).zip(times.chunks(2)) {
        let rates = pair.iter().map(|(message, _)| 16.0 * message.len() as f64 / len as f64);
        table.add(change, rates.chain([times[0] / own[0], own[1] / own[0]]));
    }
    table.print(&format!("{name} as sensors write it"), 2);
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
    table.print("8-bit values as numbers, times the same as bytes", 2);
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
    table.print("Packed bits, in symbols per second, times the same unpacked", 2);
}
