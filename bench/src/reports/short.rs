//! Short messages, beside the plain loops and huff0.

use tunstall::__private::Kernel;

use crate::coders::huff0::Huff0;
use crate::sources::Source;
use crate::table::Table;
use crate::timing;

pub fn run(sources: &[Source]) {
    for len in [64, 1024] {
        let mut table = Table::new(&[
            "source",
            "decoding times plain",
            "decoding times huff0",
            "encoding times plain",
            "encoding times huff0",
        ]);
        for source in sources {
            let huff0 = Box::new(Huff0::fastest(&source.histogram(), &source.test(), len));
            let outcomes = timing::race(
                &mut [source.trained.direct(), source.trained.with_kernel(Kernel::PLAIN), huff0],
                &source.test(),
                len,
            );
            let [ours, plain, huff0] = outcomes[..] else { unreachable!() };
            table.add(
                source.name,
                [
                    ours.decode / plain.decode,
                    ours.decode / huff0.decode,
                    ours.encode / plain.encode,
                    ours.encode / huff0.encode,
                ],
            );
        }
        table.with_mean().print(&format!("Trained codes on {len}-byte messages"), 2);
    }
}
