//! From a chain whose stretches are level to layers with exact densities, and the bound after a stop.

use crate::Fraction;

/// Consecutive things that share one density.
pub(super) struct Stretch {
    pub(super) count: usize,
    gain: Fraction,
    size: Fraction,
    pub(super) density: Fraction,
    /// How far rounding may have moved the density.
    blur: f64,
}

impl Stretch {
    pub(super) fn new(count: usize, gain: Fraction, size: Fraction) -> Self {
        Self { count, density: &gain / &size, gain, size, blur: 0.0 }
    }

    pub(super) fn blurred(self, blur: f64) -> Self {
        Self { blur, ..self }
    }

    fn is_above(&self, next: &Self) -> bool {
        let blur = self.blur.max(next.blur);
        self.density > next.density && (blur == 0.0 || (&self.density - &next.density).to_f64() > blur)
    }
}

/// Joins neighbours until the density falls from each to the next, by more than their blur.
pub(super) fn pooled(stretches: impl IntoIterator<Item = Stretch>) -> Vec<Stretch> {
    let mut joined: Vec<Stretch> = Vec::new();
    for mut stretch in stretches {
        while let Some(before) = joined.pop_if(|before| !before.is_above(&stretch)) {
            let blur = before.blur.min(stretch.blur);
            let (gain, size) = (before.gain + stretch.gain, before.size + stretch.size);
            stretch = Stretch::new(before.count + stretch.count, gain, size).blurred(blur);
        }
        joined.push(stretch);
    }
    joined
}

/// Bounds the distance from the exact densities to those of a base, and to those of `layers`, which are
/// pooled from a chain. `entries` has the base's entry and the size of each element along that chain.
///
/// It is the duality gap of the iterative methods' assessment, from exact terms, of which none is negative.
/// Gains that may each be off by `noise` add to it.
pub(super) fn error_bound(entries: &[(Fraction, Fraction)], layers: &[Stretch], noise: f64) -> Fraction {
    let least = entries.iter().map(|(_, size)| size).min().cloned().unwrap_or_default();
    let (mut rest, mut slack, mut terms) = (entries.iter(), Fraction::default(), Vec::new());
    for (at, layer) in layers.iter().enumerate() {
        for (entry, size) in rest.by_ref().take(layer.count) {
            let apart = entry - &(&layer.density * size);
            terms.push(&(&apart * &apart) / size);
            slack = &slack + entry;
        }
        slack = &slack - &layer.gain;
        let fall = layers.get(at + 1).map_or_else(Fraction::default, |next| &layer.density - &next.density);
        terms.push(&(fall * 2.into()) * &slack.abs());
    }
    let highest = entries.iter().map(|(entry, size)| (entry / size).abs()).max().unwrap_or_default();
    terms.push(Fraction::from_f64(noise) * highest * Fraction::from(8 * entries.len() as i64));
    // Each term is rounded against the largest, so no size of value leaves the range of a float.
    let Some(largest) = terms.iter().max().filter(|largest| !largest.is_zero()) else {
        return Fraction::default();
    };
    let parts: f64 = terms.iter().map(|term| (term / largest).to_f64()).sum();
    let square = &(Fraction::from_f64(parts * (1.0 + 1e-6)) / least) * largest;
    let (above, below) = (square.0.numer(), square.0.denom());
    Fraction::scaled_big(((above * below) << 64u8).sqrt() + 1, below << 32, 0)
}
