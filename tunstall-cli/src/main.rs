//! The `tunstall` command.

fn main() -> std::process::ExitCode {
    tunstall_cli::run(std::env::args_os()).into()
}
