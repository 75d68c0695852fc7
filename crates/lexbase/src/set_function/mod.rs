//! What a set function is, the ready-made ones, and their oracles. Users find these in `function`.

mod cheaper_end;
mod check;
mod closure;
mod greedy;
mod inner_weight;
mod kruskal;
mod operations;
mod oracle;
mod p_mean;
mod ready;

pub use check::{Violation, find_violation};
pub use closure::{concave_of_size, from_fn, from_integer_fn};
pub use greedy::greedy_base;
pub use inner_weight::inner_weight;
pub use operations::{contraction, dual, restriction, sum, with_weights};
pub use oracle::Oracle;
pub use p_mean::p_mean;
pub use ready::{coverage, graphic_rank};

pub(crate) use greedy::{ascending, base_in_order, pool};
pub(crate) use kruskal::Kruskal;
pub(crate) use oracle::exact_oracle;

use crate::numbers::{floats, given_sum};
use crate::runtime::require;
use crate::{Fraction, Result, Weights};

/// Whether the gain from an element shrinks or grows with the set that it joins.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// `f(A) + f(B) ≥ f(A ∪ B) + f(A ∩ B)`: gains shrink.
    Submodular,
    /// `f(A) + f(B) ≤ f(A ∪ B) + f(A ∩ B)`: gains grow.
    Supermodular,
}

/// A sub- or supermodular function on the subsets of `0..size()`.
///
/// The first three methods are enough; the others add speed or exactness. Solvers work with
/// `f(S) - f(∅)`, and fail if a value is NaN or infinite.
pub trait SetFunction {
    /// How many elements there are.
    fn size(&self) -> usize;

    /// Which kind it is. Solvers trust this; [`find_violation`] tests it.
    fn kind(&self) -> Kind;

    /// The value of a set of distinct elements, given in any order.
    fn value(&self, set: &[u32]) -> f64;

    /// A promise that every value is a whole number below 2^52 in size. Exact results rest on it.
    fn is_integer_valued(&self) -> bool {
        false
    }

    /// A positive weight for each element. Density is then value over weight (Fujishige's weighted base).
    fn weights(&self) -> Option<&Weights> {
        None
    }

    /// Marginals that can be updated as elements are removed, starting from all elements.
    /// With them, a round of any method takes near-linear time instead of `n` or `n²` values.
    fn peeler(&self) -> Option<Box<dyn Peeler + '_>> {
        None
    }

    /// What each element of `chain[from..]` adds to the elements before it in `chain`.
    fn gains(&self, chain: &[u32], from: usize) -> Vec<f64> {
        if let Some(mut peeler) = self.peeler() {
            let mut remove = |&element: &u32| peeler.remove(element, &mut |_| ());
            for element in &complement(self.size(), chain) {
                _ = remove(element);
            }
            let mut gains: Vec<_> = chain[from..].iter().rev().map(remove).collect();
            gains.reverse();
            return gains;
        }
        let values: Vec<_> = (from..=chain.len()).map(|length| self.value(&chain[..length])).collect();
        values.windows(2).map(|pair| pair[1] - pair[0]).collect()
    }

    /// An exact oracle that is faster than sorting for [`greedy_base`], if the function has one.
    fn oracle(&self) -> Option<Box<dyn Oracle + '_>> {
        None
    }

    /// The most roundings that go into one gain, if that can pass four for each element.
    #[doc(hidden)]
    fn rounding_steps(&self) -> f64 {
        0.0
    }
}

/// A set that elements are removed from one by one.
pub trait Peeler {
    /// What removing `element` would cost now: `f(S) - f(S - element)`. It only guides the order
    /// of peeling, so it may be approximate.
    fn marginal(&self, element: u32) -> f64;

    /// Removes `element` and returns what that cost, exactly. Calls `changed` with each other element
    /// whose marginal has changed; repeats and removed elements do no harm.
    fn remove(&mut self, element: u32, changed: &mut dyn FnMut(u32)) -> f64;
}

macro_rules! forward {
    ($($pointer:ty),*) => {$(
        impl<F: SetFunction + ?Sized> SetFunction for $pointer {
            fn size(&self) -> usize {
                (**self).size()
            }
            fn kind(&self) -> Kind {
                (**self).kind()
            }
            fn value(&self, set: &[u32]) -> f64 {
                (**self).value(set)
            }
            fn is_integer_valued(&self) -> bool {
                (**self).is_integer_valued()
            }
            fn weights(&self) -> Option<&Weights> {
                (**self).weights()
            }
            fn peeler(&self) -> Option<Box<dyn Peeler + '_>> {
                (**self).peeler()
            }
            fn gains(&self, chain: &[u32], from: usize) -> Vec<f64> {
                (**self).gains(chain, from)
            }
            fn oracle(&self) -> Option<Box<dyn Oracle + '_>> {
                (**self).oracle()
            }
            fn rounding_steps(&self) -> f64 {
                (**self).rounding_steps()
            }
        }
    )*};
}
forward!(&F, Box<F>);

/// A set's value over its weight, taking the value as the decimal that prints it; 0 for the empty set.
///
/// # Errors
/// If the elements are not distinct and in range, or the value is not finite.
pub fn density(function: &dyn SetFunction, set: &[u32]) -> Result<Fraction> {
    check_set(function, set)?;
    let size = given_sum(function.weights(), set.iter().map(|&element| element as usize));
    Ok(Fraction::try_from(function.value(set) - function.value(&[]))? * size.reciprocal().unwrap_or_default())
}

fn check_set(function: &dyn SetFunction, set: &[u32]) -> Result<()> {
    let size = sizes_of(function)?.len();
    let is_set = set.iter().all(|&element| (element as usize) < size)
        && complement(size, set).len() + set.len() == size;
    require!(is_set, "the elements must be distinct and below {size}");
    Ok(())
}

/// The elements below `size` that are not in `set`, ascending.
fn complement(size: usize, set: &[u32]) -> Vec<u32> {
    let mut is_member = vec![false; size];
    for &element in set {
        is_member[element as usize] = true;
    }
    (0..size as u32).filter(|&element| !is_member[element as usize]).collect()
}

/// Refuses values that are not finite.
pub(crate) fn check_finite(values: &[f64]) -> Result<()> {
    require!(
        values.iter().all(|value| value.is_finite()),
        "the set function gave NaN or an infinite value; every set needs a finite one"
    );
    Ok(())
}

/// Each element's weight as a float.
pub(crate) fn sizes_of(function: &dyn SetFunction) -> Result<Vec<f64>> {
    let (count, weights) = (function.size(), function.weights());
    require!(count <= crate::MAX_SIZE, "{count} elements pass the limit of {}", crate::MAX_SIZE);
    require!(
        weights.is_none_or(|weights| weights.len() == count),
        "the function needs one weight for each of its {count} elements"
    );
    let sizes = floats(weights, count);
    require!(
        sizes.iter().all(|size| size.is_normal()),
        "every element needs a positive weight within the range of a float; rescale or drop the smallest"
    );
    Ok(sizes)
}
