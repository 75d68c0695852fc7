//! Thorup's ideal loads, and all that follows from them.

use std::cmp::Reverse;

use rayon::prelude::*;

use super::divide::joins;
use super::{is_exact, usable_edges};
use crate::amount::{Ratio, with_amount};
use crate::union_find::UnionFind;
use crate::{Control, Fraction, Graph, Partition, Result};

/// The layer of an edge that is in no tree.
const NO_LAYER: u32 = u32::MAX;

/// The edges that share one ideal load.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LoadLayer {
    strength: Fraction,
    edge_count: usize,
    capacity: Fraction,
    rank: usize,
}

impl LoadLayer {
    /// The layer's capacity over the number of further parts that removing it makes.
    pub fn strength(&self) -> &Fraction {
        &self.strength
    }

    /// The ideal load of each unit of capacity: one over the strength.
    pub fn load(&self) -> Fraction {
        self.strength.reciprocal().expect("a strength is positive")
    }

    /// How many edges it has.
    pub fn edge_count(&self) -> usize {
        self.edge_count
    }

    /// Their total capacity.
    pub fn capacity(&self) -> &Fraction {
        &self.capacity
    }

    /// How many further parts removing it makes, once the weaker layers are gone.
    pub fn rank(&self) -> usize {
        self.rank
    }
}

/// The ideal load of every edge: the lexicographically optimal base of the graphic matroid (Lemma 23).
///
/// The first layer is the weakest way to split the graph, the second is the weakest way to split
/// what is left, and so on. In a disconnected graph each component has its own loads.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct IdealLoads {
    vertex_count: usize,
    layers: Vec<LoadLayer>,
    layer_of: Vec<u32>,
    /// Each layer's strength in units.
    pub(super) strengths: Vec<Ratio>,
    /// A spanning forest of the strongest edges, strongest first.
    pub(super) forest: Vec<[u32; 2]>,
    exact: bool,
}

/// The ideal loads, exactly.
///
/// It takes a few maximum flows for each halving of the range of strengths.
///
/// ```
/// use lexbase::trees::ideal_loads;
/// use lexbase::{Control, Fraction, Graph};
///
/// // A triangle with a tail: the tail is in every spanning tree, and each other edge in two of three.
/// let graph = Graph::new(4, vec![[0, 1], [1, 2], [0, 2], [2, 3]])?;
/// let loads = ideal_loads(&graph, Control::default())?;
/// assert_eq!([loads.load_of(0), loads.load_of(3)], [Fraction::new(2, 3), Fraction::from(1)]);
/// assert_eq!(loads.weakest_partition().parts(), [vec![0, 1, 2], vec![3]]);
/// # Ok::<(), lexbase::Error>(())
/// ```
///
/// # Errors
/// Only if `control` cancels.
pub fn ideal_loads(graph: &Graph, control: Control) -> Result<IdealLoads> {
    let count = graph.vertex_count();
    let mut joins = with_amount!([graph.edge_units().total, count as u128], |W| joins::<W>(graph, control)?);
    joins.par_sort_unstable_by_key(|join| Reverse(join.strength));
    let levels: Vec<_> = joins.chunk_by(|a, b| a.strength == b.strength).collect();

    // Union by size without shortcuts: the path to a root is short, and its layers only get weaker.
    let (mut parent, mut size) = (vec![(0u32, None::<u32>); count], vec![1u32; count]);
    for (layer, join) in (0..levels.len() as u32)
        .rev()
        .zip(&levels)
        .flat_map(|(layer, joins)| joins.iter().map(move |join| (layer, join)))
    {
        let [mut small, mut large] = join.ends.map(|mut end| {
            while let (above, Some(_)) = parent[end as usize] {
                end = above;
            }
            end as usize
        });
        if size[small] > size[large] {
            (small, large) = (large, small);
        }
        parent[small] = (large as u32, Some(layer));
        size[large] += size[small];
    }
    let capacities = graph.edge_units();
    let layer_of = |(edge, &[mut u, mut v]): (usize, &[u32; 2])| {
        let mut weakest = NO_LAYER;
        while u != v && capacities.get(edge) > 0 {
            let end = if parent[u as usize].1 > parent[v as usize].1 { &mut u } else { &mut v };
            let (above, layer) = parent[*end as usize];
            (*end, weakest) = (above, layer.expect("the ends of an edge are joined"));
        }
        weakest
    };
    let layer_of = graph.edges().par_iter().enumerate().with_min_len(1 << 12).map(layer_of).collect();
    Ok(IdealLoads::new(graph, levels.iter().rev().map(|joins| joins[0].strength).collect(), layer_of))
}

impl IdealLoads {
    /// From the layers' strengths in units, weakest first, and each usable edge's layer.
    pub(crate) fn new(graph: &Graph, strengths: Vec<Ratio>, mut layer_of: Vec<u32>) -> Self {
        let capacities = graph.edge_units();
        let by_layer = crate::adjacency::Adjacency::group(
            strengths.len(),
            usable_edges(graph).map(|(edge, _)| (layer_of[edge], edge as u32)),
        );
        layer_of.fill(NO_LAYER);
        let (mut sets, mut forest) = (UnionFind::new(graph.vertex_count()), Vec::new());
        let layer = |(layer, strength): (usize, &Ratio)| {
            let (edges, before) = (by_layer.row(layer), forest.len());
            edges.iter().for_each(|&edge| layer_of[edge as usize] = layer as u32);
            forest.extend(
                edges.iter().map(|&edge| graph.edges()[edge as usize]).filter(|&[u, v]| sets.union(u, v)),
            );
            let capacity = Fraction::scaled(
                edges.iter().map(|&edge| capacities.get(edge as usize)).sum(),
                1,
                capacities.exponent,
            );
            LoadLayer {
                strength: strength.scaled(capacities.exponent),
                edge_count: edges.len(),
                capacity,
                rank: forest.len() - before,
            }
        };
        let mut layers: Vec<_> = strengths.iter().enumerate().rev().map(layer).collect();
        layers.reverse();
        Self {
            vertex_count: graph.vertex_count(),
            layers,
            layer_of,
            strengths,
            forest,
            exact: is_exact(graph),
        }
    }

    /// Whether the graph has the size of the one that was solved, and its edges are usable alike.
    pub(super) fn fits(&self, graph: &Graph) -> bool {
        let layered = (0..self.layer_of.len()).filter(|&edge| self.layer_of(edge).is_some());
        (graph.vertex_count(), graph.edge_count()) == (self.vertex_count, self.layer_of.len())
            && layered.eq(usable_edges(graph).map(|(edge, _)| edge))
    }

    /// The layers, weakest first.
    pub fn layers(&self) -> &[LoadLayer] {
        &self.layers
    }

    /// An edge's position in [`layers`](Self::layers); `None` for a loop or an edge of capacity 0.
    ///
    /// # Panics
    /// If there is no such edge.
    pub fn layer_of(&self, edge: usize) -> Option<usize> {
        Some(self.layer_of[edge]).filter(|&layer| layer != NO_LAYER).map(|layer| layer as usize)
    }

    /// An edge's ideal load for each unit of its capacity; 0 if it has no layer.
    ///
    /// # Panics
    /// If there is no such edge.
    pub fn load_of(&self, edge: usize) -> Fraction {
        self.layer_of(edge).map(|layer| self.layers[layer].load()).unwrap_or_default()
    }

    /// How many connected components there are, counting only edges of positive capacity.
    pub fn component_count(&self) -> usize {
        self.vertex_count - self.forest.len()
    }

    /// The most spanning trees that fit in the capacities, fractionally (Tutte and Nash-Williams).
    /// It is 0 if the graph is disconnected or has under two vertices.
    pub fn strength(&self) -> Fraction {
        self.layers
            .first()
            .filter(|_| self.component_count() == 1)
            .map(|layer| layer.strength.clone())
            .unwrap_or_default()
    }

    /// The finest partition whose cut capacity, over its parts less one, is the strength.
    pub fn weakest_partition(&self) -> Partition {
        self.partition(usize::from(self.component_count() == 1))
    }

    /// The parts that are left once the `removed` weakest layers are gone. Each such partition refines
    /// the one before; with none removed, the parts are the components.
    pub fn partition(&self, removed: usize) -> Partition {
        let kept: usize = self.layers.iter().skip(removed).map(|layer| layer.rank).sum();
        Partition::joining(self.vertex_count, self.forest[..kept].iter().copied())
    }

    /// The strength of each part of `partition(0)` by itself; 0 for a single vertex.
    pub fn component_strengths(&self) -> Vec<Fraction> {
        let components = self.partition(0);
        let mut weakest = vec![None; components.count()];
        let layers =
            self.layers.iter().rev().flat_map(|layer| std::iter::repeat_n(&layer.strength, layer.rank));
        self.forest.iter().zip(layers).for_each(|(ends, strength)| {
            weakest[components.part_of()[ends[0] as usize] as usize] = Some(strength)
        });
        weakest.into_iter().map(|strength| strength.cloned().unwrap_or_default()).collect()
    }

    /// The most capacity inside a set of vertices, over its size less one.
    pub fn fractional_arboricity(&self) -> Fraction {
        self.layers.last().map(|layer| layer.strength.clone()).unwrap_or_default()
    }

    /// The fewest forests that hold every edge as often as its capacity (Nash-Williams).
    pub fn arboricity(&self) -> Fraction {
        self.fractional_arboricity().ceil()
    }

    /// A largest connected set of vertices that forces the arboricity, ascending.
    pub fn strongest_part(&self) -> Vec<u32> {
        let Some(last) = self.layers.len().checked_sub(1) else { return Vec::new() };
        self.partition(last).parts().into_iter().rev().max_by_key(Vec::len).unwrap_or_default()
    }

    /// Whether the result is proven for the input as given, with no capacity rounded.
    pub fn is_exact(&self) -> bool {
        self.exact
    }
}
