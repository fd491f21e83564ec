//! A file that others are compressed against.

use std::boxed::Box;
use std::fs::File;
use std::io::{self, ErrorKind, Read, Seek, SeekFrom};
use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};
use std::vec::Vec;

use super::Reader;
use crate::framing::FrameError;
use crate::framing::codec::BlockCoding;
use crate::framing::format::MAGIC;

trait Source: Read + Seek + Send {}

impl<T: Read + Seek + Send> Source for T {}

/// A file that others are compressed against, such as the model that a fine-tune started from.
///
/// Only the differences from the base are stored, so **losing the base loses the data**. Each block reads only the bytes of the base
/// that it is predicted from, and verifies their checksum. Clones share the open file.
///
/// ```
/// # #[cfg(feature = "compress")] {
/// use std::io::{Cursor, Read};
/// use tunstall::compress::Compressor;
/// use tunstall::io::{Base, Reader};
///
/// let old = Vec::from_iter((0..50_000u32).flat_map(|at| (at as f32).sqrt().mul_add(1e4, 0.5).sin().to_le_bytes()));
/// let mut new = old.clone();
/// new[70_000] ^= 1;
///
/// let base = Base::new(Cursor::new(old))?;
/// let (packed, _) = Compressor::new().writer_with_base(Vec::new(), &base).finish_with(&new)?;
/// assert!(packed.len() < 200);
///
/// let mut decoded = Vec::new();
/// Reader::in_memory(packed, &[]).base(&base).read_to_end(&mut decoded)?;
/// assert_eq!(decoded, new);
/// # }
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Clone)]
pub struct Base {
    source: Arc<Mutex<Box<dyn Source>>>,
    pub(crate) len: u64,
}

impl Base {
    /// The base is all of `source`. If that is compressed, the base is what it decodes to, and it may not need a base of its own.
    pub fn new(source: impl Read + Seek + Send + 'static) -> io::Result<Self> {
        Self::of_source(Box::new(source)).map_err(explain)
    }

    /// As [`new`](Self::new), for the file at `path`.
    pub fn open(path: impl AsRef<Path>) -> io::Result<Self> {
        Self::new(File::open(path)?)
    }

    fn of_source(mut source: Box<dyn Source>) -> io::Result<Self> {
        let mut start = Vec::new();
        source.rewind()?;
        source.by_ref().take(MAGIC.len() as u64).read_to_end(&mut start)?;
        source.rewind()?;
        if start == MAGIC {
            source = Box::new(Reader::new(source, &[]));
        }
        Ok(Self { len: source.seek(SeekFrom::End(0))?, source: Arc::new(Mutex::new(source)) })
    }

    /// Runs `job` on the base's bytes from `offset` on.
    pub(crate) fn read_from<R>(
        &self,
        offset: u64,
        job: impl FnOnce(&mut dyn Read) -> io::Result<R>,
    ) -> io::Result<R> {
        let mut source = self.source.lock().unwrap_or_else(PoisonError::into_inner);
        source
            .seek(SeekFrom::Start(offset.min(self.len)))
            .and_then(|_| job(&mut *source))
            .map_err(explain)
    }

    /// The `len` bytes from `offset` on, with zeros past the end. They are read into `room`, which only ever grows.
    pub(crate) fn read<'r>(
        &self,
        offset: u64,
        len: usize,
        room: &'r mut Vec<u8>,
    ) -> io::Result<&'r [u8]> {
        room.resize(room.len().max(len), 0);
        let (inside, past) =
            room[..len].split_at_mut(self.len.saturating_sub(offset).min(len as u64) as usize);
        self.read_from(offset, |source| source.read_exact(inside))?;
        past.fill(0);
        Ok(&room[..len])
    }
}

/// The bytes of the `base` that a block is predicted from, or none. The block has this `body`, and decodes to `len` bytes.
pub(super) fn bytes_for<'r>(
    base: Option<&Base>,
    coding: &BlockCoding<'_>,
    body: &[u8],
    len: usize,
    room: &'r mut Vec<u8>,
) -> io::Result<&'r [u8]> {
    match base.and_then(|base| Some((base, coding.base_of(body)?))) {
        Some((base, (offset, _))) => base.read(offset, len, room),
        None => Ok(&[]),
    }
}

/// Says that the fault is the base's, so that nobody looks for it in the other file.
fn explain(error: io::Error) -> io::Error {
    let cause = error.get_ref().map(|cause| cause.downcast_ref::<FrameError>());
    let message = match cause {
        // The source's own error, which its owner may want to recognise.
        Some(None) => return error,
        Some(Some(FrameError::NeedsBase { .. })) => {
            "the base needs a base of its own; decode it first".into()
        }
        _ => std::format!("cannot read the base: {error}"),
    };
    // A reader must not be asked to try again, since it has lost its place.
    let is_passing = matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::Interrupted);
    io::Error::new(if is_passing { ErrorKind::Other } else { error.kind() }, message)
}

impl std::fmt::Debug for Base {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Base").field("len", &self.len).finish_non_exhaustive()
    }
}
