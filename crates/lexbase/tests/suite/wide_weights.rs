//! Every bound holds for the weights as they were given, from 1e-300 to 1e300. All checks are in fractions.

use std::cell::Cell;

use fastrand::Rng;
use lexbase::function::*;
use lexbase::iterative::*;
use lexbase::trees::*;
use lexbase::*;

use crate::samples::*;
use crate::trees::partitions;

fn exact(value: f64) -> Fraction {
    value.try_into().unwrap()
}

/// Around one power of ten, at a few of them, or anywhere.
fn wide(rng: &mut Rng, count: usize) -> Vec<f64> {
    let (centre, spread) = (rng.i32(-300..300), [0, 8, 40, 600][rng.usize(..4)]);
    let mut weight = |_| {
        let digits = if rng.bool() { f64::from(rng.u8(1..10)) } else { 1.0 + 8.0 * rng.f64() };
        format!("{digits}e{}", rng.i32((centre - spread).max(-300)..=(centre + spread).min(299)))
            .parse()
            .unwrap()
    };
    (0..count).map(&mut weight).collect()
}

/// A connected graph without loops, and its true weights.
fn wide_graph(rng: &mut Rng) -> (Graph, Vec<Fraction>) {
    let count = rng.u32(2..6);
    let edges: Vec<_> = path(0..count).chain(clique(0..count).filter(|_| rng.u8(..3) == 0).take(2)).collect();
    let weights = wide(rng, edges.len());
    let graph = Graph::new(count as usize, edges).unwrap();
    (
        graph.with_edge_weights(Weights::from_floats(weights.clone()).unwrap()).unwrap(),
        weights.into_iter().map(exact).collect(),
    )
}

fn densities(sizes: &[Fraction], value: impl Fn(usize) -> Fraction) -> Vec<Fraction> {
    let values: Vec<_> = (0..1 << sizes.len()).map(value).collect();
    densities_over(&values, |at| sizes[at].clone())
}

/// Counts the estimate if there is one. A refusal must be for the range of floating point.
fn check(estimate: Result<Estimate>, truth: &[Fraction], answered: &Cell<u32>) {
    let estimate = match estimate {
        Ok(estimate) => estimate,
        Err(error) => return assert!(error.to_string().contains("too large or too far apart"), "{error}"),
    };
    answered.set(answered.get() + 1);
    let top = truth.iter().max().unwrap();
    assert!(&exact(estimate.lower_bound()) <= top && top <= &exact(estimate.upper_bound()));
    let pooled: Vec<_> =
        estimate.layer_of().iter().map(|&layer| estimate.layers()[layer as usize].0).collect();
    let square = |value: Fraction| &value * &value;
    for found in [estimate.loads(), &pooled] {
        let error: Fraction =
            found.iter().zip(truth).map(|(&found, truth)| square(&exact(found) - truth)).sum();
        assert!(error <= square(exact(estimate.error_bound())));
    }
}

#[test]
fn bounds_on_densities_hold() {
    let (answered, control) = (Cell::new(0), Control::default());
    for_seeds(150, |rng| {
        let (mut graph, weights) = wide_graph(rng);
        let mut sizes = vec![1.0; graph.vertex_count()];
        if rng.bool() {
            sizes = wide(rng, sizes.len());
            graph = graph.with_vertex_weights(Weights::from_floats(sizes.clone()).unwrap()).unwrap();
        }
        let inside = |set: usize| {
            let edges = graph.edges().iter().zip(&weights);
            edges
                .filter(|(ends, _)| ends.iter().all(|end| set >> end & 1 == 1))
                .map(|(_, weight)| weight.clone())
                .sum()
        };
        let truth = densities(&sizes.into_iter().map(exact).collect::<Vec<_>>(), inside);
        let options = Options::default().iterations([1, 5, 200][rng.usize(..3)]);
        check(greedy_plus_plus(&graph, &options, control), &truth, &answered);
        check(fista(&graph, &options, control), &truth, &answered);
        check(frank_wolfe(&coverage(&graph), &options, control), &truth, &answered);
        let layers = decompose(&graph, control).unwrap();
        assert!(!layers.is_exact() || crate::dense::densities(&layers) == truth);
        if let Ok(base) = lex_optimal_base(&inner_weight(&graph), control) {
            assert!(
                !base.decomposition().is_exact() || crate::dense::densities(base.decomposition()) == truth
            );
        }
    });
    assert!(answered.get() > 350, "only {} of 450 were answered", answered.get());
}

#[test]
fn bounds_on_loads_cuts_and_packings_hold() {
    let (answered, control) = (Cell::new(0), Control::default());
    for_seeds(120, |rng| {
        let (graph, capacities) = wide_graph(rng);
        let rank = graphic_rank(&graph);
        let without = |set: usize| {
            rank.value(&Vec::from_iter((0..rank.size() as u32).filter(|edge| set >> edge & 1 == 0)))
        };
        let truth = densities(&capacities, |set| exact(without(0) - without(set)));
        let options = Options::default().iterations([1, 5, 200][rng.usize(..3)]);
        check(greedy_tree_packing(&graph, &options, control), &truth, &answered);

        let crossing = |part_of: &[u32]| -> Fraction {
            let edges = graph.edges().iter().zip(&capacities);
            edges
                .filter(|&(&[u, v], _)| part_of[u as usize] != part_of[v as usize])
                .map(|(_, capacity)| capacity.clone())
                .sum()
        };
        let nearly = Fraction::from(1) + exact(1e-20);
        for parts in 2..=graph.vertex_count() {
            let all = partitions(graph.vertex_count())
                .into_iter()
                .filter(|partition| partition.1 as usize == parts);
            let best = all.map(|(part_of, _)| crossing(&part_of)).min().unwrap();
            let cut = k_cut(&graph, parts, control).unwrap();
            assert_eq!((cut.value(), cut.partition().count()), (&crossing(cut.partition().part_of()), parts));
            assert!(cut.lower_bound() <= &best && (!cut.is_exact() || cut.value() == &best));
            assert!(
                *cut.value() <= cut.lower_bound() * &nearly * Fraction::from(if parts == 2 { 1 } else { 2 })
            );
        }

        let strength = truth.iter().max().unwrap().reciprocal().unwrap();
        let packing = fractional_packing(&graph, 0.1, control).unwrap();
        assert!(&strength <= packing.bound() && strength * exact(0.9) <= packing.value() * &nearly);
        for (edge, capacity) in (0..).zip(&capacities) {
            let trees = packing.trees().iter().filter(|tree| tree.edges().contains(&edge));
            assert!(&trees.map(|tree| tree.weight().clone()).sum::<Fraction>() <= capacity);
        }
    });
    assert!(answered.get() > 90, "only {} of 120 were answered", answered.get());
}
