//! Small dictionaries beside huff0 and PivCo, and floats of each width.

use tunstall::__private::Kernel;
use tunstall_core::train::{Data, Preference, Sample, TrainOptions, train};
use tunstall_core::{Code, NumberType, Spec};

use crate::coders::huff0::Huff0;
use crate::coders::{self, Coder, LONGEST_MESSAGE};
use crate::numbers::Ours;
use crate::sources::{self, Source};
use crate::table::Table;
use crate::timing;

fn trained(training: &[u8], data: Data, prefer: Preference) -> &'static Code {
    let mut options = TrainOptions::default();
    (options.data, options.prefer) = (data, prefer);
    let spec = train(&Sample::from(training), &options, |_| {}).unwrap().spec;
    Box::leak(Box::new(Code::build(&Spec::from_toml(&spec).unwrap()).unwrap()))
}

/// The corpus's `bf16` values, or normal ones if it has none.
fn weights() -> [Vec<u16>; 2] {
    let values =
        |bytes: &[u8]| Vec::from_iter(bytes.as_chunks().0.iter().copied().map(u16::from_le_bytes));
    let normal = |seed: u64| {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut value = || (0..12).map(|_| random.f32() - 0.5).sum::<f32>() / 50.0;
        Vec::from_iter((0..LONGEST_MESSAGE).map(|_| (value().to_bits() >> 16) as u16))
    };
    let found = sources::pairs_in("numbers").into_iter().find(|(name, ..)| name.ends_with(".bf16"));
    found.map_or([1, 2].map(normal), |(_, train, test)| [values(&train), values(&test)])
}

pub fn run(sources: &[Source]) {
    let kernels = Vec::from_iter(Kernel::available().skip(2));
    let weights = weights();
    let exponent = |value: &u16| (value >> 7) as u8;
    let top = weights[0].iter().map(exponent).max().unwrap();
    let exponents = weights.each_ref().map(|values| {
        Vec::from_iter(values.iter().map(|value| top.wrapping_sub(exponent(value)).min(15)))
    });
    let geometric = [1, 2].map(|seed| {
        let mut random = fastrand::Rng::with_seed(seed);
        Vec::from_iter(
            (0..2 * LONGEST_MESSAGE)
                .map(|_| (0..15).take_while(|_| random.u8(..5) < 3).count() as u8),
        )
    });
    let quantised = sources
        .iter()
        .find(|source| source.name == "weights")
        .map(|source| (source.name, [source.train(), source.test()]));
    let all = Vec::from_iter(
        quantised.into_iter().chain([("exponents", exponents), ("geometric", geometric)]),
    );
    let codes = Vec::from_iter(
        all.iter().map(|(_, [training, _])| trained(training, Data::Bytes, Preference::Fastest)),
    );

    for &kernel in kernels.iter().rev() {
        let mut table = Table::new(&[
            "source",
            "size",
            "decoding",
            "encoding",
            "decoding 1 KiB",
            "encoding 1 KiB",
            "decoding, times PivCo",
        ]);
        for ((name, [training, test]), &code) in all.iter().zip(&codes) {
            let histogram = sources::histogram(training, test);
            let [long, short] = [LONGEST_MESSAGE, 1024].map(|len| {
                let ours: Box<dyn Coder> = Box::new(Ours(code, kernel, Vec::new()));
                let mut coders = vec![ours, Box::new(Huff0::fastest(&histogram, test, len))];
                coders.extend(coders::pivco(&histogram, kernel));
                timing::race(&mut coders, test, len)
            });
            let over_pivco = long.get(2).map_or(f64::NAN, |pivco| long[0].decode / pivco.decode);
            table.add(
                name,
                long[0]
                    .over(long[1])
                    .into_iter()
                    .chain(short[0].over(short[1]).into_iter().skip(1))
                    .chain([over_pivco]),
            );
        }
        table
            .with_mean()
            .print(&format!("`--prefer fastest` with {}, times huff0", kernel.name()), 2);
    }
    floats(&weights, &kernels);
}

/// Each is beside a dictionary of every exponent, which the default of `train` gives.
fn floats(weights: &[Vec<u16>; 2], kernels: &[Kernel]) {
    type Widen = fn(u16, &mut fastrand::Rng) -> u32;
    let as_half: Widen = |value, random| {
        let (sign, exponent) =
            (u32::from(value & 0x8000), u32::from(value >> 7 & 0xFF).saturating_sub(112));
        sign | exponent << 10 | u32::from(value & 0x7F) << 3 | random.u32(..8)
    };
    let types: [(&str, NumberType, Widen); 4] = [
        ("bf16", NumberType::Bf16, |value, _| value.into()),
        (
            "bf16, half of them zero",
            NumberType::Bf16,
            |value, random| if random.bool() { value.into() } else { 0 },
        ),
        ("f16", NumberType::F16, as_half),
        ("f32", NumberType::F32, |value, random| u32::from(value) << 16 | random.u32(..1 << 16)),
    ];
    let mut table = Table::new(&[
        "type",
        "bits per value",
        "decoding",
        "encoding",
        "the default's bits",
        "its decoding",
        "its encoding",
    ]);
    for (name, number_type, widen) in types {
        let (mut random, size) = (fastrand::Rng::with_seed(1), number_type.size());
        let [training, test] =
            weights.each_ref().map(|values| {
                Vec::from_iter(values.iter().flat_map(|&value| {
                    widen(value, &mut random).to_le_bytes().into_iter().take(size)
                }))
            });
        let codes = [Preference::Speed, Preference::Balance]
            .map(|prefer| trained(&training, Data::Numbers(number_type), prefer));
        for &kernel in kernels.iter().rev() {
            let mut coders =
                codes.map(|code| Box::new(Ours(code, kernel, Vec::new())) as Box<dyn Coder>);
            let figures = |outcome: timing::Outcome| {
                [outcome.bits_per_symbol * size as f64, outcome.decode, outcome.encode]
            };
            table.add(
                &format!("{name}, {}", kernel.name()),
                timing::race(&mut coders, &test, test.len()).into_iter().flat_map(figures),
            );
        }
    }
    table.print("Floats with `--prefer speed`, in GB/s", 2);
}
