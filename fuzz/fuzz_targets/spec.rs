//! Any bytes are a spec or an error, and any spec gives a code that round-trips.

#![no_main]

use tunstall_core::{Code, GenerateOptions, Placeholder, Spec};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut options = GenerateOptions::default();
    options.name = Some("Fuzzed".into());
    // Wide codes only take longer.
    let text = [b"size = 300\n", bytes].concat();
    let _ = Spec::from_reader(bytes, "fuzz")
        .map_err(|error| tunstall_core::placeholder(Placeholder::Error(&error), &options));
    let Ok(spec) = Spec::from_reader(&text[..], "fuzz") else { return };
    let Ok(code) = Code::build(&spec) else { return };
    let _ = tunstall_core::generate(&spec, &options);

    let symbols = spec.alphabet().symbols();
    let input: Vec<u8> = bytes
        .iter()
        .cycle()
        // A whole number of values of any type.
        .take(24 * 30)
        .map(|&byte| symbols[usize::from(byte / 4) % symbols.len()])
        .collect();
    assert_eq!(code.decode(&code.encode(&input).unwrap()).unwrap(), input);
});
