"""Set functions written in Python."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any, Literal, TypeAlias

from numpy.typing import NDArray

from . import _native
from ._convert import weights_by_label
from ._dense import Layered, Step
from ._network import objects
from ._result import Tabular
from ._run import choice, iteration, whole
from ._weights import Weights

Function: TypeAlias = Callable[[frozenset[Any]], Any]
Kind: TypeAlias = Literal["supermodular", "submodular"]


class Base(Layered, Tabular):
    """The lexicographically optimal base of a set function, and its layers."""

    def __init__(self, elements: list[Any], weights: Weights | None, found: tuple[Any, ...] | dict[str, Any]) -> None:
        super().__init__(objects(elements), found)
        self._weights = [Fraction(str(weight)) for weight in ([1] * len(elements) if weights is None else weights)]

    @cached_property
    def base(self) -> dict[Any, Fraction]:
        """Each element's entry: its density times its weight."""
        return {
            element: density * weight
            for (element, density), weight in zip(self.densities.items(), self._weights, strict=True)
        }

    def _label_columns(self, rows: NDArray[Any]) -> tuple[NDArray[Any], dict[str, NDArray[Any]]]:
        return self._labels, {"element": rows}


@dataclass(frozen=True)
class Optimum:
    """A best set, its value or density, and whether it is proven."""

    value: Fraction
    elements: frozenset[Any]
    exact: bool


def _definition(
    f: Function, ground: Iterable[Hashable], kind: str, weights: Any
) -> tuple[Function, list[Any], bool, Weights | None]:
    elements = list(ground)
    if not callable(f):
        raise TypeError("f must be a function of a frozenset")
    if len(set(elements)) < len(elements):
        raise ValueError("the ground set lists an element twice")
    is_submodular = choice("kind", kind, ("supermodular", "submodular")) == "submodular"
    return f, elements, is_submodular, None if weights is None else weights_by_label(weights, elements)


def lex_optimal_base(
    f: Function,
    ground: Iterable[Hashable],
    kind: Kind = "supermodular",
    *,
    weights: Any = None,
    method: Literal["exact", "greedy", "greedy++", "frank-wolfe"] = "exact",
    iterations: int | None = None,
    epsilon: float | None = None,
    time_limit: float | None = None,
    step: Step = "standard",
    trace: bool = False,
) -> Base:
    """The base of least norm of `f(S) - f(∅)`, where `f` takes a frozenset of elements of `ground`.

    `kind` is trusted; `find_violation` tests it. `weights` gives each element a positive weight.
    The default is the minimum-norm-point method. Its result is exact if `f` returns integers and its
    proof succeeds. "greedy++" is SuperGreedy++; other arguments are as for `decompose`.
    """
    plan = iteration(
        choice("method", method, ("exact", "greedy", "greedy++", "frank-wolfe")),
        iterations,
        epsilon,
        time_limit,
        step,
        trace,
    )
    definition = _definition(f, ground, kind, weights)
    return Base(
        definition[1],
        definition[3],
        _native.function_base(definition) if plan is None else _native.function_iterate(definition, plan),
    )


def densest_set(f: Function, ground: Iterable[Hashable], *, weights: Any = None) -> Optimum:
    """The largest set with the most value per weight, for a supermodular function."""
    base = lex_optimal_base(f, ground, "supermodular", weights=weights)
    if not base.layers:
        return Optimum(Fraction(0), frozenset(), True)
    return Optimum(base.layers[0].density, base.layers[0].vertices, base.exact)


def minimize_submodular(f: Function, ground: Iterable[Hashable]) -> Optimum:
    """The smallest set on which a submodular function is least."""
    base = lex_optimal_base(f, ground, "submodular")
    elements = frozenset(element for element, entry in base.base.items() if entry < 0)
    return Optimum(Fraction(str(f(elements) + 0)), elements, base.exact)


def find_violation(
    f: Function, ground: Iterable[Hashable], kind: Kind = "supermodular", *, trials: int = 1000, seed: int = 0
) -> tuple[frozenset[Any], frozenset[Any]] | None:
    """Two sets on which `f` is not of its kind, if random trials find any. None is evidence, not proof."""
    definition = _definition(f, ground, kind, None)
    found = _native.find_violation(definition, whole("trials", trials, 1), whole("seed", seed, 0, 2**64 - 1))
    if found is None:
        return None
    return frozenset(definition[1][at] for at in found[0]), frozenset(definition[1][at] for at in found[1])
