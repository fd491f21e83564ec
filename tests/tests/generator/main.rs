//! The macro and the build script, as users meet them.

mod builds;
mod output;
mod places;
mod scratch_crate;
