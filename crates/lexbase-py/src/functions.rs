//! Set functions written in Python. They run on the calling thread, with the GIL.

use std::cell::{Cell, RefCell};

use lexbase::function::{self, Kind, SetFunction};
use lexbase::{Control, Weights};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyFrozenSet};

use crate::dense::{Iteration, Layers, estimate, layers};
use crate::network::WeightList;
use crate::run::value_error;

/// The function, its elements, whether it is submodular, and the elements' weights.
#[derive(FromPyObject)]
pub(crate) struct Definition<'py>(Bound<'py, PyAny>, Vec<Bound<'py, PyAny>>, bool, Option<WeightList<'py>>);

struct Function<'py> {
    callable: Bound<'py, PyAny>,
    elements: Vec<Bound<'py, PyAny>>,
    kind: Kind,
    weights: Option<Weights>,
    /// Whether every value so far has been of an integer type.
    is_whole: Cell<bool>,
    /// The function's exception. From then on every value is NaN, which stops the solver.
    failure: RefCell<Option<PyErr>>,
}

impl<'py> Definition<'py> {
    fn solve<T>(self, solver: impl FnOnce(&Function) -> lexbase::Result<T>) -> PyResult<T> {
        let Self(callable, elements, is_submodular, weights) = self;
        let kind = if is_submodular { Kind::Submodular } else { Kind::Supermodular };
        let weights = weights.map(WeightList::weights).transpose()?;
        let function =
            Function { callable, elements, kind, weights, is_whole: true.into(), failure: None.into() };
        let result = solver(&function);
        function.failure.into_inner().map_or_else(|| result.map_err(value_error), Err)
    }
}

impl Function<'_> {
    fn call(&self, set: &[u32]) -> PyResult<f64> {
        let py = self.callable.py();
        py.check_signals()?;
        let value = self
            .callable
            .call1((PyFrozenSet::new(py, set.iter().map(|&at| &self.elements[at as usize]))?,))?;
        match value.extract::<i64>() {
            Ok(whole) => Ok(whole as f64),
            Err(_) => value.extract().inspect(|_| self.is_whole.set(false)),
        }
    }
}

impl SetFunction for Function<'_> {
    fn size(&self) -> usize {
        self.elements.len()
    }

    fn kind(&self) -> Kind {
        self.kind
    }

    fn value(&self, set: &[u32]) -> f64 {
        if self.failure.borrow().is_some() {
            return f64::NAN;
        }
        self.call(set).unwrap_or_else(|failure| {
            self.failure.replace(Some(failure));
            f64::NAN
        })
    }

    fn is_integer_valued(&self) -> bool {
        self.is_whole.get()
    }

    fn weights(&self) -> Option<&Weights> {
        self.weights.as_ref()
    }
}

#[pyfunction]
pub(crate) fn function_base<'py>(py: Python<'py>, definition: Definition<'py>) -> PyResult<Layers<'py>> {
    Ok(layers(
        py,
        definition
            .solve(|function| function::lex_optimal_base(function, Control::default()))?
            .decomposition(),
    ))
}

#[pyfunction]
pub(crate) fn function_iterate<'py>(
    py: Python<'py>,
    definition: Definition<'py>,
    iteration: Iteration,
) -> PyResult<Bound<'py, PyDict>> {
    let (method, options) = (iteration.method(), iteration.options());
    // A submodular function is peeled through its dual, which has the same bases.
    let found = definition.solve(|function| match function.kind {
        Kind::Submodular => method.on_function(&function::dual(function), &options, Control::default()),
        Kind::Supermodular => method.on_function(function, &options, Control::default()),
    })?;
    estimate(py, &found, None)
}

#[pyfunction]
pub(crate) fn find_violation(
    definition: Definition,
    trials: usize,
    seed: u64,
) -> PyResult<Option<(Vec<u32>, Vec<u32>)>> {
    let found = definition.solve(|function| {
        // The tolerance depends on whether values are whole, which a first pass finds out.
        let found = function::find_violation(function, trials, seed)?;
        if function.is_whole.get() { Ok(found) } else { function::find_violation(function, trials, seed) }
    })?;
    Ok(found.map(|violation| (violation.first, violation.second)))
}
