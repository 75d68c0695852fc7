//! What a base says about the optimal one, by duality.

use crate::Result;
use crate::set_function::{SetFunction, ascending, base_in_order, pool};

pub(super) struct Assessment {
    pub(super) loads: Vec<f64>,
    /// The elements by rising load, and the greedy base for that order.
    pub(super) order: Vec<u32>,
    pub(super) greedy: Vec<f64>,
    pub(super) layers: Vec<(f64, usize)>,
    /// The highest load, as computed.
    pub(super) top: f64,
    /// How far rounding may have moved one load.
    pub(super) reach: f64,
    pub(super) error_bound: f64,
}

impl Assessment {
    /// `base` and any greedy base must be within `drift` of true bases, in the sum of their errors.
    ///
    /// Let `y` be the pooled greedy base. By duality `‖y‖² ≤ ‖x*‖² ≤ ‖x‖²`, and both `‖x - x*‖²` and
    /// `‖y - x*‖²` are at most `‖x‖² - ‖y‖²`, where norms are weighted by the sizes. That is summed
    /// here as `‖x - y‖² + 2⟨y, x - y⟩`, whose terms do not cancel. Sizes count in units of the least, and
    /// loads in units of the highest, so that no square leaves the range of a float.
    pub(super) fn of(function: &dyn SetFunction, base: &[f64], sizes: &[f64], drift: f64) -> Result<Self> {
        let loads: Vec<_> = base.iter().zip(sizes).map(|(entry, size)| entry / size).collect();
        let order = ascending(&loads);
        let greedy = base_in_order(function, &order)?;
        let mut falling = order.iter().rev().map(|&element| element as usize);
        let blocks = pool(falling.clone().map(|element| (greedy[element], sizes[element])), 0.0);
        let all_loads = loads.iter().copied().chain(blocks.iter().map(|block| block.density()));
        let highest = all_loads.fold(0f64, |most, load| most.max(load.abs()));
        let least_size = sizes.iter().copied().fold(f64::INFINITY, f64::min);
        let unit = highest.max(f64::MIN_POSITIVE);
        let (mut gap, mut surplus, mut surplus_sum) = (0.0, 0.0, 0.0);
        for (at, block) in blocks.iter().enumerate() {
            for element in falling.by_ref().take(block.count) {
                let apart = (loads[element] - block.density()) / unit;
                gap += sizes[element] / least_size * apart * apart;
                surplus += base[element] - greedy[element];
                surplus_sum += surplus.abs();
            }
            let fall = blocks.get(at + 1).map_or(0.0, |next| (block.density() - next.density()) / unit);
            gap += 2.0 * fall * (surplus.abs() / least_size / unit);
        }
        let reach = per_size(drift + f64::EPSILON * surplus_sum, least_size);
        let sums = 1.0 + f64::EPSILON * (base.len() + 16) as f64;
        let error_bound = (unit * gap.sqrt()).hypot(rounding_error(reach, highest)) * sums + reach;
        let top = order.last().map_or(0.0, |&element| loads[element as usize]);
        let layers = blocks.iter().map(|block| (block.density(), block.count)).collect();
        Ok(Self { loads, order, greedy, layers, top, reach, error_bound })
    }

    pub(super) fn upper_bound(&self) -> f64 {
        self.top + self.reach + 4.0 * f64::EPSILON * self.top.abs()
    }
}

/// An error in a gain as an error in a density, with room for that density to underflow.
pub(super) fn per_size(drift: f64, size: f64) -> f64 {
    if drift > 0.0 { drift / size + f64::MIN_POSITIVE } else { 0.0 }
}

/// The part of the error bound that no iteration removes, when loads go up to `highest`.
pub(super) fn rounding_error(reach: f64, highest: f64) -> f64 {
    4.0 * reach.sqrt() * (highest + reach).sqrt()
}
