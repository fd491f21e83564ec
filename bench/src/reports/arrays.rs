//! Arrays of 64 and 24 bits with no spec, beside pco. A size is that of the whole frame.

use tunstall::compress::Compressor;

use crate::coders::Coder;
use crate::numbers::Pco;
use crate::sources::{self, Source};
use crate::table::Table;
use crate::timing;

const VALUES: usize = 500_000;

/// It is not told the type.
struct Framed(Vec<u8>);

impl Coder for Framed {
    fn encode(&mut self, bytes: &[u8]) -> &[u8] {
        self.0 = Compressor::new().compress(bytes).unwrap();
        &self.0
    }

    fn decode(&mut self, framed: &[u8], len: usize, out: &mut [u8]) {
        std::io::Read::read_exact(&mut tunstall::io::Reader::new(framed, &[]), &mut out[..len])
            .unwrap();
    }
}

fn generate(mut next: impl FnMut(usize) -> [u8; 8]) -> Vec<u8> {
    (0..VALUES).flat_map(&mut next).collect()
}

pub fn run(_: &[Source]) {
    let mut random = fastrand::Rng::with_seed(1);
    let (mut milliseconds, mut cents) = (1_700_000_000_000i64, 1_000_000);
    let times = generate(|_| {
        milliseconds += (-50.0 * (1.0 - random.f64()).ln()) as i64;
        (milliseconds * 1_000_000).to_le_bytes()
    });
    let prices = generate(|_| {
        cents += random.i32(-3..=3);
        (f64::from(cents) / 100.0).to_le_bytes()
    });
    let sine = generate(|at| {
        ((at as f64 / 500.0).sin() + (0..12).map(|_| random.f64() - 0.5).sum::<f64>() / 100.0)
            .to_le_bytes()
    });

    let mut table = Table::new(&["values", "bits per value", "size", "decoding", "encoding"]);
    for (name, bytes, pco) in [
        ("times", times, Pco::<i64>::boxed()),
        ("prices", prices, Pco::<f64>::boxed()),
        ("sine", sine, Pco::<f64>::boxed()),
    ] {
        let outcomes = timing::race(&mut [Box::new(Framed(Vec::new())), pco], &bytes, bytes.len());
        table.add(
            name,
            [8.0 * outcomes[0].bits_per_symbol].into_iter().chain(outcomes[0].over(outcomes[1])),
        );
    }
    table.print("Arrays with no spec, times pco", 2);

    let Some((name, _, sound)) =
        sources::pairs_in("numbers").into_iter().rfind(|(name, ..)| name.starts_with("speech"))
    else {
        return;
    };
    let samples =
        sound.as_chunks().0.iter().cycle().take(VALUES).map(|&pair| {
            (i32::from(i16::from_le_bytes(pair)) << 8 | random.i32(0..256)).to_le_bytes()
        });
    let wide = Vec::from_iter(samples);
    let packed = Vec::from_iter(wide.iter().flat_map(|sample| &sample[..3]).copied());
    let [packed, wide] = [&packed, wide.as_flattened()]
        .map(|bytes| Compressor::new().compress(bytes).unwrap().len() as f64);
    println!("\n{name} at 24 bits takes {:.3} times the same samples as `i32`", packed / wide);
}
