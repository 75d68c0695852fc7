//! Greedy tree packing: the Frank-Wolfe loop with a spanning-tree oracle (Algorithm 7).

use super::usable_edges;
use crate::function::graphic_rank;
use crate::iterative::{Estimate, Options, Oracle, frank_wolfe};
use crate::union_find::UnionFind;
use crate::{Control, Graph, Result};

/// Approximates the ideal loads by packing one minimum spanning forest after another (Theorem 3).
///
/// With [`Step::Average`](crate::iterative::Step::Average) it is Thorup's greedy tree packing. An edge
/// costs its load over its capacity. The estimate's elements are the edges, and its top density is
/// the highest load. An iteration takes about linear time.
///
/// # Errors
/// As for [`frank_wolfe`].
pub fn greedy_tree_packing(graph: &Graph, options: &Options, control: Control) -> Result<Estimate> {
    let (edges, ends): (Vec<u32>, Vec<_>) =
        usable_edges(graph).map(|(edge, ends)| (edge as u32, ends)).unzip();
    let usable = Graph::from_valid(
        graph.vertex_count(),
        ends,
        graph.edge_weights().map(|weights| weights.picked(&edges)),
        None,
    );
    let mut estimate = frank_wolfe(&graphic_rank(&usable), options, control)?;
    if edges.len() < graph.edge_count() {
        let (mut loads, mut layer_of) =
            (vec![0.0; graph.edge_count()], vec![estimate.layers.len() as u32; graph.edge_count()]);
        for (at, &edge) in edges.iter().enumerate() {
            (loads[edge as usize], layer_of[edge as usize]) = (estimate.loads[at], estimate.layer_of[at]);
        }
        estimate.layers.push((0.0, graph.edge_count() - edges.len()));
        estimate.members.iter_mut().for_each(|edge| *edge = edges[*edge as usize]);
        (estimate.loads, estimate.layer_of) = (loads, layer_of);
    }
    Ok(estimate)
}

/// Kruskal's algorithm for costs that change on few edges between calls. It sorts only those, and
/// merges them back. Of equal costs, the lower edge comes first.
pub(crate) struct Kruskal<'a> {
    vertex_count: usize,
    ends: &'a [[u32; 2]],
    /// The edges with their last costs, cheapest first.
    sorted: Vec<(f64, u32)>,
    changed: Vec<(f64, u32)>,
    /// The edges of a spanning forest, once one has been seen.
    rank: usize,
}

impl<'a> Kruskal<'a> {
    pub(crate) fn new(vertex_count: usize, ends: &'a [[u32; 2]]) -> Self {
        Self {
            vertex_count,
            ends,
            sorted: (0..ends.len() as u32).map(|edge| (0.0, edge)).collect(),
            changed: Vec::new(),
            rank: usize::MAX,
        }
    }

    /// The edges of a cheapest spanning forest.
    pub(super) fn forest(&mut self, costs: &[f64]) -> Vec<u32> {
        self.resort(costs);
        let mut trees = UnionFind::new(self.vertex_count);
        let joins = |&edge: &u32| trees.union(self.ends[edge as usize][0], self.ends[edge as usize][1]);
        let forest: Vec<_> =
            self.sorted.iter().map(|&(_, edge)| edge).filter(joins).take(self.rank).collect();
        self.rank = forest.len();
        forest
    }

    fn resort(&mut self, costs: &[f64]) {
        let (sorted, changed) = (&mut self.sorted, &mut self.changed);
        let count = sorted.len();
        sorted.retain(|&(cost, edge)| {
            let now = costs[edge as usize];
            changed.extend((now != cost).then_some((now, edge)));
            now == cost
        });
        // With equal capacities these are still in order, which this sort notices.
        changed.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        let mut kept = sorted.len();
        sorted.resize(count, (0.0, 0));
        while let Some(entry) = changed.pop() {
            while kept > 0 && sorted[kept - 1] > entry {
                sorted[kept + changed.len()] = sorted[kept - 1];
                kept -= 1;
            }
            sorted[kept + changed.len()] = entry;
        }
    }
}

impl Oracle for Kruskal<'_> {
    fn minimize(&mut self, costs: &[f64], base: &mut [f64]) -> Result<()> {
        base.fill(0.0);
        self.forest(costs).into_iter().for_each(|edge| base[edge as usize] = 1.0);
        Ok(())
    }
}
