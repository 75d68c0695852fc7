//! Two ready-made submodular functions.

use super::{Kind, Kruskal, Oracle, SetFunction, dual, inner_weight};
use crate::graphs::UnionFind;
use crate::{Graph, Network, Weights};

/// The weight of the edges or hyperedges that a set of vertices touches. For a family of sets that
/// cover items, make each set a vertex, and each item a hyperedge of the sets that hold it.
pub fn coverage<'a>(network: impl Into<Network<'a>>) -> impl SetFunction + 'a {
    dual(inner_weight(network.into()))
}

/// The rank of a set of edges in the graphic matroid: the size of a spanning forest of them.
///
/// Its element weights are the edge weights, which must be positive. Its densities are then Thorup's
/// ideal loads (Lemmas 22 and 23).
pub fn graphic_rank(graph: &Graph) -> impl SetFunction + '_ {
    Rank(graph)
}

struct Rank<'a>(&'a Graph);

impl SetFunction for Rank<'_> {
    fn size(&self) -> usize {
        self.0.edge_count()
    }

    fn kind(&self) -> Kind {
        Kind::Submodular
    }

    fn value(&self, set: &[u32]) -> f64 {
        self.gains(set, 0).iter().sum()
    }

    fn is_integer_valued(&self) -> bool {
        true
    }

    fn weights(&self) -> Option<&Weights> {
        self.0.edge_weights()
    }

    fn gains(&self, chain: &[u32], from: usize) -> Vec<f64> {
        let mut trees = UnionFind::new(self.0.vertex_count());
        let ends = chain.iter().map(|&edge| self.0.edges()[edge as usize]);
        ends.map(|[u, v]| f64::from(trees.union(u, v))).collect::<Vec<_>>().split_off(from)
    }

    fn oracle(&self) -> Option<Box<dyn Oracle + '_>> {
        Some(Box::new(Kruskal::new(self.0.vertex_count(), self.0.edges())))
    }
}
