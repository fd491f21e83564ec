//! The decoder's vector loops. They load words one by one, which is faster than a gather instruction.

pub(super) mod avx512;
