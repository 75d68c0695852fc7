//! The result of an iterative method, and the bounds that come with it.

use std::time::Duration;

use crate::Result;
use crate::set_function::{SetFunction, ascending, base_in_order, pool};

/// Why a method stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stop {
    /// It ran all its iterations.
    Iterations,
    /// It reached `epsilon` or `relative_gap`.
    Epsilon,
    /// Its time was up.
    TimeLimit,
    /// The progress hook asked it to.
    Cancelled,
}

impl Stop {
    /// `iterations`, `epsilon`, `time-limit` or `cancelled`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Iterations => "iterations",
            Self::Epsilon => "epsilon",
            Self::TimeLimit => "time-limit",
            Self::Cancelled => "cancelled",
        }
    }
}

/// What was proven after one iteration.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Bounds {
    /// The number of iterations so far.
    pub iteration: u64,
    /// The time that they took, without the time spent on bounds.
    pub elapsed: Duration,
    /// See [`Estimate::lower_bound`].
    pub lower_bound: f64,
    /// See [`Estimate::upper_bound`].
    pub upper_bound: f64,
    /// See [`Estimate::error_bound`].
    pub error_bound: f64,
}

/// An approximate dense decomposition with proven bounds, which allow for rounding.
#[derive(Clone, Debug, PartialEq)]
pub struct Estimate {
    pub(crate) loads: Vec<f64>,
    pub(crate) layers: Vec<(f64, usize)>,
    pub(crate) layer_of: Vec<u32>,
    pub(crate) members: Vec<u32>,
    pub(crate) bounds: Bounds,
    pub(crate) stop: Stop,
    pub(crate) trace: Vec<Bounds>,
}

impl Estimate {
    /// Each element's load over its weight. It converges to the element's density.
    pub fn loads(&self) -> &[f64] {
        &self.loads
    }

    /// Candidate layers, densest first, as density and size. They come from sorting by load and
    /// pooling adjacent violators, and are within [`error_bound`](Self::error_bound) too.
    pub fn layers(&self) -> &[(f64, usize)] {
        &self.layers
    }

    /// Each element's position in [`layers`](Self::layers).
    pub fn layer_of(&self) -> &[u32] {
        &self.layer_of
    }

    /// The densest set seen, ascending. For a submodular function, density is that of its dual.
    pub fn members(&self) -> &[u32] {
        &self.members
    }

    /// The density of [`members`](Self::members), rounded down: the top density is at least this.
    pub fn lower_bound(&self) -> f64 {
        self.bounds.lower_bound
    }

    /// The top density is at most this.
    pub fn upper_bound(&self) -> f64 {
        self.bounds.upper_bound
    }

    /// The Euclidean distance from [`loads`](Self::loads) to the exact densities is at most this.
    pub fn error_bound(&self) -> f64 {
        self.bounds.error_bound
    }

    /// How many iterations ran.
    pub fn iterations(&self) -> u64 {
        self.bounds.iteration
    }

    /// Why no more did.
    pub fn stop(&self) -> Stop {
        self.stop
    }

    /// The bounds after each iteration, if [`Options::trace`](super::Options::trace) asked for them.
    pub fn trace(&self) -> &[Bounds] {
        &self.trace
    }
}

/// What a base says about the optimal one.
pub(super) struct Assessment {
    pub(super) loads: Vec<f64>,
    /// The elements by rising load, and the greedy base for that order.
    pub(super) order: Vec<u32>,
    pub(super) greedy: Vec<f64>,
    pub(super) layers: Vec<(f64, usize)>,
    pub(super) upper_bound: f64,
    pub(super) error_bound: f64,
}

impl Assessment {
    /// `base` and any greedy base must be within `drift` of true bases, in the sum of their errors.
    ///
    /// Let `y` be the pooled greedy base. By duality `‖y‖² ≤ ‖x*‖² ≤ ‖x‖²`, and both `‖x - x*‖²` and
    /// `‖y - x*‖²` are at most `‖x‖² - ‖y‖²`, where norms are weighted by the sizes. That is summed
    /// here as `‖x - y‖² + 2⟨y, x - y⟩`, whose terms do not cancel.
    pub(super) fn of(function: &dyn SetFunction, base: &[f64], sizes: &[f64], drift: f64) -> Result<Self> {
        let loads: Vec<_> = base.iter().zip(sizes).map(|(entry, size)| entry / size).collect();
        let order = ascending(&loads);
        let greedy = base_in_order(function, &order)?;
        let mut falling = order.iter().rev().map(|&element| element as usize);
        let blocks = pool(falling.clone().map(|element| (greedy[element], sizes[element])), 0.0);
        let (mut gap, mut surplus, mut surplus_sum) = (0.0, 0.0, 0.0);
        for (at, block) in blocks.iter().enumerate() {
            for element in falling.by_ref().take(block.count) {
                gap += sizes[element] * (loads[element] - block.density()).powi(2);
                surplus += base[element] - greedy[element];
                surplus_sum += surplus.abs();
            }
            gap += blocks
                .get(at + 1)
                .map_or(0.0, |next| 2.0 * (block.density() - next.density()) * surplus.abs());
        }
        let highest = loads
            .iter()
            .copied()
            .chain(blocks.iter().map(|block| block.density()))
            .fold(0f64, |most, load| most.max(load.abs()));
        let least_size = sizes.iter().copied().fold(f64::INFINITY, f64::min);
        let drift = drift + f64::EPSILON * surplus_sum;
        let sums = 1.0 + f64::EPSILON * (base.len() + 8) as f64;
        let error_bound = ((gap * sums + 16.0 * drift * (highest + drift / least_size)) / least_size).sqrt()
            * sums
            + drift / least_size;
        let top = order.last().map_or(0.0, |&element| loads[element as usize]);
        let layers = blocks.iter().map(|block| (block.density(), block.count)).collect();
        Ok(Self {
            upper_bound: top + drift / least_size + 4.0 * f64::EPSILON * top.abs(),
            error_bound,
            loads,
            order,
            greedy,
            layers,
        })
    }
}
