//! Seeded sources, for when no corpus is given.

use std::path::{Path, PathBuf};
use std::{fs, io};

use fastrand::Rng;

const LEN: usize = 128 << 10;

/// Gives a symbol from the one before it.
type Model = fn(&mut Rng, u8) -> u8;

const SOURCES: [(&str, Model); 5] = [
    ("bases", |random, _| b"AAACCGGTTT"[random.usize(..10)]),
    ("bursts", |random, last| {
        if random.u8(..100) < if last == 0 { 97 } else { 30 } { 0 } else { laplace(random, 6.0) }
    }),
    ("coin", |random, _| u8::from(random.u8(..10) == 0)),
    ("narrow", |random, _| laplace(random, 1.0)),
    ("wide", |random, _| laplace(random, 6.0)),
];

fn laplace(random: &mut Rng, scale: f64) -> u8 {
    let magnitude = (-scale * (1.0 - random.f64()).ln()).round() as u8;
    if random.bool() { magnitude } else { magnitude.wrapping_neg() }
}

fn paths(random: &mut Rng) -> Vec<u8> {
    const PARTS: [&str; 10] =
        ["usr", "share", "lib", "include", "doc", "local", "python3", "src", "tests", "config"];
    let path = |_| {
        let folders: String = (0..random.usize(2..7))
            .map(|_| format!("/{}", PARTS[random.usize(..PARTS.len())]))
            .collect();
        format!("{folders}/{}.txt\n", random.u16(..))
    };
    (0..10_000).map(path).collect::<String>().into_bytes()
}

fn keys(random: &mut Rng) -> Vec<u8> {
    (0..20_000)
        .map(|_| format!("user-{:06}\n", random.u32(..1_000_000)))
        .collect::<String>()
        .into_bytes()
}

fn walk(random: &mut Rng) -> Vec<u8> {
    let steps = |value: &i16| Some(value.wrapping_add((laplace(random, 12.0) as i8).into()));
    std::iter::successors(Some(0), steps).take(LEN).flat_map(i16::to_le_bytes).collect()
}

pub fn write_corpus(out: &Path) -> io::Result<PathBuf> {
    let folder = out.join("corpus");
    fs::create_dir_all(&folder)?;
    for (name, model) in SOURCES {
        for (seed, extension) in [(1, "train"), (2, "test")] {
            let mut random = Rng::with_seed(seed);
            let symbols: Vec<u8> =
                std::iter::successors(Some(0), |&last| Some(model(&mut random, last)))
                    .skip(1)
                    .take(LEN)
                    .collect();
            fs::write(folder.join(name).with_extension(extension), symbols)?;
        }
    }
    for (seed, extension) in [(1, "train"), (2, "test")] {
        let mut random = Rng::with_seed(seed);
        let files = [
            ("records/paths", paths(&mut random)),
            ("records/keys", keys(&mut random)),
            ("numbers/walk.i16", walk(&mut random)),
        ];
        for (name, bytes) in files {
            let path = folder.join(format!("{name}.{extension}"));
            fs::create_dir_all(path.parent().unwrap_or(&folder))?;
            fs::write(path, bytes)?;
        }
    }
    Ok(folder)
}
