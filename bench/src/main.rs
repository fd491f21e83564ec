//! Benchmarks generated codecs beside their peers. `docs/performance.md` gives the method.

mod coders;
mod columns;
mod numbers;
mod plot;
mod reports;
mod sources;
mod table;
mod timing;

use sources::Source;

type Section = fn(&[Source]);

const SECTIONS: [(&str, Section); 17] = [
    ("peers", reports::peers::run),
    ("pivco", reports::pivco::run),
    ("registers", reports::registers::run),
    ("plot", reports::plot::run),
    ("kernels", reports::kernels::run),
    ("short", reports::short::run),
    ("cold", reports::cold::run),
    ("start", reports::start::run),
    ("symbols", reports::symbols::run),
    ("scaling", reports::scaling::run),
    ("columns", reports::columns::run),
    ("numbers", reports::numbers::run),
    ("arrays", reports::arrays::run),
    ("frames", reports::frames::run),
    ("stored", reports::stored::run),
    ("strings", reports::strings::run),
    ("c", reports::c::run),
];

fn main() {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let sources = sources::all();
    if let [flag, source, coder] = &arguments[..]
        && flag == reports::start::CHILD
    {
        return reports::start::child(&sources, source, coder);
    }
    if let Some(unknown) =
        arguments.iter().find(|argument| SECTIONS.iter().all(|(name, _)| name != argument))
    {
        eprintln!(
            "error: {unknown:?} is neither a folder nor one of {}",
            SECTIONS.map(|(name, _)| name).join(", ")
        );
        std::process::exit(2);
    }
    for (_, run) in SECTIONS.iter().filter(|(name, _)| {
        arguments.is_empty() || arguments.iter().any(|argument| argument == name)
    }) {
        run(&sources);
    }
}
