//! Refuses work that would not fit in memory, before it starts.

use crate::graphs::BYTES_PER_CLIQUE_MEMBER;
use crate::runtime::memory::{address_limit, available, in_use};
use crate::{Control, Error, Graph, Hypergraph, Network, Result, cliques};

/// The most address space that any solver was seen to take, on meshes.
const ADDRESSES_PER_VERTEX: u64 = 250;
const ADDRESSES_PER_EDGE_END: u64 = 150;

/// The [`cliques`] of a size, if the free memory can solve them.
pub fn cliques_within_memory(graph: &Graph, size: usize, control: Control) -> Result<Hypergraph> {
    let free = available();
    let most = usize::try_from(free / BYTES_PER_CLIQUE_MEMBER / size.max(1) as u64).unwrap_or(usize::MAX);
    cliques(graph, size, most, control).map_err(|error| match error {
        Error::TooLarge(why) => {
            Error::TooLarge(format!("{why} ({} MB of memory are free)", free / 1_000_000))
        }
        other => other,
    })
}

/// Refuses a network that might pass a limit on address space, for a process that must outlive the refusal.
pub fn check_address_space(network: Network) -> Result<()> {
    let ends = match network {
        Network::Graph(graph) => 2 * graph.edge_count(),
        Network::Hypergraph(hypergraph) => hypergraph.pins().len(),
    };
    let needed = ADDRESSES_PER_VERTEX * network.vertex_count() as u64 + ADDRESSES_PER_EDGE_END * ends as u64;
    // Small work fits in what the allocator holds already, and should not wait for the files to be read.
    let limit = (needed > 16 << 20).then(address_limit).flatten();
    match limit.map(|limit| limit.saturating_sub(in_use("VmSize:"))) {
        Some(free) if free < needed => Err(Error::TooLarge(format!(
            "this may take {} MB of memory, but the limit on address space leaves {} MB; raise it with `ulimit -v`, or solve a part of the graph",
            needed / 1_000_000,
            free / 1_000_000
        ))),
        _ => Ok(()),
    }
}
