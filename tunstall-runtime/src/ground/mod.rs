//! The bottom floor: bits, the count that starts a message, errors and the CPU's features.

pub(crate) mod bits;
pub(crate) mod count;
pub(crate) mod cpu;
pub(crate) mod error;
pub(crate) mod extent;
