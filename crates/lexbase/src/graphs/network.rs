//! One view of everything that has vertices and weighted edges.

use crate::numbers::{Units, given_sum};
use crate::{Fraction, Graph, Hypergraph, Weights};

/// What the dense solvers and the verifier accept. Pass `&graph` or `&hypergraph`; it converts by itself.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Network<'a> {
    /// Edges have two ends.
    Graph(&'a Graph),
    /// Edges have any number of members.
    Hypergraph(&'a Hypergraph),
}

impl<'a> From<&'a Graph> for Network<'a> {
    fn from(graph: &'a Graph) -> Self {
        Self::Graph(graph)
    }
}

impl<'a> From<&'a Hypergraph> for Network<'a> {
    fn from(hypergraph: &'a Hypergraph) -> Self {
        Self::Hypergraph(hypergraph)
    }
}

impl<'a> Network<'a> {
    /// How many vertices there are.
    pub fn vertex_count(self) -> usize {
        match self {
            Self::Graph(graph) => graph.vertex_count(),
            Self::Hypergraph(hypergraph) => hypergraph.vertex_count(),
        }
    }

    /// How many edges there are.
    pub fn edge_count(self) -> usize {
        match self {
            Self::Graph(graph) => graph.edge_count(),
            Self::Hypergraph(hypergraph) => hypergraph.edge_count(),
        }
    }

    /// The distinct vertices of an edge: one for a loop.
    ///
    /// # Panics
    /// If there is no such edge.
    #[inline]
    pub fn members(self, edge: usize) -> &'a [u32] {
        match self {
            Self::Graph(graph) => {
                let ends = &graph.edges()[edge];
                &ends[..if ends[0] == ends[1] { 1 } else { 2 }]
            }
            Self::Hypergraph(hypergraph) => hypergraph.members(edge),
        }
    }

    /// The edge weights, unless every edge counts 1.
    pub fn edge_weights(self) -> Option<&'a Weights> {
        match self {
            Self::Graph(graph) => graph.edge_weights(),
            Self::Hypergraph(hypergraph) => hypergraph.edge_weights(),
        }
    }

    /// The vertex weights, unless every vertex counts 1.
    pub fn vertex_weights(self) -> Option<&'a Weights> {
        match self {
            Self::Graph(graph) => graph.vertex_weights(),
            Self::Hypergraph(hypergraph) => hypergraph.vertex_weights(),
        }
    }

    /// The weight of the edges inside a set of vertices, over the set's weight; 0 for the empty set.
    /// It is taken from the weights as they were given, before any rounding.
    ///
    /// # Panics
    /// If a vertex does not exist.
    pub fn density(self, vertices: &[u32]) -> Fraction {
        let mut is_member = vec![false; self.vertex_count()];
        for &vertex in vertices {
            is_member[vertex as usize] = true;
        }
        let inside = (0..self.edge_count())
            .filter(|&edge| self.members(edge).iter().all(|&vertex| is_member[vertex as usize]));
        let members = (0..is_member.len()).filter(|&vertex| is_member[vertex]);
        given_sum(self.edge_weights(), inside)
            * given_sum(self.vertex_weights(), members).reciprocal().unwrap_or_default()
    }

    /// False if weights had to be rounded; see [`Weights::rounding_error`].
    pub fn is_exact(self) -> bool {
        [self.edge_weights(), self.vertex_weights()].iter().flatten().all(|w| w.rounding_error().is_none())
    }

    pub(crate) fn edge_units(self) -> Units<'a> {
        Units::new(self.edge_weights(), self.edge_count())
    }

    pub(crate) fn vertex_units(self) -> Units<'a> {
        Units::new(self.vertex_weights(), self.vertex_count())
    }
}
