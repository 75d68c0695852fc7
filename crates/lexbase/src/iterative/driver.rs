//! Runs a method until a stopping rule is met, and keeps its bounds and best set.

use std::cell::OnceCell;
use std::time::{Duration, Instant};

use super::assessment::{Assessment, per_size, rounding_error};
use super::options::DEFAULT_ITERATIONS;
use super::{Bounds, Estimate, Options, Stop};
use crate::numbers::has_whole_sums;
use crate::runtime::require;
use crate::set_function::{Rounding, SetFunction};
use crate::{Control, Error, Result};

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
    rounding: OnceCell<Rounding>,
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
        let rounding = self.rounding.get_or_init(|| self.function.rounding());
        let mass = mass.max(rounding.mass);
        if self.function.is_integer_valued()
            && mass < 2f64.powi(52)
            && has_whole_sums(self.function.weights())
        {
            return 2.0 * f64::EPSILON * mass;
        }
        // Each operation that underflows is off by 2^-1075, and there are under 2^53 of them.
        f64::EPSILON * mass * (rounding.steps.max(4.0 * self.sizes.len() as f64) + 1024.0) + f64::MIN_POSITIVE
    }

    /// The density, less what rounding may have added.
    fn lower_bound(&self, drift: f64) -> f64 {
        if self.sizes.is_empty() {
            return 0.0;
        }
        self.density - (per_size(drift, self.size) + 2.0 * f64::EPSILON * self.density.abs())
    }
}

pub(super) fn out_of_range() -> Error {
    Error::Invalid(
        "the weights are too large or too far apart for floating point; rescale them or use the exact method"
            .into(),
    )
}

/// Whether each wanted accuracy is below what rounding leaves, or no more than rounding stands in its way.
fn is_out_of_reach(options: &Options, found: &Assessment, bounds: Bounds, best: f64) -> bool {
    let floor = rounding_error(found.reach, best.abs());
    let gap = bounds.upper_bound - bounds.lower_bound;
    options.epsilon.is_none_or(|epsilon| floor > epsilon || bounds.error_bound <= 2.0 * floor)
        && options.relative_gap.is_none_or(|wanted| {
            found.reach > wanted * found.top.abs().max(best.abs()) || gap <= 4.0 * found.reach
        })
}

pub(super) fn run(
    function: &dyn SetFunction,
    sizes: &[f64],
    method: &mut dyn Method,
    options: &Options,
    control: Control,
) -> Result<Estimate> {
    require!(options.iterations != Some(0), "the number of iterations must be at least 1");
    require!(
        [options.epsilon, options.relative_gap].iter().flatten().all(|&epsilon| epsilon > 0.0),
        "epsilon must be above 0"
    );
    let (start, limit) = (Instant::now(), options.iteration_limit());
    let density = if sizes.is_empty() { 0.0 } else { f64::NEG_INFINITY };
    let mut best =
        Best { function, sizes, density, size: 0.0, members: Vec::new(), rounding: OnceCell::new() };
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
        let found = Assessment::of(function, &base, sizes, drift)?;
        best.consider(&found.order, &found.greedy);
        upper_bound = upper_bound.min(found.upper_bound());
        let lower_bound = best.lower_bound(drift);
        if ![found.error_bound, upper_bound, lower_bound].iter().all(|bound| bound.is_finite()) {
            return Err(out_of_range());
        }
        let bounds = Bounds { iteration, elapsed, lower_bound, upper_bound, error_bound: found.error_bound };
        trace.extend(options.trace.then_some(bounds));
        if is_tested {
            next_test = iteration + 1 + iteration / 10;
            let is_close =
                options.relative_gap.is_some_and(|gap| upper_bound - lower_bound <= gap * lower_bound.abs());
            let has_no_end =
                limit.is_none() && options.time_limit.is_none() && iteration >= DEFAULT_ITERATIONS;
            if is_close || options.epsilon.is_some_and(|epsilon| bounds.error_bound <= epsilon) {
                stop = Some(Stop::Epsilon);
            } else if has_no_end && is_out_of_reach(options, &found, bounds, best.density) {
                stop = stop.or(Some(Stop::Precision));
            }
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
