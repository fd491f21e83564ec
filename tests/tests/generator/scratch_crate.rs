//! A user's crate, built by the real Cargo.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

pub(crate) struct ScratchCrate {
    pub(crate) root: PathBuf,
}

pub(crate) struct Outcome {
    pub(crate) success: bool,
    pub(crate) stdout: String,
    pub(crate) stderr: String,
}

pub(crate) fn checkout() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

/// All scratch crates share it, so that the dependencies compile once.
pub(crate) fn target_folder() -> PathBuf {
    Path::new(env!("CARGO_TARGET_TMPDIR")).join("users")
}

pub(crate) fn run(command: &mut Command) -> Outcome {
    let output = command.output().unwrap();
    let text = |bytes: Vec<u8>| String::from_utf8_lossy(&bytes).into_owned();
    Outcome {
        success: output.status.success(),
        stdout: text(output.stdout),
        stderr: text(output.stderr),
    }
}

impl ScratchCrate {
    /// In `manifest`, `$CHECKOUT` is this repository. The crate's path has a space and an accent, as users' do.
    pub(crate) fn new(name: &str, edition: u32, manifest: &str) -> Self {
        let root = Path::new(env!("CARGO_TARGET_TMPDIR")).join("mes données").join(name);
        let _ = fs::remove_dir_all(&root);
        let manifest = manifest.replace("$CHECKOUT", checkout().to_str().unwrap());
        let scratch = Self { root };
        scratch.write(
            "Cargo.toml",
            &format!("[package]\nname = '{name}'\nedition = '{edition}'\n[workspace]\n{manifest}"),
        );
        fs::copy(checkout().join("Cargo.lock"), scratch.root.join("Cargo.lock")).unwrap();
        scratch
    }

    pub(crate) fn write(&self, file: &str, text: &str) {
        let path = self.root.join(file);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }

    pub(crate) fn cargo_in(&self, folder: &str, arguments: &[&str]) -> Outcome {
        let mut command = Command::new(env!("CARGO"));
        command
            .current_dir(self.root.join(folder))
            .env("CARGO_TARGET_DIR", target_folder())
            .envs([("CARGO_PROFILE_DEV_DEBUG", "false"), ("CARGO_INCREMENTAL", "0")])
            .env("CARGO_TERM_COLOR", "never");
        run(command.env("CARGO_NET_OFFLINE", "true").args(arguments))
    }

    /// What the crate's program prints.
    pub(crate) fn output(&self) -> String {
        let outcome = self.cargo_in(".", &["run"]);
        assert!(outcome.success, "{}", outcome.stderr);
        outcome.stdout
    }
}
