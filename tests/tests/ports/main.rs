//! The C and JavaScript back ends, against Rust. The tests that need other tools are ignored unless asked for; `.ci/ports`
//! installs the tools and runs them.

mod c;
mod cases;
mod javascript;

mod readings;

use std::process::Command;

use tunstall_core::Spec;
use tunstall_tests::specs;

/// Runs `script` in `folder`, and gives all that it printed.
#[track_caller]
fn shell(folder: &tempfile::TempDir, script: &str) -> String {
    let mut command = Command::new("sh");
    command
        .current_dir(folder)
        .env("HERE", concat!(env!("CARGO_MANIFEST_DIR"), "/tests/ports"))
        .args(["-ec", script]);
    let output = command.output().unwrap();
    let printed = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    assert!(output.status.success(), "{script}\n{printed}");
    printed
}

fn folder(files: &[(&str, &[u8])]) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    files.iter().for_each(|(name, bytes)| std::fs::write(folder.path().join(name), bytes).unwrap());
    folder
}

/// Calls `check` with every stored spec and with `random` more.
fn for_each_spec(random: u64, check: impl Fn(&str, &Spec)) {
    for (name, spec) in specs::stored().into_iter().chain(specs::random(random)) {
        println!("{name}");
        check(&name, &spec);
    }
}
