//! Size and warm speed, beside every peer.

use super::table_of_all_coders;
use crate::coders::{self, HUFF0, LONGEST_MESSAGE, SPEED, TRAINED};
use crate::sources::Source;
use crate::table::Table;
use crate::timing;

pub fn run(sources: &[Source]) {
    let [mut sizes, mut decoding, mut encoding] = [(); 3].map(|()| table_of_all_coders());
    let mut ratios = [(); 2]
        .map(|()| Table::new(&["source", "size", "decoding", "encoding", "bits", "table KiB"]));
    for source in sources {
        let outcomes = timing::race(
            &mut coders::all(source, LONGEST_MESSAGE),
            &source.test(),
            LONGEST_MESSAGE,
        );
        sizes.add(source.name, outcomes.iter().map(|outcome| outcome.bits_a_symbol));
        decoding.add(source.name, outcomes.iter().map(|outcome| outcome.decode));
        encoding.add(source.name, outcomes.iter().map(|outcome| outcome.encode));
        for (table, (column, codec)) in
            ratios.iter_mut().zip([(TRAINED, source.trained), (SPEED, source.speed)])
        {
            let (ours, huff0) = (outcomes[column], outcomes[HUFF0]);
            let shape = [(codec.coder)().bits().into(), codec.table_bytes as f64 / 1024.0];
            table.add(source.name, ours.over(huff0).into_iter().chain(shape));
        }
    }
    let [by_default, for_speed] = ratios.map(Table::with_mean);
    by_default.print("Trained codes over huff0", 2);
    for_speed.print("The same with `--prefer speed`", 2);
    sizes.with_ratio_to(HUFF0).print("Size, in bits a symbol", 3);
    decoding.with_ratio_to(HUFF0).print("Decoding, in GB/s", 2);
    encoding.with_ratio_to(HUFF0).print("Encoding, in GB/s", 2);
}
