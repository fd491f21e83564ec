//! What the tests share. The code samples in the manual run here as doctests.

pub mod arrays;
pub mod frames;
pub mod kernels;
pub mod numbers;
pub mod readings;
pub mod reference;
pub mod scaled;
pub mod specs;

#[cfg(feature = "properties")]
use proptest::test_runner::{Config, RngSeed};
use tunstall_core::{Code, Dictionary, Spec};

/// Parses a spec that is meant to be sound.
pub fn spec(toml: &str) -> Spec {
    Spec::from_toml(toml).unwrap()
}

/// Builds a spec that is meant to be sound.
pub fn code(toml: &str) -> Code {
    Code::build(&spec(toml)).unwrap()
}

/// A dictionary's words.
pub fn words(dictionary: &Dictionary) -> Vec<Vec<u8>> {
    dictionary.words().map(<[u8]>::to_vec).collect()
}

/// Independent symbols 0, 1, 2, … with these weights. Its generator gives the same bytes on every target.
pub fn draw(weights: &[u32], len: usize, seed: u64) -> Vec<u8> {
    let mut random = fastrand::Rng::with_seed(seed);
    let total: u64 = weights.iter().map(|&weight| u64::from(weight)).sum();
    let symbol = |_| {
        let mut ticket = random.u64(..total);
        weights
            .iter()
            .position(|&weight| {
                ticket.checked_sub(weight.into()).map(|rest| ticket = rest).is_none()
            })
            .unwrap() as u8
    };
    (0..len).map(symbol).collect()
}

/// Bytes that no code compresses.
pub fn noise(len: usize, seed: u64) -> Vec<u8> {
    let mut random = fastrand::Rng::with_seed(seed);
    (0..len).map(|_| random.u8(..)).collect()
}

/// Bytes in lower-case hexadecimal.
pub fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

/// Settings that make a property test run the same `cases` every time.
#[cfg(feature = "properties")]
pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Config::default() }
}

/// Each page's Rust samples run as doctests.
#[cfg(doctest)]
mod manual {
    macro_rules! pages {
        ($($name:ident = $path:literal,)*) => { $(#[doc = include_str!(concat!("../../", $path))] mod $name {})* };
    }
    pages! {
        readme = "README.md",
        crate_readme = "tunstall/README.md",
        core_readme = "tunstall-core/README.md",
        generated_code = "docs/generated-code.md",
        streams = "docs/streams.md",
    }
}
