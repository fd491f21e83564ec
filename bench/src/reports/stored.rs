//! Frames that hold a quickly trained dictionary, beside zstd and FSST. Every size has all that is stored.

use std::hint::black_box;
use std::io::Write;

use tunstall::io::Writer;
use tunstall::{Code, frame};

use crate::columns::{FSST, Rows, TRAINERS};
use crate::sources::{self, Source};
use crate::table::Table;
use crate::timing::alternate;

pub fn run(sources: &[Source]) {
    let mut table = Table::new(&["source", "size", "encoding", "decoding"]);
    for source in sources {
        let data = source.test();
        let (ours, theirs) = (frame::compress(&data), zstd::bulk::compress(&data, 3).unwrap());
        assert!(frame::decode(&[], &ours).unwrap() == data);
        let times = alternate(4, |job| match job {
            0 => _ = black_box(frame::compress(&data)),
            1 => _ = black_box(zstd::bulk::compress(&data, 3)),
            2 => _ = black_box(frame::decode(&[], &ours)),
            _ => _ = black_box(zstd::bulk::decompress(&theirs, data.len())),
        });
        table.add(
            source.name,
            [ours.len() as f64 / theirs.len() as f64, times[1] / times[0], times[3] / times[2]],
        );
    }
    table
        .with_mean()
        .print("`frame::compress`, with its training and its tables, times zstd -3", 3);

    let mut table = Table::new(&["source", "tunstall", "FSST", "zstd -3, whole"]);
    let pairs = sources::pairs_in("records");
    for (name, _, file) in &pairs {
        let rows = Rows::new(sources::lines(file));
        let (code, mut fsst) = (Code::for_records(&rows.slices).unwrap(), TRAINERS[FSST](&rows));
        let mut writer = Writer::holding(Vec::new(), &[&code]).lines();
        writer.write_all(file).unwrap();
        fsst.encode(&rows);
        let sizes = [
            writer.finish().unwrap().len(),
            fsst.size(),
            zstd::bulk::compress(file, 3).unwrap().len(),
        ];
        table.add(name, sizes.map(|size| 100.0 * size as f64 / file.len() as f64));
    }
    if !pairs.is_empty() {
        table.with_ratio_to(FSST).print("Frames of lines, in percent of the file", 2);
    }
}
