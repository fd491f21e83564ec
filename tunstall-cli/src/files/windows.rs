//! The calls of `unix.rs`, on Windows.

use std::fs::{File, OpenOptions};
use std::io;
use std::os::windows::fs::OpenOptionsExt;
use std::os::windows::io::{AsHandle, AsRawHandle};
use std::path::Path;
use std::ptr::null_mut;
use std::time::{Duration, Instant};

use windows_sys::Win32::Storage::FileSystem::{
    BY_HANDLE_FILE_INFORMATION, FILE_ATTRIBUTE_DIRECTORY, FILE_FLAG_BACKUP_SEMANTICS,
    FILE_TYPE_DISK, FILE_TYPE_PIPE, GetFileInformationByHandle, GetFileType,
};
use windows_sys::Win32::System::Pipes::PeekNamedPipe;

use super::place::{Kind, Place};

/// The volume and the file's index on it.
pub(super) type Identity = (u64, u64);

pub(super) fn place_of_path(path: &Path) -> io::Result<Place> {
    // Opening a pipe would use up its one connection.
    if path.to_string_lossy().to_ascii_lowercase().starts_with(r"\\.\pipe\") {
        return Ok(Place { kind: Kind::Loopback, len: 0, identity: None });
    }
    // With no rights asked for, and with this flag, a folder or a locked file opens too.
    place_of_file(
        &OpenOptions::new().access_mode(0).custom_flags(FILE_FLAG_BACKUP_SEMANTICS).open(path)?,
    )
}

/// The standard library takes a pipe or a console for a file, or fails on it.
pub(super) fn place_of_file(file: &File) -> io::Result<Place> {
    // SAFETY: the handle is open.
    match unsafe { GetFileType(file.as_raw_handle()) } {
        FILE_TYPE_DISK => {}
        FILE_TYPE_PIPE => return Ok(Place { kind: Kind::Loopback, len: 0, identity: None }),
        _ => return Ok(Place { kind: Kind::Device, len: 0, identity: None }),
    }
    let mut about = BY_HANDLE_FILE_INFORMATION::default();
    // SAFETY: the handle is open, and the pointer is to one record.
    if unsafe { GetFileInformationByHandle(file.as_raw_handle(), &raw mut about) } == 0 {
        return Err(io::Error::last_os_error());
    }
    let join = |high: u32, low: u32| u64::from(high) << 32 | u64::from(low);
    Ok(Place {
        kind: if about.dwFileAttributes & FILE_ATTRIBUTE_DIRECTORY == 0 {
            Kind::File
        } else {
            Kind::Folder
        },
        len: join(about.nFileSizeHigh, about.nFileSizeLow),
        identity: Some((
            about.dwVolumeSerialNumber.into(),
            join(about.nFileIndexHigh, about.nFileIndexLow),
        )),
    })
}

pub(super) fn duplicate(descriptor: i32) -> io::Result<File> {
    let handle = match descriptor {
        0 => io::stdin().as_handle().try_clone_to_owned(),
        1 => io::stdout().as_handle().try_clone_to_owned(),
        _ => io::stderr().as_handle().try_clone_to_owned(),
    };
    handle.map(File::from)
}

/// A pipe cannot be waited on, so it is asked again and again. Anything else counts as ready.
pub(super) fn wait_for_input(file: &File, patience: Option<Duration>) -> bool {
    let (Some(patience), start) = (patience, Instant::now()) else { return true };
    loop {
        let mut waiting = 0;
        // SAFETY: the handle is open, and the one pointer that is not null is to a count.
        let is_pipe = unsafe {
            PeekNamedPipe(
                file.as_raw_handle(),
                null_mut(),
                0,
                null_mut(),
                &raw mut waiting,
                null_mut(),
            )
        } != 0;
        if !is_pipe || waiting > 0 {
            return true;
        }
        match start.elapsed() {
            waited if waited >= patience => return false,
            // A sleep lasts many milliseconds, which would slow a busy pipe.
            waited if waited.as_millis() < 2 => std::thread::yield_now(),
            _ => std::thread::sleep(Duration::from_millis(1)),
        }
    }
}

pub(super) fn remove_on_signal(_: Option<&Path>) {}
