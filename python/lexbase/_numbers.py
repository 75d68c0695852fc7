"""Numbers of either sign and any size, as set functions exchange them with the native module."""

from __future__ import annotations

import math
import numbers
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray


def exact(value: Any) -> Fraction:
    """A float counts as the decimal that prints it."""
    if isinstance(value, numbers.Rational):
        return Fraction(int(value.numerator), int(value.denominator))
    if not isinstance(value, numbers.Real | Decimal | np.bool_):
        raise TypeError(f"{value!r} is not a number")
    if not math.isfinite(value):
        raise ValueError(f"{value} is not a finite number")
    return Fraction(str(value + 0))


def to_hex(value: Fraction) -> str:
    """Python limits the length of decimal text, but not of this."""
    return f"{value.numerator:x}/{value.denominator:x}"


def from_hex(text: str) -> Fraction:
    numerator, denominator = text.split("/")
    return Fraction(int(numerator, 16), int(denominator, 16))


def native_numbers(values: Sequence[Any]) -> NDArray[np.int64] | NDArray[np.float64] | list[str]:
    types = set(map(type, values))
    if types <= {int, np.int64} and all(abs(int(value)) < 2**63 for value in values):
        return np.array(values, np.int64)
    if types <= {float, np.float64}:
        return np.array(values, np.float64)
    return [to_hex(exact(value)) for value in values]


def as_float(value: Fraction, toward: float | None = None) -> float:
    """The nearest float, or the next one toward an infinity; infinite past their range."""
    try:
        near = float(value)
    except OverflowError:
        near = math.inf if value > 0 else -math.inf
    is_outward = toward is None or (near >= value if toward > 0 else near <= value)
    return near if is_outward or toward is None else math.nextafter(near, toward)
