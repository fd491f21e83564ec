//! Generates the codec that `src/bin/build_script.rs` includes, and the table of strings that `src/lib.rs` does.

use std::path::PathBuf;
use std::{env, fs};

use tunstall_core::train::{Sample, TrainOptions, train};
use tunstall_core::{Code, Spec};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    tunstall_build::compile("specs/quality.toml")?;

    println!("cargo::rerun-if-changed=strings.txt");
    let text = fs::read_to_string("strings.txt")?;
    let mut options = TrainOptions::default();
    options.max_table_bytes = 1024;
    options.accept_every_byte = false;
    let spec =
        Spec::from_toml(&train(&Sample::from_records(text.lines()), &options, |_| {})?.spec)?;

    // The codec and the column are made together, so it does not matter if a later release trains other words.
    let out = PathBuf::from(env::var("OUT_DIR")?);
    fs::write(
        out.join("strings.rs"),
        tunstall_build::Builder::new().name("Strings").to_source(&spec)?,
    )?;
    fs::write(
        out.join("strings.column"),
        tunstall::column::encode(Code::build(&spec)?.coder(), text.lines())?,
    )?;
    Ok(())
}
