//! Times jobs in turn, so that a noisy machine slows them all alike.

use std::hint::black_box;
use std::time::{Duration, Instant};

use crate::coders::{Coder, SLACK};

const BUDGET: Duration = Duration::from_millis(400);
const FEWEST_ROUNDS: usize = 9;

pub fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

pub fn seconds(job: impl FnOnce()) -> f64 {
    let start = Instant::now();
    job();
    start.elapsed().as_secs_f64()
}

/// The median seconds of each of `jobs` jobs. Each timed run follows an untimed one, which warms the caches.
pub fn alternate(jobs: usize, mut run: impl FnMut(usize)) -> Vec<f64> {
    let (start, mut times) = (Instant::now(), vec![Vec::new(); jobs]);
    while times[0].len() < FEWEST_ROUNDS || start.elapsed() < BUDGET {
        for (job, times) in times.iter_mut().enumerate() {
            run(job);
            times.push(seconds(|| run(job)));
        }
    }
    times.into_iter().map(median).collect()
}

#[derive(Clone, Copy)]
pub struct Outcome {
    pub bits_per_symbol: f64,
    /// In GB/s of symbols, as `decode` is.
    pub encode: f64,
    pub decode: f64,
}

impl Outcome {
    /// The ratios of size, decoding speed and encoding speed.
    pub fn over(self, other: Self) -> [f64; 3] {
        [
            self.bits_per_symbol / other.bits_per_symbol,
            self.decode / other.decode,
            self.encode / other.encode,
        ]
    }
}

/// The messages of `pieces`, having checked that each decodes to its piece.
pub fn checked_messages(coder: &mut dyn Coder, pieces: &[&[u8]]) -> Vec<Vec<u8>> {
    let round_trip = |piece: &&[u8]| {
        let (message, mut decoded) = (coder.encode(piece).to_vec(), vec![0; piece.len() + SLACK]);
        coder.decode(&message, piece.len(), &mut decoded);
        assert!(decoded[..piece.len()] == **piece, "a round trip changed the data");
        message
    };
    pieces.iter().map(round_trip).collect()
}

/// Codes `data` as messages of `message_len` symbols with each of `coders`.
pub fn race(coders: &mut [Box<dyn Coder>], data: &[u8], message_len: usize) -> Vec<Outcome> {
    let prepared: Vec<Vec<u8>> = coders.iter().map(|coder| coder.prepare(data)).collect();
    let is_long_enough = |piece: &&[u8]| piece.len() >= message_len.min(64);
    let pieces: Vec<Vec<&[u8]>> = prepared
        .iter()
        .map(|data| data.chunks(message_len).filter(is_long_enough).collect())
        .collect();
    let messages: Vec<Vec<Vec<u8>>> = coders
        .iter_mut()
        .zip(&pieces)
        .map(|(coder, pieces)| checked_messages(coder.as_mut(), pieces))
        .collect();
    let mut out = vec![0; pieces[0][0].len() + SLACK];
    let times = alternate(2 * coders.len(), |job| {
        let coder = &mut coders[job / 2];
        for (piece, message) in pieces[job / 2].iter().zip(&messages[job / 2]) {
            match job % 2 {
                0 => _ = black_box(coder.encode(black_box(piece))),
                _ => coder.decode(black_box(message), piece.len(), black_box(&mut out)),
            }
        }
    });
    let symbols = pieces[0].iter().map(|piece| piece.len()).sum::<usize>() as f64;
    let outcome = |(messages, times): (&Vec<Vec<u8>>, &[f64])| Outcome {
        bits_per_symbol: 8.0 * messages.iter().map(Vec::len).sum::<usize>() as f64 / symbols,
        encode: symbols / times[0] / 1e9,
        decode: symbols / times[1] / 1e9,
    };
    messages.iter().zip(times.chunks(2)).map(outcome).collect()
}
