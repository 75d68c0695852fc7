//! The dense structure of a network, exactly and with a proof.

mod adjacency;
mod amount;
mod certificate;
mod cliques;
mod control;
mod cores;
mod decimal;
mod decomposition;
mod dense;
mod error;
mod fraction;
pub mod function;
mod graph;
mod hypergraph;
pub mod iterative;
mod network;
mod parallel;
mod partition;
pub mod trees;
mod union_find;
mod weights;

pub use certificate::{Verified, verify};
pub use cliques::cliques;
pub use control::{Control, Progress};
pub use cores::{Cores, cores};
pub use decimal::Decimal;
pub use decomposition::{Decomposition, Densest, Layer};
pub use dense::{Orientation, decompose, densest_subgraph, optimal_orientation};
pub use error::{Error, Result};
pub use fraction::Fraction;
pub use graph::{Graph, MAX_SIZE};
pub use hypergraph::Hypergraph;
pub use network::Network;
pub use partition::{Partition, Subgraph};
pub use weights::Weights;
