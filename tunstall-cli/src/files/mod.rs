//! What the command reads and writes.
//!
//! `place` alone decides what a name stands for, by asking the system. [`Inputs`] remembers all that was opened, so that no
//! [`Destination`] is one of them by any name. `unfinished` alone owns a file that is not complete yet.

mod folder;
mod input;
mod output;
mod place;
#[cfg(unix)]
mod rights;
#[cfg_attr(unix, path = "unix.rs")]
#[cfg_attr(windows, path = "windows.rs")]
#[allow(unsafe_code)]
mod system;
mod unfinished;

pub(crate) use folder::{files_beneath, is_folder};
pub(crate) use input::{Input, Inputs, Role, is_standard_input_a_device, is_stream};
pub(crate) use output::{Destination, Output};
pub(crate) use place::{is_standard, name_of};
