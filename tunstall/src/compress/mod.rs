//! Compresses any file with no spec, as `tunstall encode` does.
//!
//! A [`Compressor`] reads the header of a WAV, `.npy` or safetensors file, or else guesses the data's type. It codes numbers with
//! built-in dictionaries, and predicts them from their neighbours in the array. For other data it trains a dictionary, and trains
//! again if the data drifts. The output is [frames](crate::frame) that need no spec.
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

mod base;
mod guess;
mod header;
mod part;
mod plan;
mod repeats;
mod report;
mod shape;
mod stretches;
mod trained;
mod writer;

use std::io::{self, ErrorKind, Write};
use std::vec::Vec;

pub use header::{Array, Header};
pub use report::{Advice, Choice, Report};
pub use tunstall_core::FileFormat;
pub use writer::Writer;

use shape::Shape;

use crate::framing::format::DEFAULT_BLOCK_LEN;
use crate::io::Base;
use crate::io::batch::Threads;
use crate::train::{DataType, Preference, TrainError};

/// The most threads that a user of the command or of Python may ask for.
#[doc(hidden)]
pub const MOST_THREADS: i64 = 256;

/// A block of an array is this long by default, so that most values have a row and a plane before them.
const ARRAY_BLOCK_LEN: usize = 1 << 20;

/// The settings for compressing. The same input and settings give the same bytes on every host, though a later release may give others.
#[derive(Debug, Clone, Copy)]
#[must_use]
pub struct Compressor {
    data_type: Option<DataType>,
    lines: bool,
    prefer: Preference,
    shape: Option<Shape>,
    block_len: Option<usize>,
    advises: bool,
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
            shape: None,
            block_len: None,
            advises: true,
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

    /// Sets the shape of an array of numbers, whose last axis varies fastest. A wrong shape costs size, but never data.
    ///
    /// ```
    /// # #[cfg(feature = "compress")] {
    /// use tunstall::{NumberType, compress::Compressor, train::Data};
    ///
    /// let image = Vec::from_iter((0..200 * 300u32).map(|at| ((at % 300).pow(3) % 251 + at / 300) as u8));
    /// let packed = Compressor::new().data_type(Data::Numbers(NumberType::U8)).shape(&[200, 300]).compress(&image).unwrap();
    /// assert!(packed.len() < image.len() / 20);
    /// # }
    /// ```
    pub fn shape(self, shape: &[usize]) -> Self {
        Self { shape: Some(Shape::of(shape.iter().map(|&len| len as u64))), ..self }
    }

    /// Takes what the settings do not say from an array that the caller holds.
    #[doc(hidden)]
    pub fn for_array(self, data_type: DataType, shape: &[usize]) -> Self {
        match self.data_type {
            _ if self.lines => self,
            None => self.data_type(data_type).shape(shape),
            Some(given) if given.data == data_type.data => self
                .data_type(data_type)
                .channels(given.channels)
                .shape(if given.channels == 1 { shape } else { &[] }),
            Some(_) => self,
        }
    }

    /// Leaves [`Report::advice`] incomplete, which saves the time to work it out.
    #[doc(hidden)]
    pub fn without_advice(self) -> Self {
        Self { advises: false, ..self }
    }

    /// Compresses each line alone, so that [`seek_line`](crate::io::Reader::seek_line) can find one quickly.
    pub fn lines(self, lines: bool) -> Self {
        Self { lines, ..self }
    }

    /// Sets how much size to give up for speed.
    pub fn prefer(self, prefer: Preference) -> Self {
        Self { prefer, ..self }
    }

    /// As [`io::Writer::block_len`](crate::io::Writer::block_len). By default a block has up to 64 KiB, or 1 MiB of an array.
    pub fn block_len(self, block_len: usize) -> Self {
        Self { block_len: Some(block_len), ..self }
    }

    /// Spreads blocks over this many threads, or over one per core for 0. The bytes do not change.
    #[cfg(feature = "rayon")]
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Compresses `bytes`. It fails only for settings that are out of range or do not go together.
    pub fn compress(&self, bytes: &[u8]) -> io::Result<Vec<u8>> {
        Ok(self.without_advice().writer(Vec::new()).finish_with(bytes)?.0)
    }

    /// A writer that compresses to `output`. A wrong setting is reported when the writer first produces output.
    pub fn writer<W: Write>(&self, output: W) -> Writer<W> {
        Writer::new(*self, None, self.frame_writer(output))
    }

    /// As [`writer`](Self::writer), but it stores only the differences from a `base`, wherever that helps. Tensors of safetensors
    /// files are matched by name, type and shape, and other files by position. [`Base`] has an example.
    pub fn writer_with_base<W: Write>(&self, output: W, base: &Base) -> Writer<W> {
        Writer::new(*self, Some(base.clone()), self.frame_writer(output).needing_base(base.len))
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

    fn frame_writer<W: Write>(&self, output: W) -> crate::io::Writer<'static, W> {
        self.configure(crate::io::Writer::new(output, &[])).with_threads(self.pool())
    }

    fn configure<'c, W: Write>(
        &self,
        writer: crate::io::Writer<'c, W>,
    ) -> crate::io::Writer<'c, W> {
        let writer = writer.block_len(self.block_len.unwrap_or(DEFAULT_BLOCK_LEN));
        if self.lines { writer.lines() } else { writer }
    }

    fn array_block_len(&self) -> usize {
        self.block_len.unwrap_or(ARRAY_BLOCK_LEN)
    }

    fn check(&self, has_base: bool) -> io::Result<()> {
        crate::framing::format::check_settings(&Default::default(), self.array_block_len())?;
        let refuse = |cause: &str| Err(io::Error::new(ErrorKind::InvalidInput, cause));
        let may_be_numbers = !self.lines
            && self
                .data_type
                .is_none_or(|given| matches!(given.data, crate::train::Data::Numbers(_)));
        match self.data_type {
            _ if has_base && self.lines => {
                refuse("lines are each compressed alone, so they take no base")
            }
            _ if self.shape.is_some() && !may_be_numbers => {
                refuse("a shape is for numbers; give a data type such as u8 or f32")
            }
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
