//! Columns of short strings, beside FSST, OnPair and zstd.

use std::hint::black_box;

use tunstall::Code;
use tunstall::column::{self, Column};

use crate::columns::{FSST, NAMES, OnPair, Rows, TRAINERS, ZSTD};
use crate::sources::{self, Source, lines, random_rows};
use crate::table::Table;
use crate::timing::alternate;

/// zstd is far slower, so it fetches fewer rows.
const ZSTD_FETCHES: usize = 2_000;

const SPARE: usize = 4096;

/// Each coder trains on the rows that it codes, as a database would have it do.
pub fn run(_: &[Source]) {
    let pairs = sources::pairs_in("records");
    let Some((_, _, last)) = pairs.last() else { return };
    let [mut sizes, mut arrow, mut taking, mut fetching, mut decoding, mut encoding] =
        [(); 6].map(|()| Table::new(&[&["source"][..], &NAMES].concat()));
    let mut training = Table::new(&[&["source"][..], &NAMES, &["OnPair on all rows"]].concat());
    let mut own = Table::new(&[
        "source",
        "with offsets, times without",
        "a prefix of 3 bytes, times decoding and comparing",
    ]);
    for (name, _, file) in &pairs {
        let rows = Rows::new(lines(file));
        let trainers = [&TRAINERS[..], &[OnPair::train_on_all]].concat();
        training.add(
            name,
            alternate(trainers.len(), |job| drop(trainers[job](&rows)))
                .iter()
                .map(|time| 1e3 * time),
        );
        let (len, count, mut coders) =
            (rows.joined.len(), rows.slices.len(), TRAINERS.map(|trainer| trainer(&rows)));
        let wanted = random_rows(count);
        let taken: Vec<u8> = wanted.iter().flat_map(|&row| rows.slices[row]).copied().collect();
        let (mut out, mut offsets) =
            (vec![0; len.max(taken.len()) + SPARE], vec![0; count.max(wanted.len()) + 1]);
        for coder in &mut coders {
            coder.encode(&rows);
            assert!(coder.decode(&mut out) == len && out[..len] == rows.joined);
            assert!(
                coder.decode_arrow(Some(&wanted), &mut out, &mut offsets) == taken.len()
                    && out[..taken.len()] == taken
            );
            coder.decode_arrow(None, &mut out, &mut offsets[..=count]);
            assert!(
                offsets[..=count]
                    .windows(2)
                    .map(|ends| &out[ends[0] as usize..ends[1] as usize])
                    .eq(rows.slices.iter().copied())
            );
        }
        sizes.add(name, coders.iter().map(|coder| 100.0 * coder.size() as f64 / len as f64));

        let fetched =
            |coder: usize| if coder == ZSTD { &wanted[..ZSTD_FETCHES] } else { &wanted[..] };
        let rates = |times: Vec<f64>| {
            times
                .into_iter()
                .enumerate()
                .map(|(coder, time)| fetched(coder).len() as f64 / time / 1e6)
        };
        let speeds = |times: Vec<f64>| times.into_iter().map(|time| len as f64 / time / 1e9);
        let jobs = NAMES.len();
        taking.add(
            name,
            rates(alternate(jobs, |coder| {
                _ = coders[coder].decode_arrow(Some(fetched(coder)), &mut out, &mut offsets)
            })),
        );
        fetching.add(
            name,
            rates(alternate(jobs, |coder| {
                _ = black_box(coders[coder].fetch(fetched(coder), &mut out))
            })),
        );
        arrow.add(
            name,
            speeds(alternate(jobs, |coder| {
                _ = coders[coder].decode_arrow(None, &mut out, &mut offsets[..=count])
            })),
        );
        decoding.add(
            name,
            speeds(alternate(jobs, |coder| _ = black_box(coders[coder].decode(&mut out)))),
        );
        encoding.add(name, speeds(alternate(jobs, |coder| coders[coder].encode(&rows))));
        own.add(name, own_calls(&rows));
    }
    sizes.with_ratio_to(FSST).print("A column with its offsets and its dictionary, in percent", 2);
    arrow.with_ratio_to(FSST).print("Decoding all rows into Arrow's layout, in GB/s", 2);
    taking
        .with_ratio_to(FSST)
        .print("Taking random rows into Arrow's layout, in millions a second", 2);
    fetching.with_ratio_to(FSST).print("Random rows one at a time, in millions a second", 2);
    decoding.with_ratio_to(FSST).print("Decoding all rows without offsets, in GB/s", 2);
    encoding.with_ratio_to(FSST).print("Encoding the column, in GB/s", 2);
    training.with_ratio_to(NAMES.len()).print("Training and building tables, in ms", 1);
    own.with_mean().print("Our calls beside one another", 2);
    scaling(&Rows::new(lines(last)));
}

fn own_calls(rows: &Rows<'_>) -> [f64; 2] {
    let code = Code::for_records(&rows.slices).unwrap();
    let bytes = column::encode(code.coder(), &rows.slices).unwrap();
    let column = Column::open(code.coder(), &bytes).unwrap();
    let (mut out, mut offsets) = (vec![0; rows.joined.len()], vec![0u32; rows.slices.len() + 1]);
    let prefixes: Vec<&[u8; 3]> = random_rows(rows.slices.len())
        .iter()
        .filter_map(|&row| rows.slices[row].first_chunk())
        .take(8)
        .collect();
    let mut found = [0; 2];
    let times = alternate(4, |job| match job {
        0 => _ = column.decode_into(&mut out).unwrap(),
        1 => _ = column.decode_with_offsets_into(&mut out, &mut offsets).unwrap(),
        2 => {
            found[0] = prefixes
                .iter()
                .map(|prefix| column.rows_starting_with(*prefix).map(Result::unwrap).sum::<usize>())
                .sum()
        }
        _ => {
            let search = |prefix: &&[u8; 3]| {
                column.decode_with_offsets_into(&mut out, &mut offsets).unwrap();
                let rows = offsets.windows(2).map(|ends| &out[ends[0] as usize..ends[1] as usize]);
                rows.enumerate()
                    .filter(|(_, row)| row.first_chunk() == Some(*prefix))
                    .map(|(row, _)| row)
                    .sum::<usize>()
            };
            found[1] = prefixes.iter().map(search).sum();
        }
    });
    assert_eq!(found[0], found[1]);
    [times[0] / times[1], times[3] / times[2]]
}

fn scaling(test: &Rows<'_>) {
    let mut table =
        Table::new(&["rows", "column, bytes", "encoding, ns", "decoding, ns", "a random row, ns"]);
    let mut coder = TRAINERS[0](test);
    for count in [1_000_000, 10_000_000] {
        let rows = Rows::new(test.slices.iter().copied().cycle().take(count).collect());
        let (mut out, wanted) = (vec![0; rows.joined.len() + SPARE], random_rows(count));
        let times = alternate(3, |job| match job {
            0 => coder.encode(&rows),
            1 => _ = black_box(coder.decode(&mut out)),
            _ => _ = black_box(coder.fetch(&wanted, &mut out)),
        });
        let totals = [coder.size() as f64, 1e9 * times[0], 1e9 * times[1]];
        table.add(
            &count.to_string(),
            totals
                .map(|total| total / count as f64)
                .into_iter()
                .chain([1e9 * times[2] / wanted.len() as f64]),
        );
    }
    table.print("Long columns, for each row", 1);
}
