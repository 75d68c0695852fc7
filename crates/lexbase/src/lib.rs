//! The dense structure of a network, exactly and with a proof.

mod adjacency;
mod amount;
mod certificate;
mod control;
mod cores;
mod decimal;
mod decomposition;
mod dense;
mod error;
mod fraction;
mod graph;
mod network;
mod parallel;
mod union_find;
mod weights;

pub use certificate::{Verified, verify};
pub use control::{Control, Progress};
pub use cores::{Cores, cores};
pub use decimal::Decimal;
pub use decomposition::{Decomposition, Densest, Layer};
pub use dense::{Orientation, decompose, densest_subgraph, optimal_orientation};
pub use error::{Error, Result};
pub use fraction::Fraction;
pub use graph::{Graph, MAX_SIZE};
pub use network::Network;
pub use weights::Weights;
