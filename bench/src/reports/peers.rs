//! Size and warm speed, beside every peer.

use super::table_of_all_coders;
use crate::coders::{self, HUFF0, LONGEST_MESSAGE, NAMES, OURS, TRAINED};
use crate::plot::{self, Point};
use crate::sources::Source;
use crate::table::Table;
use crate::timing;

pub fn run(sources: &[Source]) {
    let [mut sizes, mut decoding, mut encoding] = [(); 3].map(|()| table_of_all_coders());
    let mut ratios = Table::new(&["source", "size", "decoding", "encoding", "bits", "table KiB"]);
    for source in sources {
        let outcomes = timing::race(
            &mut coders::all(source, LONGEST_MESSAGE),
            &source.test(),
            LONGEST_MESSAGE,
        );
        sizes.add(source.name, outcomes.iter().map(|outcome| outcome.bits_a_symbol));
        decoding.add(source.name, outcomes.iter().map(|outcome| outcome.decode));
        encoding.add(source.name, outcomes.iter().map(|outcome| outcome.encode));
        let (ours, huff0) = (outcomes[TRAINED], outcomes[HUFF0]);
        let (bits, table) =
            ((source.trained.coder)().bits().into(), source.trained.table_bytes as f64 / 1024.0);
        ratios.add(
            source.name,
            [
                ours.bits_a_symbol / huff0.bits_a_symbol,
                ours.decode / huff0.decode,
                ours.encode / huff0.encode,
                bits,
                table,
            ],
        );
    }

    let (size, decode, encode) =
        (sizes.geometric_means(), decoding.geometric_means(), encoding.geometric_means());
    let point = |at: usize| Point {
        name: NAMES[at],
        is_ours: at < OURS,
        size: size[at] / size[HUFF0],
        speeds: [decode[at], encode[at]],
    };
    let points: Vec<Point> =
        (0..NAMES.len()).filter(|&at| NAMES[at] != "memcpy").map(point).collect();
    let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("target");
    std::fs::create_dir_all(&folder)
        .and_then(|()| std::fs::write(folder.join("plot.svg"), plot::draw(&points, sources.len())))
        .unwrap();

    ratios.with_mean().print("Trained codes over huff0", 2);
    sizes.with_ratio_to(HUFF0).print("Size, in bits a symbol", 3);
    decoding.with_ratio_to(HUFF0).print("Decoding, in GB/s", 2);
    encoding.with_ratio_to(HUFF0).print("Encoding, in GB/s", 2);
}
