//! Sets `cfg(x86_vectors)` and `cfg(arm_vectors)`, which say whose vector loops are compiled, and `cfg(vectors)` for either.

use std::env;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rustc-check-cfg=cfg(vectors, x86_vectors, arm_vectors)");
    let setting = |name: &str| env::var(format!("CARGO_CFG_TARGET_{name}")).unwrap_or_default();
    // Kernels and firmware may not touch vector registers. Their targets lack even SSE2 or NEON.
    let has = |wanted: &str| setting("FEATURE").split(',').any(|feature| feature == wanted);
    let family = match setting("ARCH").as_str() {
        "x86_64" if has("sse2") => "x86",
        "aarch64" if has("neon") && setting("ENDIAN") == "little" => "arm",
        _ => return,
    };
    println!("cargo::rustc-cfg=vectors");
    println!("cargo::rustc-cfg={family}_vectors");
}
