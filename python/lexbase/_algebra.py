"""Set functions that know their elements and kind, and the operations on them."""

from __future__ import annotations

import numbers
from collections.abc import Hashable, Iterable
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from itertools import accumulate, chain
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._numbers import exact, from_hex, to_hex

AnyKind: TypeAlias = Literal["supermodular", "submodular", "modular"]
_Term: TypeAlias = tuple[_native.Formula, tuple[Any, ...]]
_OPPOSITE: dict[str, AnyKind] = {"supermodular": "submodular", "submodular": "supermodular", "modular": "modular"}


def distinct(ground: Iterable[Hashable]) -> tuple[Any, ...]:
    elements = tuple(ground)
    if len(set(elements)) < len(elements):
        raise ValueError("the ground set lists an element twice")
    return elements


class Function:
    """A sub- or supermodular function. `lexbase.functions` makes them.

    Call it with any collection of its elements. `f + g` is on the elements of both, each ignoring the
    others', and needs them to be of one kind or modular. A negative factor gives the other kind.
    """

    kind: AnyKind
    """ "modular" is both of the other two."""
    # NumPy's numbers would otherwise take it for a sequence to multiply.
    __array_ufunc__ = None

    def __init__(self, kind: AnyKind, *terms: _Term) -> None:
        self.kind, self._terms = kind, terms
        # A minor of a minor is one minor of the first function, so that many steps do not nest.
        self._origin: tuple[Function, tuple[Any, ...]] | None = None

    @cached_property
    def ground(self) -> tuple[Any, ...]:
        """Its elements."""
        return tuple(dict.fromkeys(chain.from_iterable(elements for _, elements in self._terms)))

    def __call__(self, elements: Iterable[Hashable]) -> Fraction | float:
        """The value of a set: a `Fraction` if it is exact."""
        numbered = self._numbered(dict.fromkeys(elements))
        return self._values(numbered, len(numbered))[0]

    def chain(self, order: Iterable[Hashable]) -> list[Fraction | float]:
        """The values of the first element of `order`, of the first two, and so on."""
        return self._values(self._numbered(distinct(order)), 0)[1:]

    def restrict(self, elements: Iterable[Hashable]) -> Function:
        """The same function on these elements alone."""
        return self._minor((), tuple(dict.fromkeys(elements)))

    def contract(self, elements: Iterable[Hashable]) -> Function:
        """What a set of the other elements adds to these: `f(S | A) - f(A)`."""
        given = dict.fromkeys(elements)
        return self._minor(tuple(given), tuple(element for element in self.ground if element not in given))

    def dual(self) -> Function:
        """What a set adds to all other elements: `f(V) - f(V - S)`. It is of the other kind, with the same bases."""
        return Function(_OPPOSITE[self.kind], (self._formula.dual(), self.ground))

    def __add__(self, other: Function) -> Function:
        if not isinstance(other, Function):
            return NotImplemented
        if {self.kind, other.kind} == {"submodular", "supermodular"}:
            raise ValueError("a sum of a submodular and a supermodular function is neither; negate or dualise one")
        return Function(other.kind if self.kind == "modular" else self.kind, *self._terms, *other._terms)

    def __radd__(self, other: Literal[0]) -> Function:
        """`sum` starts from 0."""
        return self if isinstance(other, int) and other == 0 else NotImplemented

    def __mul__(self, factor: float | Fraction | Decimal) -> Function:
        if not isinstance(factor, numbers.Real | Decimal):
            return NotImplemented
        kind = self.kind if factor > 0 else _OPPOSITE[self.kind] if factor < 0 else "modular"
        return Function(kind, (self._formula.scaled(to_hex(exact(factor))), self.ground))

    __rmul__ = __mul__

    def __truediv__(self, divisor: float | Fraction | Decimal) -> Function:
        return self * (1 / exact(divisor))

    def __neg__(self) -> Function:
        return self * -1

    def __sub__(self, other: Function) -> Function:
        return self + -other if isinstance(other, Function) else NotImplemented

    def __repr__(self) -> str:
        return f"<Function: {self.kind}, on {len(self.ground):,} elements>"

    @cached_property
    def _positions(self) -> dict[Any, int]:
        return {element: at for at, element in enumerate(self.ground)}

    def _numbered(self, elements: Iterable[Hashable]) -> NDArray[np.uint32]:
        try:
            return np.fromiter(map(self._positions.__getitem__, elements), np.uint32)
        except KeyError as error:
            raise ValueError(f"{error.args[0]!r} is not in the function's ground set") from None

    @cached_property
    def _formula(self) -> _native.Formula:
        if len(self._terms) == 1:
            return self._terms[0][0]
        terms = [(formula, self._numbered(elements)) for formula, elements in self._terms]
        return _native.Formula.sum(len(self.ground), terms, self.kind == "submodular")

    def _values(self, order: NDArray[np.uint32], start: int) -> list[Fraction | float]:
        steps = _native.function_values(self._formula, order, start)
        return list(accumulate(from_hex(step) if isinstance(step, str) else step for step in steps))

    def _minor(self, contracted: tuple[Any, ...], kept: tuple[Any, ...]) -> Function:
        self._numbered(contracted + kept)
        first, before = self._origin or (self, ())
        formula = first._formula.minor(first._numbered(before + contracted), first._numbered(kept))
        minor = Function(self.kind, (formula, kept))
        minor._origin = first, before + contracted
        return minor
