//! Tells whether a spec suits the input that it was used on, from pieces kept as that went by.

use tunstall::frame;
use tunstall_core::Code;
use tunstall_core::train::{DataType, Draft};

use crate::terminal;

/// A multiple of every value's length.
const PIECE: usize = 8 << 10;
const MOST_PIECES: usize = 16;

/// A shorter input gives no reliable trial.
const FEWEST_BYTES: usize = 512;

/// A spec is poor if it takes this many times what training would, though the latter has its dictionary counted.
const POOR: f64 = 1.4;

/// Every so many pieces of a stream, with the gap doubled whenever there are too many.
#[derive(Default)]
pub(super) struct InputExcerpt {
    pieces: Vec<Vec<u8>>,
    seen: u64,
    doublings: u32,
}

impl InputExcerpt {
    pub(super) fn add(&mut self, mut bytes: &[u8]) {
        while !bytes.is_empty() {
            if self.seen == (MOST_PIECES as u64 * PIECE as u64) << self.doublings {
                self.pieces = self.pieces.drain(..).step_by(2).collect();
                self.doublings += 1;
            }
            let within = self.seen % ((PIECE as u64) << self.doublings);
            let (taken, rest) = bytes.split_at(bytes.len().min(PIECE - within as usize % PIECE));
            match self.pieces.last_mut() {
                _ if within == 0 => self.pieces.push(taken.to_vec()),
                Some(piece) if within < PIECE as u64 => piece.extend_from_slice(taken),
                _ => {}
            }
            self.seen += taken.len() as u64;
            bytes = rest;
        }
    }

    pub(super) fn start(&self) -> &[u8] {
        self.pieces.first().map_or(&[], Vec::as_slice)
    }

    /// Whether any code would make the input clearly smaller.
    pub(super) fn could_shrink(&self) -> bool {
        let bytes = self.pieces.concat();
        100 * Draft::best(&bytes, bytes.len() as u64, &DataType::guesses(&bytes)).size
            < 97 * bytes.len() as u64
    }

    pub(super) fn warn_of_poor_fit(&self, codes: &[&Code]) {
        // Several specs are each for a part of the input, which a trial on a mixture would not show.
        let (bytes, [code]) = (self.pieces.concat(), codes) else { return };
        if bytes.len() < FEWEST_BYTES {
            return;
        }
        let framed_len =
            |bytes: &[u8]| frame::encode(&[code.coder()], bytes).map_or(0, |framed| framed.len());
        let given = framed_len(&bytes).saturating_sub(framed_len(&[0])) as f64;
        let retrained = Draft::size_if_retrained(code, &bytes) as f64;
        if given > POOR * retrained {
            terminal::say(&format!(
                "warning: the spec does not suit this input: it takes {:.1} % of it, where one trained on it would take about {:.1} %\n  = help: train again on data like this, with `tunstall train`",
                100.0 * given / bytes.len() as f64,
                100.0 * retrained / bytes.len() as f64,
            ));
        }
    }
}
