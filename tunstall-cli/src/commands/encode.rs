//! `tunstall encode`.

use std::io::{self, BufReader, IsTerminal, Write};

use anyhow::{Result, bail};
use tunstall::io::Writer;

use super::codes::Codes;
use crate::arguments::Encode;
use crate::input::{self, Input, is_standard};
use crate::output::Output;

/// A bare message is made in memory, so an input that never ends must be stopped somewhere.
pub(super) const MOST_RAW_BYTES: u64 = 256 << 20;

pub(crate) fn run(Encode { coding, block_size }: &Encode) -> Result<()> {
    if coding.output.as_deref().is_none_or(is_standard)
        && io::stdout().is_terminal()
        && !coding.force
    {
        bail!("encoded data is not for a terminal; use `-o FILE`, a pipe, or `--force`");
    }
    let codes = Codes::load(coding)?;
    let mut input = Input::open(&coding.input)?.with_progress();
    let mut output = Output::create(coding.output.as_deref(), coding.force)?;
    if coding.raw {
        let (spec, coder) = codes.only();
        output
            .write_all(&coder.encode(&input::symbols(read_raw(&mut input)?, spec.alphabet())?)?)?;
        return output.finish();
    }
    let mut writer =
        Writer::new(output, &codes.coders()).block_len(*block_size).parallel(codes.parallel);
    match io::copy(&mut BufReader::with_capacity(1 << 20, input), &mut writer) {
        Ok(_) => writer.finish()?.finish(),
        Err(error) => {
            writer.abandon();
            Err(error.into())
        }
    }
}

pub(super) fn read_raw(input: &mut Input) -> Result<Vec<u8>> {
    let bytes = input.read_up_to(MOST_RAW_BYTES + 1)?;
    if bytes.len() as u64 > MOST_RAW_BYTES {
        bail!(
            "{} is past the limit of {} MiB for `--raw`; frames have no limit",
            input.name,
            MOST_RAW_BYTES >> 20
        );
    }
    Ok(bytes)
}
