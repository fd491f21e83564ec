//! `tunstall generate`.

use anyhow::Result;
use tunstall_build::Builder;
use tunstall_core::{Description, Dictionary};

use crate::arguments::{Format, Generate};
use crate::files::{Destination, Inputs, Role};

pub(crate) fn run(arguments: &Generate) -> Result<()> {
    let mut inputs = Inputs::default();
    let spec = inputs.spec(&arguments.spec, Role::Source)?;
    let destination = Destination::find(arguments.output.as_deref(), &inputs)?;
    if arguments.format == Format::Json {
        let json =
            serde_json::to_string(&Description::of(&spec, &Dictionary::build(&spec)?))? + "\n";
        let is_ours =
            |old: &str| old.starts_with("{\"type\":") && old.contains(",\"fingerprint\":\"0x");
        return destination.write_text(&json, arguments.force, is_ours);
    }
    let mut builder = Builder::new().vis(&arguments.vis).crate_path(&arguments.crate_path);
    if let Some(name) = &arguments.name {
        builder = builder.name(name);
    }
    let source = arguments.derive.iter().fold(builder, Builder::derive).to_source(&spec)?;
    destination
        .write_text(&source, arguments.force, |old| old.lines().next() == source.lines().next())
}
