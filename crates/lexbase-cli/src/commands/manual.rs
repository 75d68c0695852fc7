//! `lexbase completions` and `lexbase man`, both made from the flags' own help.

use std::io::{self, Write};

use clap::CommandFactory;
use clap_mangen::Man;

use crate::flags::Arguments;

pub(super) fn completions(shell: clap_complete::Shell) -> io::Result<()> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "lexbase", &mut script);
    io::stdout().write_all(&script)?;
    io::stdout().flush()
}

/// One page: the overview, then a section for each command.
pub(super) fn man() -> io::Result<()> {
    let (mut command, mut page) = (Arguments::command().disable_help_subcommand(true), Vec::new());
    command.build();
    let overview = Man::new(command.clone());
    for section in [
        Man::render_title,
        Man::render_name_section,
        Man::render_synopsis_section,
        Man::render_options_section,
    ] {
        section(&overview, &mut page)?;
    }
    writeln!(page, ".SH EXAMPLES\n{}", examples(&command))?;
    for subcommand in command.get_subcommands() {
        let (man, mut sections) = (Man::new(subcommand.clone()), Vec::new());
        for section in
            [Man::render_description_section, Man::render_synopsis_section, Man::render_options_section]
        {
            section(&man, &mut sections)?;
        }
        let sections =
            String::from_utf8_lossy(&sections).replace(".SH DESCRIPTION\n", "").replace(".SH ", ".SS ");
        writeln!(
            page,
            ".SH \"LEXBASE {}\"\n{sections}.PP\n{}",
            subcommand.get_name().to_uppercase(),
            examples(subcommand)
        )?;
    }
    io::stdout().write_all(&page)?;
    io::stdout().flush()
}

fn examples(command: &clap::Command) -> String {
    format!(".nf\n{}\n.fi", command.get_after_help().unwrap_or_default().to_string().replace('-', "\\-"))
}
