//! The same program with no codec, to measure the others against.

#![no_std]
#![no_main]

#[cortex_m_rt::entry]
fn main() -> ! {
    tunstall_cortex_m::run::<u8>(|_, _, _| None)
}
