//! A randomised test of sub- or supermodularity.

use std::fmt;

use super::{Kind, SetFunction, check_finite};
use crate::Result;

/// Two sets on which a function is not of its stated kind.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Violation {
    /// The set `A`, ascending.
    pub first: Vec<u32>,
    /// The set `B`, ascending.
    pub second: Vec<u32>,
    /// `f(A) + f(B)`.
    pub apart: f64,
    /// `f(A ∪ B) + f(A ∩ B)`.
    pub together: f64,
}

impl fmt::Display for Violation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { first, second, apart, together } = self;
        let kind = if apart < together { "submodular" } else { "supermodular" };
        write!(
            f,
            "not {kind}: for A = {first:?} and B = {second:?}, f(A) + f(B) = {apart}, but f(A ∪ B) + f(A ∩ B) = {together}"
        )
    }
}

/// Tries `trials` seeded pairs of sets, of all sizes, for one that contradicts the function's kind.
/// `None` is evidence, not proof. Unless values are whole, a relative error of 1e-9 is let pass.
///
/// ```
/// use lexbase::function::{Kind, find_violation, from_fn};
///
/// let square = from_fn(6, Kind::Submodular, |set| (set.len() * set.len()) as f64);
/// assert!(find_violation(&square, 100, 0)?.is_some());
/// # Ok::<(), lexbase::Error>(())
/// ```
///
/// # Errors
/// If a value is NaN or infinite.
pub fn find_violation(function: &dyn SetFunction, trials: usize, seed: u64) -> Result<Option<Violation>> {
    let mut rng = fastrand::Rng::with_seed(seed);
    let mut order: Vec<u32> = (0..function.size() as u32).collect();
    let tolerance = if function.is_integer_valued() { 0.0 } else { 1e-9 };
    for trial in 0..if order.len() < 2 { 0 } else { trials } {
        // `order` is cut into A alone, both, B alone, and neither. Any violation implies one with a
        // single element on each side; larger sides add up small ones.
        rng.shuffle(&mut order);
        let left = if trial % 2 == 0 { 1 } else { rng.usize(1..order.len()) };
        let right = if trial % 2 == 0 { 1 } else { rng.usize(1..=order.len() - left) };
        let shared = left + rng.usize(0..=order.len() - left - right);
        let sets =
            [&order[..shared], &order[left..shared + right], &order[..shared + right], &order[left..shared]];
        let values = sets.map(|set| function.value(set));
        check_finite(&values)?;
        let (apart, together) = (values[0] + values[1], values[2] + values[3]);
        let surplus = if function.kind() == Kind::Submodular { together - apart } else { apart - together };
        if surplus > tolerance * values.iter().map(|value| value.abs()).sum::<f64>() {
            let [mut first, mut second] = [sets[0].to_vec(), sets[1].to_vec()];
            first.sort_unstable();
            second.sort_unstable();
            return Ok(Some(Violation { first, second, apart, together }));
        }
    }
    Ok(None)
}
