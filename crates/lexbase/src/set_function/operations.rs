//! New functions from old ones. Each keeps the speed of the functions that it is made from.

use super::{Kind, Oracle, Peeler, SetFunction, check_set, complement};
use crate::graphs::Renumbering;
use crate::runtime::require;
use crate::{Result, Weights};

/// `f` on the given elements alone; element `i` of the result is `elements[i]`.
///
/// # Errors
/// If an element is out of range or repeated.
pub fn restriction<F: SetFunction>(function: F, elements: &[u32]) -> Result<impl SetFunction + use<F>> {
    check_set(&function, elements)?;
    Ok(Minor::new(function, Vec::new(), elements.to_vec()))
}

/// `g(X) = f(X ∪ A) - f(A)` for the set `A`. Its elements are those outside `A`, in ascending order.
///
/// # Errors
/// If an element is out of range or repeated.
pub fn contraction<F: SetFunction>(function: F, set: &[u32]) -> Result<impl SetFunction + use<F>> {
    check_set(&function, set)?;
    let rest = complement(function.size(), set);
    Ok(Minor::new(function, set.to_vec(), rest))
}

struct Minor<F> {
    function: F,
    contracted: Vec<u32>,
    elements: Vec<u32>,
    offset: f64,
    weights: Option<Weights>,
}

impl<F: SetFunction> Minor<F> {
    fn new(function: F, contracted: Vec<u32>, elements: Vec<u32>) -> Self {
        let offset = if contracted.is_empty() { 0.0 } else { function.value(&contracted) };
        let weights = function.weights().map(|weights| weights.picked(&elements));
        Self { function, contracted, elements, offset, weights }
    }

    fn lifted(&self, set: &[u32]) -> Vec<u32> {
        self.contracted
            .iter()
            .copied()
            .chain(set.iter().map(|&element| self.elements[element as usize]))
            .collect()
    }
}

impl<F: SetFunction> SetFunction for Minor<F> {
    fn size(&self) -> usize {
        self.elements.len()
    }

    fn kind(&self) -> Kind {
        self.function.kind()
    }

    fn value(&self, set: &[u32]) -> f64 {
        self.function.value(&self.lifted(set)) - self.offset
    }

    fn is_integer_valued(&self) -> bool {
        self.function.is_integer_valued()
    }

    fn rounding_steps(&self) -> f64 {
        self.function.rounding_steps()
    }

    fn weights(&self) -> Option<&Weights> {
        self.weights.as_ref()
    }

    fn peeler(&self) -> Option<Box<dyn Peeler + '_>> {
        let mut inner = self.function.peeler()?;
        for deleted in complement(self.function.size(), &[&self.contracted[..], &self.elements].concat()) {
            inner.remove(deleted, &mut |_| ());
        }
        let elements = Renumbering::of(self.function.size(), self.elements.clone());
        Some(Box::new(MinorPeeler { inner, elements }))
    }

    fn gains(&self, chain: &[u32], from: usize) -> Vec<f64> {
        self.function.gains(&self.lifted(chain), self.contracted.len() + from)
    }
}

struct MinorPeeler<'a> {
    inner: Box<dyn Peeler + 'a>,
    elements: Renumbering,
}

impl Peeler for MinorPeeler<'_> {
    fn marginal(&self, element: u32) -> f64 {
        self.inner.marginal(self.elements.chosen()[element as usize])
    }

    fn remove(&mut self, element: u32, changed: &mut dyn FnMut(u32)) -> f64 {
        self.inner.remove(self.elements.chosen()[element as usize], &mut |other| {
            if let Some(other) = self.elements.get(other) {
                changed(other);
            }
        })
    }
}

/// `g(X) = f(V) - f(V \ X)` (Lemma 9). It is of the other kind, and has the same bases.
pub fn dual<F: SetFunction>(function: F) -> impl SetFunction {
    Dual { whole: function.value(&complement(function.size(), &[])), function }
}

struct Dual<F> {
    function: F,
    whole: f64,
}

impl<F: SetFunction> SetFunction for Dual<F> {
    fn size(&self) -> usize {
        self.function.size()
    }

    fn kind(&self) -> Kind {
        if self.function.kind() == Kind::Submodular { Kind::Supermodular } else { Kind::Submodular }
    }

    fn value(&self, set: &[u32]) -> f64 {
        self.whole - self.function.value(&complement(self.size(), set))
    }

    fn is_integer_valued(&self) -> bool {
        self.function.is_integer_valued()
    }

    fn rounding_steps(&self) -> f64 {
        self.function.rounding_steps()
    }

    fn weights(&self) -> Option<&Weights> {
        self.function.weights()
    }

    fn gains(&self, chain: &[u32], from: usize) -> Vec<f64> {
        let mut reversed = complement(self.size(), chain);
        let start = reversed.len();
        reversed.extend(chain[from..].iter().rev());
        self.function.gains(&reversed, start).into_iter().rev().collect()
    }

    fn oracle(&self) -> Option<Box<dyn Oracle + '_>> {
        self.function.oracle()
    }
}

/// `a·f + b·g`, with the element weights of `f`, or else of `g`.
///
/// # Errors
/// If a factor is negative or not finite, or the functions differ in size or kind.
pub fn sum<F: SetFunction, G: SetFunction>(a: f64, f: F, b: f64, g: G) -> Result<impl SetFunction> {
    require!(
        [a, b].iter().all(|factor| factor.is_finite() && *factor >= 0.0),
        "the factors of a sum must be finite and not negative"
    );
    require!(
        f.size() == g.size() && f.kind() == g.kind(),
        "the terms of a sum must have the same size and kind"
    );
    Ok(Sum { a, f, b, g })
}

/// `a·f + b·g`, of functions or of their peelers.
struct Sum<F, G> {
    a: f64,
    f: F,
    b: f64,
    g: G,
}

impl<F: SetFunction, G: SetFunction> SetFunction for Sum<F, G> {
    fn size(&self) -> usize {
        self.f.size()
    }

    fn kind(&self) -> Kind {
        self.f.kind()
    }

    fn value(&self, set: &[u32]) -> f64 {
        self.a * self.f.value(set) + self.b * self.g.value(set)
    }

    fn is_integer_valued(&self) -> bool {
        self.a.fract() == 0.0
            && self.b.fract() == 0.0
            && self.f.is_integer_valued()
            && self.g.is_integer_valued()
    }

    fn rounding_steps(&self) -> f64 {
        self.f.rounding_steps().max(self.g.rounding_steps())
    }

    fn weights(&self) -> Option<&Weights> {
        self.f.weights().or(self.g.weights())
    }

    fn peeler(&self) -> Option<Box<dyn Peeler + '_>> {
        Some(Box::new(Sum { a: self.a, f: self.f.peeler()?, b: self.b, g: self.g.peeler()? }))
    }

    fn gains(&self, chain: &[u32], from: usize) -> Vec<f64> {
        self.f
            .gains(chain, from)
            .into_iter()
            .zip(self.g.gains(chain, from))
            .map(|(f, g)| self.a * f + self.b * g)
            .collect()
    }
}

impl Peeler for Sum<Box<dyn Peeler + '_>, Box<dyn Peeler + '_>> {
    fn marginal(&self, element: u32) -> f64 {
        self.a * self.f.marginal(element) + self.b * self.g.marginal(element)
    }

    fn remove(&mut self, element: u32, changed: &mut dyn FnMut(u32)) -> f64 {
        self.a * self.f.remove(element, changed) + self.b * self.g.remove(element, changed)
    }
}

/// The same function with a positive weight for each element, in place of any that it has.
///
/// # Errors
/// If there is not one positive weight for each element.
pub fn with_weights<F: SetFunction>(function: F, weights: Weights) -> Result<impl SetFunction> {
    let weighted = Weighted { function, weights };
    super::sizes_of(&weighted)?;
    Ok(weighted)
}

struct Weighted<F> {
    function: F,
    weights: Weights,
}

impl<F: SetFunction> SetFunction for Weighted<F> {
    fn weights(&self) -> Option<&Weights> {
        Some(&self.weights)
    }

    fn value(&self, set: &[u32]) -> f64 {
        self.function.value(set)
    }

    fn size(&self) -> usize {
        self.function.size()
    }

    fn kind(&self) -> Kind {
        self.function.kind()
    }

    fn is_integer_valued(&self) -> bool {
        self.function.is_integer_valued()
    }

    fn rounding_steps(&self) -> f64 {
        self.function.rounding_steps()
    }

    fn peeler(&self) -> Option<Box<dyn Peeler + '_>> {
        self.function.peeler()
    }

    fn gains(&self, chain: &[u32], from: usize) -> Vec<f64> {
        self.function.gains(chain, from)
    }

    fn oracle(&self) -> Option<Box<dyn Oracle + '_>> {
        self.function.oracle()
    }
}
