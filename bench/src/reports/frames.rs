//! What frames cost, times bare messages, and what threads and a second codec gain.

use std::hint::black_box;
use std::io::{Read, Write};

use tunstall::frame::{self, DEFAULT_BLOCK_LEN};
use tunstall::io::{Reader, Writer};

use crate::sources::Source;
use crate::table::Table;
use crate::timing;

const LEN: usize = 8 << 20;

pub fn run(sources: &[Source]) {
    let two_threads = rayon::ThreadPoolBuilder::new().num_threads(2).build().unwrap();
    let mut table = Table::new(&[
        "source",
        "writing, times bare",
        "reading, times bare",
        "writing, 2 threads, times 1",
        "reading, 2 threads, times 1",
    ]);
    for source in sources {
        let coder = (source.trained.coder)();
        let data: Vec<u8> = source.test().into_iter().cycle().take(LEN).collect();
        let (message, framed) =
            (coder.encode(&data).unwrap(), frame::encode(&[coder], &data).unwrap());
        let mut out = vec![0; 2 * LEN + DEFAULT_BLOCK_LEN];
        let mut job = |job: usize| match job {
            0 => _ = black_box(coder.encode_into(&data, &mut out)),
            1 => _ = black_box(coder.decode_into(&message, &mut out)),
            2 | 4 => {
                let mut writer = Writer::new(&mut out[..], &[coder]).parallel(job == 4);
                writer.write_all(&data).and_then(|()| writer.finish()).unwrap();
            }
            _ => Reader::new(&framed[..], &[coder])
                .parallel(job == 5)
                .read_exact(&mut out[..LEN])
                .unwrap(),
        };
        let times = two_threads.install(|| timing::alternate(6, &mut job));
        assert!(out[..LEN] == data);
        table.add(
            source.name,
            [times[0] / times[2], times[1] / times[3], times[2] / times[4], times[3] / times[5]],
        );
    }
    table.with_mean().print("Frames of 8 MiB in memory", 2);

    let (first, last) = (&sources[0], &sources[sources.len() - 1]);
    let (data, coders) =
        ([first.test(), last.test()].concat(), [(first.trained.coder)(), (last.trained.coder)()]);
    let mut table = Table::new(&["codecs", "bytes"]);
    for (name, coders) in
        [(first.name, &coders[..1]), (last.name, &coders[1..]), ("both", &coders[..])]
    {
        table.add(name, [frame::encode(coders, &data).unwrap().len() as f64]);
    }
    table.print(
        &format!("A frame of {} then {}, {} bytes in all", first.name, last.name, data.len()),
        0,
    );
}
