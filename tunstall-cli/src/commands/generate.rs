//! `tunstall generate`.

use anyhow::Result;
use tunstall_build::Builder;

use crate::arguments::Generate;
use crate::files::{Destination, Inputs, Role};

pub(crate) fn run(arguments: &Generate) -> Result<()> {
    let mut inputs = Inputs::default();
    let spec = inputs.spec(&arguments.spec, Role::Source)?;
    let destination = Destination::find(arguments.output.as_deref(), &inputs)?;
    let mut builder = Builder::new().vis(&arguments.vis).crate_path(&arguments.crate_path);
    if let Some(name) = &arguments.name {
        builder = builder.name(name);
    }
    let source = arguments.derive.iter().fold(builder, Builder::derive).to_source(&spec)?;
    destination
        .write_text(&source, arguments.force, |old| old.lines().next() == source.lines().next())
}
