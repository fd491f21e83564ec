//! A file that takes its name only when it is complete and on disk. Until then it is private, and an error or a signal
//! removes it.

use std::fs::{self, File, FileTimes};
use std::io;
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use super::place::Place;
use super::system;

/// Where the contents of a file come from.
#[cfg_attr(not(unix), expect(dead_code))]
pub(super) enum Origin {
    /// The new file is no more open than any of these.
    Inputs(Vec<Place>),
    /// The new file is another form of this one, and takes its mode and times.
    Original(Box<Place>, FileTimes),
}

impl Origin {
    pub(super) fn original(file: &File) -> io::Result<Self> {
        let metadata = file.metadata()?;
        let times = FileTimes::new().set_modified(metadata.modified()?);
        let times = metadata.accessed().map_or(times, |accessed| times.set_accessed(accessed));
        Ok(Self::Original(Place::of_file(file)?.into(), times))
    }
}

pub(super) struct Unfinished {
    pub(super) file: NamedTempFile,
    destination: PathBuf,
    replace: bool,
    origin: Origin,
}

impl Unfinished {
    pub(super) fn create(path: &Path, replace: bool, origin: Origin) -> io::Result<Self> {
        let destination = match origin {
            // The user named this path, so a link there is followed.
            Origin::Inputs(_) => fs::canonicalize(path).or_else(|_| std::path::absolute(path))?,
            Origin::Original(..) => std::path::absolute(path)?,
        };
        let mut options = File::options();
        options.write(true).create_new(true);
        #[cfg(unix)]
        {
            use std::os::unix::fs::{MetadataExt, OpenOptionsExt};
            let inputs = match &origin {
                Origin::Inputs(inputs) => &inputs[..],
                Origin::Original(original, _) => std::slice::from_ref(&**original),
            };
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
        Ok(Self { file, destination, replace, origin })
    }

    pub(super) fn finish(self) -> io::Result<()> {
        let Self { file, destination, replace, origin } = self;
        #[cfg(unix)]
        match &origin {
            Origin::Inputs(inputs) => super::rights::grant(
                file.as_file(),
                inputs,
                Place::of_path(&destination).ok().as_ref(),
            )?,
            Origin::Original(original, _) => super::rights::copy(file.as_file(), original)?,
        }
        if let Origin::Original(_, times) = origin {
            // Some file systems keep no times. The data matters more.
            let _ = file.as_file().set_times(times);
        }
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
