//! The command, run as a user would run it.

mod advice;
mod base;
mod coding;
mod conventions;
#[cfg(unix)]
mod dialects;
#[cfg(unix)]
mod files;
mod generate;
mod headers;
mod learning;
#[cfg(unix)]
mod manual;
mod readings;
mod short_form;
mod small;
mod specs;
mod training;
mod without_spec;

use std::fs;
use std::io::Write;
use std::process::{Command, Stdio};

use tempfile::TempDir;

const PROGRAM: &str = env!("CARGO_BIN_EXE_tunstall");

/// A folder with `coin.toml` and `flips.bin` in it.
struct Folder(TempDir);

struct Outcome {
    code: Option<i32>,
    stdout: Vec<u8>,
    stderr: String,
}

fn flips() -> Vec<u8> {
    (0..200_000u32)
        .map(|at| u8::from(at.wrapping_mul(at).wrapping_mul(2_654_435_761) >> 29 == 0))
        .collect()
}

fn noise(len: usize) -> Vec<u8> {
    let mut state = 1u64;
    let next = |_| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (state >> 56) as u8
    };
    (0..len).map(next).collect()
}

impl Folder {
    fn new() -> Self {
        let folder = Self(TempDir::new().unwrap());
        folder.write("coin.toml", "bits = 8\nweights = [7, 1]");
        folder.write("flips.bin", flips());
        folder
    }

    fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::write(self.0.path().join(name), bytes).unwrap();
    }

    fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.0.path().join(name)).unwrap()
    }

    fn files(&self) -> usize {
        fs::read_dir(self.0.path()).unwrap().count()
    }

    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(PROGRAM);
        command.current_dir(self.0.path()).args(arguments.split_whitespace());
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    fn pipe(&self, arguments: &str, input: &[u8]) -> Outcome {
        let mut child = self.command(arguments).spawn().unwrap();
        let mut stdin = child.stdin.take().unwrap();
        let output = std::thread::scope(|scope| {
            scope.spawn(move || stdin.write_all(input));
            child.wait_with_output().unwrap()
        });
        output.into()
    }

    /// Runs `script` in `sh`, with the command on its path.
    #[cfg(unix)]
    fn shell(&self, script: &str) -> Outcome {
        let programs = std::path::Path::new(PROGRAM).parent().unwrap();
        let path = format!("{}:{}", programs.display(), std::env::var("PATH").unwrap());
        let mut shell = Command::new("sh");
        shell.current_dir(self.0.path()).env("PATH", path).args(["-ec", script]);
        shell.output().unwrap().into()
    }

    /// What the command shows on a terminal, through util-linux's `script`.
    #[cfg(target_os = "linux")]
    fn on_a_terminal(&self, arguments: &str) -> String {
        let shown = self
            .shell(&format!("TERM=xterm script --quiet --command 'tunstall {arguments}' /dev/null"))
            .bytes();
        String::from_utf8_lossy(&shown).into_owned()
    }

    fn run(&self, arguments: &str) -> Outcome {
        self.pipe(arguments, &[])
    }
}

impl From<std::process::Output> for Outcome {
    fn from(output: std::process::Output) -> Self {
        Self {
            code: output.status.code(),
            stdout: output.stdout,
            stderr: String::from_utf8(output.stderr).unwrap(),
        }
    }
}

impl Outcome {
    #[track_caller]
    fn bytes(self) -> Vec<u8> {
        assert_eq!(self.code, Some(0), "{}", self.stderr);
        self.stdout
    }

    #[track_caller]
    fn text(self) -> String {
        String::from_utf8(self.bytes()).unwrap()
    }

    #[track_caller]
    fn fails(&self, code: i32, phrase: &str) {
        assert!(
            self.code == Some(code) && self.stderr.contains(phrase),
            "exit {:?}: {}",
            self.code,
            self.stderr
        );
    }
}
