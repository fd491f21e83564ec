//! How many blocks are coded at once.

/// The bytes that a parallel batch decodes to: enough to keep cores busy, and little beside a cap of 64 MB.
pub(super) const BYTES: usize = 4 << 20;

/// Bounds a batch of tiny blocks.
pub(super) const BLOCKS: usize = 256;

/// Calls `work` on each of `jobs`: on rayon's current pool if `parallel`, and in order if not.
pub(super) fn run<J: Send>(parallel: bool, jobs: &mut [J], work: impl Fn(&mut J) + Send + Sync) {
    #[cfg(feature = "rayon")]
    if parallel {
        use rayon::iter::{IntoParallelRefMutIterator, ParallelIterator};
        return jobs.par_iter_mut().for_each(work);
    }
    let _ = parallel;
    jobs.iter_mut().for_each(work);
}
