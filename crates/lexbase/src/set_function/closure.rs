//! Functions that are given by a closure.

use super::{Kind, Origin, SetFunction, Value, exact_gains_by_value};
use crate::{Fraction, Result};

/// A function on `0..size` from its value oracle, which gets distinct elements in any order.
/// Its results are never marked exact.
pub fn from_fn(size: usize, kind: Kind, value: impl Fn(&[u32]) -> f64) -> impl SetFunction {
    Floats { size, kind, value }
}

/// Like [`from_fn`], for whole values, which lets results be proven exact.
pub fn from_integer_fn(size: usize, kind: Kind, value: impl Fn(&[u32]) -> i64) -> impl SetFunction {
    Fractions { size, kind, is_integer_valued: true, value: move |set: &[u32]| Ok(value(set).into()) }
}

/// Like [`from_fn`], for exact values of any size. An error from `value` ends the solver with it.
///
/// ```
/// use lexbase::function::{Kind, densest_set, from_exact_fn};
/// use lexbase::{Control, Fraction};
///
/// let f = from_exact_fn(2, Kind::Supermodular, |set| Ok(Fraction::new(set.len().pow(2) as i128, 3)));
/// assert_eq!(densest_set(&f, Control::default())?.density(), &Fraction::new(2, 3));
/// # Ok::<(), lexbase::Error>(())
/// ```
pub fn from_exact_fn(
    size: usize,
    kind: Kind,
    value: impl Fn(&[u32]) -> Result<Fraction>,
) -> impl SetFunction {
    Fractions { size, kind, is_integer_valued: false, value }
}

struct Floats<F> {
    size: usize,
    kind: Kind,
    value: F,
}

impl<F: Fn(&[u32]) -> f64> SetFunction for Floats<F> {
    fn size(&self) -> usize {
        self.size
    }

    fn kind(&self) -> Kind {
        self.kind
    }

    fn value(&self, set: &[u32]) -> f64 {
        (self.value)(set)
    }

    fn origin(&self) -> Origin {
        Origin::Closure
    }
}

struct Fractions<F> {
    size: usize,
    kind: Kind,
    is_integer_valued: bool,
    value: F,
}

impl<F: Fn(&[u32]) -> Result<Fraction>> SetFunction for Fractions<F> {
    fn size(&self) -> usize {
        self.size
    }

    fn kind(&self) -> Kind {
        self.kind
    }

    fn value(&self, set: &[u32]) -> f64 {
        (self.value)(set).map_or(f64::NAN, |value| value.to_f64())
    }

    fn is_integer_valued(&self) -> bool {
        self.is_integer_valued
    }

    fn exact_value(&self, set: &[u32]) -> Result<Option<Fraction>> {
        (self.value)(set).map(Some)
    }

    fn gains(&self, chain: &[u32], from: usize) -> Vec<f64> {
        let values = (from..=chain.len()).map(|length| (self.value)(&chain[..length]).map(Value::Exact));
        Value::gains(values.collect(), chain.len() - from)
    }

    fn exact_gains(&self, chain: &[u32], from: usize) -> Result<Option<Vec<Fraction>>> {
        exact_gains_by_value(self, chain, from)
    }

    fn origin(&self) -> Origin {
        Origin::Closure
    }
}
