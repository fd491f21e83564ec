//! The nearest that the standard library comes to the calls of `unix.rs` on Windows.

use std::fs::{self, File, FileType, Metadata};
use std::io;
use std::os::windows::io::AsHandle;
use std::path::{Path, PathBuf};
use std::time::Duration;

pub(super) type Identity = PathBuf;

pub(super) fn identity(_: &Metadata, path: Option<&Path>) -> Option<Identity> {
    fs::canonicalize(path?).ok()
}

pub(super) fn is_loopback(_: FileType) -> bool {
    false
}

pub(super) fn duplicate(descriptor: i32) -> io::Result<File> {
    let handle = match descriptor {
        0 => io::stdin().as_handle().try_clone_to_owned(),
        1 => io::stdout().as_handle().try_clone_to_owned(),
        _ => io::stderr().as_handle().try_clone_to_owned(),
    };
    handle.map(File::from)
}

pub(super) fn wait_for_input(_: &File, _: Option<Duration>) -> bool {
    true
}

pub(super) fn remove_on_signal(_: Option<&Path>) {}

pub(super) fn has_access_list(_: Option<&Path>, _: Option<&File>) -> bool {
    false
}

pub(super) fn is_socket(_: FileType) -> bool {
    true
}
