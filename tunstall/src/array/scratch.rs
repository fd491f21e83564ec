//! Memory for the steps of a block. Fresh memory costs a page fault for every 4 KiB, which is as much as coding it, so each thread
//! keeps a few buffers.

use alloc::vec::Vec;
use core::marker::PhantomData;
use core::ops::{Deref, DerefMut};

use super::int::Int;

/// A vector's bytes. Loads that are aligned to this are faster.
const ALIGNMENT: usize = 64;

#[cfg(feature = "std")]
std::thread_local!(static SPARE: core::cell::RefCell<Vec<Vec<u64>>> = const { core::cell::RefCell::new(Vec::new()) });

/// Room for values, which may hold anything at first.
pub(super) struct Scratch<T> {
    words: Vec<u64>,
    first_word: usize,
    len: usize,
    values: PhantomData<T>,
}

impl<T: Int> Scratch<T> {
    pub(super) fn new(len: usize) -> Self {
        #[cfg(feature = "std")]
        let mut words =
            SPARE.try_with(|spare| spare.borrow_mut().pop()).ok().flatten().unwrap_or_default();
        #[cfg(not(feature = "std"))]
        let mut words = Vec::new();
        let needed = (len * size_of::<T>() + ALIGNMENT).div_ceil(8);
        if words.len() < needed {
            words = alloc::vec![0; needed];
        }
        let first_word = words.as_ptr().addr().wrapping_neg() % ALIGNMENT / 8;
        Self { words, first_word, len, values: PhantomData }
    }
}

impl<T: Int> Deref for Scratch<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        &bytemuck::cast_slice(&self.words[self.first_word..])[..self.len]
    }
}

impl<T: Int> DerefMut for Scratch<T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [T] {
        &mut bytemuck::cast_slice_mut(&mut self.words[self.first_word..])[..self.len]
    }
}

#[cfg(feature = "std")]
impl<T> Drop for Scratch<T> {
    fn drop(&mut self) {
        /// Enough for a block of the default size. Longer buffers are given back to the system.
        const MOST_KEPT_WORDS: usize = (2 << 20) / 8 + ALIGNMENT;
        const MOST_KEPT: usize = 10;
        let _ = SPARE.try_with(|spare| {
            let mut spare = spare.borrow_mut();
            if self.words.len() <= MOST_KEPT_WORDS && spare.len() < MOST_KEPT {
                spare.push(core::mem::take(&mut self.words));
            }
        });
    }
}
