//! Many short lists in one allocation.

use std::ops::Index;

#[derive(Debug, Clone)]
pub(crate) struct Lists<T> {
    items: Vec<T>,
    /// Where each list starts, and where the last one ends.
    bounds: Vec<usize>,
}

impl<T: Copy> Lists<T> {
    pub(crate) fn new() -> Self {
        Self { items: Vec::new(), bounds: vec![0] }
    }

    /// Lists of these `lens`, whose items are all the `filler`.
    pub(crate) fn filled(lens: impl Iterator<Item = usize>, filler: T) -> Self {
        let mut bounds = vec![0];
        for len in lens {
            bounds.push(bounds[bounds.len() - 1] + len);
        }
        Self { items: vec![filler; bounds[bounds.len() - 1]], bounds }
    }

    pub(crate) fn push(&mut self, list: &[T]) {
        self.items.extend_from_slice(list);
        self.bounds.push(self.items.len());
    }

    pub(crate) fn len(&self) -> usize {
        self.bounds.len() - 1
    }

    pub(crate) fn get_mut(&mut self, number: usize) -> &mut [T] {
        &mut self.items[self.bounds[number]..self.bounds[number + 1]]
    }

    pub(crate) fn iter(&self) -> impl ExactSizeIterator<Item = &[T]> + Clone {
        (0..self.len()).map(|number| &self[number])
    }
}

impl<T> Index<usize> for Lists<T> {
    type Output = [T];

    #[inline(always)]
    fn index(&self, number: usize) -> &[T] {
        &self.items[self.bounds[number]..self.bounds[number + 1]]
    }
}
