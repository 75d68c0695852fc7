"""Numbers of any type as the exact weights that the native module takes."""

from __future__ import annotations

import numbers
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Weights: TypeAlias = "NDArray[np.uint64] | NDArray[np.float64] | list[str]"


def is_missing(value: Any) -> bool:
    """Only a missing value is not equal to itself; pandas' NA answers with itself."""
    if value is None:
        return True
    equal = value == value
    return equal is False or equal is np.False_ or (equal is value and not isinstance(value, bool | np.bool_))


def exact_weights(values: Any) -> Weights:
    """A float counts as the shortest decimal that prints it."""
    array = np.asarray(values)
    if array.ndim != 1:
        raise ValueError(f"weights must be a flat sequence of numbers, not of shape {array.shape}")
    if array.dtype.kind in "iub" and (array.size == 0 or array.min() >= 0):
        return array.astype(np.uint64)
    if array.dtype.kind == "f" and array.dtype.itemsize < 8:
        # Widening would turn 0.1 into 0.10000000149.
        return array.astype(str).tolist()  # type: ignore[no-any-return]
    # A list that mixes floats with large integers has been rounded on its way into the array.
    if array.dtype.kind == "f" and (hasattr(values, "dtype") or not (np.abs(array) >= 2**53).any()):
        return array.astype(np.float64)
    return [decimal_text(value) for value in values]


def decimal_text(value: object) -> str:
    if isinstance(value, numbers.Integral):
        return str(int(value))
    if isinstance(value, Fraction):
        places = 0
        while 10**places % value.denominator:
            if (places := places + 1) > value.denominator.bit_length():
                raise ValueError(f"the weight {value} is no exact decimal; multiply all weights by {value.denominator}")
        return f"{value.numerator * 10**places // value.denominator}e-{places}"
    if isinstance(value, numbers.Real | Decimal):
        return str(value)
    if is_missing(value):
        return ""
    raise TypeError(f"the weight {value!r} is not a number; correct it, or ignore weights with weight=None")
