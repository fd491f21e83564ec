//! Generates the codec that `src/bin/build_script.rs` includes.

fn main() -> Result<(), tunstall_build::Error> {
    tunstall_build::compile("specs/quality.toml").map(drop)
}
