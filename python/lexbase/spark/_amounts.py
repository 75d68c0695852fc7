"""Exact whole weights in NumPy.

An array of amounts has a row for each, and one column if their total has at most 62 bits. Otherwise it has four
limbs of 32 bits, lowest first. A limb is stored in 64 bits, so sums of under 2^32 terms need no carry.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from ._rows import Array

# The solver's limit on the total.
_LIMIT = 2**125
_LIMB = 2**32


@dataclass(frozen=True)
class Scale:
    """How some weights are counted: in units of `10^exponent`."""

    exponent: int
    total: Fraction
    added: Fraction = Fraction(0)
    """The most that rounding up has added in all."""

    @property
    def unit(self) -> Fraction:
        return Fraction(10) ** self.exponent

    @property
    def is_wide(self) -> bool:
        return (self.total + self.added) / self.unit >= 2**62

    def real(self, units: Array) -> Array:
        """In two steps, since the unit itself may be no float."""
        return units * 10.0 ** (self.exponent // 2) * 10.0 ** (self.exponent - self.exponent // 2)

    def above(self, units: float | Fraction) -> float:
        """A float that is no less than so many units."""
        value = float(exact := Fraction(units) * self.unit)
        return value if value >= exact else math.nextafter(value, math.inf)


def common_scale(parts: Sequence[tuple[Scale, int]]) -> Scale:
    """The finest scale in which all fit, given the scale and the number of the weights in each part."""
    parts = [(scale, count) for scale, count in parts if scale.total]
    total = sum((scale.total for scale, _ in parts), Fraction(0))
    if total >= 10**308:
        raise ValueError("the weights add up to more than a float can hold; divide them by a power of ten")
    exponent = min((scale.exponent for scale, _ in parts), default=0)
    while True:
        unit = Fraction(10) ** exponent
        rounded = sum(count for scale, count in parts if scale.exponent < exponent)
        if total / unit + rounded < _LIMIT:
            return Scale(exponent, total, rounded * unit + sum(scale.added for scale, _ in parts))
        exponent += 1


def from_native(stored: bytes | None, count: int) -> tuple[Array, Scale]:
    """The amounts of a network's `stored_weights`."""
    if stored is None:
        return np.ones((count, 1), np.uint8), Scale(0, Fraction(count))
    start = stored.index(b"\n") + 1
    _, exponent, *added = stored[:start].decode().split()
    limbs = np.frombuffer(stored, "<u4", 4 * count, start).reshape(count, 4)
    return limbs, Scale(int(exponent), total(limbs) * Fraction(10) ** int(exponent), Fraction(*added))


def to_native(*parts: Array) -> bytes:
    """Amounts end to end, as the weights of a network."""
    amounts = np.concatenate(parts, dtype=np.uint64)
    if amounts.shape[1] == 1:
        words = np.column_stack([amounts, np.zeros_like(amounts)]).astype("<u8", copy=False)
    else:
        for limb in range(3):
            amounts[:, limb + 1] += amounts[:, limb] >> np.uint64(32)
        words = amounts.astype("<u4")
    return f"{len(amounts)} 0\n".encode() + words.tobytes()


def rescaled(amounts: Array, own: Scale, common: Scale) -> Array:
    """The result of `from_native` in the common scale, rounded up."""
    shift = own.exponent - common.exponent if own.total else 0
    if common.is_wide and shift == 0:
        return np.pad(amounts, [(0, 0), (0, 4 - amounts.shape[1])]).astype(np.uint32)
    if common.is_wide:
        whole = integers(amounts) * 10**shift if shift > 0 else -(-integers(amounts) // 10**-shift)
        return np.column_stack([(whole // _LIMB**limb % _LIMB).astype(np.uint32) for limb in range(4)])
    units = sum(column.astype(np.uint64) << np.uint64(32 * limb) for limb, column in enumerate(amounts.T[:2]))
    return _narrowed(np.asarray(units * np.uint64(10**shift)))[:, None]


def floats(amounts: Array) -> Array:
    values = amounts[:, 0].astype(np.float64)
    for limb in range(1, amounts.shape[1]):
        values += amounts[:, limb] * float(_LIMB**limb)
    return values


def integers(amounts: Array) -> Array:
    """Python's integers."""
    return sum(column.astype(object) * _LIMB**limb for limb, column in enumerate(amounts.T))  # type: ignore[return-value]


def total(amounts: Array) -> int:
    return int(integers(amounts.sum(axis=0, dtype=np.uint64, keepdims=True))[0])


def sums(keys: Array, amounts: Array, count: int) -> Array:
    """For each key below `count`, the sum of its amounts."""
    found = np.zeros((amounts.shape[1], count), np.uint64)
    for limb, column in zip(found, amounts.T, strict=True):
        np.add.at(limb, keys, column.astype(np.uint64))
    return _narrowed(found.T)


def _narrowed(values: Array) -> Array:
    return values.astype(np.min_scalar_type(values.max(initial=0)), order="C")
