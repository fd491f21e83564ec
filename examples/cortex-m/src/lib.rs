//! What the programs share: everything but the codec, so that the difference in their sizes is its cost.

#![no_std]

use core::cell::Cell;
use core::fmt::{self, Formatter, Write};
use core::hint::black_box;

use cortex_m_semihosting::{debug, hprintln};

pub const READINGS: usize = 200;

const PAINT: u32 = 0xA5A5_5A5A;
const PAINTED_WORDS: usize = 256;

/// Encodes the readings into the message, decodes that into the last buffer, and returns the message's length.
pub type RoundTrip<T> = fn(&[T], &mut [u8], &mut [T]) -> Option<usize>;

/// Runs `round_trip` on made-up readings, reports, and stops the emulator.
pub fn run<T: Copy + PartialEq + From<u8>>(round_trip: RoundTrip<T>) -> ! {
    let readings: [T; READINGS] =
        core::array::from_fn(|at| T::from((at as u32 + 1).trailing_zeros() as u8));
    let (mut message, mut decoded) = ([0; READINGS + 2], [T::from(0); READINGS]);
    let (len, stack) =
        measure_stack(|| black_box(round_trip)(&readings, &mut message, &mut decoded));
    let is_right = len.is_some() && decoded.iter().zip(&readings).all(|(a, b)| black_box(a) == b);
    hprintln!(
        "round trip {}: {} readings in {} bytes, stack {} bytes",
        if is_right { "ok" } else { "failed" },
        READINGS,
        len.unwrap_or(0),
        stack
    );
    stop(is_right)
}

/// Prints the second string of a table through `print`, checks it, reports, and stops the emulator.
pub fn run_printing(print: fn(usize, &mut Formatter<'_>) -> fmt::Result, table_bytes: usize) -> ! {
    /// Stands in for a serial port. It holds what has yet to be written to it.
    struct Port(&'static str);
    impl Write for Port {
        fn write_str(&mut self, _: &str) -> fmt::Result {
            Err(fmt::Error)
        }

        fn write_char(&mut self, character: char) -> fmt::Result {
            let rest = self.0.get(1..).filter(|_| self.0.as_bytes()[0] == character as u8);
            rest.map(|rest| self.0 = rest).ok_or(fmt::Error)
        }
    }
    struct Measured(fn(usize, &mut Formatter<'_>) -> fmt::Result, Cell<usize>);
    impl fmt::Display for Measured {
        fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
            let (outcome, stack) = measure_stack(|| black_box(self.0)(black_box(1), out));
            self.1.set(stack);
            outcome
        }
    }
    let (mut port, measured) =
        (Port("The battery is low. Connect the charger."), Measured(print, Cell::new(0)));
    let is_right = write!(port, "{measured}").is_ok() && port.0.is_empty();
    hprintln!(
        "printed {}: table {} bytes, stack {} bytes",
        if is_right { "ok" } else { "failed" },
        black_box(table_bytes),
        measured.1.get()
    );
    stop(is_right)
}

/// Paints the free stack, and sees how much of the paint `job` disturbs.
#[inline(always)]
fn measure_stack<T>(job: impl FnOnce() -> T) -> (T, usize) {
    let top: *mut u32;
    // SAFETY: with no interrupts enabled, the RAM below the stack pointer is unused.
    unsafe {
        core::arch::asm!("mov {}, sp", out(reg) top);
        for depth in 1..=PAINTED_WORDS {
            top.sub(depth).write_volatile(PAINT);
        }
        let result = job();
        let mut depth = PAINTED_WORDS;
        while depth > 0 && top.sub(depth).read_volatile() == PAINT {
            depth -= 1;
        }
        (result, 4 * depth)
    }
}

fn stop(success: bool) -> ! {
    debug::exit(if success { debug::EXIT_SUCCESS } else { debug::EXIT_FAILURE });
    loop {
        core::hint::spin_loop();
    }
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
    stop(false)
}
