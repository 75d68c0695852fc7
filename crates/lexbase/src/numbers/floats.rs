//! Weights as floats, for the iterative methods.

use super::{Units, Weights};

/// The `count` weights as they were given, each within a few roundings, or 1 each. Only 0 becomes 0.
pub(crate) fn floats(weights: Option<&Weights>, count: usize) -> Vec<f64> {
    let units = Units::new(weights, count);
    let parsed =
        |digits: u128, exponent: i32| format!("{digits}e{exponent}").parse().expect("it is a number");
    if let Some(weights) =
        weights.filter(|weights| weights.rounding.is_some() || weights.exponent.abs() > 290)
    {
        let float = |at| match weights.given(at) {
            value if value.is_zero() => 0.0,
            value => f64::max(parsed(value.digits(), value.exponent()), 0f64.next_up()),
        };
        return (0..count).map(float).collect();
    }
    let power = parsed(1, units.exponent.abs());
    (0..count)
        .map(|at| if units.exponent < 0 { units.float(at) / power } else { units.float(at) * power })
        .collect()
}

/// Whether every sum of weights is a whole number that an `f64` holds exactly.
pub(crate) fn has_whole_sums(weights: Option<&Weights>) -> bool {
    weights.is_none_or(|Weights { total, exponent, rounding, .. }| {
        rounding.is_none() && *exponent >= 0 && *total as f64 * 10f64.powi(*exponent) < 2f64.powi(52)
    })
}
