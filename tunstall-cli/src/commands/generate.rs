//! `tunstall generate`.

use anyhow::Result;
use tunstall_build::Builder;

use crate::arguments::Generate;
use crate::input;
use crate::output::Output;

pub(crate) fn run(arguments: &Generate) -> Result<()> {
    let mut builder = Builder::new().vis(&arguments.vis).crate_path(&arguments.crate_path);
    if let Some(name) = &arguments.name {
        builder = builder.name(name);
    }
    let source = builder.to_source(&input::spec(&arguments.spec)?)?;
    Output::write_text(arguments.output.as_deref(), &source, arguments.force, |old| {
        old.lines().next() == source.lines().next()
    })
}
