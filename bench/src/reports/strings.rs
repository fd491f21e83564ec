//! String tables, and lines as packets, beside plain strings, FSST, deflate, byte pairs and Unishox2.

use std::hint::black_box;

use miniz_oxide::inflate::decompress_slice_iter_to_slice;
use tunstall::{Code, Text};

use crate::coders::byte_pairs::BytePairs;
use crate::coders::{Coder, SLACK, c_peers};
use crate::columns::{FSST, OFFSET_BYTES, Rows, TRAINERS};
use crate::sources::{self, Source};
use crate::table::Table;
use crate::timing::{alternate, checked_messages};

/// The lines asked for, the source's name, the text, `TABLE_BYTES` and `get`.
type StringTable = (usize, &'static str, &'static str, usize, fn(usize) -> Option<Text>);

include!(concat!(env!("OUT_DIR"), "/strings.rs"));

/// A pointer and a length, on a 32-bit chip.
const STR_BYTES: usize = 8;

const BLOCK_LINES: usize = 64;
const FETCHES: usize = 5000;

pub fn run(_: &[Source]) {
    if TABLES.is_empty() {
        return;
    }
    let mut names = vec!["source", "tunstall", "`&str`", "FSST", "deflate", "byte pairs"];
    names.extend(c_peers::unishox().map(|_| "Unishox2"));
    for count in [3000, 300] {
        let [mut sizes, mut times] = [(); 2].map(|()| Table::new(&names));
        for table in TABLES.iter().filter(|table| table.0 == count) {
            let (percents, nanoseconds) = measure(table);
            sizes.add(table.1, percents);
            times.add(table.1, nanoseconds);
        }
        sizes.with_mean().print(
            &format!("A table of {count} strings, in percent of their text with its NULs"),
            1,
        );
        times.with_mean().print("Fetching one of them, in ns", 0);
    }
    packets();
}

fn measure(&(_, _, text, table_bytes, get): &StringTable) -> (Vec<f64>, Vec<f64>) {
    let rows = Rows::new(sources::lines(text.as_bytes()));
    let (lines, len) = (&rows.slices, rows.joined.len());
    let deflate = |lines: &[&[u8]]| miniz_oxide::deflate::compress_to_vec(&lines.join(&b'\n'), 9);
    let blocks: Vec<Vec<u8>> = lines.chunks(BLOCK_LINES).map(deflate).collect();
    let mut fsst = TRAINERS[FSST](&rows);
    fsst.encode(&rows);
    let mut unishox =
        c_peers::unishox().map(|mut coder| (checked_messages(coder.as_mut(), lines), coder));
    let with_offsets =
        |pieces: &[Vec<u8>]| pieces.iter().map(|piece| piece.len() + OFFSET_BYTES).sum();
    let byte_pairs = BytePairs::new(lines);
    let mut sizes = vec![
        table_bytes,
        len + STR_BYTES * lines.len(),
        fsst.size(),
        with_offsets(&blocks),
        byte_pairs.size(),
    ];
    sizes.extend(unishox.as_ref().map(|(messages, _)| with_offsets(messages)));

    let (wanted, mut out) =
        (&sources::random_rows(lines.len())[..FETCHES], vec![0; text.len() + SLACK]);
    assert!(lines.iter().enumerate().all(|(row, line)| {
        get(row).unwrap().bytes().eq(line.iter().copied()) && {
            let len = byte_pairs.fetch(row, &mut out);
            out[..len] == **line
        }
    }));
    let times = alternate(sizes.len(), |coder| {
        for &row in wanted {
            let out = black_box(&mut out[..]);
            match (coder, &mut unishox) {
                (0, _) => _ = black_box(get(row).unwrap().copy_into(out)),
                (1, _) => out[..lines[row].len()].copy_from_slice(lines[row]),
                (2, _) => _ = fsst.fetch(&[row], out),
                (4, _) => _ = black_box(byte_pairs.fetch(row, out)),
                (5, Some((messages, coder))) => coder.decode(&messages[row], lines[row].len(), out),
                _ => {
                    let block = std::iter::once(&blocks[row / BLOCK_LINES][..]);
                    let len = decompress_slice_iter_to_slice(out, block, false, true).unwrap();
                    black_box(out[..len].split(|&byte| byte == b'\n').nth(row % BLOCK_LINES));
                }
            }
        }
    });
    let percents =
        sizes.iter().map(|&size| 100.0 * size as f64 / (len + lines.len()) as f64).collect();
    (percents, times.iter().map(|time| 1e9 * time / FETCHES as f64).collect())
}

/// Each line of the test file is a message. The dictionary is in the firmware, so it is not counted.
fn packets() {
    let Some(mut unishox) = c_peers::unishox() else { return };
    let mut table = Table::new(&["source", "tunstall, 2K of tables", "tunstall, 16K", "Unishox2"]);
    for (name, train, test) in sources::pairs_in("records") {
        let (sample, lines) =
            (tunstall::train::Sample::from_records(sources::lines(&train)), sources::lines(&test));
        let percent = |coder: &mut dyn Coder| {
            100.0 * checked_messages(coder, &lines).concat().len() as f64
                / lines.concat().len() as f64
        };
        let ours = [2 << 10, 16 << 10].map(|budget| {
            let mut options = tunstall::train::TrainOptions::default();
            options.max_table_bytes = budget;
            let spec = tunstall::Spec::from_toml(
                &tunstall::train::train(&sample, &options, |_| {}).unwrap().spec,
            )
            .unwrap();
            let code = Code::build(&spec).unwrap();
            // A line with a byte that the code lacks is sent as it is.
            let size =
                |line: &&[u8]| code.encode(line).map_or(line.len() + 1, |message| message.len());
            100.0 * lines.iter().map(size).sum::<usize>() as f64 / lines.concat().len() as f64
        });
        table.add(&name, ours.into_iter().chain([percent(unishox.as_mut())]));
    }
    table.with_mean().print("Lines as packets, in percent", 1);
}
