//! Networks whose edges may have any number of members.

use std::ops::Range;

use super::graph::{check_edge_weights, check_members, check_vertex_weights};
use crate::runtime::require;
use crate::{Error, MAX_SIZE, Result, Weights};

/// A hypergraph on the vertices `0..vertex_count`. A hyperedge is inside a set if all its members are.
///
/// ```
/// use lexbase::{Control, Fraction, Hypergraph, densest_subgraph};
///
/// let baskets = Hypergraph::new(5, [&[0, 1, 2][..], &[0, 1], &[1, 2], &[2, 3, 4]])?;
/// assert_eq!(densest_subgraph(&baskets, Control::default())?.density(), &Fraction::from(1));
/// # Ok::<(), lexbase::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hypergraph {
    vertex_count: usize,
    /// Where each hyperedge starts in `members`, and where the last one ends.
    first: Vec<u32>,
    members: Vec<u32>,
    edge_weights: Option<Weights>,
    vertex_weights: Option<Weights>,
}

impl Hypergraph {
    /// An unweighted hypergraph. Repeated hyperedges all count; a member repeated in one counts once.
    ///
    /// # Errors
    /// If a hyperedge is empty or names a vertex that is not below `vertex_count`, or if the vertices
    /// and all members together pass [`MAX_SIZE`].
    pub fn new(vertex_count: usize, edges: impl IntoIterator<Item = impl AsRef<[u32]>>) -> Result<Self> {
        let (mut first, mut members, mut sorted) = (vec![0], Vec::new(), Vec::new());
        for edge in edges {
            require!(!edge.as_ref().is_empty(), "hyperedge {} has no members; leave it out", first.len() - 1);
            edge.as_ref().clone_into(&mut sorted);
            sorted.sort_unstable();
            sorted.dedup();
            members.extend_from_slice(&sorted);
            if vertex_count.saturating_add(members.len()) > MAX_SIZE {
                return Err(Error::TooLarge(format!(
                    "the vertices and the members of all hyperedges pass the limit of {MAX_SIZE}"
                )));
            }
            first.push(members.len() as u32);
        }
        check_members(vertex_count, first.len() - 1, &members)?;
        Ok(Self { vertex_count, first, members, edge_weights: None, vertex_weights: None })
    }

    /// Gives each hyperedge a weight.
    ///
    /// # Errors
    /// If there is not one weight for each hyperedge, or if the weights, counted once for each
    /// member, pass 2^128 units.
    pub fn with_edge_weights(mut self, weights: Weights) -> Result<Self> {
        check_edge_weights(&weights, self.edge_count())?;
        let units = crate::numbers::Units::new(Some(&weights), 0);
        let add = |total: u128, edge| {
            total.checked_add(units.get(edge).checked_mul(self.span(edge).len() as u128)?)
        };
        if (0..self.edge_count()).try_fold(0, add).is_none() {
            return Err(Error::TooLarge(
                "the hyperedge weights span more than 128 bits; round them to fewer digits".into(),
            ));
        }
        self.edge_weights = Some(weights);
        Ok(self)
    }

    /// Gives each vertex a weight: a set's density is then its edge weight over its vertex weight.
    ///
    /// # Errors
    /// If there is not one positive weight for each vertex.
    pub fn with_vertex_weights(mut self, weights: Weights) -> Result<Self> {
        check_vertex_weights(&weights, self.vertex_count)?;
        self.vertex_weights = Some(weights);
        Ok(self)
    }

    /// How many vertices there are.
    pub fn vertex_count(&self) -> usize {
        self.vertex_count
    }

    /// How many hyperedges there are.
    pub fn edge_count(&self) -> usize {
        self.first.len() - 1
    }

    /// The members of a hyperedge, ascending.
    ///
    /// # Panics
    /// If there is no such hyperedge.
    #[inline]
    pub fn members(&self, edge: usize) -> &[u32] {
        &self.members[self.span(edge)]
    }

    /// The hyperedge weights, unless every hyperedge counts 1.
    pub fn edge_weights(&self) -> Option<&Weights> {
        self.edge_weights.as_ref()
    }

    /// The vertex weights, unless every vertex counts 1.
    pub fn vertex_weights(&self) -> Option<&Weights> {
        self.vertex_weights.as_ref()
    }

    /// The members of all hyperedges, end to end. A position in it is a *pin*.
    pub(crate) fn pins(&self) -> &[u32] {
        &self.members
    }

    /// The pins of a hyperedge.
    #[inline]
    pub(crate) fn span(&self, edge: usize) -> Range<usize> {
        self.first[edge] as usize..self.first[edge + 1] as usize
    }
}
