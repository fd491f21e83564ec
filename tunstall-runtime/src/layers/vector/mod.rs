//! The steps of the layers that the compiler cannot vectorise by itself.

#[forbid(unsafe_code)]
mod portable;

#[allow(unsafe_code)]
mod append;
#[cfg(x86_vectors)]
#[allow(unsafe_code)]
mod avx2;
#[cfg(x86_vectors)]
#[allow(unsafe_code)]
mod avx512;
#[allow(unsafe_code)]
mod dispatch;
