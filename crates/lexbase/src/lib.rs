//! The dense structure of a network, exactly and with a proof.

mod control;
mod decimal;
mod error;
mod fraction;
mod graph;
mod network;
mod weights;

pub use control::{Control, Progress};
pub use decimal::Decimal;
pub use error::{Error, Result};
pub use fraction::Fraction;
pub use graph::{Graph, MAX_SIZE};
pub use network::Network;
pub use weights::Weights;
