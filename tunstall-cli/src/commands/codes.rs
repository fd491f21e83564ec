//! The set-up that `encode` and `decode` share.

use anyhow::{Context, Result, bail};
use tunstall::Coder;
use tunstall_core::{Code, Spec};

use crate::arguments::Coding;
use crate::files::{Inputs, Role, name_of};
use crate::symbols;

pub(super) struct Codes {
    /// At least one.
    loaded: Vec<(Spec, Code)>,
    pub(super) parallel: bool,
}

impl Codes {
    /// Builds the codes, and starts the threads.
    pub(super) fn load(coding: &Coding, inputs: &mut Inputs) -> Result<Self> {
        let mut loaded = Vec::new();
        for path in &coding.specs {
            let spec = inputs.spec(path, Role::Key)?;
            symbols::check_has_file_form(spec.alphabet())?;
            if spec.alphabet().is_numbered() && !coding.raw {
                bail!(
                    "frames hold bytes, and {} has characters outside ASCII; use `--raw`, or train on the text's bytes",
                    name_of(path)
                );
            }
            let code = Code::build(&spec)?;
            loaded.push((spec, code));
        }
        let parallel = coding.threads != 1;
        if parallel {
            rayon::ThreadPoolBuilder::new()
                .num_threads(coding.threads.into())
                .build_global()
                .context("cannot start the threads")?;
        }
        Ok(Self { loaded, parallel })
    }

    pub(super) fn coders(&self) -> Vec<Coder<'_>> {
        self.loaded.iter().map(|(_, code)| code.coder()).collect()
    }

    /// The first spec, which for a bare message is the only one.
    pub(super) fn only(&self) -> (&Spec, Coder<'_>) {
        (&self.loaded[0].0, self.loaded[0].1.coder())
    }
}
