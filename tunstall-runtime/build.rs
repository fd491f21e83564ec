//! Sets `cfg(x86_vectors)`, the one test of whether the vector loops are compiled.

use std::env;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rustc-check-cfg=cfg(x86_vectors)");
    // Kernels and firmware are x86-64 too, but may not touch vector registers. Their targets lack even SSE2.
    let features = env::var("CARGO_CFG_TARGET_FEATURE").unwrap_or_default();
    let has_registers = features.split(',').any(|feature| feature == "sse2");
    if has_registers && env::var("CARGO_CFG_TARGET_ARCH").is_ok_and(|arch| arch == "x86_64") {
        println!("cargo::rustc-cfg=x86_vectors");
    }
}
