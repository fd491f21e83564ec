//! Reads what `train` learns from.

use std::io::{self, BufReader, Read};

use anyhow::{Context, Result, bail};
use tunstall_core::NumberType;
use tunstall_core::train::{Data, DataType, Sample, read_lines};

use crate::arguments::Train;
use crate::containers::{self, Array, Header};
use crate::files::{Input, Inputs, Role, files_beneath, is_folder, name_of};

/// A pipe or device may never end.
const MOST_STREAMED_BYTES: u64 = 2 << 30;

const READ_BYTES: usize = 64 << 10;

/// The sample, and what the files' headers said of it.
#[derive(Default)]
pub(super) struct Gathered {
    pub(super) sample: Sample,
    /// The arrays that were sampled. If there are several, they have one type.
    pub(super) arrays: Vec<Array>,
}

/// Once a folder is named, every file of bytes is a record.
pub(super) fn gather(arguments: &Train, inputs: &mut Inputs) -> Result<Gathered> {
    let has_folder = arguments.samples.iter().any(|path| is_folder(path));
    let mut gathered = Gathered::default();
    for path in &arguments.samples {
        let files = if is_folder(path) { files_beneath(path)? } else { vec![path.clone()] };
        if files.is_empty() {
            bail!("there is no file beneath {}", name_of(path));
        }
        for file in files {
            let input = inputs.open(&file, Role::Source)?;
            gathered.add(if has_folder { input } else { input.with_progress() }, arguments)?;
            if has_folder && !arguments.lines && arguments.data() == Some(Data::Bytes) {
                gathered.sample.end_record();
            }
        }
    }
    Ok(gathered)
}

impl Gathered {
    fn add(&mut self, input: Input, arguments: &Train) -> Result<()> {
        let (name, len) = (input.name.clone(), input.len);
        let limit = if len.is_some() { u64::MAX } else { MOST_STREAMED_BYTES + 1 };
        let mut input = BufReader::with_capacity(READ_BYTES, input.take(limit));
        if arguments.lines {
            let add_line = |line: &[u8]| {
                self.sample.extend(line);
                self.sample.end_record();
            };
            read_lines(&mut input, add_line)
                .with_context(|| format!("cannot take the lines of {name}"))?;
        } else if arguments.may_be_numbers() {
            let wanted = if let Some(Data::Numbers(number_type)) = arguments.data() {
                Some(number_type)
            } else {
                None
            };
            self.add_values(&mut input, len, &name, wanted)?;
        } else {
            io::copy(&mut input, &mut self.sample)?;
        }
        if input.get_ref().limit() == 0 {
            bail!(
                "{name} goes on past the limit of {} GiB for a pipe or device; give a file, or cut it with `head -c`",
                MOST_STREAMED_BYTES >> 30
            );
        }
        Ok(())
    }

    /// Adds the arrays of the `wanted` type, or with none, of the type that has been chosen or that most values have.
    fn add_values(
        &mut self,
        input: &mut impl Read,
        len: Option<u64>,
        name: &str,
        wanted: Option<NumberType>,
    ) -> io::Result<()> {
        let (header, start) = containers::read(input, len, name)?;
        let chosen = self.arrays.first().map(Array::data_type);
        let ranges = match header {
            Header::None => containers::all_from(0),
            Header::Broken { values_start } => {
                containers::all_from(values_start.filter(|_| wanted.is_some()).unwrap_or(0))
            }
            Header::Sound { format, arrays } => {
                let (taken, is_of_type) = containers::select(
                    &arrays,
                    wanted,
                    chosen,
                    &format!("the {format} header of {name}"),
                );
                let ranges = taken.iter().map(|array| array.bytes.clone()).collect();
                if is_of_type {
                    self.arrays.extend(taken);
                }
                ranges
            }
        };
        let size = match self.arrays.first().map(Array::data_type) {
            Some(DataType { data: Data::Numbers(number_type), .. }) => number_type.size(),
            _ => wanted.map_or(1, NumberType::size),
        };
        let (mut file, mut position) = (start.as_slice().chain(input), 0);
        for range in ranges {
            position += io::copy(
                &mut file.by_ref().take(range.start.saturating_sub(position)),
                &mut io::sink(),
            )?;
            position +=
                io::copy(&mut file.by_ref().take(range.end - range.start), &mut self.sample)?;
            // The next array must start on a value.
            self.sample.extend(&[0; 4][..self.sample.len().wrapping_neg() as usize % size]);
        }
        Ok(())
    }
}
