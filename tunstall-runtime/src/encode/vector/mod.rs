//! The steps of the tuned encoder that vectors speed up. [`dispatch`] says what each does, and there is a file of them for
//! each instruction set.

#[forbid(unsafe_code)]
mod portable;
#[forbid(unsafe_code)]
pub(super) mod records;
#[forbid(unsafe_code)]
pub(super) mod tokens;

#[cfg(x86_vectors)]
#[allow(unsafe_code)]
mod avx2;
#[cfg(x86_vectors)]
#[allow(unsafe_code)]
mod avx512;
#[allow(unsafe_code)]
mod dispatch;
