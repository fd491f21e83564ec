//! Generates a textbook, a plural and two trained codecs for each source, as a user's build script would.

mod generated;

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs};

use tunstall_build::Builder;
use tunstall_core::Spec;
use tunstall_core::train::{Preference, Sample, TrainOptions, train};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

fn main() -> Result<()> {
    println!("cargo::rerun-if-env-changed=TUNSTALL_CORPUS");
    let out = PathBuf::from(env::var("OUT_DIR")?);
    let folder = match env::var_os("TUNSTALL_CORPUS") {
        Some(folder) => {
            println!("cargo::rerun-if-changed={}", folder.display());
            PathBuf::from(folder)
        }
        None => generated::write_corpus(&out)?,
    };
    println!("cargo::rustc-env=CORPUS={}", folder.display());
    let mut paths: Vec<PathBuf> =
        fs::read_dir(&folder)?.map(|entry| Ok(entry?.path())).collect::<Result<_>>()?;
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "train"));
    paths.sort();
    if paths.is_empty() {
        return Err(format!("{} has no NAME.train and NAME.test files", folder.display()).into());
    }
    let (mut items, mut list) = (String::new(), String::new());
    for (number, path) in paths.iter().enumerate() {
        for (method, spec) in
            ["Textbook", "Plural", "Trained", "Speed"].into_iter().zip(specs(path)?)
        {
            items += &Builder::new()
                .name(format!("{method}{number}"))
                .to_source(&Spec::from_toml(&spec)?)?;
        }
        let (name, test) =
            (path.file_stem().unwrap_or_default().to_string_lossy(), path.with_extension("test"));
        writeln!(
            list,
            "Source::new::<Textbook{number}, Plural{number}, Trained{number}, Speed{number}>({name:?}, {path:?}, {test:?}),"
        )?;
    }
    Ok(fs::write(
        out.join("sources.rs"),
        format!("{items}\npub fn all() -> Vec<Source> {{\nvec![\n{list}]\n}}\n"),
    )?)
}

/// Of the test file, only which symbols occur is used: those that training lacks get weight 0.
fn specs(path: &Path) -> Result<[String; 4]> {
    let (training, test) = (fs::read(path)?, fs::read(path.with_extension("test"))?);
    let mut counts: [Option<usize>; 256] = [None; 256];
    test.iter().for_each(|&byte| counts[usize::from(byte)] = Some(0));
    training.iter().for_each(|&byte| *counts[usize::from(byte)].get_or_insert(0) += 1);
    let mut symbols = String::from("[symbols]\n");
    for (byte, count) in
        counts.into_iter().enumerate().filter_map(|(byte, count)| Some((byte, count?)))
    {
        writeln!(symbols, "0x{byte:02X} = {count}")?;
    }
    let trained = |prefer: Preference| {
        let mut options = TrainOptions::default();
        options.prefer = prefer;
        train(&Sample::from(&training[..]), &options, |_| {}).map(|trained| trained.spec)
    };
    Ok([
        symbols.clone(),
        format!("method = 'plural'\n{symbols}"),
        trained(Preference::Balance)?,
        trained(Preference::Speed)?,
    ])
}
