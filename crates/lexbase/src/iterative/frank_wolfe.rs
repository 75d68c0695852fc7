//! The Frank-Wolfe loop (Algorithms 1, 6 and 7). A method is a choice of oracle and step:
//!
//! | Method | Oracle | Step |
//! | --- | --- | --- |
//! | Frank-Wolfe | Edmonds' greedy base | `2/(k+2)` |
//! | Greedy++, SuperGreedy++ | Peeling | `1/(k+1)` |
//! | Greedy tree packing | Kruskal | `1/(k+1)` |
//! | Fractional packing | Kruskal, [looking ahead](FrankWolfe::looking_ahead) | `1/(k+1)` |

use super::driver::{Best, Method, run};
use super::{Estimate, Options, Oracle, Step};
use crate::set_function::{SetFunction, check_finite, exact_oracle, sizes_of, spot_check};
use crate::{Control, Result};

/// Frank-Wolfe with an exact oracle (Algorithm 1). An iteration is one greedy base; for the
/// [`inner_weight`](crate::function::inner_weight) of a graph it is one threaded pass over the edges.
///
/// # Errors
/// If an option, a weight or a value is not valid, or a sample contradicts the function's kind.
/// Cancelling is no error: it gives the result so far.
pub fn frank_wolfe(function: &dyn SetFunction, options: &Options, control: Control) -> Result<Estimate> {
    frank_wolfe_with(function, &mut *exact_oracle(function), options, control)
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
    let sizes = sizes_of(function)?;
    spot_check(function)?;
    let iterate = FrankWolfe::new(oracle, &sizes, options.step.unwrap_or_default());
    run(
        function,
        &sizes,
        &mut Bounded { iterate, mass: 0.0, is_whole: function.is_integer_valued() },
        options,
        control,
    )
}

/// The iterate is `sum / total`. Keeping the sum makes Algorithm 6 give Algorithm 2's loads to the bit.
pub(crate) struct FrankWolfe<'a> {
    oracle: &'a mut dyn Oracle,
    sizes: &'a [f64],
    step: Step,
    steps: u64,
    sum: Vec<f64>,
    total: f64,
    /// Added to each entry of `sum` in the gradient.
    ahead: f64,
    gradient: Vec<f64>,
    answer: Vec<f64>,
}

impl<'a> FrankWolfe<'a> {
    pub(crate) fn new(oracle: &'a mut dyn Oracle, sizes: &'a [f64], step: Step) -> Self {
        let zeros = || vec![0.0; sizes.len()];
        Self {
            oracle,
            sizes,
            step,
            steps: 0,
            sum: zeros(),
            total: 0.0,
            ahead: 0.0,
            gradient: zeros(),
            answer: zeros(),
        }
    }

    /// Prices each element at the load that one more unit would give it, not at the load that it has.
    pub(crate) fn looking_ahead(self) -> Self {
        Self { ahead: 1.0, gradient: self.sizes.iter().map(|size| size.recip()).collect(), ..self }
    }

    /// One iteration: asks the oracle at the gradient, and moves toward its answer.
    pub(crate) fn advance(&mut self) -> Result<()> {
        self.oracle.minimize(&self.gradient, &mut self.answer)?;
        let (weight, ahead) = (self.step.weight(self.steps), self.ahead);
        for ((sum, slope), (answer, size)) in
            self.sum.iter_mut().zip(&mut self.gradient).zip(self.answer.iter().zip(self.sizes))
        {
            *sum += weight * answer;
            *slope = (*sum + ahead) / size;
        }
        self.total += weight;
        self.steps += 1;
        Ok(())
    }

    /// The oracle's last answer.
    pub(crate) fn answer(&self) -> &[f64] {
        &self.answer
    }

    /// The weighted sum of all its answers.
    pub(crate) fn sum(&self) -> &[f64] {
        &self.sum
    }
}

/// The loop, with what the bounds need to know of its rounding.
struct Bounded<'a> {
    iterate: FrankWolfe<'a>,
    /// The most that the sizes of an answer's entries have added up to.
    mass: f64,
    /// Whether every answer has been whole.
    is_whole: bool,
}

impl Method for Bounded<'_> {
    fn step(&mut self, _: u64, best: &mut Best) -> Result<()> {
        self.iterate.advance()?;
        let answer = self.iterate.answer();
        let mass: f64 = answer.iter().map(|entry| entry.abs()).sum();
        check_finite(&[mass])?;
        self.mass = self.mass.max(mass);
        self.is_whole &=
            answer.iter().fold(true, |is_whole, &entry| is_whole & (entry == entry as i64 as f64));
        if let Some(order) = self.iterate.oracle.peeling_order() {
            best.consider(order, answer);
        }
        Ok(())
    }

    fn base(&mut self, best: &mut Best) -> (Vec<f64>, f64) {
        let FrankWolfe { ref sum, total, steps, .. } = self.iterate;
        let rounded_steps = if self.is_whole && self.mass * total < 2f64.powi(53) { 0 } else { steps };
        let drift = best.rounding(self.mass) + f64::EPSILON * self.mass * rounded_steps as f64;
        (sum.iter().map(|sum| sum / total).collect(), drift)
    }
}
