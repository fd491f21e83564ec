//! The macro and the build script, as users meet them.

mod builds;
mod crate_settings;
mod output;
mod scopes_and_lints;
mod scratch_crate;
mod strings;
