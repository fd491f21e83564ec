//! Size and warm speed, beside every peer.

use super::table_of_all_coders;
use crate::coders::{self, HUFF0, LONGEST_MESSAGE, OURS, SPEED, TRAINED};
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
        sizes.add(source.name, outcomes.iter().map(|outcome| outcome.bits_per_symbol));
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
    by_default.print("Trained codes, times huff0", 2);
    for_speed.print("The same with `--prefer speed`", 2);
    sizes.with_ratio_to(HUFF0).print("Size, in bits per symbol", 3);
    decoding.with_ratio_to(HUFF0).print("Decoding, in GB/s", 2);
    encoding.with_ratio_to(HUFF0).print("Encoding, in GB/s", 2);
    with_dictionaries(sources);
    beside_rans(sources);
}

/// The tables above are of models that are compiled in. These sizes also count each model as it would be stored.
fn with_dictionaries(sources: &[Source]) {
    let mut table = table_of_all_coders();
    for source in sources {
        let test = source.test();
        let size = |coder: &mut Box<dyn coders::Coder>| {
            let prepared = coder.prepare(&test);
            let messages = timing::checked_messages(
                coder.as_mut(),
                &Vec::from_iter(prepared.chunks(LONGEST_MESSAGE)),
            );
            messages.concat().len()
        };
        let mut all = coders::all(source, LONGEST_MESSAGE);
        let stored: Vec<usize> = source
            .stored_lens
            .into_iter()
            .chain(all[OURS..].iter().map(|coder| coder.stored_model().len()))
            .collect();
        let sizes = all.iter_mut().map(size).zip(stored);
        table.add(
            source.name,
            sizes.map(|(size, stored)| 8.0 * (size + stored) as f64 / test.len() as f64),
        );
    }
    table.with_ratio_to(HUFF0).print("Size with the stored dictionary, in bits per symbol", 3);
}

fn beside_rans(sources: &[Source]) {
    let mut table =
        Table::new(&["source", "size", "decoding", "encoding", "size with the dictionary"]);
    for source in sources {
        let (Some(rans), test) = (coders::c_peers::rans(), source.test()) else { return };
        let outcomes = timing::race(&mut [source.trained.direct(), rans], &test, test.len());
        let with_stored = outcomes[0].bits_per_symbol
            + 8.0 * source.stored_lens[TRAINED] as f64 / test.len() as f64;
        table.add(
            source.name,
            outcomes[0]
                .over(outcomes[1])
                .into_iter()
                .chain([with_stored / outcomes[1].bits_per_symbol]),
        );
    }
    table.with_mean().print("Trained codes, times htscodecs' vectorised rANS", 2);
}
