//! The one rule by which samples are taken: number the pieces of the input, and keep those of lowest [`rank`].

use std::collections::BinaryHeap;

/// Multiples of the golden ratio spread evenly, and fall in step with no period of the data. The first piece, which may be a
/// file's header, ranks high.
pub(crate) fn rank(number: u64) -> u64 {
    (number + 1).wrapping_mul(0x9E37_79B9_7F4A_7C15)
}

/// The `most` numbers below `count` that rank lowest, in the order of their ranks.
pub(crate) fn lowest(count: usize, most: usize) -> Vec<usize> {
    let mut ranked: Vec<(u64, usize)> =
        (0..count).map(|number| (rank(number as u64), number)).collect();
    if most < count {
        ranked.select_nth_unstable(most);
        ranked.truncate(most);
    }
    ranked.sort_unstable();
    ranked.into_iter().map(|(_, number)| number).collect()
}

/// Up to `most` pieces of `len` bytes from all over `bytes`, in their first order.
pub fn spread(bytes: &[u8], len: usize, most: usize) -> Vec<&[u8]> {
    let mut numbers = lowest(bytes.len().div_ceil(len), most);
    numbers.sort_unstable();
    numbers.into_iter().filter_map(|number| bytes.chunks(len).nth(number)).collect()
}

/// Long enough that few words straddle the seams between pieces, and a multiple of every value's length.
#[doc(hidden)]
pub const PIECE: usize = 24 * 341;

#[derive(Debug, Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Piece {
    pub(crate) bytes: Vec<u8>,
    /// Where records end, in ascending order.
    pub(crate) ends: Vec<u16>,
}

/// Pieces from all over a stream of any length, kept as it goes by.
#[derive(Debug, Clone)]
pub struct Excerpt {
    most_pieces: usize,
    /// The whole pieces that have gone by.
    seen: u64,
    /// Each with its rank and its number.
    kept: BinaryHeap<(u64, u64, Piece)>,
    pub(crate) partial: Piece,
}

impl Excerpt {
    /// An excerpt that keeps about this many bytes.
    pub fn new(len: usize) -> Self {
        Self {
            most_pieces: len.div_ceil(PIECE),
            seen: 0,
            kept: BinaryHeap::new(),
            partial: Piece::default(),
        }
    }

    /// Adds `bytes` after what came before.
    pub fn extend(&mut self, mut bytes: &[u8]) {
        while let Some(taken) = bytes
            .split_off(..bytes.len().min(PIECE - self.partial.bytes.len()))
            .filter(|taken| !taken.is_empty())
        {
            let is_kept = self.kept.len() < self.most_pieces
                || self.kept.peek().is_some_and(|highest| rank(self.seen) < highest.0);
            if is_kept || taken.len() < PIECE {
                self.partial.bytes.extend_from_slice(taken);
                if self.partial.bytes.len() < PIECE {
                    return;
                }
                self.kept.push((rank(self.seen), self.seen, std::mem::take(&mut self.partial)));
                if self.kept.len() > self.most_pieces {
                    self.kept.pop();
                }
            }
            self.partial.ends.clear();
            self.seen += 1;
        }
    }

    /// The pieces and their numbers, in their first order.
    pub(crate) fn pieces(&self) -> Vec<(u64, &Piece)> {
        let mut pieces: Vec<_> =
            self.kept.iter().map(|(_, number, piece)| (*number, piece)).collect();
        pieces.sort_by_key(|&(number, _)| number);
        pieces.push((self.seen, &self.partial));
        pieces
    }

    /// What was kept, end to end.
    pub fn to_vec(&self) -> Vec<u8> {
        self.pieces().iter().map(|(_, piece)| &piece.bytes[..]).collect::<Vec<_>>().concat()
    }
}
