//! How many blocks are coded at once.

/// The bytes that a parallel batch decodes to: enough to keep cores busy, and little beside a cap of 64 MB.
pub(super) const BYTES: usize = 4 << 20;

/// Bounds a batch of tiny blocks.
pub(super) const BLOCKS: usize = 256;

/// Where blocks are coded.
#[derive(Debug)]
pub(crate) enum Threads {
    One,
    /// Rayon's current pool, if that feature is on.
    Current,
    #[cfg(all(feature = "rayon", feature = "train"))]
    Pool(core::panic::AssertUnwindSafe<rayon::ThreadPool>),
}

impl Threads {
    /// Calls `work` on each of `jobs`.
    pub(super) fn run<J: Send>(&self, jobs: &mut [J], work: impl Fn(&mut J) + Send + Sync) {
        #[cfg(feature = "rayon")]
        use rayon::iter::{IntoParallelRefMutIterator, ParallelIterator};
        match self {
            #[cfg(feature = "rayon")]
            Self::Current => jobs.par_iter_mut().for_each(work),
            #[cfg(all(feature = "rayon", feature = "train"))]
            Self::Pool(pool) => pool.install(|| jobs.par_iter_mut().for_each(work)),
            _ => jobs.iter_mut().for_each(work),
        }
    }
}
