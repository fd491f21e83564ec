//! The `strings` program without its table, to measure that one against.

#![no_std]
#![no_main]

#[cortex_m_rt::entry]
fn main() -> ! {
    tunstall_cortex_m::run_printing(|_, _| Ok(()), 0)
}
