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
use std::io::{self, ErrorKind, Write};

use anyhow::{Error, Result};

use arguments::Command;
pub use inspect::draw_tree;

const FAILURE: u8 = 1;
const WRONG_USAGE: u8 = 2;

/// Runs the command with these `arguments`, of which the first is its own name, and returns its exit code.
///
/// It takes over the standard streams and the signal handlers, so it must be all that the process does.
pub fn run(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let code = match dispatch(&Vec::from_iter(arguments)).map_err(Error::downcast::<clap::Error>) {
        Ok(code) => code,
        // Help and the version come this way too.
        Err(Ok(usage)) => {
            let _ = usage.print();
            usage.exit_code() as u8
        }
        Err(Err(error)) if is_closed_pipe(&error) => 0,
        Err(Err(error)) => {
            terminal::say_error(&error);
            FAILURE
        }
    };
    // Nothing else does this when the program is not Rust's.
    let _ = io::stdout().flush();
    code
}

fn dispatch(arguments: &[OsString]) -> Result<u8> {
    match arguments::parse(arguments)? {
        Command::Files(_) if arguments.len() < 2 && files::is_standard_input_a_device() => {
            terminal::say(&arguments::definition().render_help().to_string());
            return Ok(WRONG_USAGE);
        }
        Command::Files(arguments) => return commands::files::run(&arguments),
        Command::Train(arguments) => train::run(&arguments)?,
        Command::Inspect(arguments) => inspect::run(&arguments)?,
        Command::Generate(arguments) => commands::generate::run(&arguments)?,
        Command::Encode(arguments) => commands::encode::run(&arguments)?,
        Command::Decode(arguments) => commands::decode::run(&arguments)?,
        Command::Completions { shell } => commands::help::print_completions(shell)?,
        Command::Man => commands::help::print_man_page()?,
    }
    Ok(0)
}

/// Whether the reader of the output has gone, as `head` does. That is no failure.
fn is_closed_pipe(error: &Error) -> bool {
    error.downcast_ref::<io::Error>().is_some_and(|error| error.kind() == ErrorKind::BrokenPipe)
}
