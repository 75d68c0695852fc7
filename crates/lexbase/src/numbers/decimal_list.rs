//! A long list of decimals in eight bytes each, for readers. It is not part of the kept surface.

use crate::{Decimal, Weights};

/// The low bits of an entry hold its exponent plus [`BIAS`], and the others its digits: all 17 of a float.
const EXPONENT_BITS: u32 = 7;
const BIAS: i32 = 63;
/// In place of an exponent, this says that the other bits are a position among the wide values.
const WIDE: u64 = (1 << EXPONENT_BITS) - 1;

/// Decimals on their way to becoming [`Weights`].
#[derive(Clone, Debug, Default)]
pub struct DecimalList {
    entries: Vec<u64>,
    wide: Vec<Decimal>,
}

impl DecimalList {
    /// An empty list with room for `count` values.
    pub fn with_capacity(count: usize) -> Self {
        Self { entries: Vec::with_capacity(count), wide: Vec::new() }
    }

    /// How many values there are.
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    #[inline]
    fn entry(&mut self, value: Decimal) -> u64 {
        let exponent = (value.exponent() + BIAS) as u64;
        if exponent < WIDE && value.digits() >> (64 - EXPONENT_BITS) == 0 && !value.is_rounded() {
            return (value.digits() as u64) << EXPONENT_BITS | exponent;
        }
        self.wide.push(value);
        (self.wide.len() as u64 - 1) << EXPONENT_BITS | WIDE
    }

    /// Adds a value at the end.
    #[inline]
    pub fn push(&mut self, value: Decimal) {
        let entry = self.entry(value);
        self.entries.push(entry);
    }

    /// Replaces the value at a position.
    pub fn set(&mut self, at: usize, value: Decimal) {
        self.entries[at] = self.entry(value);
    }

    /// The value at a position.
    #[inline]
    pub fn get(&self, at: usize) -> Decimal {
        match (self.entries[at] >> EXPONENT_BITS, self.entries[at] & WIDE) {
            (position, WIDE) => self.wide[position as usize],
            (digits, exponent) => Decimal::from_normal(digits, exponent as i32 - BIAS),
        }
    }

    /// Adds the values of another list at the end.
    pub fn append(&mut self, next: Self) {
        let offset = (self.wide.len() as u64) << EXPONENT_BITS;
        let moved = |&entry: &u64| if entry & WIDE == WIDE { entry + offset } else { entry };
        self.entries.extend(next.entries.iter().map(moved));
        self.wide.extend(next.wide);
    }

    /// Keeps the values for which `keep`, called once for each in order, says so.
    pub fn retain(&mut self, mut keep: impl FnMut() -> bool) {
        self.entries.retain(|_| keep());
    }

    /// The values as weights.
    pub fn to_weights(&self) -> Weights {
        Weights::from_each(self.len(), |at| self.get(at))
    }
}

impl FromIterator<Decimal> for DecimalList {
    fn from_iter<I: IntoIterator<Item = Decimal>>(values: I) -> Self {
        let mut list = Self::default();
        for value in values {
            list.push(value);
        }
        list
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn narrow_and_wide_values_come_back_after_appending() {
        let texts =
            ["0", "1e63", "1e64", "1e-63", "1e-64", "0.30000000000000004", "144115188075855873", "7e-300"];
        let values = texts.map(|text| text.parse::<Decimal>().unwrap());
        let mut list: DecimalList = values.into_iter().collect();
        list.append(values.into_iter().rev().collect());
        let expected: Vec<_> = values.into_iter().chain(values.into_iter().rev()).collect();
        assert_eq!((0..list.len()).map(|at| list.get(at)).collect::<Vec<_>>(), expected);
    }
}
