//! The system calls that the standard library lacks. This and `windows.rs` have all of the command's `unsafe`.

use std::ffi::{CString, c_char, c_int};
use std::fs::{self, File, Metadata};
use std::io;
use std::os::fd::{AsRawFd, FromRawFd};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{FileTypeExt, MetadataExt};
use std::path::Path;
use std::ptr::null_mut;
use std::sync::atomic::{AtomicPtr, Ordering};
use std::time::Duration;

use super::place::{Kind, Place};

/// The device and the inode.
pub(super) type Identity = (u64, u64);

pub(super) fn place_of_path(path: &Path) -> io::Result<Place> {
    Ok(place(fs::metadata(path)?, has_access_list(Some(path), None)))
}

pub(super) fn place_of_file(file: &File) -> io::Result<Place> {
    Ok(place(file.metadata()?, has_access_list(None, Some(file))))
}

fn place(metadata: Metadata, has_access_list: bool) -> Place {
    let kind = match metadata.file_type() {
        found if found.is_file() => Kind::File,
        found if found.is_dir() => Kind::Folder,
        found if found.is_fifo() || found.is_block_device() => Kind::Loopback,
        _ => Kind::Device,
    };
    Place {
        kind,
        len: metadata.len(),
        identity: Some((metadata.dev(), metadata.ino())),
        metadata,
        has_access_list,
    }
}

/// Another handle on an open descriptor. Unlike opening its name again, it shares the position and the append flag.
pub(super) fn duplicate(descriptor: i32) -> io::Result<File> {
    // SAFETY: the call takes any number, and gives a descriptor that nothing else owns.
    match unsafe { libc::fcntl(descriptor, libc::F_DUPFD_CLOEXEC, 3) } {
        -1 => Err(io::Error::last_os_error()),
        // SAFETY: as above.
        copy => Ok(unsafe { File::from_raw_fd(copy) }),
    }
}

/// Waits until a read would not, and says whether that came within `patience`.
pub(super) fn wait_for_input(file: &File, patience: Option<Duration>) -> bool {
    let mut request = libc::pollfd { fd: file.as_raw_fd(), events: libc::POLLIN, revents: 0 };
    let milliseconds = patience.map_or(-1, |patience| patience.as_millis() as c_int);
    // SAFETY: the pointer is to one request.
    unsafe { libc::poll(&raw mut request, 1, milliseconds) != 0 }
}

/// The rights that the user wants withheld from new files.
pub(super) fn umask() -> u32 {
    // SAFETY: the calls cannot fail, and no other thread makes files.
    let mask = unsafe {
        let mask = libc::umask(0o077);
        libc::umask(mask);
        mask
    };
    mask as _
}

#[cfg(target_os = "linux")]
const ACCESS_LIST: &std::ffi::CStr = c"system.posix_acl_access";

/// Of the open `file`, or failing that of `path`. Only Linux's lists are known, and only those change what a mode means.
#[cfg_attr(not(target_os = "linux"), expect(unused_variables))]
fn has_access_list(path: Option<&Path>, file: Option<&File>) -> bool {
    // SAFETY: the names end in NUL, and with no room the calls only report a length.
    #[cfg(target_os = "linux")]
    return unsafe {
        match (file, path.and_then(c_path)) {
            (Some(file), _) => {
                libc::fgetxattr(file.as_raw_fd(), ACCESS_LIST.as_ptr(), null_mut(), 0) > 0
            }
            (_, path) => path.is_some_and(|path| {
                libc::getxattr(path.as_ptr(), ACCESS_LIST.as_ptr(), null_mut(), 0) > 0
            }),
        }
    };
    #[cfg(not(target_os = "linux"))]
    false
}

#[cfg_attr(not(target_os = "linux"), expect(unused_variables))]
pub(super) fn remove_access_list(file: &File) -> io::Result<()> {
    #[cfg(target_os = "linux")]
    if has_access_list(None, Some(file)) {
        // SAFETY: the name ends in NUL.
        let status = unsafe { libc::fremovexattr(file.as_raw_fd(), ACCESS_LIST.as_ptr()) };
        if status != 0 {
            return Err(io::Error::last_os_error());
        }
    }
    Ok(())
}

fn c_path(path: &Path) -> Option<CString> {
    CString::new(path.as_os_str().as_bytes()).ok()
}

/// The signals that do not end a process. All others do, unless it catches them.
const HARMLESS_SIGNALS: &[c_int] = &[
    libc::SIGCHLD,
    libc::SIGCONT,
    libc::SIGTSTP,
    libc::SIGTTIN,
    libc::SIGTTOU,
    libc::SIGURG,
    libc::SIGWINCH,
    #[cfg(any(
        target_vendor = "apple",
        target_os = "freebsd",
        target_os = "netbsd",
        target_os = "openbsd"
    ))]
    libc::SIGINFO,
    #[cfg(any(
        target_vendor = "apple",
        target_os = "freebsd",
        target_os = "netbsd",
        target_os = "openbsd"
    ))]
    libc::SIGIO,
];

/// No system has a higher one. Those that a system lacks, or that cannot be caught, are refused without harm.
const HIGHEST_SIGNAL: c_int = 128;

/// Null, or a path that is never freed.
static DOOMED: AtomicPtr<c_char> = AtomicPtr::new(null_mut());

extern "C" fn remove_and_end(signal: c_int) {
    let path = DOOMED.load(Ordering::SeqCst);
    // SAFETY: a handler may make these calls, and the path is valid.
    unsafe {
        if !path.is_null() {
            libc::unlink(path);
        }
        libc::signal(signal, libc::SIG_DFL);
        libc::raise(signal);
    }
}

/// Names the one file to remove if a signal ends the process.
pub(super) fn remove_on_signal(path: Option<&Path>) {
    DOOMED.store(path.and_then(c_path).map_or(null_mut(), CString::into_raw), Ordering::SeqCst);
    for signal in (1..=HIGHEST_SIGNAL).filter(|signal| !HARMLESS_SIGNALS.contains(signal)) {
        // SAFETY: zeros are a valid `sigaction`, and the handler has the right signature.
        unsafe {
            let mut action: libc::sigaction = std::mem::zeroed();
            // One that is ignored, as under `nohup`, stays so.
            if libc::sigaction(signal, null_mut(), &raw mut action) == 0
                && action.sa_sigaction != libc::SIG_IGN
            {
                action.sa_sigaction = remove_and_end as extern "C" fn(c_int) as libc::sighandler_t;
                // After a stack overflow, only the spare stack is left to run on.
                action.sa_flags = libc::SA_ONSTACK;
                libc::sigaction(signal, &raw const action, null_mut());
            }
        }
    }
}
