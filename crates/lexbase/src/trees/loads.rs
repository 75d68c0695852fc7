//! From the forest of joins to every edge's ideal load.

use std::cmp::Reverse;

use rayon::prelude::*;

use super::IdealLoads;
use super::descent::joins;
use crate::numbers::with_amount;
use crate::results::NO_LAYER;
use crate::{Control, Graph, Result};

/// The ideal loads, exactly.
///
/// It takes a dense decomposition, and further flows where a part is stronger inside than its ties upward.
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

    let mut hierarchy = Hierarchy { up: vec![Up { parent: 0, layer: None }; count], size: vec![1; count] };
    for (layer, joins) in (0..levels.len() as u32).rev().zip(&levels) {
        for join in *joins {
            hierarchy.join(join.ends, layer);
        }
    }
    let capacities = graph.edge_units();
    let layer_of = |(edge, &ends): (usize, &[u32; 2])| {
        if capacities.get(edge) > 0 { hierarchy.layer_between(ends) } else { NO_LAYER }
    };
    let layer_of = graph.edges().par_iter().enumerate().with_min_len(1 << 12).map(layer_of).collect();
    Ok(IdealLoads::new(graph, levels.iter().rev().map(|joins| joins[0].strength).collect(), layer_of))
}

/// Union by size without shortcuts: the path to a root is short, and its layers only get weaker.
struct Hierarchy {
    up: Vec<Up>,
    size: Vec<u32>,
}

#[derive(Clone, Copy)]
struct Up {
    parent: u32,
    /// The layer that joined the vertex to its parent. A root has none.
    layer: Option<u32>,
}

impl Hierarchy {
    /// Layers must come strongest first.
    fn join(&mut self, ends: [u32; 2], layer: u32) {
        let [mut small, mut large] = ends.map(|mut end| {
            while let Up { parent, layer: Some(_) } = self.up[end as usize] {
                end = parent;
            }
            end as usize
        });
        if self.size[small] > self.size[large] {
            (small, large) = (large, small);
        }
        self.up[small] = Up { parent: large as u32, layer: Some(layer) };
        self.size[large] += self.size[small];
    }

    /// The layer that first joined two vertices.
    #[inline]
    fn layer_between(&self, [mut u, mut v]: [u32; 2]) -> u32 {
        let mut weakest = NO_LAYER;
        while u != v {
            let end = if self.up[u as usize].layer > self.up[v as usize].layer { &mut u } else { &mut v };
            let Up { parent, layer } = self.up[*end as usize];
            (*end, weakest) = (parent, layer.expect("the ends of an edge are joined"));
        }
        weakest
    }
}
