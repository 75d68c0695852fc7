//! Spanning trees: ideal loads, packings and cuts (section 5 of the paper).
//!
//! Edge weights are capacities here, and vertex weights play no part. A loop or an edge of capacity
//! 0 is in no tree and no cut.

mod capping;
mod certificate;
mod cut;
mod descent;
mod divide;
mod exchange;
mod greedy_packing;
mod hub_side;
mod loads;
mod matroid_union;
mod minor;
mod packing;
mod pebble;
pub(crate) mod separate;
mod splitting;
mod sweep;
mod terminals;
mod whole_trees;

pub use cut::{Cut, k_cut, minimum_cut};
pub use greedy_packing::{fractional_packing, greedy_tree_packing};
pub use loads::ideal_loads;
pub use packing::{Packing, Tree};
pub use separate::{cut_between, cut_with_min_part};
pub use whole_trees::{disjoint_trees, forest_cover};

pub use crate::results::{IdealLoads, LoadLayer};
