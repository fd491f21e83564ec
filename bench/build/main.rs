//! Generates a textbook, a plural and two trained codecs for each source, as a user's build script would. The first
//! trained one is also compiled as C, and the first lines of each file of records as string tables.

mod generated;

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs};

use tunstall_build::{Builder, Format};
use tunstall_core::train::{Preference, Sample, TrainOptions, train};
use tunstall_core::{Code, Spec};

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
    let mut c = cc::Build::new();
    for (number, path) in paths.iter().enumerate() {
        let (specs, spec_file) = (specs(path)?, out.join(format!("c{number}.toml")));
        write_input(&spec_file, &specs[2])?;
        let builder = Builder::new().name(format!("C{number}")).format(Format::C);
        c.file(builder.compile(spec_file)?);
        writeln!(
            items,
            "unsafe extern \"C\" {{ fn c{number}_decode(message: *const u8, len: usize, out: *mut u8, room: usize) -> isize; }}"
        )?;
        let mut stored_lens = Vec::new();
        for (method, spec) in ["Textbook", "Plural", "Trained", "Speed"].into_iter().zip(specs) {
            let spec = Spec::from_toml(&spec)?;
            items += &Builder::new().name(format!("{method}{number}")).to_source(&spec)?;
            stored_lens.push(Code::build(&spec)?.to_bytes().len());
        }
        let (name, test) =
            (path.file_stem().unwrap_or_default().to_string_lossy(), path.with_extension("test"));
        writeln!(
            list,
            "Source::new::<Textbook{number}, Plural{number}, Trained{number}, Speed{number}>({name:?}, {path:?}, {test:?}, c{number}_decode, {stored_lens:?}),"
        )?;
    }
    c.opt_level(2).compile("codecs");
    fs::write(out.join("strings.rs"), string_tables(&folder.join("records"), &out)?)?;
    Ok(fs::write(
        out.join("sources.rs"),
        format!("{items}\npub fn all() -> Vec<Source> {{\nvec![\n{list}]\n}}\n"),
    )?)
}

/// Cargo is told to watch the file, so a new date on it would have this script run again on every build.
fn write_input(file: &Path, text: &str) -> Result<()> {
    fs::write(file, text)?;
    Ok(fs::File::options().write(true).open(file)?.set_modified(std::time::UNIX_EPOCH)?)
}

fn string_tables(records: &Path, out: &Path) -> Result<String> {
    let mut paths: Vec<PathBuf> =
        fs::read_dir(records).into_iter().flatten().flatten().map(|entry| entry.path()).collect();
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "test"));
    paths.sort();
    let (mut items, mut list) = (String::new(), String::new());
    for (number, path) in paths.iter().enumerate() {
        for count in [3000, 300] {
            let (name, file) =
                (format!("Lines{number}Of{count}"), out.join(format!("lines{number}_{count}.txt")));
            let text: String = String::from_utf8_lossy(&fs::read(path)?)
                .split_inclusive('\n')
                .take(count)
                .collect();
            write_input(&file, &text)?;
            items += &fs::read_to_string(Builder::new().name(&name).compile_strings(&file)?)?;
            let source = path.file_stem().unwrap_or_default();
            writeln!(
                list,
                "({count}, {source:?}, include_str!({file:?}), {name}::TABLE_BYTES, {name}::get),"
            )?;
        }
    }
    Ok(format!("{items}\nconst TABLES: &[StringTable] = &[\n{list}];\n"))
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
