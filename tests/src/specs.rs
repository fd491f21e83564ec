//! Specs of every kind, each with a name to show if it fails.

use std::path::Path;

use tunstall_core::Spec;

use crate::numbers::Settings;

/// The golden specs and the released ones, named by their paths. That with fields has no single dictionary, and is left out.
pub fn stored() -> Vec<(String, Spec)> {
    let folders =
        ["golden", "released/codecs", "released/c050aa6/codecs", "released/94ee4e9/codecs"];
    let files = folders
        .into_iter()
        .flat_map(|folder| Path::new(env!("CARGO_MANIFEST_DIR")).join(folder).read_dir().unwrap());
    let mut paths: Vec<String> =
        files.map(|file| file.unwrap().path().display().to_string()).collect();
    paths.retain(|path| path.ends_with(".toml") && !path.ends_with("station.toml"));
    paths.sort();
    paths.into_iter().map(|path| (path.clone(), Spec::from_file(path).unwrap())).collect()
}

/// Small specs, the same every time, named by their text.
pub fn random(count: u64) -> Vec<(String, Spec)> {
    (0..count).map(random_text).map(|text| (text.clone(), crate::spec(&text))).collect()
}

fn random_text(seed: u64) -> String {
    let mut random = fastrand::Rng::with_seed(seed);
    let weights = Vec::from_iter((0..random.usize(2..7)).map(|_| 1 << random.u32(..7)));
    let named = |names: [&str; 6]| {
        Vec::from_iter(
            names.iter().zip(&weights).map(|(name, weight)| format!("{name} = {weight}")),
        )
        .join(", ")
    };
    let (source, least) = match seed % 10 {
        0 => (format!("weights = {weights:?}"), 8),
        1 => (
            format!(
                "type = 'bit'\nbit_order = '{}'\nweights = {:?}",
                ["msb", "lsb"][random.usize(..2)],
                &weights[..2]
            ),
            2,
        ),
        2 => (
            format!(
                "type = 'char'\nsymbols = {{ {} }}",
                named(["'\"'", "'𝄞'", "'\\'", "\"\\u2028\"", "'*'", "'/'"])
            ),
            8,
        ),
        3 => (
            format!(
                "type = 'enum'\nsymbols = {{ {} }}",
                named(["Fingerprint", "ErrorRoom", "Int", "Null", "'Größe'", "H"])
            ),
            8,
        ),
        4 => (format!("weights = {weights:?}\nunlisted = 'accept'"), 300),
        _ => (Settings::random(&mut random).keys(), 300),
    };
    let method = if seed % 10 == 4 || random.bool() { "plural" } else { "tunstall" };
    let layout = ["fast", "compact"][random.usize(..2)];
    format!(
        "{source}\nmethod = '{method}'\nlayout = '{layout}'\nsize = {}",
        least + random.usize(..400)
    )
}
