//! Functions that are given by a closure.

use super::{Kind, SetFunction};
use crate::Result;
use crate::runtime::require;

struct Closure<F> {
    size: usize,
    kind: Kind,
    is_integer_valued: bool,
    value: F,
}

impl<F: Fn(&[u32]) -> f64> SetFunction for Closure<F> {
    fn size(&self) -> usize {
        self.size
    }

    fn kind(&self) -> Kind {
        self.kind
    }

    fn value(&self, set: &[u32]) -> f64 {
        (self.value)(set)
    }

    fn is_integer_valued(&self) -> bool {
        self.is_integer_valued
    }
}

/// A function on `0..size` from its value oracle, which gets distinct elements in any order.
pub fn from_fn(size: usize, kind: Kind, value: impl Fn(&[u32]) -> f64) -> impl SetFunction {
    Closure { size, kind, is_integer_valued: false, value }
}

/// Like [`from_fn`], for whole values, which lets results be proven exact.
pub fn from_integer_fn(size: usize, kind: Kind, value: impl Fn(&[u32]) -> i64) -> impl SetFunction {
    Closure { size, kind, is_integer_valued: true, value: move |set: &[u32]| value(set) as f64 }
}

/// The value of each size of set.
struct BySize(Vec<f64>);

impl SetFunction for BySize {
    fn size(&self) -> usize {
        self.0.len() - 1
    }

    fn kind(&self) -> Kind {
        Kind::Submodular
    }

    fn value(&self, set: &[u32]) -> f64 {
        self.0[set.len()]
    }

    fn is_integer_valued(&self) -> bool {
        self.0.iter().all(|value| value.fract() == 0.0)
    }
}

/// The submodular function `g(|S|)` on `0..size`.
///
/// # Errors
/// If `g` is not finite and concave on `0..=size`, beyond rounding.
pub fn concave_of_size(size: usize, g: impl Fn(usize) -> f64) -> Result<impl SetFunction> {
    let values: Vec<_> = (0..=size).map(g).collect();
    super::check_finite(&values)?;
    for (at, three) in values.windows(3).enumerate() {
        let rounding = 4.0 * f64::EPSILON * three.iter().map(|value| value.abs()).sum::<f64>();
        require!(
            three[2] - three[1] <= three[1] - three[0] + rounding,
            "the function of size is not concave at {}",
            at + 1
        );
    }
    Ok(BySize(values))
}
