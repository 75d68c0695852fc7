//! Hypergraphs and cliques.

use lexbase::*;

use crate::dense::{check_orientation, densities, proven};
use crate::samples::*;

#[test]
fn small_hypergraphs_agree_with_enumeration() {
    for_seeds(300, |rng| {
        let hypergraph = hypergraph(rng, 7, 12);
        let network = Network::from(&hypergraph);
        assert_eq!(
            densities(&proven(network)),
            densities_by_enumeration(&inner_weights(network), network.vertex_weights())
        );
        check_orientation(network);
    });
}

#[test]
fn larger_hypergraphs_are_proven() {
    for_seeds(100, |rng| _ = proven((&hypergraph(rng, 600, 1500)).into()));
}

#[test]
fn cliques_agree_with_enumeration() {
    for_seeds(100, |rng| {
        let (graph, size) = (multigraph(rng, 9, 60), rng.usize(2..6));
        let joined =
            |u: u32, v: u32| u == v || graph.edges().contains(&[u, v]) || graph.edges().contains(&[v, u]);
        let sets =
            (0..1 << graph.vertex_count()).map(|set| elements(set).map(|at| at as u32).collect::<Vec<_>>());
        let mut expected: Vec<_> = sets
            .filter(|set| set.len() == size && set.iter().all(|&u| set.iter().all(|&v| joined(u, v))))
            .collect();
        let found = cliques(&graph, size, expected.len(), Control::default()).unwrap();
        let mut found: Vec<_> = (0..found.edge_count()).map(|edge| found.members(edge).to_vec()).collect();
        found.sort();
        expected.sort();
        assert_eq!(found, expected);
    });
}

#[test]
fn too_many_cliques_are_refused() {
    let graph = Graph::new(300, clique(0..300).collect()).unwrap();
    assert!(matches!(cliques(&graph, 12, 1_000_000, Control::default()), Err(Error::TooLarge(_))));
}
