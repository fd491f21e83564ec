//! The same program with no codec, to measure `sensor` against.

#![no_std]
#![no_main]

#[cortex_m_rt::entry]
fn main() -> ! {
    tunstall_cortex_m::run(|_, _, _| None)
}
