//! Ready-made functions and operations against their definitions, and both solvers against enumeration.

use std::cell::Cell;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use fastrand::Rng;
use lexbase::function::*;
use lexbase::*;

use crate::dense::densities;
use crate::functions::members;
use crate::known::*;
use crate::samples::*;

#[test]
fn values_and_gains_follow_the_definitions() {
    for_seeds(500, |rng| {
        let Known { function, values } = any_formula(rng);
        for (set, value) in values.iter().enumerate() {
            assert_eq!(function.exact_value(&members(set)).unwrap().as_ref(), Some(value));
        }
        let mut chain = members(rng.usize(..values.len()));
        rng.shuffle(&mut chain);
        let from = rng.usize(..=chain.len());
        let gains = (from..chain.len()).map(|at| &values[bits(&chain[..=at])] - &values[bits(&chain[..at])]);
        assert_eq!(function.exact_gains(&chain, from).unwrap(), Some(gains.collect()));
    });
}

/// Every marginal of the peeler is right, and it tells of each that changes.
fn check_peeler(rng: &mut Rng, function: &dyn SetFunction, value: impl Fn(usize) -> f64, tolerance: f64) {
    let Some(mut peeler) = function.peeler() else { return };
    let (mut left, mut order) = ((1 << function.size()) - 1, members((1 << function.size()) - 1));
    let mut told: Vec<_> = order.iter().map(|&element| peeler.marginal(element)).collect();
    rng.shuffle(&mut order);
    for element in order {
        for other in elements(left) {
            assert!((told[other] - (value(left) - value(left ^ 1 << other))).abs() <= tolerance);
        }
        let mut changed = 0;
        let cost = peeler.remove(element, &mut |other| changed |= 1 << other);
        assert!((cost - told[element as usize]).abs() <= tolerance);
        left ^= 1 << element;
        for other in elements(changed & left) {
            told[other] = peeler.marginal(other as u32);
        }
    }
}

#[test]
fn marginals_follow_the_definitions() {
    for_seeds(1500, |rng| {
        LARGEST.set(0.0);
        let Known { function, values } = any_formula(rng);
        let values: Vec<_> = values.iter().map(Fraction::to_f64).collect();
        check_peeler(rng, &function, |set| values[set], 1e-12 * LARGEST.get());
    });
}

#[test]
fn flows_and_the_general_method_agree_with_enumeration() {
    for_seeds(1500, |rng| {
        let formula = any_formula(rng);
        let truth = true_densities(&formula, None);
        assert_eq!(exact_densities(&formula.function), truth);
        assert_eq!(exact_densities(&black_box(&formula)), truth);

        let sizes = weights(rng, formula.function.size(), 1);
        let truth = true_densities(&formula, Some(&sizes));
        assert_eq!(exact_densities(&with_weights(&formula.function, sizes.clone()).unwrap()), truth);
        assert_eq!(exact_densities(&with_weights(black_box(&formula), sizes).unwrap()), truth);
    });
}

/// The same function, without the terms that would send it to flows.
struct Opaque<F>(F);

impl<F: SetFunction> SetFunction for Opaque<F> {
    fn size(&self) -> usize {
        self.0.size()
    }

    fn kind(&self) -> Kind {
        self.0.kind()
    }

    fn value(&self, set: &[u32]) -> f64 {
        self.0.value(set)
    }

    fn exact_value(&self, set: &[u32]) -> Result<Option<Fraction>> {
        self.0.exact_value(set)
    }

    fn exact_gains(&self, chain: &[u32], from: usize) -> Result<Option<Vec<Fraction>>> {
        self.0.exact_gains(chain, from)
    }
}

fn facilities(rng: &mut Rng, count: usize, customers: u32) -> impl SetFunction + use<> {
    let all = (0..customers).flat_map(|customer| (0..count as u32).map(move |element| [customer, element]));
    let pairs: Vec<_> = all.collect();
    let benefits = pairs.iter().map(|&[_, element]| rng.u64(..=u64::from(element).pow(2) / 8));
    facility_location(count, &pairs, Weights::from_integers(benefits)).unwrap()
}

#[test]
fn flows_and_the_general_method_agree_past_enumeration() {
    for_seeds(30, |rng| {
        let graph = multigraph(rng, 60, 200);
        let (count, customers) = (graph.vertex_count(), rng.u32(1..20));
        let costs = modular(Kind::Submodular, (0..count).map(|_| amount(rng)).collect());
        let losses = dual(scaled((-1).into(), facilities(rng, count, 2)));
        let served = sum(1.0, facilities(rng, count, customers), f64::from(rng.u8(..2)), losses).unwrap();
        let function = sum(1.0, sum(1.0, cut(&graph), 1.0, costs).unwrap(), 0.1, &served).unwrap();
        assert_eq!(exact_densities(&function), exact_densities(&Opaque(&function)));
        assert_eq!(exact_densities(&served), exact_densities(&Opaque(&served)));
    });
}

#[test]
fn the_graphic_rank_gives_the_ideal_loads_either_way() {
    for_seeds(20, |rng| {
        let graph = light_graph(rng, 25, 70);
        let loads = trees::ideal_loads(&graph, Control::default()).unwrap();
        let loads: Vec<_> = (0..graph.edge_count()).map(|edge| loads.load_of(edge)).collect();
        assert_eq!(exact_densities(&graphic_rank(&graph)), loads);
        let capacities =
            graph.edge_weights().cloned().unwrap_or(Weights::from_integers(vec![1; loads.len()]));
        assert_eq!(exact_densities(&with_weights(Opaque(graphic_rank(&graph)), capacities).unwrap()), loads);
    });
}

#[test]
fn offsets_of_any_size_stay_exact_in_flows_and_too_many_digits_are_marked() {
    let graph = grid(30, 30);
    let huge = (0..20).fold(Fraction::from(1), |huge, _| huge * power(30));
    let offset = |at: i64| &huge * &(at % 3 - 1).into();
    let solved = |shift: &dyn Fn(i64) -> Fraction| {
        let costs = modular(Kind::Submodular, (0..900).map(|at| shift(at) + (at % 7).into()).collect());
        lex_optimal_base(&sum(1.0, cut(&graph), 1.0, costs).unwrap(), Control::default()).unwrap()
    };
    let (far, near) = (solved(&offset), solved(&|at| (100 * (at % 3 - 1)).into()));
    assert!(far.decomposition().is_exact());
    for (at, (far, near)) in (0..).zip(far.values().iter().zip(near.values())) {
        assert_eq!(far - &offset(at), near - &(100 * (at % 3 - 1)).into());
    }
    let (rounded, plain) =
        (solved(&|at| Fraction::new(1, i128::from(at) + 1_000_000_000)), solved(&|_| 0.into()));
    let floats = |base: &Base| base.values().iter().map(Fraction::to_f64).collect::<Vec<_>>();
    assert!(!rounded.decomposition().is_exact() && distance(&floats(&rounded), &floats(&plain)) < 1e-7);
}

#[test]
fn contracting_an_element_worth_two_to_the_54_is_exact() {
    let edges = [[0, 1], [1, 2], [0, 2], [2, 3]];
    let f = from_integer_fn(4, Kind::Supermodular, |set| {
        (i64::from(set.contains(&0)) << 54)
            + edges.iter().filter(|ends| ends.iter().all(|end| set.contains(end))).count() as i64
    });
    assert_eq!(
        exact_densities(&contraction(&f, &[0]).unwrap()),
        [Fraction::new(3, 2), Fraction::new(3, 2), 1.into()]
    );
}

#[test]
fn floats_keep_small_gains_beside_a_penalty() {
    for_seeds(200, |rng| {
        let count = rng.usize(2..9);
        let ends = (0..count + 2).map(|_| [rng.u32(..count as u32), rng.u32(..count as u32)]).collect();
        let heavy = |rng: &mut Rng, small: f64| if rng.u8(0..6) == 0 { 1e10 } else { small };
        let worths = Weights::from_floats((0..count + 2).map(|at| heavy(rng, 0.3 * at as f64))).unwrap();
        let graph = Graph::new(count, ends).unwrap().with_edge_weights(worths).unwrap();
        let costs = (0..count).map(|at| heavy(rng, 0.7 * at as f64) * f64::from(rng.i8(-1..2)));
        let costs = modular(Kind::Submodular, costs.map(|cost| cost.try_into().unwrap()).collect());
        let exact = sum(1.0, cut(&graph), 1.0, costs).unwrap();
        let floats =
            from_fn(count, Kind::Submodular, |set| exact.exact_value(set).unwrap().unwrap().to_f64());
        let base = lex_optimal_base(&floats, Control::default()).unwrap();
        assert!(!base.decomposition().is_exact());
        for (found, truth) in base.values().iter().zip(exact_densities(&exact)) {
            assert!((found - &truth).to_f64().abs() < 2e-3, "{found} is not {truth}");
        }
    });
}

/// By expansion along the first row.
fn determinant(matrix: &dyn Fn(usize, usize) -> f64, rows: usize, columns: usize) -> f64 {
    let Some(row) = elements(rows).next() else { return 1.0 };
    let term = |(at, column): (usize, usize)| {
        [1.0, -1.0][at % 2]
            * matrix(row, column)
            * determinant(matrix, rows ^ 1 << row, columns ^ 1 << column)
    };
    elements(columns).enumerate().map(term).sum()
}

fn gram(rng: &mut Rng, count: usize, width: usize) -> Vec<f64> {
    let points: Vec<Vec<_>> =
        (0..count).map(|at| (0..width).map(|_| (rng.f64() - 0.5) * (1 + at % 4) as f64).collect()).collect();
    let entry = |(row, column): (usize, usize)| {
        points[row].iter().zip(&points[column]).map(|(a, b)| a * b).sum::<f64>()
            + f64::from(row == column) / 2.0
    };
    (0..count * count).map(|at| (at / count, at % count)).map(entry).collect()
}

#[test]
fn log_det_agrees_with_determinants_and_enumeration() {
    for_seeds(60, |rng| {
        let count = rng.usize(1..7);
        let matrix = gram(rng, count, 3);
        let value = |set| determinant(&|row, column| matrix[row * count + column], set, set).ln();
        let formula = known(log_det(count, matrix.clone()).unwrap(), |set| value(set).try_into().unwrap());
        check_peeler(rng, &formula.function, value, 1e-9);
        let all = (1 << count) - 1;
        check_peeler(rng, &dual(&formula.function), |set| value(all) - value(all ^ set), 1e-9);
        let base = lex_optimal_base(&formula.function, Control::default()).unwrap();
        let floats = |values: &[Fraction]| values.iter().map(Fraction::to_f64).collect::<Vec<_>>();
        assert!(!base.decomposition().is_exact());
        assert!(distance(&floats(base.values()), &floats(&true_densities(&formula, None))) < 1e-8);
    });
    // The blocked factorisation against one elimination at a time.
    let large = log_det(300, gram(&mut Rng::with_seed(0), 300, 40)).unwrap();
    let (order, mut peeler): (Vec<_>, _) = ((0..300).collect(), large.peeler().unwrap());
    for (&element, gain) in order.iter().zip(large.gains(&order, 0)).rev() {
        assert!((peeler.remove(element, &mut |_| ()) - gain).abs() < 1e-9);
    }
    assert!(log_det(2, vec![1.0, 2.0, 2.0, 1.0]).is_err() && log_det(2, vec![1.0, 0.5, 0.0, 1.0]).is_err());
}

fn contradicts(values: &[Fraction], kind: Kind, a: usize, b: usize) -> bool {
    let (apart, together) = (&values[a] + &values[b], &values[a | b] + &values[a & b]);
    if kind == Kind::Submodular { apart < together } else { apart > together }
}

#[test]
fn the_wrong_kind_is_an_error_that_shows_two_sets() {
    for_seeds(300, |rng| {
        let Known { function, values } = any_formula(rng);
        let kind = dual(&function).kind();
        let wrong = from_exact_fn(function.size(), kind, |set| Ok(values[bits(set)].clone()));
        match lex_optimal_base(&wrong, Control::default()) {
            Err(Error::WrongKind { first, second, .. }) => {
                assert!(contradicts(&values, kind, bits(&first), bits(&second)))
            }
            found => assert_eq!(
                found.unwrap().values(),
                true_densities(&Known { function, values: values.clone() }, None)
            ),
        }
    });
}

#[test]
fn a_violation_that_no_sample_meets_is_found_in_the_values_that_the_solver_sees() {
    // The bump is at the first half alone, which is a prefix of the first chain.
    let f = from_integer_fn(60, Kind::Supermodular, |set| {
        let is_bump = set.len() == 30 && set.iter().all(|&element| element < 30);
        (set.len() * set.len()) as i64 + 10_000 * i64::from(is_bump)
    });
    assert_eq!(find_violation(&f, 1000, 0), Ok(None));
    assert!(matches!(lex_optimal_base(&f, Control::default()), Err(Error::WrongKind { .. })));
}

#[test]
fn a_failure_comes_back_from_every_solver() {
    let mistake = Error::Invalid("mine".into());
    let f = from_exact_fn(4, Kind::Supermodular, |set| {
        if set.len() == 2 { Err(mistake.clone()) } else { Ok(0.into()) }
    });
    assert_eq!(lex_optimal_base(&f, Control::default()).unwrap_err(), mistake);
    assert_eq!(iterative::frank_wolfe(&f, &Default::default(), Control::default()).unwrap_err(), mistake);
    assert_eq!(iterative::weighted_super_greedy(&f, &[0.0; 4]).unwrap_err(), mistake);
}

#[test]
fn a_closure_is_asked_for_no_set_twice() {
    let asked = vec![Cell::new(false); 1 << 10];
    let f = from_integer_fn(10, Kind::Supermodular, |set| {
        assert!(!asked[bits(set)].replace(true));
        i64::from(set.iter().sum::<u32>().pow(2))
    });
    assert_eq!(exact_densities(&f).into_iter().sum::<Fraction>(), 2025.into());
}

#[test]
fn a_stopped_run_gives_a_base_within_its_bound() {
    let stopped = Cell::new(0);
    for_seeds(600, |rng| {
        let formula = of_kind(any_formula(rng), Kind::Submodular);
        let sizes = weights(rng, formula.function.size(), 1);
        let function: Box<dyn SetFunction> =
            if rng.bool() { Box::new(black_box(&formula)) } else { Box::new(&formula.function) };
        let function = with_weights(function, sizes.clone()).unwrap();
        let (reports, most) = (AtomicUsize::new(0), rng.usize(..8));
        let hook = |_| {
            if reports.fetch_add(1, Relaxed) < most {
                ControlFlow::Continue(())
            } else {
                ControlFlow::Break(())
            }
        };
        let base =
            lex_optimal_base_with(&function, &BaseOptions::default(), Control::with_hook(&hook)).unwrap();
        let Some(bound) = base.error_bound() else { return };
        stopped.set(stopped.get() + 1);
        assert!(base.stop() == Some(iterative::Stop::Cancelled) && !base.decomposition().is_exact());

        let values = &formula.values;
        let held =
            |set| elements(set).map(|at| base.values()[at].clone()).sum::<Fraction>() + values[0].clone();
        assert!(
            (0..values.len()).all(|set| held(set) <= values[set])
                && held(values.len() - 1) == values[values.len() - 1]
        );
        let truth = true_densities(&formula, Some(&sizes));
        let loads = base.values().iter().enumerate().map(|(at, value)| value / &sizes.get(at)).collect();
        for found in [loads, densities(base.decomposition())] {
            let square: Fraction = found.iter().zip(&truth).map(|(a, b)| (a - b) * (a - b)).sum();
            assert!(square <= bound * bound);
        }
        let (minimum, least) = (base.minimum(&function).unwrap(), values.iter().min().unwrap());
        assert!(minimum.lower_bound() <= least && minimum.value() == &values[bits(minimum.members())]);
    });
    assert!(stopped.get() > 100);
}

#[test]
fn iterative_methods_take_every_formula_and_keep_their_bounds() {
    for_seeds(400, |rng| {
        let formula = of_kind(any_formula(rng), Kind::Supermodular);
        let (truth, options) = (true_densities(&formula, None), iterative::Options::default().iterations(30));
        for method in [iterative::frank_wolfe, iterative::super_greedy_plus_plus] {
            let estimate = method(&formula.function, &options, Control::default()).unwrap();
            let exact = |value: f64| Fraction::try_from(value).unwrap();
            let apart = estimate.loads().iter().zip(&truth).map(|(&load, truth)| &exact(load) - truth);
            let bound = exact(estimate.error_bound());
            assert!(apart.map(|apart| &apart * &apart).sum::<Fraction>() <= &bound * &bound);
            assert!(
                (exact(estimate.lower_bound())..=exact(estimate.upper_bound()))
                    .contains(truth.iter().max().unwrap())
            );
        }
    });
}
