//! One sort for the compiler, outside its hottest loops.
//!
//! The standard sort is compiled anew for each type and closure, and that adds up in every macro user's clean build.

use std::cmp::Ordering;

/// A sorted copy of `items`. The sort is stable.
pub(crate) fn sorted<T: Clone>(items: &[T], compare: impl Fn(&T, &T) -> Ordering) -> Vec<T> {
    let mut copy = Vec::with_capacity(items.len());
    for place in order(items.len(), &|a, b| compare(&items[a], &items[b])) {
        copy.push(items[place].clone());
    }
    copy
}

/// The indices below `len`, sorted by `compare`. The sort is stable.
pub(crate) fn order(len: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut order: Vec<usize> = (0..len).collect();
    order.sort_by(|&a, &b| compare(a, b));
    order
}
