//! What a name stands for: a file, a folder, a pipe or a device, and which one.

use std::fs::{self, File};
use std::io;
use std::path::Path;

use super::system;

pub(crate) fn is_standard(path: &Path) -> bool {
    path == Path::new("-")
}

/// What messages call `path`, with nothing in it that a terminal would act on.
pub(crate) fn name_of(path: &Path) -> String {
    format!("`{}`", crate::terminal::tame(&path.to_string_lossy()))
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    File,
    Folder,
    /// A pipe or a disk, from which what is written is read back.
    Loopback,
    /// A terminal, a socket or the like, whose two directions are apart.
    Device,
}

#[derive(Debug, Clone)]
pub(super) struct Place {
    pub(super) kind: Kind,
    /// The length of an ordinary file.
    pub(super) len: u64,
    pub(super) identity: Option<system::Identity>,
    #[cfg(unix)]
    pub(super) metadata: fs::Metadata,
    /// Whether it has an access control list, in which case its mode does not say who may read it.
    #[cfg(unix)]
    pub(super) has_access_list: bool,
}

impl Place {
    pub(super) fn of_path(path: &Path) -> io::Result<Self> {
        system::place_of_path(path)
    }

    pub(super) fn of_file(file: &File) -> io::Result<Self> {
        system::place_of_file(file)
    }

    pub(super) fn is(&self, other: &Self) -> bool {
        self.identity.is_some() && self.identity == other.identity
    }
}

/// The descriptor of this process that `path` leads to by links, as `/dev/stdout` and `/dev/fd/3` do.
pub(super) fn descriptor(path: &Path) -> Option<i32> {
    // As many as Linux follows.
    const MOST_LINKS: usize = 40;
    let descriptors = fs::canonicalize("/dev/fd").ok()?;
    let mut path = std::path::absolute(path).ok()?;
    for _ in 0..MOST_LINKS {
        let folder = fs::canonicalize(path.parent()?).ok()?;
        if folder == descriptors {
            return path.file_name()?.to_str()?.parse().ok();
        }
        path = folder.join(fs::read_link(&path).ok()?);
    }
    None
}
