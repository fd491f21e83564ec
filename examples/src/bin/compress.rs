//! Compresses the file named on the command line, or made-up sensor data, and prints size and speed.

use std::time::Instant;

tunstall::tunstall_codec!(file = "specs/deltas.toml");

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let data = match std::env::args_os().nth(1) {
        Some(path) => std::fs::read(&path)
            .map_err(|error| format!("cannot read {}: {error}", path.display()))?,
        None => made_up_deltas(1 << 20),
    };
    let (mut message, mut decoded) =
        (vec![0; Deltas::max_encoded_len(data.len())], vec![0; data.len()]);
    let (len, encoding) = fastest(|| Deltas::encode_into(&data, &mut message))?;
    let (_, decoding) = fastest(|| Deltas::decode_into(&message[..len], &mut decoded))?;
    if decoded != data {
        return Err("the round trip changed the data".into());
    }

    let megabytes = data.len() as f64 / 1e6;
    println!(
        "{} bytes -> {len} bytes ({:.3} bits per symbol), round trip ok",
        data.len(),
        8.0 * len as f64 / data.len().max(1) as f64
    );
    println!("encode {:.0} MB/s, decode {:.0} MB/s", megabytes / encoding, megabytes / decoding);
    if len > data.len() {
        println!(
            "This codec expects sensor differences. `tunstall train` makes one for your data."
        );
    }
    Ok(())
}

/// The result of `job`, and the seconds of its best run in five.
fn fastest<T, E>(mut job: impl FnMut() -> Result<T, E>) -> Result<(T, f64), E> {
    let mut best = (job()?, f64::INFINITY);
    for _ in 0..5 {
        let start = Instant::now();
        best = (job()?, best.1.min(start.elapsed().as_secs_f64()));
    }
    Ok(best)
}

/// Bytes drawn from the spec's distribution.
fn made_up_deltas(len: usize) -> Vec<u8> {
    let mut seed: u64 = 1;
    let mut next = || {
        seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        match (seed >> 33) % 100 {
            0..80 => 0x00,
            80..88 => 0x01,
            88..96 => 0xFF,
            96..98 => 0x02,
            _ => 0xFE,
        }
    };
    (0..len).map(|_| next()).collect()
}
