//! The densest subgraph by cliques, against enumeration, listing and counting by formula.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use fastrand::Rng;
use lexbase::*;

use crate::samples::*;

fn found(graph: &Graph, size: usize) -> ByCliques {
    densest_by_cliques(graph, size, Control::default()).unwrap()
}

/// Each pair of `vertices`, with this chance.
fn random_pairs(rng: &mut Rng, vertices: std::ops::Range<u32>, chance: f64) -> Vec<[u32; 2]> {
    clique(vertices).filter(|_| rng.f64() < chance).collect()
}

fn sometimes_weighted(rng: &mut Rng, graph: Graph) -> Graph {
    let sizes = weights(rng, graph.vertex_count(), 1);
    if rng.u8(..3) == 0 { graph.with_vertex_weights(sizes).unwrap() } else { graph }
}

fn check_against_listing(graph: &Graph, size: usize) {
    let listed = cliques(graph, size, usize::MAX, Control::default()).unwrap();
    let (truth, found) = (densest_subgraph(&listed, Control::default()).unwrap(), found(graph, size));
    assert_eq!((found.density(), found.members()), (truth.density(), truth.members()));
    assert_eq!((found.graph_cliques(), found.is_exact()), (listed.edge_count() as u128, true));
    let (degree, _) = frontend::inner_degrees((&listed).into(), truth.members());
    let degrees: Vec<u128> = truth.members().iter().map(|&member| degree[member as usize].into()).collect();
    assert_eq!(found.member_cliques(), degrees);
}

#[test]
fn small_graphs_agree_with_enumeration() {
    for_seeds(300, |rng| {
        let (graph, size) = (any_graph(rng, 9, 70), rng.usize(2..6));
        let mut neighbours: Vec<usize> = (0..graph.vertex_count()).map(|vertex| 1 << vertex).collect();
        for &[u, v] in graph.edges() {
            neighbours[u as usize] |= 1 << v;
            neighbours[v as usize] |= 1 << u;
        }
        let sets = 0..1usize << graph.vertex_count();
        let is_clique = |set: &usize| {
            set.count_ones() as usize == size && elements(*set).all(|vertex| set & !neighbours[vertex] == 0)
        };
        let all: Vec<_> = sets.clone().filter(is_clique).collect();
        let inside =
            |set| Fraction::from(all.iter().filter(|&&clique| clique & set == clique).count() as i64);
        let densities =
            densities_by_enumeration(&sets.map(inside).collect::<Vec<_>>(), graph.vertex_weights());
        let top = densities.iter().max().unwrap();
        let members: Vec<_> =
            (0..densities.len() as u32).filter(|&at| &densities[at as usize] == top).collect();
        let found = found(&graph, size);
        assert_eq!(
            (found.density(), found.members(), found.graph_cliques()),
            (top, &*members, all.len() as u128)
        );
    });
}

#[test]
fn rival_clusters_agree_with_listing() {
    for_seeds(60, |rng| {
        let mut edges: Vec<_> = (0..1200).map(|_| [skewed(rng, 300), rng.u32(..300)]).collect();
        for _ in 0..rng.u8(1..6) {
            let (start, chance) = (rng.u32(..270), 0.5 + 0.3 * rng.f64());
            edges.extend(random_pairs(rng, start..start + 28, chance));
        }
        let graph = sometimes_weighted(rng, Graph::new(300, edges).unwrap());
        check_against_listing(&graph, rng.usize(2..8));
    });
}

#[test]
fn overlapping_large_cliques_agree_with_listing() {
    for_seeds(150, |rng| {
        let mut edges = Vec::new();
        for _ in 0..rng.u8(2..7) {
            let (members, size) = (rng.choose_multiple(0..45, 22), rng.u32(11..=22));
            edges.extend(clique(0..size).map(|ends| ends.map(|end| members[end as usize])));
        }
        let sizes = Weights::from_integers((0..45).map(|_| rng.u64(1..6)));
        check_against_listing(
            &Graph::new(45, edges).unwrap().with_vertex_weights(sizes).unwrap(),
            rng.usize(3..5),
        );
    });
}

#[test]
fn even_graphs_agree_with_listing() {
    for_seeds(12, |rng| {
        let (count, reach) = (rng.u32(50..1500), rng.u32(2..7));
        let ring = (0..count).flat_map(|v| (1..=reach).map(move |step| [v, (v + step) % count]));
        let missing = [0.0, 0.002, 0.05][rng.usize(..3)];
        let graph = Graph::new(count as usize, ring.filter(|_| rng.f64() >= missing).collect()).unwrap();
        check_against_listing(&graph, rng.usize(2..=reach as usize + 1));
    });
}

#[test]
fn a_large_mesh_leaves_out_its_fringe() {
    let ring = (0..5000).flat_map(|v| [1, 2].map(|step| [v, (v + step) % 5000]));
    let fringe = (5000..5100).flat_map(|v| [[v, v - 1], [v, v - 2]]).filter(|&[v, _]| v % 7 > 0);
    let found = found(&Graph::new(5100, ring.chain(fringe.skip(2)).collect()).unwrap(), 3);
    assert!(found.density() == &1.into() && found.members().iter().copied().eq(0..5000));
}

#[test]
fn neighbourhoods_of_several_words_agree_with_listing() {
    for (count, chance) in [(130, 0.7), (240, 0.7)] {
        let edges = random_pairs(&mut Rng::with_seed(0), 0..count, chance);
        check_against_listing(&Graph::new(count as usize, edges).unwrap(), 3);
    }
}

fn binomial(among: i64, chosen: i64) -> Fraction {
    (0..chosen)
        .fold(1.into(), |ways: Fraction, at| ways * Fraction::from(among - at) / Fraction::from(at + 1))
}

#[test]
fn huge_counts_agree_with_the_formula() {
    // In a clique less three disjoint edges, count by inclusion and exclusion.
    for (count, size) in [(200, 15), (110, 50), (100, 95), (300, 290)] {
        let is_kept = |&[u, v]: &[u32; 2]| v >= 6 || u / 2 != v / 2;
        let edges = clique(0..count).filter(is_kept).chain(path(count - 1..count + 20));
        let found = found(&Graph::new(count as usize + 20, edges.collect()).unwrap(), size as usize);
        let with = |pairs: i64| binomial(i64::from(count) - 2 * pairs, size - 2 * pairs);
        let total = with(0) - with(1) * Fraction::from(3) + with(2) * Fraction::from(3) - with(3);
        assert_eq!(found.graph_cliques().to_string(), total.to_string());
        assert_eq!(found.density(), &(total / Fraction::from(i64::from(count))));
        assert!(found.members().iter().copied().eq(0..count));
    }
}

#[test]
fn impossible_sizes_are_refused() {
    let graph = Graph::new(200, clique(0..200).collect()).unwrap();
    assert!(matches!(densest_by_cliques(&graph, 100, Control::default()), Err(Error::TooLarge(_))));
    assert!(densest_by_cliques(&graph, 1, Control::default()).is_err());
    let none = found(&graph, usize::MAX);
    assert_eq!((none.graph_cliques(), none.members().len()), (0, 200));
}

#[test]
fn the_hook_can_cancel_at_any_call() {
    let graph = Graph::new(40, random_pairs(&mut Rng::with_seed(0), 0..40, 0.6)).unwrap();
    for limit in 0.. {
        let calls = AtomicUsize::new(0);
        let hook = |_| match calls.fetch_add(1, Relaxed) {
            early if early < limit => ControlFlow::Continue(()),
            _ => ControlFlow::Break(()),
        };
        let outcome = densest_by_cliques(&graph, 4, Control::with_hook(&hook));
        if calls.load(Relaxed) <= limit {
            return assert_eq!(outcome, Ok(found(&graph, 4)));
        }
        assert_eq!(outcome, Err(Error::Cancelled));
    }
}
