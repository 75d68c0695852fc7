//! What the exact solvers find and the verifier confirms.

mod decomposition;
mod loads;

pub use decomposition::{Decomposition, Densest, Layer};
pub use loads::{IdealLoads, LoadLayer};

pub(crate) use loads::NO_LAYER;
