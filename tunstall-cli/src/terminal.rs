//! Everything that goes to standard error.

use std::io::{self, IsTerminal, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use tunstall::compress::FileFormat;

static IS_QUIET: AtomicBool = AtomicBool::new(false);

/// Turns off warnings, notes and progress bars.
pub(crate) fn say_only_errors() {
    IS_QUIET.store(true, Ordering::Relaxed);
}

/// Unlike `eprintln!`, it does not panic if standard error is closed.
pub(crate) fn say(line: &str) {
    if !IS_QUIET.load(Ordering::Relaxed) {
        let _ = writeln!(io::stderr(), "{line}");
    }
}

pub(crate) fn say_error(error: &anyhow::Error) {
    let _ = writeln!(io::stderr(), "error: {error:#}");
}

/// Text from a file, with nothing in it that a terminal would act on.
pub(crate) fn tame(text: &str) -> String {
    text.replace(char::is_control, "\u{fffd}")
}

/// For what a person likes to see and a script does not.
pub(crate) fn say_on_terminal(line: &str) {
    if io::stderr().is_terminal() {
        say(line);
    }
}

pub(crate) fn warn_of_broken_header(format: FileFormat, name: &str, cause: &str) {
    say(&format!("warning: the {format} header of {name} is broken: {}", tame(cause)));
}

/// Progress through `len` bytes, or through an unknown number. It shows only on a terminal.
pub(crate) fn byte_progress(len: Option<u64>) -> ProgressBar {
    match len {
        _ if IS_QUIET.load(Ordering::Relaxed) => ProgressBar::hidden(),
        Some(len) => styled(
            ProgressBar::new(len),
            "{wide_bar} {bytes}/{total_bytes}, {bytes_per_sec}, {eta} left",
        ),
        None => styled(ProgressBar::no_length(), "{spinner} {bytes}, {bytes_per_sec}"),
    }
}

pub(crate) fn spinner() -> ProgressBar {
    let spinner = styled(ProgressBar::new_spinner(), "{spinner} {msg}");
    spinner.enable_steady_tick(Duration::from_millis(100));
    spinner
}

fn styled(bar: ProgressBar, template: &str) -> ProgressBar {
    let style =
        ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar());
    bar.with_style(style).with_finish(ProgressFinish::AndClear)
}
