//! The `tunstall` command as a library, for other programs to run it.

mod arguments;
mod commands;

mod files;
mod inspect;
mod readings;
mod symbols;
mod terminal;
mod train;

use std::ffi::OsString;
use std::io::{self, ErrorKind};

use arguments::Command;

/// Runs the command with these `arguments`, of which the first is its own name, and returns its exit code.
pub fn run(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let outcome =
        arguments::parse(arguments).map_err(anyhow::Error::from).and_then(
            |command| match command {
                Command::Train(arguments) => train::run(&arguments),
                Command::Inspect(arguments) => inspect::run(&arguments),
                Command::Generate(arguments) => commands::generate::run(&arguments),
                Command::Encode(arguments) => commands::encode::run(&arguments),
                Command::Decode(arguments) => commands::decode::run(&arguments),
            },
        );
    let is_closed_pipe = |error: &anyhow::Error| {
        error.downcast_ref::<io::Error>().is_some_and(|error| error.kind() == ErrorKind::BrokenPipe)
    };
    match outcome.map_err(anyhow::Error::downcast::<clap::Error>) {
        // Help and the version come this way too.
        Err(Ok(usage)) => {
            let _ = usage.print();
            usage.exit_code() as u8
        }
        Err(Err(error)) if !is_closed_pipe(&error) => {
            terminal::say(&format!("error: {error:#}"));
            1
        }
        _ => 0,
    }
}
