//! The questions that analysts ask: which groups stand out, near whom, how large, and in which direction.

mod chance;
mod directed;
mod groups;
mod near;
mod of_size;
mod plateaus;
mod ratios;
mod standing;
mod swaps;

pub use directed::{Directed, densest_directed};
pub use groups::{Group, GroupOptions, Groups, groups};
pub use near::{Near, densest_near};
pub use of_size::{OfSize, densest_of_size};
