//! Which loops this machine can run.

/// Shorter jobs gain nothing from vectors.
const SHORTEST_FOR_VECTORS: usize = 96;

/// False on small devices, which cannot be assumed to have the tuned encoder's 32 KiB of stack, or flash to spare.
pub(crate) const IS_HOSTED: bool =
    cfg!(not(any(target_os = "none", target_os = "espidf", target_pointer_width = "16")));

/// Which loops to run. All give the same bytes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Kernel(Level);

/// No kernel is made with a level above that of [`Kernel::best`], so holding one proves that the CPU has its features.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Level {
    Plain,
    Portable,
    #[cfg(arm_vectors)]
    Neon,
    /// With BMI1, BMI2 and POPCNT.
    #[cfg(x86_vectors)]
    Avx2,
    /// Those, and the F, BW, VL, VBMI and VBMI2 parts.
    #[cfg(x86_vectors)]
    Avx512,
}

#[cfg(x86_vectors)]
macro_rules! has {
    ($($feature:tt),*) => {{
        #[cfg(feature = "std")]
        let found = [$(std::is_x86_feature_detected!($feature)),*];
        #[cfg(not(feature = "std"))]
        let found = [$(cfg!(target_feature = $feature)),*];
        found.into_iter().fold(true, |all, found| all & found)
    }};
}

impl Kernel {
    /// One word and one symbol at a time.
    pub const PLAIN: Self = Self(Level::Plain);

    /// The tuned loops in scalar Rust.
    pub const PORTABLE: Self = Self(Level::Portable);

    /// The fastest that this CPU runs: found at run time with `std`, and from the target features without it.
    #[inline]
    pub fn best() -> Self {
        #[cfg(x86_vectors)]
        if has!("avx2", "bmi1", "bmi2", "popcnt") {
            let is_wide = has!("avx512f", "avx512bw", "avx512vl", "avx512vbmi", "avx512vbmi2");
            return Self(if is_wide { Level::Avx512 } else { Level::Avx2 });
        }
        #[cfg(arm_vectors)]
        return Self(Level::Neon);
        #[cfg(not(arm_vectors))]
        Self::PORTABLE
    }

    /// As [`Self::best`], but without asking the CPU where a job of `len` bytes is too short for vectors. In a virtual machine
    /// the first asking takes tens of microseconds.
    #[inline]
    pub(crate) fn for_len(len: usize) -> Self {
        if len < SHORTEST_FOR_VECTORS { Self::PORTABLE } else { Self::best() }
    }

    #[inline]
    pub(crate) fn level(self) -> Level {
        self.0
    }

    /// Every kernel that this CPU runs, slowest first.
    pub fn available() -> impl Iterator<Item = Self> {
        let levels = [
            Level::Plain,
            Level::Portable,
            #[cfg(arm_vectors)]
            Level::Neon,
            #[cfg(x86_vectors)]
            Level::Avx2,
            #[cfg(x86_vectors)]
            Level::Avx512,
        ];
        levels.into_iter().filter(|&level| level <= Self::best().0).map(Self)
    }

    /// What benchmarks call it.
    pub fn name(self) -> &'static str {
        match self.0 {
            Level::Plain => "plain",
            Level::Portable => "portable",
            #[cfg(arm_vectors)]
            Level::Neon => "neon",
            #[cfg(x86_vectors)]
            Level::Avx2 => "avx2",
            #[cfg(x86_vectors)]
            Level::Avx512 => "avx512",
        }
    }
}

/// Calls the kernel's version of a function, from a scope that has the modules `portable`, `avx2` and `avx512`. NEON gets the
/// portable version, unless the call starts with `with_neon:` and there is a module `neon` too.
macro_rules! dispatch {
    (with_neon: $kernel:expr, $($call:tt)*) => {
        match $kernel.level() {
            // SAFETY: the kernel proves the CPU's features.
            #[cfg(arm_vectors)]
            #[allow(unused_unsafe, reason = "some steps are the portable ones")]
            $crate::ground::cpu::Level::Neon => unsafe { neon::$($call)* },
            _ => dispatch!($kernel, $($call)*),
        }
    };
    ($kernel:expr, $($call:tt)*) => {
        match $kernel.level() {
            // SAFETY: the kernel proves the CPU's features.
            #[cfg(x86_vectors)]
            $crate::ground::cpu::Level::Avx2 => unsafe { avx2::$($call)* },
            // SAFETY: the kernel proves the CPU's features.
            #[cfg(x86_vectors)]
            $crate::ground::cpu::Level::Avx512 => unsafe { avx512::$($call)* },
            _ => portable::$($call)*,
        }
    };
}
pub(crate) use dispatch;
