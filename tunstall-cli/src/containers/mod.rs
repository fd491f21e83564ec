//! The headers of the files that numbers are kept in: they give the type, the channels and where each array lies.

mod npy;
mod safetensors;
mod wav;

use std::io::{self, Read};
use std::ops::Range;

use tunstall_core::train::{Data, DataType};
use tunstall_core::{NumberType, limits};

use crate::symbols::flags;
use crate::terminal;

/// A longer header is not read, whatever it claims. Safetensors allows one of 100 MB.
const LONGEST_HEADER: u64 = 96 << 20;

/// Enough to tell the formats apart.
const TELLING_BYTES: u64 = 16;

/// Values of one type that lie together.
#[derive(Debug, Clone)]
pub(crate) struct Array {
    /// It may reach past the end of the file, as a WAV that was written to a pipe does.
    pub(crate) bytes: Range<u64>,
    /// The error is the name of a type that no codec takes.
    pub(crate) number_type: Result<NumberType, String>,
    /// The length of the dimension that varies fastest.
    pub(crate) row_len: u64,
    pub(crate) big_endian: bool,
}

impl Array {
    /// How to read it, with one channel.
    pub(crate) fn data_type(&self) -> DataType {
        self.number_type.as_ref().map_or(DataType::BYTES, |&number_type| DataType {
            data: Data::Numbers(number_type),
            channels: 1,
            big_endian: self.big_endian && number_type.size() > 1,
        })
    }
}

/// The counts of channels that are worth a trial for `arrays`: 1, and the row lengths of the largest few.
pub(crate) fn channels_of<'a>(arrays: impl Iterator<Item = &'a Array>) -> Vec<usize> {
    const MOST_TRIED: usize = 3;
    let mut arrays: Vec<_> =
        arrays.filter(|array| (2..=limits::CHANNELS as u64).contains(&array.row_len)).collect();
    arrays.sort_by_key(|array| std::cmp::Reverse(array.bytes.end - array.bytes.start));
    let mut counts = vec![1];
    for count in arrays.into_iter().map(|array| array.row_len as usize) {
        if counts.len() < MOST_TRIED && !counts.contains(&count) {
            counts.push(count);
        }
    }
    counts
}

/// Where the values lie in a file that has no arrays to go by.
pub(crate) fn all_from(start: u64) -> Vec<Range<u64>> {
    Vec::from_iter(std::iter::once(start..u64::MAX))
}

/// What a file starts with.
pub(crate) enum Header {
    None,
    /// Its arrays are in order, and do not overlap.
    Sound {
        format: &'static str,
        arrays: Vec<Array>,
    },
    /// Even so, it may be known where the values start.
    Broken {
        values_start: Option<u64>,
    },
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
    /// The file's length, if it is known.
    len: Option<u64>,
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
        if self.len.is_none_or(|len| end <= len) {
            if end > LONGEST_HEADER {
                return Err(format!(
                    "it claims more than the limit of {} MiB",
                    LONGEST_HEADER >> 20
                )
                .into());
            }
            self.extend_to(end).map_err(HeaderFault::Io)?;
        }
        let range = usize::try_from(end).ok().map(|end| start as usize..end);
        range.and_then(|range| self.bytes.get(range)).ok_or("the file ends within it".into())
    }

    /// A number of `len` bytes.
    fn number(&mut self, start: u64, len: u64) -> Result<u64, HeaderFault> {
        let (big_endian, join) =
            (self.big_endian, |number: u64, &byte: &u8| number << 8 | u64::from(byte));
        let bytes = self.get(start, len)?.iter();
        Ok(if big_endian { bytes.fold(0, join) } else { bytes.rev().fold(0, join) })
    }

    fn check_reach(&self, end: u64) -> Result<(), HeaderFault> {
        match self.len.filter(|&len| len < end) {
            Some(len) => Err(format!("its values need {end} bytes, and the file has {len}").into()),
            None => Ok(()),
        }
    }
}

/// Reads the header of the file called `name`, and warns if it is broken. Returns the bytes
/// that it took from `input` too.
pub(crate) fn read(
    input: &mut dyn Read,
    len: Option<u64>,
    name: &str,
) -> io::Result<(Header, Vec<u8>)> {
    let mut start = Start { input, bytes: Vec::new(), len, values_start: None, big_endian: false };
    start.extend_to(TELLING_BYTES)?;
    let (format, arrays) = match &start.bytes {
        bytes if wav::is_recognised(bytes) => ("WAV", wav::read(&mut start)),
        bytes if npy::is_recognised(bytes) => ("`.npy`", npy::read(&mut start)),
        bytes if safetensors::is_recognised(bytes) => {
            ("safetensors", safetensors::read(&mut start))
        }
        _ => return Ok((Header::None, start.bytes)),
    };
    let header = match arrays {
        Ok(arrays) => Header::Sound { format, arrays },
        Err(HeaderFault::Io(error)) => return Err(error),
        Err(HeaderFault::Broken(cause)) => {
            let cause: String = cause.chars().take(200).collect();
            terminal::say(&format!(
                "warning: the {format} header of {name} is broken: {}\n  = note: with no header to go by, only `--type` or a trial can tell what the file holds",
                terminal::tame(&cause)
            ));
            Header::Broken { values_start: start.values_start }
        }
    };
    Ok((header, start.bytes))
}

fn warn_of_lacking_types(arrays: &[Array], header: &str) {
    let mut lacking: Vec<&str> = arrays
        .iter()
        .filter_map(|array| array.number_type.as_ref().err())
        .map(String::as_str)
        .collect();
    lacking.sort_unstable();
    lacking.dedup();
    if !lacking.is_empty() {
        terminal::say(&format!(
            "warning: {header} gives {} values, which no number codec takes\n  = help: `--type auto` finds the best way to read them",
            terminal::tame(&lacking.join(" and "))
        ));
    }
}

/// The arrays to take for one spec, and whether they are of its type. That is the `wanted` one, or else the one `chosen` before,
/// or else the one with most bytes. If none has it, all are taken. It warns of what `header` has besides.
pub(crate) fn select(
    arrays: &[Array],
    wanted: Option<NumberType>,
    chosen: Option<DataType>,
    header: &str,
) -> (Vec<Array>, bool) {
    let mut totals: Vec<(DataType, u64)> = Vec::new();
    for array in arrays.iter().filter(|array| array.number_type.is_ok()) {
        let place = totals
            .iter()
            .position(|(data_type, _)| *data_type == array.data_type())
            .unwrap_or(totals.len());
        totals.resize(totals.len().max(place + 1), (array.data_type(), 0));
        totals[place].1 = totals[place].1.saturating_add(array.bytes.end - array.bytes.start);
    }
    totals.sort_by_key(|&(_, len)| std::cmp::Reverse(len));
    let is_wanted = |data_type: &DataType| {
        wanted.is_none_or(|wanted| data_type.data == Data::Numbers(wanted))
            && chosen.is_none_or(|chosen| chosen == *data_type)
    };
    let found = totals.iter().copied().find(|(data_type, _)| is_wanted(data_type));
    if found.is_none() && wanted.is_some() {
        warn_of_lacking_types(arrays, header);
    }
    // A few stray tensors are not worth a word.
    let least = found.map_or(0, |(_, len)| len / 50);
    let others = totals.iter().filter(|&&(data_type, len)| {
        len >= least && found.is_none_or(|(found, _)| found != data_type)
    });
    let others: Vec<String> =
        others.map(|&(data_type, _)| format!("`{}`", flags(data_type))).collect();
    match found {
        _ if others.is_empty() => {}
        Some(_) => terminal::say(&format!(
            "note: {header} also gives other types, which this spec is not for\n  = help: train another with {}, or let `encode` with no spec make a dictionary for each",
            others.join(" or ")
        )),
        None => terminal::say(&format!(
            "warning: {header} gives another type\n  = help: use {}, or `--type auto`",
            others.join(" or ")
        )),
    }
    let is_taken =
        |array: &&Array| found.is_none_or(|(data_type, _)| array.data_type() == data_type);
    (arrays.iter().filter(is_taken).cloned().collect(), found.is_some())
}
