//! An exact base `x` of a block, as a mix of its greedy bases, and what it proves in integers.
//!
//! The function `f` is supermodular, so `f(T) ≤ q(T)` for every set `T` and every greedy base `q`. Nothing
//! else is assumed of the values that were never asked for.

use std::rc::Rc;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::Signed;

use super::vertex::{Vertex, common_multiple};

pub(super) struct Mix {
    /// Whole coefficients, none negative.
    pub(super) parts: Vec<(BigInt, Rc<Vertex>)>,
    /// The entries of `x`, times `weight·denominator`.
    pub(super) numerators: Vec<BigInt>,
    /// The sum of the coefficients.
    pub(super) weight: BigInt,
    /// A common denominator of the greedy bases.
    pub(super) denominator: BigInt,
}

impl Mix {
    /// One coefficient must be positive.
    pub(super) fn new(parts: Vec<(BigInt, Rc<Vertex>)>) -> Self {
        let denominator = common_multiple(parts.iter().map(|(_, vertex)| &vertex.denominator));
        let mut numerators = vec![BigInt::ZERO; parts[0].1.order.len()];
        for (coefficient, vertex) in &parts {
            let factor = coefficient * (&denominator / &vertex.denominator);
            for (at, sum) in (0..).zip(&mut numerators) {
                *sum += vertex.get(at) * &factor;
            }
        }
        Self {
            weight: parts.iter().map(|(coefficient, _)| coefficient).sum(),
            parts,
            numerators,
            denominator,
        }
    }

    /// Whether the block is proven to be one layer.
    ///
    /// In units of one over the denominator, let its density be `p/q`. If `Σ max(0, x(v) - (p/q)·w(v))` is
    /// below `1/q`, then for every `T` some greedy base has less than `(p/q)·w(T) + 1/q` on `T`. That is a
    /// whole number, so it is at most `(p/q)·w(T)`, and so is `f(T)`.
    pub(super) fn proves_level(&self, sizes: &[u128]) -> bool {
        let gain = self.numerators.iter().sum::<BigInt>() / &self.weight;
        let size = BigInt::from(sizes.iter().sum::<u128>());
        let common = gain.gcd(&size);
        let (level, q) = (gain / &common * &self.weight, size / common);
        let above = self.numerators.iter().zip(sizes).map(|(entry, &size)| entry * &q - &level * size);
        above.filter(BigInt::is_positive).sum::<BigInt>() < self.weight
    }

    /// The lengths of the prefixes of the vertex's order that are proven to end a layer.
    ///
    /// Let `S` be one, with slack `x(S) - f(S)`. If some density `λ` has every `x(v) - λ·w(v)` at least the
    /// slack inside `S`, and at most minus the slack outside, then no set has more `f - λ·w` than `S`.
    pub(super) fn proven_cuts(&self, vertex: &Vertex, sizes: &[u128]) -> Vec<usize> {
        let (least, most) = (sizes.iter().min().unwrap_or(&1), sizes.iter().max().unwrap_or(&1));
        // Densities are rounded down, in a unit fine enough to tell them apart.
        let (scale, fine) = (&self.weight * &self.denominator, BigInt::from(*most) << 2u8);
        let density = |&at: &u32| {
            (&self.numerators[at as usize] * &vertex.denominator * &fine)
                .div_floor(&sizes[at as usize].into())
        };
        let mut slack = BigInt::ZERO;
        let needed = vertex.order.iter().map(|&at| {
            slack += &self.numerators[at as usize] * &vertex.denominator - vertex.get(at) * &scale;
            slack.abs() * &fine * 2 / least + 2
        });
        clear_cuts(&vertex.order.iter().map(density).collect::<Vec<_>>(), needed, |a, b| a - b)
    }
}

/// The lengths of the proper prefixes whose densities all pass all later ones by more than they need.
pub(super) fn clear_cuts<T: PartialOrd>(
    densities: &[T],
    needed: impl Iterator<Item = T>,
    minus: impl Fn(&T, &T) -> T,
) -> Vec<usize> {
    let mut highest_after: Vec<&T> = Vec::new();
    for density in densities[1..].iter().rev() {
        highest_after.push(highest_after.last().copied().filter(|&later| later > density).unwrap_or(density));
    }
    let (mut lowest, mut cuts) = (&densities[0], Vec::new());
    for (at, (highest, needed)) in highest_after.into_iter().rev().zip(needed).enumerate() {
        lowest = if densities[at] < *lowest { &densities[at] } else { lowest };
        if minus(lowest, highest) > needed {
            cuts.push(at + 1);
        }
    }
    cuts
}
