//! Small facts that summaries show.

use std::cmp::Reverse;

use crate::{Fraction, Graph, Network, Partition, Weights};

/// Each vertex's number of edges inside the set, and the number of those edges.
pub fn inner_degrees(network: Network, members: &[u32]) -> (Vec<u32>, usize) {
    let mut is_member = vec![false; network.vertex_count()];
    for &vertex in members {
        is_member[vertex as usize] = true;
    }
    let (mut degree, mut inside) = (vec![0; network.vertex_count()], 0);
    for ends in (0..network.edge_count()).map(|edge| network.members(edge)) {
        if ends.iter().all(|&vertex| is_member[vertex as usize]) {
            for &vertex in ends {
                degree[vertex as usize] += 1;
            }
            inside += 1;
        }
    }
    (degree, inside)
}

/// The links between parts, each from its smaller part. Those that separate the most come first.
pub fn links_by_effect(graph: &Graph, partition: &Partition) -> Vec<[u32; 2]> {
    let mut sizes = vec![0; partition.count()];
    for &part in partition.part_of() {
        sizes[part as usize] += 1;
    }
    let size = |vertex: u32| sizes[partition.part_of()[vertex as usize] as usize];
    let smaller_first = |[u, v]: [u32; 2]| if size(u) <= size(v) { [u, v] } else { [v, u] };
    let mut links: Vec<_> = partition
        .crossing_edges(graph)
        .into_iter()
        .map(|edge| smaller_first(graph.edges()[edge as usize]))
        .collect();
    links.sort_by_key(|ends| Reverse(ends.map(size)));
    links
}

/// A weight as it was given, where [`Weights::get`] gives it rounded.
pub fn given_weight(weights: &Weights, at: usize) -> Fraction {
    weights.given_sum([at])
}

/// `numerator/denominator` in base 16, which Python converts at any length.
pub fn fraction_to_hex(value: &Fraction) -> String {
    format!("{:x}/{:x}", value.0.numer(), value.0.denom())
}

/// The way back from [`fraction_to_hex`].
pub fn fraction_from_hex(text: &str) -> Option<Fraction> {
    num_traits::Num::from_str_radix(text, 16).ok().map(Fraction)
}
