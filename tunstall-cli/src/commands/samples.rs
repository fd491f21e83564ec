//! Reads what `train` learns from.

use std::io::{self, BufReader, Read};

use anyhow::{Context, Result, bail};
use tunstall_core::train::{Data, Sample, read_lines};

use crate::arguments::Train;
use crate::containers;
use crate::files::{Input, Inputs, Role, files_beneath, is_folder, name_of};

/// A pipe or device may never end.
const MOST_STREAMED_BYTES: u64 = 2 << 30;

const READ_BYTES: usize = 64 << 10;

/// Once a folder is named, every file of bytes is a record.
pub(super) fn gather(arguments: &Train, inputs: &mut Inputs) -> Result<Sample> {
    let has_folder = arguments.samples.iter().any(|path| is_folder(path));
    let mut sample = Sample::new();
    for path in &arguments.samples {
        let files = if is_folder(path) { files_beneath(path)? } else { vec![path.clone()] };
        if files.is_empty() {
            bail!("there is no file beneath {}", name_of(path));
        }
        for file in files {
            let input = inputs.open(&file, Role::Source)?;
            add(&mut sample, if has_folder { input } else { input.with_progress() }, arguments)?;
            if has_folder && !arguments.lines && arguments.data() == Data::Bytes {
                sample.end_record();
            }
        }
    }
    Ok(sample)
}

fn add(sample: &mut Sample, input: Input, arguments: &Train) -> Result<()> {
    let name = input.name.clone();
    let limit = if input.len.is_some() { u64::MAX } else { MOST_STREAMED_BYTES + 1 };
    let mut input = BufReader::with_capacity(READ_BYTES, input.take(limit));
    if arguments.lines {
        let add_line = |line: &[u8]| {
            sample.extend(line);
            sample.end_record();
        };
        read_lines(&mut input, add_line)
            .with_context(|| format!("cannot take the lines of {name}"))?;
    } else if let Data::Numbers(number_type) = arguments.data() {
        let mut start = Vec::new();
        input.by_ref().take(READ_BYTES as u64).read_to_end(&mut start)?;
        let mut values = start.as_slice().chain(&mut input);
        io::copy(&mut values.by_ref().take(containers::header_len(&start)), &mut io::sink())?;
        io::copy(&mut values, sample)?;
        // The next file must start on a value.
        sample.extend(&[0; 4][..sample.len().wrapping_neg() as usize % number_type.size()]);
    } else {
        io::copy(&mut input, sample)?;
    }
    if input.get_ref().limit() == 0 {
        bail!(
            "{name} goes on past the limit of {} GiB for a pipe or device; give a file, or cut it with `head -c`",
            MOST_STREAMED_BYTES >> 30
        );
    }
    Ok(())
}
