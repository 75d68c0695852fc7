//! The Frank-Wolfe loop (Algorithms 1, 6 and 7).

use super::driver::{Best, Method, run};
use super::{Estimate, Options, Step};
use crate::function::{SetFunction, ascending, base_in_order, check_finite};
use crate::{Control, Result};

/// Answers the linear problem of a Frank-Wolfe step, exactly or with noise.
pub trait Oracle {
    /// Fills `base` with a base of the function for which `⟨costs, base⟩` is least, or nearly so.
    ///
    /// `costs` is the gradient, scaled up: the weighted sum of the answers so far, over each element's
    /// weight. With [`Step::Average`] that is `k·b` in Algorithm 6. It is zero in the first call.
    /// The bounds hold whatever base is given; only their speed of convergence depends on its cost.
    ///
    /// # Errors
    /// An error ends the loop with it.
    fn minimize(&mut self, costs: &[f64], base: &mut [f64]) -> Result<()>;

    /// The order in which the last answer peeled the elements, if it did. Its suffixes are then
    /// candidates for the densest set.
    fn peeling_order(&self) -> Option<&[u32]> {
        None
    }
}

/// The exact oracle of any function (Theorems 16 and 17).
struct Edmonds<'a> {
    function: &'a dyn SetFunction,
    order: Vec<u32>,
}

impl Oracle for Edmonds<'_> {
    fn minimize(&mut self, costs: &[f64], base: &mut [f64]) -> Result<()> {
        self.order = ascending(costs);
        base.copy_from_slice(&base_in_order(self.function, &self.order)?);
        Ok(())
    }

    fn peeling_order(&self) -> Option<&[u32]> {
        Some(&self.order)
    }
}

/// Frank-Wolfe with an exact oracle (Algorithm 1). An iteration is one greedy base; for the
/// [`inner_weight`](crate::function::inner_weight) of a graph it is one threaded pass over the edges.
///
/// # Errors
/// If an option, a weight or a value is not valid. Cancelling is no error: it gives the result so far.
pub fn frank_wolfe(function: &dyn SetFunction, options: &Options, control: Control) -> Result<Estimate> {
    let mut oracle = function.oracle().unwrap_or_else(|| Box::new(Edmonds { function, order: Vec::new() }));
    frank_wolfe_with(function, &mut *oracle, options, control)
}

/// Frank-Wolfe on `Σ x(v)²/w(v)` over the bases of `function`, with any oracle (Theorem 8).
///
/// # Errors
/// As for [`frank_wolfe`], or the oracle's.
pub fn frank_wolfe_with(
    function: &dyn SetFunction,
    oracle: &mut dyn Oracle,
    options: &Options,
    control: Control,
) -> Result<Estimate> {
    let zeros = vec![0.0; function.size()];
    let is_whole = function.is_integer_valued();
    let mut state = FrankWolfe {
        oracle,
        step: options.step,
        sum: zeros.clone(),
        costs: zeros.clone(),
        answer: zeros,
        total: 0.0,
        mass: 0.0,
        is_whole,
        steps: 0,
    };
    run(function, &mut state, options, control)
}

/// The iterate is `sum / total`. Keeping the sum makes Algorithm 6 give Algorithm 2's loads to the bit.
struct FrankWolfe<'a> {
    oracle: &'a mut dyn Oracle,
    step: Step,
    sum: Vec<f64>,
    total: f64,
    costs: Vec<f64>,
    answer: Vec<f64>,
    /// The most that the sizes of an answer's entries have added up to.
    mass: f64,
    /// Whether every answer has been whole.
    is_whole: bool,
    steps: u64,
}

impl Method for FrankWolfe<'_> {
    fn step(&mut self, k: u64, best: &mut Best) -> Result<()> {
        self.oracle.minimize(&self.costs, &mut self.answer)?;
        let weight = self.step.weight(k);
        self.total += weight;
        for ((sum, cost), (answer, size)) in
            self.sum.iter_mut().zip(&mut self.costs).zip(self.answer.iter().zip(best.sizes))
        {
            *sum += weight * answer;
            *cost = *sum / size;
        }
        let mass: f64 = self.answer.iter().map(|entry| entry.abs()).sum();
        check_finite(&[mass])?;
        self.mass = self.mass.max(mass);
        self.is_whole &=
            self.answer.iter().fold(true, |is_whole, &entry| is_whole & (entry == entry as i64 as f64));
        self.steps += 1;
        if let Some(order) = self.oracle.peeling_order() {
            best.consider(order, &self.answer);
        }
        Ok(())
    }

    fn base(&mut self, best: &mut Best) -> (Vec<f64>, f64) {
        let rounded_steps =
            if self.is_whole && self.mass * self.total < 2f64.powi(53) { 0 } else { self.steps };
        let drift = best.rounding(self.mass) + f64::EPSILON * self.mass * rounded_steps as f64;
        (self.sum.iter().map(|sum| sum / self.total).collect(), drift)
    }
}
