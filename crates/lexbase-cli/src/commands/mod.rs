//! One module for each command.

mod decompose;
mod densest;
mod verify;

use lexbase::Network;

use crate::args::Command;

pub(crate) fn run(command: Command) -> anyhow::Result<()> {
    match command {
        Command::Densest(arguments) => densest::run(&arguments),
        Command::Decompose(arguments) => decompose::run(&arguments),
        Command::Verify(arguments) => verify::run(&arguments),
    }
}

/// What density means for this network.
fn density_unit(network: Network) -> String {
    let above = if network.edge_weights().is_some() { "edge weight" } else { "edges" };
    format!(
        "{above} per {}",
        if network.vertex_weights().is_some() { "unit of vertex weight" } else { "vertex" }
    )
}
