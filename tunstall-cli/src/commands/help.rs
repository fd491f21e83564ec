//! `tunstall completions` and `tunstall man`.

use std::io::{self, Write};

use clap_complete::Shell;
use clap_mangen::Man;

use crate::arguments::definition;

pub(crate) fn print_completions(shell: Shell) -> io::Result<()> {
    // The generator panics if it cannot write.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut definition(), "tunstall", &mut script);
    io::stdout().write_all(&script)
}

/// One page, with a section for each subcommand.
pub(crate) fn print_man_page() -> io::Result<()> {
    let mut command = definition().disable_help_subcommand(true);
    command.build();
    let (main, mut page) = (Man::new(command.clone()), Vec::new());
    main.render_title(&mut page)?;
    main.render_name_section(&mut page)?;
    page.extend(sections(&command)?.bytes());
    for subcommand in command.get_subcommands() {
        writeln!(page, ".SH \"TUNSTALL {}\"", subcommand.get_name().to_uppercase())?;
        page.extend(sections(subcommand)?.replace("\n.SH ", "\n.SS ").bytes());
    }
    io::stdout().write_all(&page)
}

fn sections(command: &clap::Command) -> io::Result<String> {
    let examples = command.get_after_help().map(ToString::to_string).unwrap_or_default();
    let examples = examples.trim_start_matches("Examples:\n").to_owned();
    let (man, mut text) = (Man::new(command.clone().after_help(examples)), Vec::new());
    man.render_synopsis_section(&mut text)?;
    man.render_description_section(&mut text)?;
    man.render_options_section(&mut text)?;
    man.render_extra_section(&mut text)?;
    Ok(String::from_utf8_lossy(&text).replace(".SH EXTRA", ".SH EXAMPLES"))
}
