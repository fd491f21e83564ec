use std::process::Stdio;

use crate::{Folder, Outcome};

#[test]
fn help_has_examples_and_wrong_usage_exits_with_2() {
    let folder = Folder::new();
    for command in ["", "train", "inspect", "generate", "encode", "decode", "completions", "man"] {
        assert!(folder.run(&format!("{command} --help")).text().contains("Examples:"));
    }
    assert_eq!(folder.run("--version").text(), format!("tunstall {}\n", env!("CARGO_PKG_VERSION")));
    Outcome::from(folder.command("").stdin(Stdio::null()).output().unwrap()).fails(2, "Usage");
    folder.run("encode flips.bin --channels 2").fails(2, "are for numbers");
    folder.run("encode flips.bin --type i16 --spec coin.toml").fails(2, "cannot be used with");
    folder.run("encode flips.bin --type i17").fails(2, "use one of bytes, bit, u8");
    folder.run("encode flips.bin --raw").fails(2, "--spec");
    folder.run("train flips.bin --bits 17").fails(2, "17");
    folder.run("train flips.bin --max-table-bytes lots").fails(2, "whole number");
    folder.run("encode --spec coin.toml --spec coin.toml --raw").fails(2, "one `--spec`");
    folder.run("encode --spec - -").fails(2, "standard input");
    folder.run("encode --spec coin.toml --block-size 5M").fails(2, "4194304");
}

#[test]
fn failures_exit_with_1_and_name_the_file() {
    let folder = Folder::new();
    folder.run("inspect missing.toml").fails(1, "missing.toml");
    folder.run("encode --spec coin.toml .").fails(1, "is a folder");
    folder.run("encode --spec coin.toml missing.bin").fails(1, "missing.bin");
    folder.run("encode --spec coin.toml flips.bin -o no/such/folder").fails(1, "no/such/folder");
    folder.pipe("generate -", b"bits = 99\nweights = [1]").fails(1, "<stdin>:1:8");
    #[cfg(target_os = "linux")]
    folder.run("encode --spec coin.toml flips.bin -o /dev/full").fails(1, "No space left");
}

#[test]
fn a_closed_pipe_ends_the_command_quietly() {
    let folder = Folder::new();
    folder.run("encode --spec coin.toml flips.bin -o flips.tun").bytes();
    for arguments in [
        "decode --spec coin.toml flips.tun",
        "inspect coin.toml --steps",
        "generate coin.toml",
        "-c flips.bin",
        "completions bash",
        "man",
    ] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output = folder.command(arguments).stdout(writer).output().unwrap();
        assert!(output.status.success() && output.stderr.is_empty(), "{arguments}");
    }
}

#[cfg(unix)]
#[test]
fn a_script_written_against_each_release_runs() {
    for release in ["", "/c050aa6", "/94ee4e9", "/1a65ebb"] {
        let released = format!("{}/../tests/released{release}", env!("CARGO_MANIFEST_DIR"));
        Folder::new().shell(&format!("sh '{released}/command.sh' '{released}/codecs'")).bytes();
    }
}

#[cfg(unix)]
#[test]
#[ignore = "needs cc and node"]
fn c_and_javascript_written_against_a_release_run() {
    for release in ["94ee4e9", "1a65ebb"] {
        let released = format!("{}/../tests/released/{release}", env!("CARGO_MANIFEST_DIR"));
        Folder::new().shell(&format!("sh '{released}/ports/run.sh' '{released}/codecs'")).bytes();
    }
}

#[test]
fn completions_and_the_man_page_have_the_subcommands_flags() {
    let folder = Folder::new();
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        let script = folder.run(&format!("completions {shell}")).text();
        assert!(script.contains("max-table-bytes") && script.contains("decompress"), "{shell}");
    }
    let page = folder.run("man").text();
    assert!(page.contains(".TH tunstall 1") && page.contains(".SH \"TUNSTALL DECODE\""));
    assert!(page.contains(r"\-\-salvage") && page.contains(".SS EXAMPLES"));
}
