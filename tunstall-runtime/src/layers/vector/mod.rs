//! The steps of the layers that the compiler cannot vectorise by itself.
//!
//! [`dispatch`] says what each step does. `steps` has them once for every instruction set, and [`portable`] has them in scalar Rust.

#[forbid(unsafe_code)]
mod portable;

#[allow(unsafe_code)]
mod append;
#[cfg(x86_vectors)]
#[allow(unsafe_code)]
mod append_avx512;
#[allow(unsafe_code)]
mod dispatch;
#[cfg(vectors)]
#[allow(unsafe_code)]
mod steps;
