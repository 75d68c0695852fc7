//! Proves in integers that a candidate layer of a supermodular, integer-valued `f` is one layer.
//!
//! Let `A` be the layers before it, `p/q` its density and `x` any base. For a subset `T` of the layer,
//!
//! `f(A ∪ T) - f(A) - (p/q)·w(T)  ≤  x(A) - f(A) + Σ max(0, x(v) - (p/q)·w(v))`.
//!
//! The left side is a multiple of `1/q`, so if the right side is below `1/q`, no `T` is denser than
//! the layer.

use num_bigint::BigInt;
use num_integer::Integer;

use super::wolfe::Corral;

/// An exact base `x`, and `x(A) - f(A)` for the layers so far, both times `scale`.
pub(super) struct Proof {
    base: Vec<i128>,
    scale: i128,
    slack: BigInt,
}

/// An element of a layer.
pub(super) struct Entry {
    /// Its position in the base.
    pub(super) position: usize,
    /// What it adds to the elements before it.
    pub(super) gain: i128,
    pub(super) weight: u128,
}

impl Proof {
    /// Rounds the coefficients to whole numbers. Any non-negative ones give a base.
    pub(super) fn new(corral: &Corral<Vec<f64>>, count: usize) -> Self {
        let mut proof = Self { base: vec![0; count], scale: 0, slack: BigInt::ZERO };
        for (coefficient, vertex) in corral.combination() {
            let coefficient = (coefficient.clamp(0.0, 1.0) * 2f64.powi(60)) as i128;
            proof.scale += coefficient;
            for (sum, &gain) in proof.base.iter_mut().zip(vertex) {
                *sum += coefficient * gain as i128;
            }
        }
        proof
    }

    /// Tests the next layer.
    pub(super) fn is_uniform(&mut self, layer: &[Entry]) -> bool {
        let gain = BigInt::from(layer.iter().map(|entry| entry.gain).sum::<i128>());
        let size = BigInt::from(layer.iter().map(|entry| entry.weight).sum::<u128>());
        let (p, q) = (&gain / gain.gcd(&size), &size / gain.gcd(&size));
        let above = |entry: &Entry| {
            (self.base[entry.position] * &q - &p * entry.weight * self.scale).max(BigInt::ZERO)
        };
        let is_uniform = layer.len() == 1
            || &self.slack * &q + layer.iter().map(above).sum::<BigInt>() < self.scale.into();
        self.slack += layer.iter().map(|entry| self.base[entry.position]).sum::<i128>() - gain * self.scale;
        is_uniform
    }
}
