//! One module for each command.

mod approximate;
mod decompose;
mod densest;
mod verify;

use crate::args::Command;

pub(crate) fn run(command: Command) -> anyhow::Result<()> {
    match command {
        Command::Densest(arguments) => densest::run(&arguments),
        Command::Decompose(arguments) => decompose::run(&arguments),
        Command::Verify(arguments) => verify::run(&arguments),
    }
}
