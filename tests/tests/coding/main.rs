//! Encoding and decoding, through generated codecs and through codes built at run time.

mod kernels;
mod messages;
mod salvage;
mod streams;
mod symbols;
mod tables;
mod widths;
