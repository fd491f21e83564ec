//! What a name stands for: a file, a folder, a pipe or a device, and which one.

use std::fs::{self, File, Metadata};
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
    pub(super) metadata: Metadata,
    /// Whether it has an access control list, in which case its mode does not say who may read it.
    #[cfg_attr(not(unix), expect(dead_code))]
    pub(super) has_access_list: bool,
    identity: Option<system::Identity>,
}

impl Place {
    pub(super) fn of_path(path: &Path) -> io::Result<Self> {
        fs::metadata(path).map(|metadata| Self::new(metadata, Some(path), None))
    }

    pub(super) fn of_file(file: &File, path: Option<&Path>) -> io::Result<Self> {
        file.metadata().map(|metadata| Self::new(metadata, path, Some(file)))
    }

    fn new(metadata: Metadata, path: Option<&Path>, file: Option<&File>) -> Self {
        Self {
            has_access_list: system::has_access_list(path, file),
            identity: system::identity(&metadata, path),
            metadata,
        }
    }

    pub(super) fn kind(&self) -> Kind {
        match self.metadata.file_type() {
            found if found.is_file() => Kind::File,
            found if found.is_dir() => Kind::Folder,
            found if system::is_loopback(found) => Kind::Loopback,
            _ => Kind::Device,
        }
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
