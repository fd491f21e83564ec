//! The decoder's vector loops.
//!
//! They unpack codewords and load words one by one. On Zen 4 that beats both unpacking by vector and gather instructions, and
//! a copy from the pool beats expanding a word of two symbols from a mask.

pub(super) mod merge;
