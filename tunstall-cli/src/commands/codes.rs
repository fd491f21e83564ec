//! The set-up that `encode` and `decode` share.

use std::path::Path;

use anyhow::{Context, Error, Result, bail};
use tunstall::Coder;
use tunstall::io::{Base, Reader};
use tunstall_core::{Code, Spec};

use crate::arguments::{self, Coding};
use crate::files::{Input, Inputs, Role, name_of};

/// What data is coded with.
#[derive(Default)]
pub(super) struct Codes {
    loaded: Vec<(Spec, Code)>,
    pub(super) base: Option<Base>,
}

impl Codes {
    pub(super) fn new(coding: &Coding, specs: Vec<Spec>, inputs: &mut Inputs) -> Result<Self> {
        let mut loaded = Vec::new();
        for (path, spec) in coding.specs.iter().zip(specs) {
            spec.alphabet().check_has_bytes().map_err(Error::msg)?;
            if spec.alphabet().is_numbered() && !coding.raw {
                bail!(
                    "frames hold bytes, and {} has characters outside ASCII; use `--raw`, or train on the text's bytes",
                    name_of(path)
                );
            }
            let code = Code::build(&spec)?;
            loaded.push((spec, code));
        }
        let base = coding.base.as_deref().map(|path| open_base(path, inputs)).transpose()?;
        Ok(Self { loaded, base })
    }

    pub(super) fn reader(&self, input: Input) -> Reader<'_, Input> {
        self.base.iter().fold(Reader::new(input, &self.coders()), Reader::base)
    }

    pub(super) fn coders(&self) -> Vec<Coder<'_>> {
        self.loaded.iter().map(|(_, code)| code.coder()).collect()
    }

    pub(super) fn all(&self) -> Vec<&Code> {
        self.loaded.iter().map(|(_, code)| code).collect()
    }

    /// The first spec, which for a bare message is the only one.
    pub(super) fn only(&self) -> (&Spec, Coder<'_>) {
        (&self.loaded[0].0, self.loaded[0].1.coder())
    }
}

fn open_base(path: &Path, inputs: &mut Inputs) -> Result<Base> {
    let name = name_of(path);
    // Opening a named pipe would wait for its writer.
    if path == Path::new("-") || path.metadata().is_ok_and(|found| !found.is_file()) {
        bail!(
            "the base must be an ordinary file, because it is read out of order, and {name} is not"
        );
    }
    inputs.note(path, Role::Source);
    Base::open(path).with_context(|| format!("cannot use {name} as the base"))
}

/// Runs `job` with this many `threads`, and tells it whether there are several.
pub(super) fn with_threads<R: Send>(
    threads: u16,
    job: impl FnOnce(bool) -> Result<R> + Send,
) -> Result<R> {
    if threads == 1 {
        return job(false);
    }
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(threads.into())
        .build()
        .context("cannot start the threads")?;
    pool.install(|| job(true))
}

pub(super) fn read_specs(coding: &Coding, inputs: &mut Inputs) -> Result<Vec<Spec>> {
    coding.specs.iter().map(|path| inputs.spec(path, Role::Key)).collect()
}

/// With no spec, no file and nothing piped in, the command was typed bare.
pub(super) fn open_input(coding: &Coding, inputs: &mut Inputs, role: Role) -> Result<Input> {
    let input = inputs.open(coding.input(), role)?;
    if coding.specs.is_empty() && coding.input.is_none() && input.is_device {
        return Err(arguments::wrong_usage("name a file, or pipe the data in").into());
    }
    Ok(input)
}

/// A bare message is made in memory, so an input that never ends must be stopped somewhere.
const MOST_RAW_BYTES: u64 = 256 << 20;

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
