//! The tuned loops, and all of the crate's `unsafe`.
//!
//! The loops index their tables unchecked. That is sound because a table's fields are private to its file, and its
//! constructors check every index in it: for a generated codec, while the user's crate compiles.

#[cfg(target_arch = "x86_64")]
mod avx2;
mod blocks;
mod dispatch;
pub mod entry;
mod expand;
mod lanes;
mod portable;
pub(crate) mod runs;
mod sink;
mod strides;
mod text;
mod transitions;
pub(crate) mod variants;
mod word_table;

pub(crate) use blocks::parse;
pub use text::TextTable;
pub use transitions::{Shortcut, TransitionTable, Transitions};
pub use word_table::WordTable;

/// False on small devices, which cannot be assumed to have the tuned encoder's 32 KiB of stack, or flash to spare.
pub(crate) const IS_HOSTED: bool =
    cfg!(not(any(target_os = "none", target_os = "espidf", target_pointer_width = "16")));

/// Which loops to run. All give the same bytes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Kernel(Level);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Level {
    Plain,
    Portable,
    /// Made only by [`Kernel::best`], so holding one proves that the CPU has AVX2, BMI1, BMI2 and POPCNT.
    #[cfg(target_arch = "x86_64")]
    Avx2,
}

impl Kernel {
    /// One word and one symbol at a time.
    pub const PLAIN: Self = Self(Level::Plain);

    /// The tuned loops in scalar Rust.
    pub const PORTABLE: Self = Self(Level::Portable);

    /// The fastest that this CPU runs: found at run time with `std`, and from the target features without it.
    #[inline]
    pub fn best() -> Self {
        #[cfg(target_arch = "x86_64")]
        if avx2::is_available() {
            return Self(Level::Avx2);
        }
        Self::PORTABLE
    }

    /// As [`Self::best`], but without asking the CPU where a job of `len` bytes is too short for vectors. In a virtual machine
    /// the first asking takes tens of microseconds.
    #[inline]
    pub(crate) fn for_len(len: usize) -> Self {
        if len < lanes::SHORTEST_BLOCK { Self::PORTABLE } else { Self::best() }
    }

    /// Every kernel that this CPU runs, slowest first.
    pub fn available() -> impl Iterator<Item = Self> {
        [Self::PLAIN, Self::PORTABLE]
            .into_iter()
            .chain(Some(Self::best()).filter(|&best| best != Self::PORTABLE))
    }

    /// What benchmarks call it.
    pub fn name(self) -> &'static str {
        match self.0 {
            Level::Plain => "plain",
            Level::Portable => "portable",
            #[cfg(target_arch = "x86_64")]
            Level::Avx2 => "avx2",
        }
    }
}
