//! Trained codes beside PivCo-Huffman, with each set of vector instructions.

use tunstall::__private::Kernel;

use crate::coders::huff0::Huff0;
use crate::coders::{self, LONGEST_MESSAGE};
use crate::sources::Source;
use crate::table::Table;
use crate::timing;

pub fn run(sources: &[Source]) {
    let kernels: Vec<Kernel> = Kernel::available()
        .filter(|&kernel| coders::pivco(&sources[0].histogram(), kernel).is_some())
        .collect();
    if kernels.is_empty() {
        return eprintln!("PivCo is left out: it needs `--pivco`, and a CPU with AVX2");
    }
    for (kernel, len) in kernels
        .into_iter()
        .rev()
        .flat_map(|kernel| [LONGEST_MESSAGE, 4096, 256].map(|len| (kernel, len)))
    {
        let mut table = Table::new(&[
            "source",
            "size",
            "decoding",
            "encoding",
            "decoding, `--prefer speed`",
            "PivCo's decoding, times huff0",
        ]);
        for source in sources {
            let mut coders = [
                source.trained.with_kernel(kernel),
                source.speed.with_kernel(kernel),
                coders::pivco(&source.histogram(), kernel).unwrap(),
                Box::new(Huff0::fastest(&source.histogram(), &source.test(), len)),
            ];
            let [ours, for_speed, pivco, huff0] =
                timing::race(&mut coders, &source.test(), len)[..]
            else {
                unreachable!()
            };
            table.add(
                source.name,
                ours.over(pivco)
                    .into_iter()
                    .chain([for_speed.decode / pivco.decode, pivco.decode / huff0.decode]),
            );
        }
        table.with_mean().print(
            &format!(
                "Trained codes, times PivCo, both with {}, on {len}-byte messages",
                kernel.name()
            ),
            2,
        );
    }
}
