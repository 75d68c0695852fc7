//! Set functions and their optimal bases: section 3 of the paper.

use fastrand::Rng;
use lexbase::function::*;
use lexbase::*;

use crate::dense::densities;
use crate::samples::*;

pub(crate) fn members(set: usize) -> Vec<u32> {
    elements(set).map(|at| at as u32).collect()
}

fn all_values(function: &dyn SetFunction) -> Vec<Fraction> {
    (0..1 << function.size()).map(|set| Fraction::try_from(function.value(&members(set))).unwrap()).collect()
}

/// Calls `test` with a random integer-valued function of the kind, on at most seven elements.
pub(crate) fn with_function(rng: &mut Rng, kind: Kind, test: impl FnOnce(&mut Rng, &dyn SetFunction)) {
    let (graph, few_edges) = (light_graph(rng, 7, 14), light_graph(rng, 5, 7));
    let count = graph.vertex_count();
    let sets = Hypergraph::new(count, (0..6).map(|_| [0; 3].map(|_| rng.u32(..count as u32)))).unwrap();
    let cap = rng.usize(0..5);
    let mut function: Box<dyn SetFunction> = match rng.u8(0..6) {
        0 => Box::new(inner_weight(&graph)),
        1 => Box::new(p_mean(&graph, f64::from(rng.u8(1..4))).unwrap()),
        2 => Box::new(graphic_rank(&few_edges)),
        3 => Box::new(sum(2.0, inner_weight(&sets), 3.0, inner_weight(&graph)).unwrap()),
        4 => Box::new(
            sum(1.0, coverage(&sets), 2.0, concave_of_size(count, |size| size.min(cap) as f64).unwrap())
                .unwrap(),
        ),
        _ => Box::new(contraction(inner_weight(&sets), &[0]).unwrap()),
    };
    if function.kind() != kind {
        function = Box::new(dual(function));
    }
    if rng.u8(0..4) == 0 {
        let kept: Vec<_> = (0..function.size() as u32).rev().filter(|_| rng.u8(0..4) > 0).collect();
        function = Box::new(restriction(function, &kept).unwrap());
    }
    test(rng, &function);
}

fn either_kind(rng: &mut Rng) -> Kind {
    if rng.bool() { Kind::Submodular } else { Kind::Supermodular }
}

fn solve(function: &dyn SetFunction) -> Base {
    let base = lex_optimal_base(function, Control::default()).unwrap();
    assert!(base.decomposition().is_exact());
    base
}

/// It covers every ready-made function and operation too.
#[test]
fn lemma_9_the_dual_is_of_the_other_kind_and_stays_monotone() {
    for_seeds(150, |rng| {
        with_function(rng, Kind::Submodular, |_, f| {
            let (values, duals) = (all_values(f), all_values(&dual(f)));
            assert!(duals[0].is_zero());
            for (a, b) in (0..values.len()).flat_map(|a| (0..a).map(move |b| (a, b))) {
                assert!(&values[a] + &values[b] >= &values[a | b] + &values[a & b]);
                assert!(&duals[a] + &duals[b] <= &duals[a | b] + &duals[a & b] && duals[a] <= duals[a | b]);
            }
        });
    });
}

#[test]
fn gains_and_peelers_agree_with_values() {
    for_seeds(300, |rng| {
        let kind = either_kind(rng);
        with_function(rng, kind, |rng, f| {
            let mut chain: Vec<_> = (0..f.size() as u32).collect();
            rng.shuffle(&mut chain);
            let gains: Vec<_> =
                (0..chain.len()).map(|at| f.value(&chain[..=at]) - f.value(&chain[..at])).collect();
            let end = rng.usize(0..=chain.len());
            let from = rng.usize(0..=end);
            assert_eq!(f.gains(&chain[..end], from), gains[from..end]);
            let Some(mut peeler) = f.peeler() else { return };
            for (&element, &gain) in chain.iter().zip(&gains).rev() {
                assert_eq!((peeler.marginal(element), peeler.remove(element, &mut |_| ())), (gain, gain));
            }
        });
    });
}

/// Random greedy bases, which are the vertices of the base polytope.
fn vertices(rng: &mut Rng, f: &dyn SetFunction) -> Vec<Vec<f64>> {
    (0..30).map(|_| greedy_base(f, &(0..f.size()).map(|_| rng.f64()).collect::<Vec<_>>()).unwrap()).collect()
}

#[test]
fn theorems_16_and_17_the_greedy_base_is_a_cheapest_base() {
    for_seeds(200, |rng| {
        let kind = either_kind(rng);
        with_function(rng, kind, |rng, f| {
            let costs: Vec<_> = (0..f.size()).map(|_| f64::from(rng.i8(..))).collect();
            let cost = |base: &[f64]| base.iter().zip(&costs).map(|(a, b)| a * b).sum::<f64>();
            let base = greedy_base(f, &costs).unwrap();
            assert!(vertices(rng, f).iter().all(|other| cost(&base) <= cost(other)));
            for set in 0..1 << f.size() {
                let surplus = elements(set).map(|at| base[at]).sum::<f64>() - f.value(&members(set));
                assert!(if kind == Kind::Submodular { surplus <= 0.0 } else { surplus >= 0.0 });
            }
        });
    });
}

/// The base has least norm; it is the largest when sorted ascending, and the smallest when sorted descending.
fn check_is_optimal(rng: &mut Rng, f: &dyn SetFunction, base: &[Fraction]) {
    let sorted = |vector: &[Fraction]| {
        let mut vector = vector.to_vec();
        vector.sort();
        vector
    };
    let norm = |vector: &[Fraction]| vector.iter().map(|entry| entry * entry).sum::<Fraction>();
    for vertex in vertices(rng, f) {
        let step = Fraction::new(1, 1 << rng.u8(0..9));
        let other: Vec<_> = base
            .iter()
            .zip(vertex)
            .map(|(entry, far)| entry + &(&step * &(&Fraction::try_from(far).unwrap() - entry)))
            .collect();
        assert!(norm(base) <= norm(&other) && sorted(base) >= sorted(&other));
        assert!(sorted(base).iter().rev().le(sorted(&other).iter().rev()));
    }
}

#[test]
fn theorem_15_the_supermodular_base_is_the_dense_decomposition() {
    for_seeds(300, |rng| {
        with_function(rng, Kind::Supermodular, |rng, f| {
            let sizes = Weights::from_integers((0..f.size()).map(|_| rng.u64(1..9)));
            let weighted = solve(&with_weights(f, sizes.clone()).unwrap());
            assert_eq!(
                densities(weighted.decomposition()),
                densities_by_enumeration(&all_values(f), Some(&sizes))
            );
            let plain = with_weights(f, Weights::from_integers(vec![1; f.size()])).unwrap();
            let base = solve(&plain);
            assert_eq!(base.values(), densities_by_enumeration(&all_values(f), None));
            assert_eq!(densest_set(&plain, Control::default()).unwrap(), base.decomposition().densest());
            check_is_optimal(rng, f, base.values());
        });
    });
}

#[test]
fn theorems_13_and_14_both_submodular_variants_give_the_base() {
    for_seeds(300, |rng| {
        with_function(rng, Kind::Submodular, |rng, f| {
            let f = with_weights(f, Weights::from_integers(vec![1; f.size()])).unwrap();
            let (base, values) = (solve(&f), all_values(&f));
            assert_eq!(base.values(), densities_by_enumeration(&all_values(&dual(&f)), None));
            check_is_optimal(rng, &f, base.values());
            // The deletion variant by its definition: the smallest set left that has the least ratio.
            let mut left = values.len() - 1;
            for (layer, density) in base.decomposition().members().iter().zip(base.deletion_densities()) {
                let ratio = |kept: usize| {
                    Fraction::from(i64::from((left ^ kept).count_ones())) / (&values[left] - &values[kept])
                };
                let smaller = (0..left).filter(|&kept| kept & left == kept && values[kept] < values[left]);
                let (ratio, _, kept) = smaller
                    .map(|kept| (Some(ratio(kept)), kept.count_ones(), kept))
                    .min()
                    .unwrap_or((None, 0, 0));
                assert_eq!((layer, density), (&members(left ^ kept), ratio));
                left = kept;
            }
        });
    });
}

#[test]
fn the_general_solver_proves_what_flows_find() {
    for_seeds(12, |rng| {
        let graph = light_graph(rng, 150, 900);
        assert_eq!(
            solve(&inner_weight(&graph)).decomposition(),
            &decompose(&graph, Control::default()).unwrap()
        );
    });
}

#[test]
fn large_values_are_exact_or_marked_inexact() {
    for_seeds(60, |rng| {
        let shape = multigraph(rng, 12, 30);
        let weights =
            Weights::from_integers(shape.edges().iter().map(|_| 10u64.pow(rng.u32(0..15)) + rng.u64(0..2)));
        let graph = shape.with_edge_weights(weights).unwrap();
        let (base, truth) = (
            lex_optimal_base(&inner_weight(&graph), Control::default()).unwrap(),
            decompose(&graph, Control::default()).unwrap(),
        );
        assert!(!base.decomposition().is_exact() || base.decomposition() == &truth);
        let floats = |result| densities(result).iter().map(Fraction::to_f64).collect::<Vec<_>>();
        assert!(
            distance(&floats(base.decomposition()), &floats(&truth))
                <= 1e-6 * truth.density_of(0).to_f64().max(truth.layers()[0].density().to_f64())
        );
    });
}

#[test]
fn minimisation_agrees_with_enumeration() {
    for_seeds(200, |rng| {
        with_function(rng, Kind::Submodular, |rng, f| {
            let prices: Vec<_> = (0..f.size()).map(|_| rng.i64(0..8)).collect();
            let value = |set: &[u32]| {
                5 + f.value(set) as i64 - set.iter().map(|&at| prices[at as usize]).sum::<i64>()
            };
            let found =
                minimize_submodular(&from_integer_fn(f.size(), Kind::Submodular, value), Control::default())
                    .unwrap();
            let (least, _, set) =
                (0..1 << f.size()).map(|set| (value(&members(set)), set.count_ones(), set)).min().unwrap();
            assert_eq!(
                (found.value(), found.members(), found.is_exact()),
                (&least.into(), &members(set)[..], true)
            );
        });
    });
}

#[test]
fn an_optimum_at_the_origin_is_safe() {
    let cut = from_integer_fn(40, Kind::Submodular, |set| (set.len() * (40 - set.len())) as i64);
    assert_eq!(solve(&cut).values(), vec![Fraction::default(); 40]);
    assert_eq!(solve(&from_integer_fn(5, Kind::Supermodular, |_| 0)).values(), vec![Fraction::default(); 5]);
    assert_eq!(solve(&from_integer_fn(0, Kind::Supermodular, |_| 0)).values(), []);
}

#[test]
fn real_values_are_close_but_not_called_exact() {
    let base =
        lex_optimal_base(&concave_of_size(9, |size| (size as f64).sqrt()).unwrap(), Control::default())
            .unwrap();
    assert!(!base.decomposition().is_exact());
    assert_eq!(base.values(), vec![Fraction::new(1, 3); 9]);
}

#[test]
fn violations_are_found_and_nan_is_an_error() {
    let bump =
        from_integer_fn(8, Kind::Submodular, |set| set.len().min(3) as i64 + i64::from(set.len() == 6));
    let found = find_violation(&bump, 500, 1).unwrap().unwrap();
    let (first, second) = (&found.first, &found.second);
    let union: Vec<_> = (0..8).filter(|at| first.contains(at) || second.contains(at)).collect();
    let both: Vec<_> = (0..8).filter(|at| first.contains(at) && second.contains(at)).collect();
    assert!(bump.value(first) + bump.value(second) < bump.value(&union) + bump.value(&both));
    for_seeds(30, |rng| {
        with_function(rng, Kind::Submodular, |_, f| assert_eq!(find_violation(f, 100, 1), Ok(None)))
    });

    let broken = from_fn(4, Kind::Supermodular, |set| if set.len() == 2 { f64::NAN } else { 0.0 });
    assert!(
        lex_optimal_base(&broken, Control::default()).is_err() && find_violation(&broken, 100, 0).is_err()
    );
    assert!(iterative::super_greedy_plus_plus(&broken, &Default::default(), Control::default()).is_err());
    assert!(concave_of_size(4, |size| (size * size) as f64).is_err());
}
