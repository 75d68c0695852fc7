//! Seeded random inputs, and answers by enumeration.

use fastrand::Rng;
use lexbase::{Fraction, Graph, Network, Weights};

/// Runs `test` on `count` seeds, and says which one failed.
pub(crate) fn for_seeds(count: u64, test: impl Fn(&mut Rng)) {
    for seed in 0..count {
        let outcome =
            std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| test(&mut Rng::with_seed(seed))));
        assert!(outcome.is_ok(), "seed {seed} failed");
    }
}

/// Weights from `least` to 10^17: small, huge, mixed in size, or 17-digit floats.
pub(crate) fn weights(rng: &mut Rng, count: usize, least: u64) -> Weights {
    let values = 0..count;
    match rng.u8(0..4) {
        0 => Weights::from_integers(values.map(|_| rng.u64(least..4))),
        1 => Weights::from_integers(values.map(|_| 10u64.pow(17) - rng.u64(0..3))),
        2 => Weights::from_integers(values.map(|_| 10u64.pow(rng.u32(0..17)) * rng.u64(1..=10))),
        _ => Weights::from_floats(values.map(|_| (rng.f64() + 0.001) * 10f64.powi(rng.i32(-2..3)))).unwrap(),
    }
}

/// A multigraph with loops, and with edge weights half of the time.
pub(crate) fn multigraph(rng: &mut Rng, most_vertices: u32, most_edges: usize) -> Graph {
    let count = rng.u32(1..=most_vertices);
    let edges: Vec<_> =
        (0..rng.usize(0..=most_edges)).map(|_| [rng.u32(0..count), skewed(rng, count)]).collect();
    let graph = Graph::new(count as usize, edges).unwrap();
    if rng.bool() {
        graph.clone().with_edge_weights(weights(rng, graph.edge_count(), 0)).unwrap()
    } else {
        graph
    }
}

/// The same, with vertex weights a third of the time.
pub(crate) fn any_graph(rng: &mut Rng, most_vertices: u32, most_edges: usize) -> Graph {
    let graph = multigraph(rng, most_vertices, most_edges);
    let sizes = weights(rng, graph.vertex_count(), 1);
    if rng.u8(0..3) == 0 { graph.with_vertex_weights(sizes).unwrap() } else { graph }
}

/// A vertex, low ones more often.
pub(crate) fn skewed(rng: &mut Rng, count: u32) -> u32 {
    (rng.f64().powi(2) * f64::from(count)) as u32
}

pub(crate) fn clique(vertices: std::ops::Range<u32>) -> impl Iterator<Item = [u32; 2]> {
    vertices.clone().flat_map(move |u| (u + 1..vertices.end).map(move |v| [u, v]))
}

pub(crate) fn path(vertices: std::ops::Range<u32>) -> impl Iterator<Item = [u32; 2]> {
    vertices.skip(1).map(|v| [v - 1, v])
}

pub(crate) fn grid(width: u32, height: u32) -> Graph {
    let right = (0..width * height).filter(|v| v % width > 0).map(|v| [v - 1, v]);
    Graph::new(
        (width * height) as usize,
        right.chain((width..width * height).map(|v| [v - width, v])).collect(),
    )
    .unwrap()
}

pub(crate) fn weight_of(weights: Option<&Weights>, at: usize) -> Fraction {
    weights.map_or(1.into(), |weights| weights.get(at))
}

/// The elements of a set that is given as bits.
pub(crate) fn elements(set: usize) -> impl Iterator<Item = usize> {
    (0..usize::BITS as usize - set.leading_zeros() as usize).filter(move |at| set >> at & 1 == 1)
}

/// The edge weight inside every set of vertices.
pub(crate) fn inner_weights(network: Network) -> Vec<Fraction> {
    let is_inside = |set: usize, edge| network.members(edge).iter().all(|&vertex| set >> vertex & 1 == 1);
    let inside = |set| {
        (0..network.edge_count())
            .filter(|&edge| is_inside(set, edge))
            .map(|edge| weight_of(network.edge_weights(), edge))
            .sum()
    };
    (0..1 << network.vertex_count()).map(inside).collect()
}

/// Each element's density by Corollary 11, from the values of a supermodular function on all sets.
pub(crate) fn densities_by_enumeration(values: &[Fraction], sizes: Option<&Weights>) -> Vec<Fraction> {
    densities_over(values, |at| weight_of(sizes, at))
}

pub(crate) fn densities_over(values: &[Fraction], size: impl Fn(usize) -> Fraction) -> Vec<Fraction> {
    let mut densities = vec![Fraction::default(); values.len().ilog2() as usize];
    let mut done = 0;
    while done + 1 < values.len() {
        let density = |set: usize| (&values[done | set] - &values[done]) / elements(set).map(&size).sum();
        let candidates = (1..values.len()).filter(|set| set & done == 0);
        let (best, _, set) = candidates.map(|set| (density(set), set.count_ones(), set)).max().unwrap();
        elements(set).for_each(|at| densities[at] = best.clone());
        done |= set;
    }
    densities
}

pub(crate) fn name(vertex: u32) -> String {
    vertex.to_string()
}

/// A hypergraph with repeats, single members, and weights some of the time.
pub(crate) fn hypergraph(rng: &mut Rng, most_vertices: u32, most_edges: usize) -> lexbase::Hypergraph {
    let count = rng.u32(1..=most_vertices);
    let edges: Vec<Vec<_>> = (0..rng.usize(0..=most_edges))
        .map(|_| (0..rng.u8(1..6)).map(|_| skewed(rng, count)).collect())
        .collect();
    let mut hypergraph = lexbase::Hypergraph::new(count as usize, &edges).unwrap();
    if rng.bool() {
        hypergraph = hypergraph.with_edge_weights(weights(rng, edges.len(), 0)).unwrap();
    }
    if rng.u8(0..3) == 0 {
        hypergraph.with_vertex_weights(weights(rng, count as usize, 1)).unwrap()
    } else {
        hypergraph
    }
}

/// A multigraph whose weights, if it has any, are small whole numbers.
pub(crate) fn light_graph(rng: &mut Rng, most_vertices: u32, most_edges: usize) -> Graph {
    let shape = multigraph(rng, most_vertices, most_edges);
    let graph = Graph::new(shape.vertex_count(), shape.edges().to_vec()).unwrap();
    let weights = Weights::from_integers(shape.edges().iter().map(|_| rng.u64(1..6)));
    if rng.bool() { graph.with_edge_weights(weights).unwrap() } else { graph }
}

pub(crate) fn distance(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b).powi(2)).sum::<f64>().sqrt()
}
