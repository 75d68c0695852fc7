//! A floating-point guess at how to spread the cliques evenly. It decides speed, never the answer.
//!
//! A sweep moves each leaf in turn toward giving every clique to its lowest member, as far as that levels.

use super::leaves::{Leaf, Leaves};
use crate::numbers::Ratio;
use crate::{Control, Result};

pub(super) struct Guess<'a> {
    leaves: &'a Leaves<'a>,
    /// Each vertex's load over its weight, where the known density is 1.
    pub(super) levels: Vec<f64>,
    /// What one clique adds to that.
    steps: Vec<f64>,
    /// The cliques that each pin holds.
    amounts: Vec<f32>,
    scratch: Vec<u64>,
    changes: Vec<f64>,
}

/// An integer that rises with the level.
#[inline]
fn key(level: f64) -> u32 {
    (level as f32).max(0.0).to_bits()
}

impl<'a> Guess<'a> {
    /// Starts with each clique split evenly. `bound` is positive.
    pub(super) fn new(leaves: &'a Leaves, bound: Ratio) -> Self {
        let steps: Vec<_> = leaves.sizes.iter().map(|&size| (size as f64 * bound.to_f64()).recip()).collect();
        let (mut amounts, mut levels) = (Vec::with_capacity(leaves.pins.len()), vec![0.0; steps.len()]);
        for &leaf in &leaves.list {
            let (pivots, lacking) = (leaf.pivots().len(), leaves.lacking(leaf));
            for (pins, fixed) in [(leaf.held(), 0), (leaf.pivots(), 1)] {
                let cliques = leaves.binomials.float(pivots - fixed, lacking - fixed);
                let amount = (cliques / (lacking + leaf.held().len()) as f64) as f32;
                for &vertex in &leaves.pins[pins] {
                    amounts.push(amount);
                    levels[vertex as usize] += f64::from(amount) * steps[vertex as usize];
                }
            }
        }
        Self { leaves, levels, steps, amounts, scratch: Vec::new(), changes: Vec::new() }
    }

    pub(super) fn sweep(&mut self, control: Control) -> Result<()> {
        for batch in self.leaves.list.chunks(1 << 16) {
            control.report("guessing layers", 0, None)?;
            for &leaf in batch {
                self.relax(leaf);
            }
        }
        Ok(())
    }

    #[inline]
    fn relax(&mut self, leaf: Leaf) {
        let Self { leaves, levels, steps, amounts, scratch, changes } = self;
        let (members, amounts) = (&leaves.pins[leaf.pins()], &mut amounts[leaf.pins()]);
        changes.clear();
        changes.extend(amounts.iter().map(|&amount| -f64::from(amount)));
        leaves.greedy(
            leaf,
            |pin| key(levels[leaves.pins[pin] as usize]),
            scratch,
            |pin, among, chosen| {
                changes[pin - leaf.pins().start] += leaves.binomials.float(among, chosen);
            },
        );
        let (mut gain, mut curvature) = (0.0, f64::MIN_POSITIVE);
        for (&member, change) in members.iter().zip(&*changes) {
            gain -= change * (levels[member as usize] - 1.0);
            curvature += change * change * steps[member as usize];
        }
        let part = (gain / curvature).clamp(0.0, 1.0);
        for ((&member, amount), change) in members.iter().zip(amounts).zip(&*changes) {
            *amount += (part * change) as f32;
            levels[member as usize] += part * change * steps[member as usize];
        }
    }

    /// Rounds a leaf to whole cliques, by the `keys` that it sets, so that later leaves make up for the error.
    pub(super) fn fix(&mut self, leaf: Leaf, keys: &mut [u32], mut give: impl FnMut(u32, u128)) {
        let Self { leaves, levels, steps, amounts, scratch, .. } = self;
        for pin in leaf.pins() {
            let member = leaves.pins[pin] as usize;
            levels[member] -= f64::from(amounts[pin]) * steps[member];
            keys[pin] = key(levels[member]);
        }
        leaves.greedy(
            leaf,
            |pin| keys[pin],
            scratch,
            |pin, among, chosen| {
                let member = leaves.pins[pin];
                levels[member as usize] += leaves.binomials.float(among, chosen) * steps[member as usize];
                give(member, leaves.binomials.exact(among, chosen));
            },
        );
    }

    /// Each pin's cliques.
    pub(super) fn amounts(&self) -> &[f32] {
        &self.amounts
    }
}
