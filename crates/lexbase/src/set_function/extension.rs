//! A function on more elements than it depends on.

use std::sync::OnceLock;

use super::terms::Fate;
use super::{Kind, Origin, Peeler, Rounding, SetFunction, Terms, check_distinct, sizes_of};
use crate::graphs::Renumbering;
use crate::runtime::require;
use crate::{Fraction, MAX_SIZE, Result, Weights};

/// `f` as a function on `0..size`, to add it to one with other elements. Element `i` of `f` becomes
/// `elements[i]`. The rest add nothing, and weigh 1.
///
/// # Errors
/// If `elements` does not have a distinct number below `size` for each element of `f`.
pub fn extension<F: SetFunction>(
    function: F,
    size: usize,
    elements: &[u32],
) -> Result<impl SetFunction + use<F>> {
    let count = sizes_of(&function)?.len();
    require!(size <= MAX_SIZE, "{size} elements pass the limit of {MAX_SIZE}");
    require!(elements.len() == count, "give a new number for each of the {count} elements");
    check_distinct(size, elements)?;
    let weights = function.weights().map(|weights| weights.placed(size, elements));
    Ok(Extension { function, size, elements: elements.to_vec(), inner: OnceLock::new(), weights })
}

struct Extension<F> {
    function: F,
    size: usize,
    elements: Vec<u32>,
    /// The way back, made when needed, since a long sum of small terms may only be asked for its terms.
    inner: OnceLock<Renumbering>,
    weights: Option<Weights>,
}

impl<F: SetFunction> Extension<F> {
    fn inner(&self) -> &Renumbering {
        self.inner.get_or_init(|| Renumbering::of(self.size, self.elements.clone()))
    }

    fn own(&self, set: &[u32]) -> Vec<u32> {
        set.iter().filter_map(|&element| self.inner().get(element)).collect()
    }

    /// The gains of `chain`, from those of the function's own elements in it.
    fn padded<T: Default>(&self, chain: &[u32], gains: Vec<T>) -> Vec<T> {
        let mut gains = gains.into_iter();
        let gain = |&element: &u32| self.inner().get(element).map_or(Some(T::default()), |_| gains.next());
        chain.iter().map_while(gain).collect()
    }
}

impl<F: SetFunction> SetFunction for Extension<F> {
    fn size(&self) -> usize {
        self.size
    }

    fn kind(&self) -> Kind {
        self.function.kind()
    }

    fn value(&self, set: &[u32]) -> f64 {
        self.function.value(&self.own(set))
    }

    fn is_integer_valued(&self) -> bool {
        self.function.is_integer_valued()
    }

    fn exact_value(&self, set: &[u32]) -> Result<Option<Fraction>> {
        self.function.exact_value(&self.own(set))
    }

    fn gains(&self, chain: &[u32], from: usize) -> Vec<f64> {
        self.padded(&chain[from..], self.function.gains(&self.own(chain), self.own(&chain[..from]).len()))
    }

    fn exact_gains(&self, chain: &[u32], from: usize) -> Result<Option<Vec<Fraction>>> {
        let gains = self.function.exact_gains(&self.own(chain), self.own(&chain[..from]).len())?;
        Ok(gains.map(|gains| self.padded(&chain[from..], gains)))
    }

    fn weights(&self) -> Option<&Weights> {
        self.weights.as_ref()
    }

    fn peeler(&self) -> Option<Box<dyn Peeler + '_>> {
        Some(Box::new(ExtendedPeeler { peeler: self.function.peeler()?, inner: self.inner() }))
    }

    fn grower(&self) -> Option<Box<dyn Peeler + '_>> {
        Some(Box::new(ExtendedPeeler { peeler: self.function.grower()?, inner: self.inner() }))
    }

    fn rounding(&self) -> Rounding {
        self.function.rounding()
    }

    fn origin(&self) -> Origin {
        self.function.origin()
    }

    fn terms(&self) -> Option<Terms> {
        let fates: Vec<_> = self.elements.iter().copied().map(Fate::Kept).collect();
        self.function.terms()?.mapped(&fates, self.size)
    }
}

struct ExtendedPeeler<'a> {
    peeler: Box<dyn Peeler + 'a>,
    inner: &'a Renumbering,
}

impl Peeler for ExtendedPeeler<'_> {
    fn marginal(&self, element: u32) -> f64 {
        self.inner.get(element).map_or(0.0, |own| self.peeler.marginal(own))
    }

    fn remove(&mut self, element: u32, changed: &mut dyn FnMut(u32)) -> f64 {
        let Some(own) = self.inner.get(element) else { return 0.0 };
        self.peeler.remove(own, &mut |other| changed(self.inner.chosen()[other as usize]))
    }
}
