//! Runs a method until a stopping rule is met, and keeps its bounds and best set.

use std::time::{Duration, Instant};

use super::estimate::Assessment;
use super::{Bounds, Estimate, Options, Stop};
use crate::numbers::Units;
use crate::runtime::require;
use crate::set_function::{SetFunction, sizes_of};
use crate::{Control, Result};

/// A sequence of bases.
pub(super) trait Method {
    /// Takes step `k`, counted from 0.
    fn step(&mut self, k: u64, best: &mut Best) -> Result<()>;

    /// The current base, and a bound on the sum of its rounding errors.
    fn base(&mut self, best: &mut Best) -> (Vec<f64>, f64);
}

/// The densest set seen.
pub(super) struct Best<'a> {
    function: &'a dyn SetFunction,
    pub(super) sizes: &'a [f64],
    pub(super) density: f64,
    size: f64,
    members: Vec<u32>,
}

impl Best<'_> {
    /// Looks at every suffix of `order`, given what each element adds to those after it.
    pub(super) fn consider(&mut self, order: &[u32], gains: &[f64]) {
        let (mut gain, mut size, mut start) = (0.0, 0.0, None);
        for (at, &element) in order.iter().enumerate().rev() {
            gain += gains[element as usize];
            size += self.sizes[element as usize];
            if gain / size >= self.density && (gain / size > self.density || size > self.size) {
                (self.density, self.size, start) = (gain / size, size, Some(at));
            }
        }
        if let Some(start) = start {
            order[start..].clone_into(&mut self.members);
        }
    }

    /// Bounds the summed error in gains whose sizes add up to `mass`, and in sums of them and of weights.
    pub(super) fn rounding(&self, mass: f64) -> f64 {
        let count = self.sizes.len();
        let is_exact = self.function.is_integer_valued()
            && mass < 2f64.powi(52)
            && Units::new(self.function.weights(), count).has_whole_sums();
        f64::EPSILON * mass * if is_exact { 2.0 } else { 4.0 * count as f64 + 1024.0 }
    }
}

pub(super) fn run(
    function: &dyn SetFunction,
    method: &mut dyn Method,
    options: &Options,
    control: Control,
) -> Result<Estimate> {
    require!(options.iterations != Some(0), "the number of iterations must be at least 1");
    require!(
        [options.epsilon, options.relative_gap].iter().flatten().all(|&epsilon| epsilon > 0.0),
        "epsilon must be above 0"
    );
    let (start, limit, sizes) = (Instant::now(), options.iteration_limit(), sizes_of(function)?);
    let density = if sizes.is_empty() { 0.0 } else { f64::NEG_INFINITY };
    let mut best = Best { function, sizes: &sizes, density, size: 0.0, members: Vec::new() };
    let (mut elapsed, mut upper_bound, mut trace, mut next_test) =
        (Duration::ZERO, f64::INFINITY, Vec::new(), 1);
    for iteration in 1.. {
        let before = Instant::now();
        method.step(iteration - 1, &mut best)?;
        elapsed += before.elapsed();
        let mut stop = if limit == Some(iteration) {
            Some(Stop::Iterations)
        } else if options.time_limit.is_some_and(|limit| start.elapsed() >= limit) {
            Some(Stop::TimeLimit)
        } else {
            control
                .report("iterating", iteration as usize, limit.map(|limit| limit as usize))
                .err()
                .map(|_| Stop::Cancelled)
        };
        let is_tested =
            iteration >= next_test && (options.epsilon.is_some() || options.relative_gap.is_some());
        if stop.is_none() && !is_tested && !options.trace {
            continue;
        }
        let (base, drift) = method.base(&mut best);
        let found = Assessment::of(function, &base, &sizes, drift)?;
        best.consider(&found.order, &found.greedy);
        upper_bound = upper_bound.min(found.upper_bound);
        let lower_bound = best.density
            - if sizes.is_empty() {
                0.0
            } else {
                drift / best.size + 2.0 * f64::EPSILON * best.density.abs()
            };
        require!(
            found.error_bound.is_finite(),
            "the weights are too large or too far apart for floating point; rescale them or use the exact method"
        );
        let bounds = Bounds { iteration, elapsed, lower_bound, upper_bound, error_bound: found.error_bound };
        trace.extend(options.trace.then_some(bounds));
        if is_tested {
            next_test = iteration + 1 + iteration / 10;
            let is_close =
                options.relative_gap.is_some_and(|gap| upper_bound - lower_bound <= gap * lower_bound.abs());
            stop = (is_close || options.epsilon.is_some_and(|epsilon| bounds.error_bound <= epsilon))
                .then_some(Stop::Epsilon)
                .or(stop);
        }
        if let Some(stop) = stop {
            let numbers =
                (0..).zip(&found.layers).flat_map(|(number, &(_, size))| std::iter::repeat_n(number, size));
            let mut layer_of = vec![0; sizes.len()];
            for (&element, number) in found.order.iter().rev().zip(numbers) {
                layer_of[element as usize] = number;
            }
            best.members.sort_unstable();
            return Ok(Estimate {
                loads: found.loads,
                layers: found.layers,
                layer_of,
                members: best.members,
                bounds,
                stop,
                trace,
            });
        }
    }
    unreachable!("the loop ends by returning")
}
