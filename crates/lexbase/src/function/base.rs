//! The lexicographically optimal base of any function, by the Fujishige-Wolfe method.
//!
//! The method runs in floating point, and its order of the elements gives candidate layers. For an
//! integer-valued function each is then [proven](super::proof) in integers. A layer that fails the proof
//! is solved again by itself, at a finer scale.

use std::ops::Range;

use super::proof::{Entry, Proof};
use super::wolfe::{Corral, dot};
use crate::numbers::{Units, given_sum};
use crate::runtime::require;
use crate::set_function::{Kind, SetFunction, ascending, check_finite, pool, sizes_of};
use crate::{Control, Decomposition, Densest, Fraction, Result};

/// The lexicographically optimal base (Theorems 14 and 15), and its layers.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Base {
    decomposition: Decomposition,
    values: Vec<Fraction>,
}

impl Base {
    /// Each element's entry: its density times its weight. The entries add up to `f(V) - f(∅)`.
    pub fn values(&self) -> &[Fraction] {
        &self.values
    }

    /// The layers, highest density first. For a submodular function this is the contraction variant:
    /// the dense decomposition of its [`dual`](super::dual).
    pub fn decomposition(&self) -> &Decomposition {
        &self.decomposition
    }

    /// For a submodular function, the density of each layer in the deletion variant: its weight over
    /// the value lost by deleting it, or `None` if none is lost. The layers are the same (Theorem 13).
    pub fn deletion_densities(&self) -> Vec<Option<Fraction>> {
        self.decomposition.layers().iter().map(|layer| layer.density().reciprocal()).collect()
    }
}

/// A set on which a submodular function is least.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Minimum {
    value: Fraction,
    members: Vec<u32>,
    exact: bool,
}

impl Minimum {
    /// The least value.
    pub fn value(&self) -> &Fraction {
        &self.value
    }

    /// The smallest set that has it, ascending.
    pub fn members(&self) -> &[u32] {
        &self.members
    }

    /// Whether the result is proven.
    pub fn is_exact(&self) -> bool {
        self.exact
    }
}

/// The base of least norm, `Σ x(v)²/w(v)`, of a sub- or supermodular function.
///
/// The result is exact if the function is integer-valued and the proof succeeds, as it does unless
/// values have about ten digits or more. Otherwise densities are still ratios of the function's own
/// values, but layers closer than a relative 1e-9 may be joined. For `n` elements it typically takes
/// a few `n` greedy bases, `n³` steps and `n²` memory, which suits up to a few thousand.
///
/// # Errors
/// If a value is not finite, a weight is not positive, or `control` cancels.
pub fn lex_optimal_base(function: &dyn SetFunction, control: Control) -> Result<Base> {
    let sizes = sizes_of(function)?;
    let sign = if function.kind() == Kind::Supermodular { 1.0 } else { -1.0 };
    let units = Units::new(function.weights(), sizes.len());
    let chain = (0..sizes.len() as u32).collect();
    let mut solver = MinNormSolver {
        function,
        sign,
        sizes,
        units,
        chain,
        is_whole: function.is_integer_valued(),
        control,
    };
    let (mut todo, mut layers) =
        (Vec::from_iter(Some(0..function.size()).filter(|all| !all.is_empty())), Vec::new());
    let mut exact = function.weights().is_none_or(|weights| weights.rounding_error().is_none());
    while let Some(block) = todo.pop() {
        let found = solver.solve(block)?;
        let was_split = found.len() > 1;
        for Candidate { span: layer, is_proven } in found {
            if was_split && !is_proven && solver.is_whole {
                todo.push(layer);
            } else {
                exact &= is_proven;
                layers.push(layer);
            }
        }
    }
    layers.sort_unstable_by_key(|layer| layer.start);
    solver.finish(layers, exact)
}

/// The largest set with the most value per weight, for a supermodular function.
///
/// # Errors
/// If the function is submodular, and as for [`lex_optimal_base`].
pub fn densest_set(function: &dyn SetFunction, control: Control) -> Result<Densest> {
    require!(
        function.kind() == Kind::Supermodular,
        "a densest set needs a supermodular function; take the dual of a submodular one"
    );
    Ok(lex_optimal_base(function, control)?.decomposition.densest())
}

/// Minimises a submodular function: the negative entries of its optimal base are the answer.
///
/// # Errors
/// If the function is supermodular, and as for [`lex_optimal_base`].
pub fn minimize_submodular(function: &dyn SetFunction, control: Control) -> Result<Minimum> {
    require!(
        function.kind() == Kind::Submodular,
        "only a submodular function can be minimised; negate a supermodular one to maximise it"
    );
    let base = lex_optimal_base(function, control)?;
    let members: Vec<u32> = (0..)
        .zip(&base.values)
        .filter(|&(_, value)| *value < Fraction::default())
        .map(|(at, _)| at)
        .collect();
    let value = function.value(&members);
    check_finite(&[value])?;
    Ok(Minimum { value: Fraction::from_f64(value), members, exact: base.decomposition.is_exact() })
}

/// A stretch of the chain that seems to be one layer.
struct Candidate {
    span: Range<usize>,
    is_proven: bool,
}

/// The candidates `first..=last`, joined into one layer.
struct Run {
    first: usize,
    last: usize,
    density: Fraction,
}

/// Works on `sign·f`, which is supermodular.
struct MinNormSolver<'a> {
    function: &'a dyn SetFunction,
    sign: f64,
    sizes: Vec<f64>,
    units: Units<'a>,
    /// The elements, densest first as far as is known.
    chain: Vec<u32>,
    /// Whether the function is integer-valued, and no value has shown otherwise.
    is_whole: bool,
    control: Control<'a>,
}

impl MinNormSolver<'_> {
    /// Orders a block of the chain, with all before it contracted. Returns its layers.
    fn solve(&mut self, block: Range<usize>) -> Result<Vec<Candidate>> {
        let elements = self.chain[block.clone()].to_vec();
        let sizes: Vec<_> = elements.iter().map(|&element| self.sizes[element as usize]).collect();
        let mut order: Vec<u32> = (0..elements.len() as u32).collect();
        let mut base = self.greedy(&block, &elements, &order)?;
        // In these coordinates the norm is Euclidean, and a single layer is the origin.
        let mean = base.iter().sum::<f64>() / sizes.iter().sum::<f64>();
        let point = |base: &[f64]| {
            base.iter().zip(&sizes).map(|(gain, size)| (gain - mean * size) / size.sqrt()).collect::<Vec<_>>()
        };
        let mut corral = Corral::new(point(&base), base.clone());
        let mut scale = 0f64;
        for cycle in 0.. {
            self.control.report("minimum-norm point", cycle, None)?;
            order = ascending(
                &corral
                    .nearest()
                    .iter()
                    .zip(&sizes)
                    .map(|(entry, size)| -entry / size.sqrt())
                    .collect::<Vec<_>>(),
            );
            base = self.greedy(&block, &elements, &order)?;
            let next = point(&base);
            scale = scale.max(dot(&next, &next));
            if dot(corral.nearest(), corral.nearest()) <= 1e-30 * scale || !corral.add(next, base.clone()) {
                break;
            }
        }
        let highest =
            base.iter().zip(&sizes).fold(0f64, |highest, (gain, size)| highest.max((gain / size).abs()));
        let entries = order.iter().map(|&at| (base[at as usize], sizes[at as usize]));
        let mut start = 0;
        let layers =
            pool(entries, if self.is_whole { 0.0 } else { 1e-9 * highest }).into_iter().map(|layer| {
                start += layer.count;
                start - layer.count..start
            });
        let mut proof = self.is_whole.then(|| Proof::new(&corral, base.len()));
        let judge = |layer: Range<usize>| {
            let entry = |&at: &u32| Entry {
                position: at as usize,
                gain: base[at as usize] as i128,
                weight: self.units.get(elements[at as usize] as usize),
            };
            let is_proven = proof.as_mut().is_some_and(|proof| {
                proof.is_uniform(&order[layer.clone()].iter().map(entry).collect::<Vec<_>>())
            });
            Candidate { span: block.start + layer.start..block.start + layer.end, is_proven }
        };
        Ok(layers.map(judge).collect())
    }

    /// Puts the block's `elements` in `order`, and returns their gains by position in `elements`.
    fn greedy(&mut self, block: &Range<usize>, elements: &[u32], order: &[u32]) -> Result<Vec<f64>> {
        for (slot, &at) in self.chain[block.clone()].iter_mut().zip(order) {
            *slot = elements[at as usize];
        }
        let gains = self.function.gains(&self.chain[..block.end], block.start);
        require!(
            gains.len() == block.len(),
            "the set function gave {} gains for {} elements",
            gains.len(),
            block.len()
        );
        check_finite(&gains)?;
        let total: f64 = gains.iter().map(|gain| gain.abs()).sum();
        require!(total < 1e150, "the set function's values are too large to square; scale them down");
        self.is_whole &= total < 2f64.powi(52) && gains.iter().all(|gain| gain.fract() == 0.0);
        let mut base = vec![0.0; order.len()];
        for (&at, gain) in order.iter().zip(gains) {
            base[at as usize] = self.sign * gain;
        }
        Ok(base)
    }

    /// Gives the layers their exact densities, and joins neighbours whose densities do not fall.
    fn finish(self, layers: Vec<Range<usize>>, mut exact: bool) -> Result<Base> {
        let ends = std::iter::once(0).chain(layers.iter().map(|layer| layer.end));
        let values: Vec<_> = ends.map(|end| self.sign * self.function.value(&self.chain[..end])).collect();
        check_finite(&values)?;
        exact &= self.is_whole
            && self.function.is_integer_valued()
            && values.iter().all(|value| value.abs() < 2f64.powi(52))
            || layers.is_empty();
        let size =
            |elements: &[u32]| given_sum(self.function.weights(), elements.iter().map(|&at| at as usize));
        let run_of = |first: usize, last: usize| {
            let gain = Fraction::from_f64(values[last + 1]) - Fraction::from_f64(values[first]);
            Run { first, last, density: gain / size(&self.chain[layers[first].start..layers[last].end]) }
        };
        let mut runs: Vec<Run> = Vec::new();
        for last in 0..layers.len() {
            let mut run = run_of(last, last);
            while let Some(before) = runs.pop_if(|before| before.density <= run.density) {
                exact &= before.density == run.density;
                run = run_of(before.first, last);
            }
            runs.push(run);
        }
        if self.sign < 0.0 {
            runs = runs.into_iter().rev().map(|run| Run { density: -run.density, ..run }).collect();
        }
        let mut layer_of = vec![0; self.chain.len()];
        for (number, run) in (0..).zip(&runs) {
            for &element in &self.chain[layers[run.first].start..layers[run.last].end] {
                layer_of[element as usize] = number;
            }
        }
        let decomposition = Decomposition::new(runs.into_iter().map(|run| run.density), layer_of, exact);
        let values = (0..self.chain.len())
            .map(|element| decomposition.density_of(element) * &size(&[element as u32]))
            .collect();
        Ok(Base { decomposition, values })
    }
}
