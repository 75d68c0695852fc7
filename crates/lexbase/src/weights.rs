//! A list of exact weights, stored as whole multiples of one power of ten.

use crate::error::require;
use crate::{Decimal, Fraction, Result};

/// The total stays below this, so a product of two totals fits in 256 signed bits with room to spare.
const TOTAL_LIMIT: u128 = 1 << 125;

/// Non-negative weights for edges or vertices.
///
/// Each is a whole number of units, and the unit is the largest power of ten that allows this.
/// If the total would pass 2^125 units, a coarser unit is used and weights are rounded up;
/// [`rounding_error`](Self::rounding_error) says by how much, and results are marked inexact.
///
/// ```
/// use lexbase::{Fraction, Weights};
///
/// let weights = Weights::from_floats([0.1, 2.5])?;
/// assert_eq!(weights.get(0), Fraction::new(1, 10));
/// assert_eq!(weights.total(), Fraction::new(13, 5));
/// # Ok::<(), lexbase::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Weights {
    units: Vec<u128>,
    exponent: i32,
    total: u128,
    rounding_error: Option<Fraction>,
}

impl Weights {
    /// Whole weights.
    pub fn from_integers(values: impl IntoIterator<Item = u64>) -> Self {
        Self::from_units(values.into_iter().map(u128::from).collect(), 0, None)
    }

    /// Floats, each taken as the shortest decimal that prints it.
    ///
    /// # Errors
    /// If one is negative, NaN or infinite.
    pub fn from_floats(values: impl IntoIterator<Item = f64>) -> Result<Self> {
        let decimals: Result<Vec<_>> = values.into_iter().map(Decimal::try_from).collect();
        Ok(Self::from_decimals(&decimals?))
    }

    /// Decimal weights.
    pub fn from_decimals(values: &[Decimal]) -> Self {
        let exponents = || values.iter().filter(|value| !value.is_zero()).map(|value| value.exponent());
        let finest = exponents().min().unwrap_or(0);
        // No unit below this one can hold the value with the highest exponent.
        let mut exponent = finest.max(exponents().max().unwrap_or(0) - 38);
        loop {
            if let Some(weights) = Self::in_unit(values, exponent) {
                return weights;
            }
            exponent += 1;
        }
    }

    /// The values in units of `10^exponent`, rounded up, unless their total is too large.
    fn in_unit(values: &[Decimal], exponent: i32) -> Option<Self> {
        let mut units = Vec::with_capacity(values.len());
        let (mut total, mut rounded) = (0u128, 0u128);
        for value in values {
            let shift = value.exponent() - exponent;
            let amount = match 10u128.checked_pow(shift.unsigned_abs()) {
                _ if value.is_zero() => 0,
                power if shift >= 0 => value.digits().checked_mul(power?)?,
                power => power.map_or(1, |power| value.digits().div_ceil(power)),
            };
            // A value with all 38 digits in use is never shifted up, so it too is off by under a unit.
            rounded += u128::from(!value.is_zero() && (shift < 0 || value.is_rounded()));
            total = total.checked_add(amount).filter(|&total| total < TOTAL_LIMIT)?;
            units.push(amount);
        }
        Some(Self::from_units(units, exponent, (rounded > 0).then(|| Fraction::scaled(rounded, 1, exponent))))
    }

    /// Picks the largest unit that divides all. The total must be below [`TOTAL_LIMIT`].
    pub(crate) fn from_units(
        mut units: Vec<u128>,
        mut exponent: i32,
        rounding_error: Option<Fraction>,
    ) -> Self {
        let mut total: u128 = units.iter().sum();
        while total > 0 && units.iter().all(|amount| amount.is_multiple_of(10)) {
            units.iter_mut().for_each(|amount| *amount /= 10);
            total /= 10;
            exponent += 1;
        }
        Self { units, exponent: if total == 0 { 0 } else { exponent }, total, rounding_error }
    }

    /// Adds weights up by group: weight `i` goes to `group_of[i]`, or is left out for `None`.
    ///
    /// # Errors
    /// If there is not one entry for each weight, or a group is not below `groups`.
    pub fn summed_by(&self, groups: usize, group_of: impl IntoIterator<Item = Option<u32>>) -> Result<Self> {
        let mut sums = vec![0; groups];
        let mut entries = 0;
        for group in group_of {
            require!(entries < self.len(), "there are more group entries than the {} weights", self.len());
            if let Some(group) = group {
                require!((group as usize) < groups, "group {group} is not below the group count {groups}");
                sums[group as usize] += self.units[entries];
            }
            entries += 1;
        }
        require!(entries == self.len(), "there are {entries} group entries for {} weights", self.len());
        Ok(Self::from_units(sums, self.exponent, self.rounding_error.clone()))
    }

    /// The weights at the given positions, which must differ.
    pub(crate) fn picked(&self, positions: &[u32]) -> Self {
        Self::from_units(
            positions.iter().map(|&at| self.units[at as usize]).collect(),
            self.exponent,
            self.rounding_error.clone(),
        )
    }

    /// How many weights there are.
    pub fn len(&self) -> usize {
        self.units.len()
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.units.is_empty()
    }

    /// The weight at `index`.
    ///
    /// # Panics
    /// If `index` is out of range.
    pub fn get(&self, index: usize) -> Fraction {
        Fraction::scaled(self.units[index], 1, self.exponent)
    }

    /// Whether the weight at `index` is zero.
    ///
    /// # Panics
    /// If `index` is out of range.
    pub fn is_zero(&self, index: usize) -> bool {
        self.units[index] == 0
    }

    /// The sum of all weights.
    pub fn total(&self) -> Fraction {
        Fraction::scaled(self.total, 1, self.exponent)
    }

    /// `None` if every weight is exact; else a bound on the total amount that rounding added.
    pub fn rounding_error(&self) -> Option<&Fraction> {
        self.rounding_error.as_ref()
    }
}

/// Weights as solvers see them: whole units, all 1 when the user gave none.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Units<'a> {
    /// `None` when every weight is one unit.
    pub(crate) each: Option<&'a [u128]>,
    /// The unit is `10^exponent`.
    pub(crate) exponent: i32,
    pub(crate) total: u128,
}

impl<'a> Units<'a> {
    pub(crate) fn new(weights: Option<&'a Weights>, count: usize) -> Self {
        match weights {
            Some(weights) => {
                Self { each: Some(&weights.units), exponent: weights.exponent, total: weights.total }
            }
            None => Self { each: None, exponent: 0, total: count as u128 },
        }
    }

    #[inline]
    pub(crate) fn get(self, index: usize) -> u128 {
        self.each.map_or(1, |each| each[index])
    }

    /// The `count` weights in the user's scale.
    pub(crate) fn values(self, count: usize) -> Vec<f64> {
        let power: f64 = format!("1e{}", self.exponent.abs()).parse().expect("it is a number");
        (0..count)
            .map(|at| if self.exponent < 0 { self.float(at) / power } else { self.float(at) * power })
            .collect()
    }

    /// Whether every sum of weights is a whole number that an `f64` holds exactly.
    pub(crate) fn has_whole_sums(self) -> bool {
        self.exponent >= 0 && self.total as f64 * 10f64.powi(self.exponent) < 2f64.powi(52)
    }

    #[inline]
    pub(crate) fn float(self, index: usize) -> f64 {
        self.each.map_or(1.0, |each| each[index] as f64)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parsed(texts: &[&str]) -> Weights {
        Weights::from_decimals(&texts.iter().map(|text| text.parse().unwrap()).collect::<Vec<_>>())
    }

    #[test]
    fn seventeen_digit_floats_are_exact() {
        let weights = parsed(&["0.00012345678901234567", "98765432109876543", "0"]);
        assert_eq!(weights.rounding_error(), None);
        assert_eq!(weights.get(0), Fraction::new(12345678901234567, 10i128.pow(20)));
        assert_eq!(weights.get(1), Fraction::new(98765432109876543, 1));
    }

    #[test]
    fn a_range_past_128_bits_is_rounded_up_within_the_stated_error() {
        let weights = parsed(&["1e-30", "1e30", "0"]);
        let truth = Fraction::new(1, 10i128.pow(30)) + Fraction::new(10i128.pow(30), 1);
        assert!(!weights.get(0).is_zero() && weights.get(2).is_zero());
        assert!(weights.total() > truth);
        assert!(&(weights.total() - truth) <= weights.rounding_error().unwrap());
        assert!(parsed(&[&format!("0.{}", "3".repeat(50))]).rounding_error().is_some());
    }

    #[test]
    fn the_unit_does_not_depend_on_how_weights_were_made() {
        let summed = parsed(&["0.5", "9.5", "7", "20"]).summed_by(2, [Some(0), Some(0), None, Some(1)]);
        assert_eq!(summed, Ok(Weights::from_integers([10, 20])));
    }
}
