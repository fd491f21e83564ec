//! Time should grow in step with the input, even where the lanes of the encoder never fall into step.

use tunstall::__private::Kernel;

use crate::coders::generated::Generated;
use crate::sources::Source;
use crate::table::Table;
use crate::timing::{self, Outcome};

tunstall::tunstall_codec!(name = Even, toml = "weights = [6, 5, 4, 3, 2, 2, 2, 2]");

const LENGTHS: [usize; 2] = [10_000_000, 100_000_000];

fn row(codec: Generated, pattern: &[u8]) -> Vec<f64> {
    let measure = |len: usize| {
        let data: Vec<u8> = pattern.iter().copied().cycle().take(len).collect();
        timing::race(&mut [codec.direct()], &data, len)[0]
    };
    let outcomes: [Outcome; 2] = LENGTHS.map(measure);
    let plain = timing::race(&mut [codec.with_kernel(Kernel::PLAIN)], pattern, pattern.len())[0];
    outcomes
        .iter()
        .map(|outcome| outcome.decode)
        .chain(outcomes.iter().map(|outcome| outcome.encode))
        .chain([plain.encode])
        .collect()
}

pub fn run(sources: &[Source]) {
    let mut table = Table::new(&[
        "input",
        "decode 10 MB",
        "decode 100 MB",
        "encode 10 MB",
        "encode 100 MB",
        "encode, plain",
    ]);
    for source in [&sources[0], &sources[sources.len() - 1]] {
        table.add(source.name, row(source.trained, &source.test()));
    }
    // Its words are all of one length, and not the commonest, so each lane stays out of step.
    table.add("worst case for lanes", row(Generated::of::<Even>(), &[0; 1 << 17]));
    table.print("One long message, in GB/s", 2);
}
