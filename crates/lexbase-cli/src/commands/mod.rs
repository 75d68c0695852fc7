//! One module for each command.

mod approximate;
mod cut;
mod decompose;
mod densest;
mod loads;
mod pack;
mod parts;
mod verify;

use crate::args::Command;

pub(crate) fn run(command: Command) -> anyhow::Result<()> {
    match command {
        Command::Densest(arguments) => densest::run(&arguments),
        Command::Decompose(arguments) => decompose::run(&arguments),
        Command::Loads(arguments) => loads::run(&arguments),
        Command::Pack(arguments) => pack::run(&arguments),
        Command::Cut(arguments) => cut::run(&arguments),
        Command::Verify(arguments) => verify::run(&arguments),
    }
}
