//! Encoding and decoding, through generated codecs and through codes built at run time.

mod bits;
mod columns;
mod kernels;
mod messages;
mod numbers;
mod packets;

mod readings;
mod registers;
mod salvage;
mod scaled;
mod streams;
mod symbols;
mod tables;
mod widths;
