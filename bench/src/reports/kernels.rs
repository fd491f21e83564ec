//! Each set of loops that this CPU runs.

use tunstall::__private::Kernel;

use crate::coders::LONGEST_MESSAGE;
use crate::sources::Source;
use crate::table::Table;
use crate::timing;

pub fn run(sources: &[Source]) {
    let names: Vec<String> = ["decode", "encode"]
        .iter()
        .flat_map(|way| Kernel::available().map(move |kernel| format!("{way}, {}", kernel.name())))
        .collect();
    let mut table = Table::new(
        &std::iter::once("source").chain(names.iter().map(String::as_str)).collect::<Vec<_>>(),
    );
    for source in sources {
        let mut coders: Vec<_> =
            Kernel::available().map(|kernel| source.trained.with_kernel(kernel)).collect();
        let outcomes = timing::race(&mut coders, &source.test(), LONGEST_MESSAGE);
        table.add(
            source.name,
            outcomes
                .iter()
                .map(|outcome| outcome.decode)
                .chain(outcomes.iter().map(|outcome| outcome.encode)),
        );
    }
    table.with_mean().print("Trained codes by kernel, in GB/s", 2);
}
