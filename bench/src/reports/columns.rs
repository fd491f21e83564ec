//! Columns of short strings, beside FSST, OnPair and zstd.

use std::hint::black_box;

use crate::columns::{NAMES, Rows, TRAINERS};
use crate::sources::{self, Source};
use crate::table::Table;
use crate::timing::{alternate, seconds};

const FSST: usize = 1;
const ZSTD: usize = 4;

/// Enough that the branch predictor cannot learn their order.
const FETCHES: usize = 100_000;

/// zstd is a hundred times slower, so it gets fewer.
const ZSTD_FETCHES: usize = 2_000;

const SPARE: usize = 4096;

fn lines(file: &[u8]) -> Rows<'_> {
    Rows::new(file.strip_suffix(b"\n").unwrap_or(file).split(|&byte| byte == b'\n').collect())
}

fn random_rows(rows: usize) -> Vec<usize> {
    let mut random = fastrand::Rng::with_seed(1);
    (0..FETCHES).map(|_| random.usize(..rows)).collect()
}

pub fn run(_: &[Source]) {
    let pairs = sources::pairs_in("records");
    let Some((_, last_train, last_test)) = pairs.last() else { return };
    let [mut sizes, mut whole_sizes, mut fetching, mut decoding, mut encoding, mut training] =
        [(); 6].map(|()| Table::new(&[&["source"][..], &NAMES].concat()));
    for (name, train, test) in &pairs {
        let (train, test, mut coders) = (lines(train), lines(test), Vec::new());
        training.add(name, TRAINERS.map(|trainer| 1e3 * seconds(|| coders.push(trainer(&train)))));
        let (len, wanted) = (test.joined.len(), random_rows(test.slices.len()));
        let mut out = vec![0; len + SPARE];
        for coder in &mut coders {
            coder.encode(&test);
            assert!(coder.decode(&mut out) == len && out[..len] == test.joined);
            for &row in &wanted[..ZSTD_FETCHES] {
                let len = coder.fetch(&[row], &mut out);
                assert_eq!(&out[..len], test.slices[row]);
            }
        }
        let percent = |bytes: usize| 100.0 * bytes as f64 / len as f64;
        sizes.add(name, coders.iter().map(|coder| percent(coder.sizes()[0])));
        whole_sizes.add(name, coders.iter().map(|coder| percent(coder.sizes().iter().sum())));

        let fetches = |coder: usize| if coder == ZSTD { ZSTD_FETCHES } else { FETCHES };
        let times = alternate(NAMES.len(), |coder| {
            _ = black_box(coders[coder].fetch(&wanted[..fetches(coder)], &mut out))
        });
        fetching.add(
            name,
            times.iter().enumerate().map(|(coder, time)| fetches(coder) as f64 / time / 1e6),
        );
        let speeds = |times: Vec<f64>| times.into_iter().map(|time| len as f64 / time / 1e9);
        decoding.add(
            name,
            speeds(alternate(NAMES.len(), |coder| _ = black_box(coders[coder].decode(&mut out)))),
        );
        encoding.add(name, speeds(alternate(NAMES.len(), |coder| coders[coder].encode(&test))));
    }
    sizes.with_ratio_to(FSST).print("A column's size with its offsets, in percent", 2);
    whole_sizes.with_ratio_to(FSST).print("The same with the dictionary", 2);
    fetching.with_ratio_to(FSST).print("Random rows, in millions a second", 2);
    decoding.with_ratio_to(FSST).print("Decoding the whole column, in GB/s", 2);
    encoding.with_ratio_to(FSST).print("Encoding the column, in GB/s", 2);
    training.with_mean().print("Training, in ms", 0);
    scaling(&lines(last_train), &lines(last_test));
}

fn scaling(train: &Rows<'_>, test: &Rows<'_>) {
    let mut table =
        Table::new(&["rows", "column, bytes", "encoding, ns", "decoding, ns", "a random row, ns"]);
    let mut coder = TRAINERS[0](train);
    for count in [1_000_000, 10_000_000] {
        let rows = Rows::new(test.slices.iter().copied().cycle().take(count).collect());
        let (mut out, wanted) = (vec![0; rows.joined.len() + SPARE], random_rows(count));
        let times = alternate(3, |job| match job {
            0 => coder.encode(&rows),
            1 => _ = black_box(coder.decode(&mut out)),
            _ => _ = black_box(coder.fetch(&wanted, &mut out)),
        });
        let totals = [coder.sizes()[0] as f64, 1e9 * times[0], 1e9 * times[1]];
        table.add(
            &count.to_string(),
            totals
                .map(|total| total / count as f64)
                .into_iter()
                .chain([1e9 * times[2] / FETCHES as f64]),
        );
    }
    table.print("Long columns, for each row", 1);
}
