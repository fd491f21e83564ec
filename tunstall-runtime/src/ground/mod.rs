//! The bottom floor: bits, the count that starts a message, errors and the CPU's features.

#[forbid(unsafe_code)]
pub(crate) mod aligned;
#[forbid(unsafe_code)]
pub(crate) mod bits;
#[forbid(unsafe_code)]
pub(crate) mod container;
#[forbid(unsafe_code)]
pub(crate) mod count;
#[forbid(unsafe_code)]
pub(crate) mod cpu;
#[forbid(unsafe_code)]
pub(crate) mod error;
#[forbid(unsafe_code)]
pub(crate) mod extent;

#[forbid(unsafe_code)]
pub(crate) mod line;
#[allow(unsafe_code)]
pub(crate) mod vector;
