//! The macro and the build script, as users meet them.

mod builds;
mod habits;
mod output;
mod places;
mod scratch_crate;
