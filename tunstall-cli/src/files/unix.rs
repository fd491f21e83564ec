//! The system calls that the standard library lacks, and all of the command's `unsafe`.

use std::ffi::{CString, c_char, c_int};
use std::fs::{File, FileType, Metadata};
use std::io;
use std::os::fd::{AsRawFd, FromRawFd};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{FileTypeExt, MetadataExt};
use std::path::Path;
use std::ptr::null_mut;
use std::sync::atomic::{AtomicPtr, Ordering};
use std::time::Duration;

/// The device and the inode.
pub(super) type Identity = (u64, u64);

#[expect(clippy::unnecessary_wraps, reason = "other systems may not know")]
pub(super) fn identity(metadata: &Metadata, _: Option<&Path>) -> Option<Identity> {
    Some((metadata.dev(), metadata.ino()))
}

pub(super) fn is_loopback(kind: FileType) -> bool {
    kind.is_fifo() || kind.is_block_device()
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

/// The signals that end a process unless it catches them, but for those of a crash.
const FATAL_SIGNALS: [c_int; 12] = [
    libc::SIGHUP,
    libc::SIGINT,
    libc::SIGQUIT,
    libc::SIGABRT,
    libc::SIGALRM,
    libc::SIGTERM,
    libc::SIGUSR1,
    libc::SIGUSR2,
    libc::SIGXCPU,
    libc::SIGXFSZ,
    libc::SIGVTALRM,
    libc::SIGPROF,
];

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
    let path = path.and_then(|path| CString::new(path.as_os_str().as_bytes()).ok());
    DOOMED.store(path.map_or(null_mut(), CString::into_raw), Ordering::SeqCst);
    for signal in FATAL_SIGNALS {
        // SAFETY: zeros are a valid `sigaction`, and the handler has the right signature.
        unsafe {
            let mut old: libc::sigaction = std::mem::zeroed();
            // One that is ignored, as under `nohup`, stays so.
            if libc::sigaction(signal, null_mut(), &raw mut old) == 0
                && old.sa_sigaction == libc::SIG_DFL
            {
                libc::signal(signal, remove_and_end as extern "C" fn(c_int) as libc::sighandler_t);
            }
        }
    }
}
