//! Functions that add up a value for each element.

use super::{Kind, Origin, Peeler, SetFunction, Terms, WHOLE_LIMIT, exact_value_by_gains};
use crate::{Fraction, Result};

/// The sum of `values` over a set. It is of both kinds, and reports the one that its sum or solver needs.
pub fn modular(kind: Kind, values: Vec<Fraction>) -> impl SetFunction {
    Modular { kind, floats: values.iter().map(Fraction::to_f64).collect(), values }
}

struct Modular {
    kind: Kind,
    values: Vec<Fraction>,
    floats: Vec<f64>,
}

impl SetFunction for Modular {
    fn size(&self) -> usize {
        self.values.len()
    }

    fn kind(&self) -> Kind {
        self.kind
    }

    fn value(&self, set: &[u32]) -> f64 {
        self.gains(set, 0).iter().sum()
    }

    fn is_integer_valued(&self) -> bool {
        self.values.iter().all(|value| value.0.is_integer())
            && self.floats.iter().map(|value| value.abs()).sum::<f64>() < WHOLE_LIMIT
    }

    fn exact_value(&self, set: &[u32]) -> Result<Option<Fraction>> {
        exact_value_by_gains(self, set)
    }

    fn gains(&self, chain: &[u32], from: usize) -> Vec<f64> {
        chain[from..].iter().map(|&element| self.floats[element as usize]).collect()
    }

    fn exact_gains(&self, chain: &[u32], from: usize) -> Result<Option<Vec<Fraction>>> {
        Ok(Some(chain[from..].iter().map(|&element| self.values[element as usize].clone()).collect()))
    }

    fn peeler(&self) -> Option<Box<dyn Peeler + '_>> {
        Some(Box::new(Constant(&self.floats)))
    }

    fn grower(&self) -> Option<Box<dyn Peeler + '_>> {
        self.peeler()
    }

    fn origin(&self) -> Origin {
        Origin::ReadyMade
    }

    fn terms(&self) -> Option<Terms> {
        Some(Terms { fixed: (0..).zip(self.values.iter().cloned()).collect(), ..Terms::default() })
    }
}

struct Constant<'a>(&'a [f64]);

impl Peeler for Constant<'_> {
    fn marginal(&self, element: u32) -> f64 {
        self.0[element as usize]
    }

    fn remove(&mut self, element: u32, _: &mut dyn FnMut(u32)) -> f64 {
        self.marginal(element)
    }
}
