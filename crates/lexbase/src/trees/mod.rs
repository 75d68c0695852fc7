//! Spanning trees: ideal loads, packings and cuts (section 5 of the paper).
//!
//! Edge weights are capacities here, and vertex weights play no part. A loop or an edge of capacity
//! 0 is in no tree and no cut.

mod cut;
mod divide;
mod forests;
mod loads;
mod pack;
mod pebble;
mod piece;
mod proof;
mod router;
mod spanning;
mod union;

pub use cut::{Cut, k_cut, minimum_cut};
pub use loads::{IdealLoads, LoadLayer, ideal_loads};
pub use pack::{Packing, Tree, disjoint_trees, forest_cover, fractional_packing};
pub use spanning::greedy_tree_packing;

pub(crate) use spanning::Kruskal;

use crate::Graph;

/// The edges that can be in a tree.
fn usable_edges(graph: &Graph) -> impl Iterator<Item = (usize, [u32; 2])> + Clone {
    let capacities = graph.edge_units();
    graph
        .edges()
        .iter()
        .copied()
        .enumerate()
        .filter(move |&(edge, [u, v])| u != v && capacities.get(edge) > 0)
}

/// Whether the capacities are the user's own, unrounded.
fn is_exact(graph: &Graph) -> bool {
    graph.edge_weights().is_none_or(|weights| weights.rounding_error().is_none())
}
