//! Reads what `train` learns from.

use std::io::{self, BufReader, Read};

use anyhow::{Context, Result, bail};
use tunstall::compress::Array;
use tunstall::train::{Data, Sample, read_lines};

use super::copy_values;
use crate::arguments::Train;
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
            bail!("there is no file in {} or in its subfolders", name_of(path));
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
                .with_context(|| format!("cannot read the lines of {name}"))?;
        } else if arguments.may_be_numbers() {
            let wanted = if let Some(Data::Numbers(number_type)) = arguments.data() {
                Some(number_type)
            } else {
                None
            };
            let chosen = self.arrays.first().and_then(Array::data_type);
            self.arrays.extend(copy_values(
                &mut input,
                (&name, len),
                wanted,
                chosen,
                &mut self.sample,
            )?);
        } else {
            io::copy(&mut input, &mut self.sample)?;
        }
        if input.get_ref().limit() == 0 {
            bail!(
                "{name} is longer than the limit of {} GiB for a pipe or device; give a file, or cut it with `head -c`",
                MOST_STREAMED_BYTES >> 30
            );
        }
        Ok(())
    }
}
