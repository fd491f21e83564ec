//! Draws every coder's size against its speed.

use crate::coders::{self, HUFF0, LONGEST_MESSAGE, NAMES, OURS};
use crate::plot::{self, Point};
use crate::sources::Source;
use crate::table::Table;
use crate::timing;

pub fn run(sources: &[Source]) {
    let names: Vec<&str> =
        NAMES.into_iter().chain(cfg!(feature = "pivco").then_some("PivCo")).collect();
    let mut tables = [(); 3].map(|()| Table::new(&[&["source"][..], &names].concat()));
    for source in sources {
        let pivco = coders::pivco(&source.histogram(), tunstall::__private::Kernel::best());
        let mut coders: Vec<_> =
            coders::all(source, LONGEST_MESSAGE).into_iter().chain(pivco).collect();
        let outcomes = timing::race(&mut coders, &source.test(), LONGEST_MESSAGE);
        tables[0].add(source.name, outcomes.iter().map(|outcome| outcome.bits_per_symbol));
        tables[1].add(source.name, outcomes.iter().map(|outcome| outcome.decode));
        tables[2].add(source.name, outcomes.iter().map(|outcome| outcome.encode));
    }
    let [size, decode, encode] = tables.map(|table| table.geometric_means());
    let point = |at: usize| Point {
        name: names[at],
        is_ours: at < OURS,
        size: size[at] / size[HUFF0],
        speeds: [decode[at], encode[at]],
    };
    let points: Vec<Point> =
        (0..size.len()).filter(|&at| names[at] != "memcpy").map(point).collect();
    let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("target");
    std::fs::create_dir_all(&folder)
        .and_then(|()| std::fs::write(folder.join("plot.svg"), plot::draw(&points, sources.len())))
        .unwrap();
}
