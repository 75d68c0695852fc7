//! Graphs and hypergraphs, the layouts that solvers make of them, and what takes one pass over them.

mod adjacency;
mod cliques;
mod cores;
mod graph;
mod hypergraph;
mod ladders;
pub(crate) mod lanes;
mod network;
mod partition;
mod renumbering;
mod union_find;

pub use cliques::cliques;
pub(crate) use cliques::{BYTES_PER_CLIQUE_MEMBER, Forward};
pub use cores::{Cores, cores};
pub use graph::{Graph, MAX_SIZE};
pub use hypergraph::Hypergraph;
pub use network::Network;
pub use partition::{Partition, Subgraph};

pub(crate) use adjacency::Adjacency;
pub(crate) use ladders::Ladders;
pub(crate) use renumbering::Renumbering;
pub(crate) use union_find::UnionFind;
