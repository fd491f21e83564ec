//! The module `tunstall._native`: `Compressor`, `io::Reader`, `Code` and the command, for Python.
//!
//! `tunstall/_native.pyi` has the types of these calls. The Python files beside it hold what is easier to write in Python.

mod base;
mod code;
mod error;
mod frames;
mod items;
#[allow(unsafe_code)]
mod memory;
mod reader;
mod readings;
mod signals;
mod streams;
mod tensors;
mod weights;
mod writer;

#[pyo3::pymodule]
mod _native {
    use std::ffi::OsString;

    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::{
        base::Base,
        code::Code,
        error::Error,
        frames::encode_frame,
        reader::Reader,
        readings::Fields,
        tensors::parse_safetensors_header,
        writer::{Compressor, Writer, thread_count},
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    /// A file that is left open is completed while the interpreter shuts down. PyO3 refuses to take the interpreter's lock then,
    /// unless it has seen the interpreter running.
    #[pymodule_init]
    fn init(_module: &Bound<'_, PyModule>) -> PyResult<()> {
        Python::initialize();
        Ok(())
    }

    /// Runs the command, and returns its exit code.
    #[pyfunction]
    fn run_command(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
        py.detach(|| tunstall_cli::run(arguments))
    }
}
