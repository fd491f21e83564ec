//! One message, after other work has pushed the tables out of every cache.

use std::hint::black_box;

use super::table_of_all_coders;
use crate::coders::{self, SLACK};
use crate::sources::Source;
use crate::timing::{self, median, seconds};

const LEN: usize = 4096;
const ROUNDS: usize = 9;

/// More than the last-level cache.
const EVICTING_BYTES: usize = 96 << 20;

pub fn run(sources: &[Source]) {
    let mut other_work = vec![0u8; EVICTING_BYTES];
    let mut evict = || {
        black_box(&mut other_work)
            .iter_mut()
            .step_by(64)
            .for_each(|byte| *byte = byte.wrapping_add(1))
    };
    let [mut decoding, mut encoding] = [(); 2].map(|()| table_of_all_coders());
    for source in sources {
        let (data, mut coders, mut out) =
            (source.test(), coders::all(source, LEN), vec![0; LEN + SLACK]);
        let pieces: Vec<&[u8]> = data.chunks(LEN).filter(|piece| piece.len() >= 64).collect();
        let mut times = vec![[Vec::new(), Vec::new()]; coders.len()];
        for round in 0..ROUNDS {
            let piece = pieces[round * pieces.len() / ROUNDS];
            for (coder, [decode, encode]) in coders.iter_mut().zip(&mut times) {
                let piece = &coder.prepare(piece)[..];
                let message = timing::checked_messages(coder.as_mut(), &[piece]).remove(0);
                evict();
                decode.push(1e6 * seconds(|| coder.decode(&message, piece.len(), &mut out)));
                evict();
                encode.push(1e6 * seconds(|| _ = black_box(coder.encode(piece))));
            }
        }
        decoding.add(source.name, times.iter().map(|[decode, _]| median(decode.clone())));
        encoding.add(source.name, times.iter().map(|[_, encode]| median(encode.clone())));
    }
    decoding.with_mean().print("Decoding 4 KiB with cold caches, in µs", 1);
    encoding.with_mean().print("Encoding 4 KiB with cold caches, in µs", 1);
}
