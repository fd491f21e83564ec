//! Reading a whole file without hanging on it or running out of memory.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::Path;

use crate::error::{Fault, visible};

pub(super) const TRAIN_INSTEAD: &str = "`tunstall train` makes a spec from data of any size";

/// Reads the ordinary file at `path`, which errors call the `role`. `help` is for a file past the `limit`.
pub(crate) fn read(path: &Path, role: &str, limit: usize, help: &str) -> Result<Vec<u8>, Fault> {
    let name = visible(path.to_string_lossy().chars());
    let metadata = fs::metadata(path).map_err(|error| unreadable(&name, role, &error))?;
    // Opening a named pipe can wait for ever, so look before opening.
    if !metadata.is_file() {
        let kind =
            if metadata.is_dir() { "a folder" } else { "a device or pipe, which may never end" };
        return Err(
            Fault::new(format!("the {role} `{name}` is {kind}")).help("name an ordinary file")
        );
    }
    let file = File::open(path).map_err(|error| unreadable(&name, role, &error))?;
    read_to_limit(file, &name, role, limit, help)
}

pub(super) fn read_to_limit(
    reader: impl Read,
    name: &str,
    role: &str,
    limit: usize,
    help: &str,
) -> Result<Vec<u8>, Fault> {
    let mut bytes = Vec::new();
    reader
        .take(limit as u64 + 1)
        .read_to_end(&mut bytes)
        .map_err(|error| unreadable(name, role, &error))?;
    if bytes.len() > limit {
        return Err(Fault::new(format!(
            "the {role} `{name}` is larger than the limit of {} MiB",
            limit >> 20
        ))
        .help(help));
    }
    Ok(bytes)
}

fn unreadable(name: &str, role: &str, error: &io::Error) -> Fault {
    Fault::new(format!("cannot read the {role} `{name}`: {error}"))
}
