//! Compresses any file with no spec, as `tunstall encode` does.
//!
//! A [`Compressor`] reads the header of a WAV, `.npy` or safetensors file, or else finds the data's type by trial. It trains a
//! dictionary for each type, and trains again if the data drifts. The output is [frames](crate::frame) that hold those dictionaries.
//!
//! ```
//! # #[cfg(feature = "compress")] {
//! use std::io::Write;
//! use tunstall::compress::Compressor;
//!
//! let samples: Vec<u8> = (0..50_000u32).flat_map(|at| ((at * 7) as u16).to_le_bytes()).collect();
//! let file = Compressor::new().compress(&samples).unwrap();
//! assert!(file.len() < 5000);
//! assert_eq!(tunstall::frame::decode(&[], &file).unwrap(), samples);
//!
//! let mut writer = Compressor::new().writer(Vec::new());
//! writer.write_all(&samples).unwrap();
//! let (output, report) = writer.finish().unwrap();
//! assert_eq!((output, report.choices.len()), (file, 1));
//! # }
//! ```

mod header;
mod part;
mod plan;
mod repeats;
mod report;
mod stretches;
mod writer;

use std::io::{self, ErrorKind, Write};
use std::vec::Vec;

pub use header::{Array, Header};
pub use report::{Advice, Choice, Report};
pub use tunstall_core::FileFormat;
pub use writer::Writer;

use crate::frame::DEFAULT_BLOCK_LEN;
use crate::io::batch::Threads;
use crate::train::{DataType, Preference, TrainError};

/// The settings for compressing. The same input and settings give the same bytes on every host, though a later release may give others.
#[derive(Debug, Clone, Copy)]
#[must_use]
pub struct Compressor {
    data_type: Option<DataType>,
    lines: bool,
    prefer: Preference,
    block_len: usize,
    #[cfg(feature = "rayon")]
    threads: usize,
}

impl Compressor {
    /// A compressor with the command's defaults.
    pub fn new() -> Self {
        Self {
            data_type: None,
            lines: false,
            prefer: Preference::Balance,
            block_len: DEFAULT_BLOCK_LEN,
            #[cfg(feature = "rayon")]
            threads: 1,
        }
    }

    /// Sets the type of the data, so that it is not guessed or read from a header. It also accepts a
    /// [`Data`](crate::train::Data).
    pub fn data_type(self, data_type: impl Into<DataType>) -> Self {
        Self { data_type: Some(data_type.into()), ..self }
    }

    /// Sets how many channels of numbers are interleaved. Call it after [`data_type`](Self::data_type).
    pub fn channels(mut self, channels: usize) -> Self {
        self.data_type.get_or_insert(DataType::BYTES).channels = channels;
        self
    }

    /// Compresses each line alone, so that [`seek_line`](crate::io::Reader::seek_line) can find one quickly.
    pub fn lines(self, lines: bool) -> Self {
        Self { lines, ..self }
    }

    /// Sets how much size to give up for speed.
    pub fn prefer(self, prefer: Preference) -> Self {
        Self { prefer, ..self }
    }

    /// As [`io::Writer::block_len`](crate::io::Writer::block_len).
    pub fn block_len(self, block_len: usize) -> Self {
        Self { block_len, ..self }
    }

    /// Spreads blocks over this many threads, or over one per core for 0. The bytes do not change.
    #[cfg(feature = "rayon")]
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Compresses `bytes`. It fails only for settings that are out of range or do not go together.
    pub fn compress(&self, bytes: &[u8]) -> io::Result<Vec<u8>> {
        Ok(self.writer(Vec::new()).finish_with(bytes)?.0)
    }

    /// A writer that compresses to `output`. A wrong setting is reported when the writer first produces output.
    pub fn writer<W: Write>(&self, output: W) -> Writer<W> {
        Writer::new(
            *self,
            self.configure(crate::io::Writer::new(output, &[])).with_threads(self.pool()),
        )
    }

    /// If no thread can be started, the caller's does all the work.
    fn pool(&self) -> Threads {
        #[cfg(feature = "rayon")]
        if self.threads != 1
            && let Ok(pool) = rayon::ThreadPoolBuilder::new().num_threads(self.threads).build()
        {
            return Threads::Pool(core::panic::AssertUnwindSafe(pool));
        }
        Threads::One
    }

    fn configure<'c, W: Write>(
        &self,
        writer: crate::io::Writer<'c, W>,
    ) -> crate::io::Writer<'c, W> {
        let writer = writer.block_len(self.block_len);
        if self.lines { writer.lines() } else { writer }
    }

    fn check(&self) -> io::Result<()> {
        let refuse = |cause: &str| Err(io::Error::new(ErrorKind::InvalidInput, cause));
        match self.data_type {
            Some(given) if self.lines && given != DataType::BYTES => {
                refuse("lines are plain bytes, so they take no data type")
            }
            Some(given)
                if given.channels != 1 && !matches!(given.data, crate::train::Data::Numbers(_)) =>
            {
                refuse("channels are for numbers; give a data type such as i16")
            }
            Some(given) if !(1..=tunstall_core::limits::CHANNELS).contains(&given.channels) => {
                Err(io::Error::new(ErrorKind::InvalidInput, TrainError::BadNumbers))
            }
            _ => Ok(()),
        }
    }
}

impl Default for Compressor {
    fn default() -> Self {
        Self::new()
    }
}
