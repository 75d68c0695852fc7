//! Seeds for groups: the plateaus of a dense decomposition.
//!
//! A ring is seldom the densest part of a graph, but it is a piece of one layer that is held up by its own
//! edges, where most pieces lean on denser layers. Edges at hubs count less, so that camouflage does not
//! lift a ring's members apart.

use crate::graphs::{Adjacency, Renumbering};
use crate::{Control, Decomposition, Graph, Partition, Result, Weights, decompose, densest_subgraph};

/// An edge that counts in full gets this many units.
const UNITS: f32 = 4096.0;

/// The connected pieces of the layers, joined by the edges that count.
pub(super) fn pieces(graph: &Graph, layers: &Decomposition) -> Partition {
    let (layer_of, weights) = (layers.layer_of(), graph.edge_units());
    let inside = graph
        .edges()
        .iter()
        .enumerate()
        .filter(|&(edge, &[u, v])| layer_of[u as usize] == layer_of[v as usize] && weights.get(edge) > 0);
    Partition::joining(graph.vertex_count(), inside.map(|(_, &ends)| ends))
}

/// Sets that may be most of a ring, each ascending. An edge counts its `worth`, times the `lightness` of each end.
///
/// A ring may share its plateau with a part of the graph that happens to be as dense. So each plateau is
/// decomposed again by its own edges, with the `inner_lightness`, which favours the vertices that have few others.
pub(super) fn seeds(
    graph: &Graph,
    worth: &(impl Fn(usize) -> f32 + Sync),
    [lightness, inner_lightness]: [&[f32]; 2],
    control: Control,
) -> Result<Vec<Vec<u32>>> {
    let weight = |edge: usize, lightness: &[f32]| {
        let [u, v] = graph.edges()[edge];
        u128::from((worth(edge) * lightness[u as usize] * lightness[v as usize] * UNITS).ceil() as u32)
    };
    let weights = (0..graph.edge_count()).map(|edge| weight(edge, lightness)).collect();
    let (mut seeds, inside) = plateaus(graph.vertex_count(), graph.edges().to_vec(), weights, control)?;

    let mut vertices = Renumbering::empty(graph.vertex_count());
    let ends = inside.iter().map(|&edge| graph.edges()[edge].map(|end| vertices.insert(end))).collect();
    let weights = inside.iter().map(|&edge| weight(edge, inner_lightness)).collect();
    for mut seed in plateaus(vertices.chosen().len(), ends, weights, control)?.0 {
        for vertex in &mut seed {
            *vertex = vertices.chosen()[*vertex as usize];
        }
        seed.sort_unstable();
        seeds.push(seed);
    }
    Ok(seeds)
}

/// The densest subgraph. Where degrees are even, it can be a ring whose own edges make its members look like hubs.
pub(super) fn peak(graph: &Graph, worth: &impl Fn(usize) -> f32, control: Control) -> Result<Vec<u32>> {
    let edges = || 0..graph.edge_count();
    let weights = edges().any(|edge| worth(edge) != 1.0).then(|| {
        Weights::in_ones(edges().map(|edge| u128::from((worth(edge) * UNITS).ceil() as u32)).collect())
    });
    let counted = Graph::from_valid(graph.vertex_count(), graph.edges().to_vec(), weights, None);
    Ok(densest_subgraph(&counted, control)?.members().to_vec())
}

/// The pieces that have more edges than vertices, and those edges.
fn plateaus(
    count: usize,
    ends: Vec<[u32; 2]>,
    weights: Vec<u128>,
    control: Control,
) -> Result<(Vec<Vec<u32>>, Vec<usize>)> {
    let graph = Graph::from_valid(count, ends, Some(Weights::in_ones(weights)), None);
    let pieces = pieces(&graph, &decompose(&graph, control)?);
    let piece_of = |edge: usize| {
        let [first, second] = graph.edges()[edge].map(|end| pieces.part_of()[end as usize] as usize);
        (first == second).then_some(first)
    };
    let members = Adjacency::group(pieces.count(), pieces.part_of().iter().copied().zip(0u32..));
    let mut edges = vec![0; pieces.count()];
    for piece in (0..graph.edge_count()).filter_map(piece_of) {
        edges[piece] += 1;
    }
    let is_plateau = |piece: usize| edges[piece] > members.row(piece).len();
    let plateaus =
        (0..pieces.count()).filter(|&piece| is_plateau(piece)).map(|piece| members.row(piece).to_vec());
    Ok((
        plateaus.collect(),
        (0..graph.edge_count()).filter(|&edge| piece_of(edge).is_some_and(is_plateau)).collect(),
    ))
}
