//! A file that takes its name only when it is complete and on disk. Until then it is private, and an error or a signal
//! removes it.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use super::place::Place;
use super::system;

pub(super) struct Unfinished {
    pub(super) file: NamedTempFile,
    destination: PathBuf,
    replace: bool,
    /// The files that the contents come from, which bound its rights.
    inputs: Vec<Place>,
}

impl Unfinished {
    pub(super) fn create(path: &Path, replace: bool, inputs: Vec<Place>) -> io::Result<Self> {
        let destination = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
        let mut options = File::options();
        options.write(true).create_new(true);
        #[cfg(unix)]
        {
            use std::os::unix::fs::{MetadataExt, OpenOptionsExt};
            options.mode(inputs.iter().fold(0o600, |mode, input| mode & input.metadata.mode()));
        }
        let create = |path: &Path| {
            system::remove_on_signal(Some(path));
            options.open(path).inspect_err(|_| system::remove_on_signal(None))
        };
        let file = tempfile::Builder::new()
            .prefix("tunstall-")
            .suffix(".partial")
            .make_in(folder(&destination), create)?;
        Ok(Self { file, destination, replace, inputs })
    }

    pub(super) fn finish(self) -> io::Result<()> {
        let Self { file, destination, replace, inputs } = self;
        #[cfg(unix)]
        super::rights::grant(file.as_file(), &inputs, Place::of_path(&destination).ok().as_ref())?;
        #[cfg(not(unix))]
        drop(inputs);
        file.as_file().sync_all()?;
        if replace { file.persist(&destination) } else { file.persist_noclobber(&destination) }?;
        system::remove_on_signal(None);
        // This makes the new name last too. Not every system can open a folder.
        let _ = File::open(folder(&destination)).and_then(|folder| folder.sync_all());
        Ok(())
    }
}

fn folder(file: &Path) -> &Path {
    file.parent().unwrap_or(file)
}
