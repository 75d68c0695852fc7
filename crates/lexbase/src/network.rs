//! One view of everything that has vertices and weighted edges.

use crate::weights::Units;
use crate::{Graph, Weights};

/// What the dense solvers and the verifier accept. Pass `&graph`; it converts by itself.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Network<'a> {
    /// Edges have two ends.
    Graph(&'a Graph),
}

impl<'a> From<&'a Graph> for Network<'a> {
    fn from(graph: &'a Graph) -> Self {
        Self::Graph(graph)
    }
}

impl<'a> Network<'a> {
    /// How many vertices there are.
    pub fn vertex_count(self) -> usize {
        match self {
            Self::Graph(graph) => graph.vertex_count(),
        }
    }

    /// How many edges there are.
    pub fn edge_count(self) -> usize {
        match self {
            Self::Graph(graph) => graph.edge_count(),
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
        }
    }

    /// The edge weights, unless every edge counts 1.
    pub fn edge_weights(self) -> Option<&'a Weights> {
        match self {
            Self::Graph(graph) => graph.edge_weights(),
        }
    }

    /// The vertex weights, unless every vertex counts 1.
    pub fn vertex_weights(self) -> Option<&'a Weights> {
        match self {
            Self::Graph(graph) => graph.vertex_weights(),
        }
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
