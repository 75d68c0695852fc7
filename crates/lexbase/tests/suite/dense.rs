//! The exact densest subgraph and dense decomposition.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicUsize, Ordering};

use lexbase::*;

use crate::samples::*;

/// Solves in every way, checks that all agree and that the verifier accepts the result.
pub(crate) fn proven(network: Network) -> Decomposition {
    let result = decompose(network, Control::default()).unwrap();
    assert_eq!(densest_subgraph(network, Control::default()).unwrap(), result.densest());
    let mut certificate = Vec::new();
    optimal_orientation(network, Control::default())
        .unwrap()
        .write_certificate(name, &mut certificate)
        .unwrap();
    assert_eq!(verify(network, name, &certificate), Ok(Verified::Decomposition(result.clone())));
    result
}

pub(crate) fn densities(result: &Decomposition) -> Vec<Fraction> {
    (0..result.layer_of().len()).map(|vertex| result.density_of(vertex).clone()).collect()
}

fn layers(count: usize, edges: impl Iterator<Item = [u32; 2]>) -> Vec<(String, usize)> {
    let result = proven((&Graph::new(count, edges.collect()).unwrap()).into());
    result.layers().iter().map(|layer| (layer.density().to_string(), layer.size())).collect()
}

#[test]
fn figure_1() {
    let edges = clique(0..4).chain(clique(4..7)).chain([[3, 4], [6, 7]]);
    assert_eq!(layers(8, edges), [("3/2".into(), 4), ("4/3".into(), 3), ("1".into(), 1)]);
}

#[test]
fn two_paths_of_nearly_equal_density() {
    assert_eq!(
        layers(601, path(0..300).chain(path(300..601))),
        [("300/301".into(), 301), ("299/300".into(), 300)]
    );
}

#[test]
fn a_bipartite_graph_beside_cliques_that_peeling_prefers() {
    let bipartite = (0..30).flat_map(|u| (30..2030).map(move |v| [u, v]));
    let cliques = (0..20).flat_map(|at| clique(2030 + 60 * at..2090 + 60 * at));
    assert_eq!(layers(3230, bipartite.chain(cliques)), [("6000/203".into(), 2030), ("59/2".into(), 1200)]);
}

#[test]
fn a_path_of_a_million_vertices() {
    assert_eq!(layers(1_000_000, path(0..1_000_000)), [("999999/1000000".into(), 1_000_000)]);
}

#[test]
fn graphs_of_chains_are_proven() {
    for_seeds(300, |rng| {
        let small = multigraph(rng, 30, 50);
        let (mut count, mut edges) = (small.vertex_count() as u32, Vec::new());
        for &[u, v] in small.edges() {
            let inner = count..count + [0, 1, 3, 10, 20][rng.usize(..5)];
            count = inner.end;
            let stops: Vec<_> = [u].into_iter().chain(inner).chain([v]).collect();
            edges.extend(stops.windows(2).map(|pair| [pair[0], pair[1]]));
        }
        proven((&Graph::new(count as usize, edges).unwrap()).into());
    });
}

#[test]
fn no_edges_means_density_zero() {
    assert_eq!(layers(5, [].into_iter()), [("0".into(), 5)]);
    assert_eq!(layers(0, [].into_iter()), []);
}

#[test]
fn small_graphs_agree_with_enumeration() {
    for_seeds(400, |rng| {
        let graph = any_graph(rng, 7, 16);
        let result = proven((&graph).into());
        assert!(result.is_exact());
        assert_eq!(
            densities(&result),
            densities_by_enumeration(&inner_weights((&graph).into()), graph.vertex_weights())
        );
    });
}

#[test]
fn larger_graphs_are_proven() {
    for_seeds(150, |rng| {
        let most_edges = [300, 700, 3000][rng.usize(0..3)];
        proven((&any_graph(rng, 500, most_edges)).into());
    });
}

/// Weights that fall slowly along a path are hard to guess. The last resort of the repair, which no
/// known input needs, has its test in `dense/graph.rs`.
#[test]
fn meshes_and_slopes_are_proven() {
    for_seeds(12, |rng| {
        let mesh = grid(rng.u32(1..200), rng.u32(2..200));
        let edges = mesh.edges().iter().copied().filter(|_| rng.u8(0..20) > 0).collect();
        let graph = Graph::new(mesh.vertex_count(), edges).unwrap();
        proven((&graph).into());
        let slope =
            Weights::from_integers((0..graph.edge_count() as u64).map(|at| 1000 + at / 7 + rng.u64(0..300)));
        proven((&graph.with_edge_weights(slope).unwrap()).into());
    });
}

#[test]
fn the_result_ignores_threads_and_edge_order() {
    for_seeds(3, |rng| {
        let mut edges: Vec<_> = (0..120_000).map(|_| [skewed(rng, 20_000), skewed(rng, 20_000)]).collect();
        let results = [1, 2, 7].map(|threads| {
            rng.shuffle(&mut edges);
            let graph = Graph::new(20_000, edges.clone()).unwrap();
            rayon::ThreadPoolBuilder::new()
                .num_threads(threads)
                .build()
                .unwrap()
                .install(|| proven((&graph).into()))
        });
        assert!(results[0] == results[1] && results[1] == results[2]);
    });
}

/// Checks that shares add up to weights, and loads to densities.
pub(crate) fn check_orientation(network: Network) {
    let orientation = optimal_orientation(network, Control::default()).unwrap();
    let mut loads = vec![Fraction::default(); network.vertex_count()];
    for edge in 0..network.edge_count() {
        let shares = orientation.shares(edge);
        assert_eq!(shares.iter().cloned().sum::<Fraction>(), weight_of(network.edge_weights(), edge));
        for (&vertex, share) in network.members(edge).iter().zip(shares) {
            assert!(share >= Fraction::default());
            loads[vertex as usize] = &loads[vertex as usize] + &share;
        }
    }
    for (vertex, load) in loads.iter().enumerate() {
        assert_eq!(
            &(load / &weight_of(network.vertex_weights(), vertex)),
            orientation.decomposition().density_of(vertex)
        );
    }
}

#[test]
fn the_orientation_gives_each_vertex_its_density() {
    for_seeds(100, |rng| check_orientation((&any_graph(rng, 40, 100)).into()));
}

#[test]
fn rounded_weights_make_the_result_inexact() {
    let weights = Weights::from_floats([1e-300, 1e300]).unwrap();
    let result =
        proven((&Graph::new(3, vec![[0, 1], [1, 2]]).unwrap().with_edge_weights(weights).unwrap()).into());
    assert!(!result.is_exact());
    assert_eq!(result.layers()[0].density().to_f64(), 5e299);
}

#[test]
fn the_hook_can_cancel_at_any_call() {
    let graph = grid(30, 30);
    let calls = AtomicUsize::new(0);
    let cancel_at = |limit: usize| {
        calls.store(0, Ordering::Relaxed);
        let hook = |_| {
            if calls.fetch_add(1, Ordering::Relaxed) >= limit {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        };
        decompose(&graph, Control::with_hook(&hook))
    };
    assert!(cancel_at(usize::MAX).is_ok());
    for limit in 0..calls.load(Ordering::Relaxed) {
        assert_eq!(cancel_at(limit), Err(Error::Cancelled));
    }
}

#[test]
fn bad_graphs_are_refused() {
    assert!(Graph::new(2, vec![[0, 2]]).is_err());
    let edge = Graph::new(2, vec![[0, 1]]).unwrap();
    assert!(edge.clone().with_edge_weights(Weights::from_integers([1, 1])).is_err());
    assert!(edge.with_vertex_weights(Weights::from_integers([1, 0])).is_err());
}
