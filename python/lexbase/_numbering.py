"""Numbers labels that are neither integers nor text, without a Python loop over the rows."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _columns, _native
from ._network import objects
from ._weights import is_missing


def number(labels: Sequence[Any]) -> tuple[NDArray[Any], NDArray[np.uint32]]:
    """The distinct labels as they first come, and each label's position among them."""
    distinct = objects(dict.fromkeys(labels))
    return distinct, positions(distinct, labels)


def positions(distinct: Any, labels: Any) -> NDArray[np.uint32]:
    position = dict(zip(distinct, range(len(distinct)), strict=True))
    return np.fromiter(map(position.__getitem__, labels), dtype=np.uint32)


def number_ends(first: Any, second: Any, *, may_be_empty: bool) -> tuple[NDArray[Any], _native.Column, _native.Column]:
    """The distinct labels of two columns, and each column as positions among them, with nulls for missing ends."""
    both: list[Any] = [None] * (2 * len(first))
    both[::2], both[1::2] = _columns.to_list(first), _columns.to_list(second)
    labels, codes = number(both)
    is_absent = np.fromiter(
        (is_missing(label) or (type(label) is str and not label and not may_be_empty) for label in labels), dtype=bool
    )
    first, second = (_native.Column(codes[side::2]).without(is_absent[codes[side::2]]) for side in (0, 1))
    return labels, first, second


def two_sides(left: Sequence[Any], right: Sequence[Any], sides: Sequence[Any]) -> NDArray[Any]:
    """The labels of both sides. If they share one, each becomes `(side, label)`."""
    if set(left).isdisjoint(right):
        return objects([*left, *right])
    return objects((side, label) for side, labels in zip(sides, (left, right), strict=True) for label in labels)
