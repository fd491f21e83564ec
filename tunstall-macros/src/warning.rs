//! Shows a spec's warning as one of the compiler's.
//!
//! Stable Rust gives a macro no call for that. Provoking a lint would stop the build under `#![deny(warnings)]`, so this
//! writes to rustc's standard error instead, in the form that rustc was asked for.

use std::fmt::Write as _;
use std::io::{self, Write};

use tunstall_core::SpecWarning;

pub(crate) fn show(warning: &SpecWarning) {
    let rendered = format!("warning: {warning}\n\n");
    let text = match std::env::args_os().any(|argument| argument == "--error-format=json") {
        true => {
            format!(
                r#"{{"$message_type":"diagnostic","message":{},"code":null,"level":"warning","spans":[],"children":[],"rendered":{}}}"#,
                json_string(warning.message()),
                json_string(&rendered),
            ) + "\n"
        }
        false => rendered,
    };
    let _ = io::stderr().write_all(text.as_bytes());
}

fn json_string(text: &str) -> String {
    let mut json = String::from('"');
    for character in text.chars() {
        match character {
            '"' | '\\' | '\0'..' ' => drop(write!(json, "\\u{:04x}", u32::from(character))),
            _ => json.push(character),
        }
    }
    json + "\""
}
