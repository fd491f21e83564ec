//! The files beneath a folder.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use super::place::{Kind, Place, is_standard, name_of};

pub(crate) fn is_folder(path: &Path) -> bool {
    !is_standard(path) && Place::of_path(path).is_ok_and(|place| place.kind == Kind::Folder)
}

/// The ordinary files beneath `folder`, sorted. Links to files count. Links to folders, which could loop, do not.
pub(crate) fn files_beneath(folder: &Path) -> Result<Vec<PathBuf>> {
    let (mut files, mut pending) = (Vec::new(), vec![folder.to_owned()]);
    while let Some(folder) = pending.pop() {
        let unreadable = || format!("cannot read {}", name_of(&folder));
        for entry in fs::read_dir(&folder).with_context(unreadable)? {
            let entry = entry.with_context(unreadable)?;
            if entry.file_type().with_context(unreadable)?.is_dir() {
                pending.push(entry.path());
            } else if Place::of_path(&entry.path()).is_ok_and(|place| place.kind == Kind::File) {
                files.push(entry.path());
            }
        }
    }
    files.sort();
    Ok(files)
}
