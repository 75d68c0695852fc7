//! The linear oracle, which is all that Frank-Wolfe needs of a function.

use super::{SetFunction, ascending, base_in_order};
use crate::Result;

/// Answers the linear problem of a Frank-Wolfe step, exactly or with noise.
pub trait Oracle {
    /// Fills `base` with a base of the function for which `⟨costs, base⟩` is least, or nearly so.
    ///
    /// `costs` is the gradient, scaled up: the weighted sum of the answers so far, over each element's
    /// weight. With [`Step::Average`](crate::iterative::Step::Average) that is `k·b` in Algorithm 6. It is
    /// zero in the first call.
    /// The bounds hold whatever base is given; only their speed of convergence depends on its cost.
    ///
    /// # Errors
    /// An error ends the loop with it.
    fn minimize(&mut self, costs: &[f64], base: &mut [f64]) -> Result<()>;

    /// The order in which the last answer peeled the elements, if it did. Its suffixes are then
    /// candidates for the densest set.
    fn peeling_order(&self) -> Option<&[u32]> {
        None
    }
}

/// The function's own exact oracle, or else Edmonds' greedy algorithm.
pub(crate) fn exact_oracle(function: &dyn SetFunction) -> Box<dyn Oracle + '_> {
    function.oracle().unwrap_or_else(|| Box::new(Edmonds { function, order: Vec::new() }))
}

/// The exact oracle of any function (Theorems 16 and 17).
struct Edmonds<'a> {
    function: &'a dyn SetFunction,
    order: Vec<u32>,
}

impl Oracle for Edmonds<'_> {
    fn minimize(&mut self, costs: &[f64], base: &mut [f64]) -> Result<()> {
        self.order = ascending(costs);
        base.copy_from_slice(&base_in_order(self.function, &self.order)?);
        Ok(())
    }

    fn peeling_order(&self) -> Option<&[u32]> {
        Some(&self.order)
    }
}
