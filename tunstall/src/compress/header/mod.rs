//! The headers of the files that numbers are kept in. They give the type, the channels and where each array lies.

mod npy;
#[cfg(feature = "compress")]
mod safetensors;
mod wav;

use std::io::{self, Read};
use std::ops::Range;
use std::prelude::rust_2024::*;

use tunstall_core::{FileFormat, limits};

use super::shape::Shape;
use crate::NumberType;
use crate::train::{Data, DataType};

/// A longer header is not read, whatever it claims. Safetensors allows one of 100 MB.
const LONGEST_HEADER: u64 = 96 << 20;
const CUT_SHORT: &str = "the file ends within it";

/// Values of one type that lie together.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Array {
    /// It may reach past the end of the file, as a WAV that was written to a pipe does.
    pub bytes: Range<u64>,
    /// The error is the name of a type that no codec takes.
    pub number_type: Result<NumberType, String>,
    /// The length of the dimension that varies fastest.
    pub row_len: u64,
    /// Whether each value has its most significant byte first.
    pub big_endian: bool,
    pub(super) shape: Shape,
    /// A tensor's name, type and shape.
    pub(super) tensor: Option<(String, String, Vec<usize>)>,
}

impl Array {
    /// Its type with one channel, if a codec takes it.
    pub fn data_type(&self) -> Option<DataType> {
        let mut data_type = DataType::from(Data::Numbers(*self.number_type.as_ref().ok()?));
        data_type.big_endian = self.big_endian && data_type.value_len() > 1;
        Some(data_type)
    }

    /// The data types that are worth a trial for the `bytes` of these `arrays`, which have one type. The header's own is first.
    pub fn candidates(arrays: &[&Self], bytes: &[u8]) -> Vec<DataType> {
        const MOST_CHANNEL_COUNTS: usize = 3;
        let Some(data_type) = arrays.first().and_then(|array| array.data_type()) else {
            return DataType::guesses(bytes);
        };
        let mut largest_first = arrays.to_vec();
        largest_first.sort_by_key(|array| std::cmp::Reverse(array.bytes.end - array.bytes.start));
        let mut counts = std::vec![1];
        for array in largest_first
            .into_iter()
            .filter(|array| (2..=limits::CHANNELS as u64).contains(&array.row_len))
        {
            if counts.len() < MOST_CHANNEL_COUNTS && !counts.contains(&(array.row_len as usize)) {
                counts.push(array.row_len as usize);
            }
        }
        let mut candidates = std::vec![data_type.with_best_channels(bytes, &counts)];
        match data_type.data {
            Data::Numbers(
                NumberType::Bf16 | NumberType::F16 | NumberType::F32 | NumberType::F64,
            ) => {}
            // Integers may hold channels, of which the header says nothing.
            Data::Numbers(wide) if wide.size() > 1 => {
                candidates.extend(DataType::guess_of_type(bytes, wide))
            }
            // Bytes may hold anything, such as packed bits.
            _ => candidates.extend(DataType::guesses(bytes)),
        }
        candidates
    }
}

/// What a WAV, `.npy` or safetensors file says of its values.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Header {
    /// The file's format.
    pub format: FileFormat,
    /// The arrays in order, which do not overlap. A broken header gives one of an unknown type.
    pub arrays: Vec<Array>,
    /// What is wrong with the header, if it is broken.
    pub fault: Option<String>,
}

impl Header {
    /// Reads the header that `input` begins with, if it has one. Also returns the bytes that it took from `input`.
    pub fn read(input: &mut dyn Read) -> io::Result<(Option<Self>, Vec<u8>)> {
        let mut start = Start { input, bytes: Vec::new(), values_start: None, big_endian: false };
        start.extend_to(FileFormat::SIGNATURE_LEN as u64)?;
        let (format, arrays) = match FileFormat::of(&start.bytes) {
            Some(format @ FileFormat::Wav) => (format, wav::read(&mut start)),
            Some(format @ FileFormat::Npy) => (format, npy::read(&mut start)),
            #[cfg(feature = "compress")]
            Some(format @ FileFormat::Safetensors) => (format, safetensors::read(&mut start)),
            _ => return Ok((None, start.bytes)),
        };
        let header = match arrays {
            Ok(arrays) => Self { format, arrays, fault: None },
            Err(HeaderFault::Io(error)) => return Err(error),
            Err(HeaderFault::Broken(cause)) => {
                let bytes = start.values_start.unwrap_or(0)..u64::MAX;
                let rest = Array {
                    bytes,
                    number_type: Err("unknown".to_owned()),
                    row_len: 1,
                    shape: Shape::LINE,
                    tensor: None,
                    big_endian: false,
                };
                Self {
                    format,
                    arrays: std::vec![rest],
                    fault: Some(cause.chars().take(200).collect()),
                }
            }
        };
        Ok((Some(header), start.bytes))
    }

    /// Returns the [`fault`](Self::fault), or an error if a file of `len` bytes is too short for its arrays. A WAV file may have
    /// any length.
    pub fn fault_at_len(&self, len: u64) -> Option<String> {
        let end = self
            .arrays
            .last()
            .map(|array| array.bytes.end)
            .filter(|&end| len < end && end < u64::MAX && self.format != FileFormat::Wav);
        self.fault
            .clone()
            .or(end.map(|end| std::format!("its values need {end} bytes, and the file has {len}")))
    }

    /// Whether more of the file might complete the header.
    pub(super) fn is_cut_short(&self) -> bool {
        self.fault.as_deref() == Some(CUT_SHORT)
    }
}

/// Why a header cannot be used.
enum HeaderFault {
    Io(io::Error),
    Broken(String),
}

impl<T: Into<String>> From<T> for HeaderFault {
    fn from(cause: T) -> Self {
        Self::Broken(cause.into())
    }
}

/// The start of a file, which grows only as far as the file really goes.
struct Start<'a> {
    input: &'a mut dyn Read,
    bytes: Vec<u8>,

    values_start: Option<u64>,
    /// The byte order of the header's own numbers.
    big_endian: bool,
}

impl Start<'_> {
    fn extend_to(&mut self, end: u64) -> io::Result<()> {
        self.input
            .take(end.saturating_sub(self.bytes.len() as u64))
            .read_to_end(&mut self.bytes)
            .map(drop)
    }

    fn get(&mut self, start: u64, len: u64) -> Result<&[u8], HeaderFault> {
        let end = start.saturating_add(len);
        if end > LONGEST_HEADER {
            return Err(std::format!(
                "it claims more than the limit of {} MiB",
                LONGEST_HEADER >> 20
            )
            .into());
        }
        self.extend_to(end).map_err(HeaderFault::Io)?;
        self.bytes.get(start as usize..end as usize).ok_or(CUT_SHORT.into())
    }

    /// A number of `len` bytes.
    fn number(&mut self, start: u64, len: u64) -> Result<u64, HeaderFault> {
        let (big_endian, join) =
            (self.big_endian, |number: u64, &byte: &u8| number << 8 | u64::from(byte));
        let bytes = self.get(start, len)?.iter();
        Ok(if big_endian { bytes.fold(0, join) } else { bytes.rev().fold(0, join) })
    }
}
