//! Core numbers and the peeling order against their definitions.

use lexbase::cores;

use crate::samples::*;

#[test]
fn each_peeled_vertex_has_least_degree_and_its_core_is_the_most_so_far() {
    for_seeds(200, |rng| {
        let graph = multigraph(rng, 25, 70);
        let result = cores(&graph);
        let mut left: Vec<u32> = (0..graph.vertex_count() as u32).collect();
        let mut most = 0;
        for &vertex in result.peeling_order() {
            let degree = |v: u32| {
                graph
                    .edges()
                    .iter()
                    .filter(|ends| ends.contains(&v) && ends.iter().all(|end| left.contains(end)))
                    .count()
            };
            assert_eq!(Some(degree(vertex)), left.iter().map(|&v| degree(v)).min());
            most = most.max(degree(vertex));
            assert_eq!(result.numbers()[vertex as usize] as usize, most);
            left.retain(|&v| v != vertex);
        }
        assert!(left.is_empty());
    });
}
