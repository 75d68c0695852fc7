"""Numbers labels from 0, without a Python loop."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ._network import objects

Numbered: TypeAlias = "tuple[NDArray[Any], NDArray[np.uint32]]"


def number(labels: NDArray[Any] | Sequence[Any]) -> Numbered:
    """The distinct labels, and each label's position among them."""
    if isinstance(labels, np.ndarray) and labels.dtype.kind in "iu":
        return _number_integers(labels)
    items = labels.tolist() if isinstance(labels, np.ndarray) and labels.dtype.kind not in "mM" else list(labels)
    distinct = objects(dict.fromkeys(items))
    for label in distinct:
        # Only a missing value is not equal to itself; pandas' NA answers with itself.
        if label is None or ((equal := label == label) is not True and equal is not np.True_):
            raise ValueError(f"an edge has the missing value {label!r} as an end; drop those rows")
    return distinct, positions(distinct, items)


def positions(distinct: Any, labels: Any) -> NDArray[np.uint32]:
    position = dict(zip(distinct, range(len(distinct)), strict=True))
    return np.fromiter(map(position.__getitem__, labels), dtype=np.uint32)


def _number_integers(labels: NDArray[Any]) -> Numbered:
    if not len(labels) or labels.min() < 0 or (highest := int(labels.max())) > 4 * len(labels) + 65536:
        distinct, codes = np.unique(labels, return_inverse=True)
        return distinct, codes.astype(np.uint32)
    is_used = np.zeros(highest + 1, dtype=bool)
    is_used[labels] = True
    if is_used.all():
        return np.arange(highest + 1), labels.astype(np.uint32)
    return np.flatnonzero(is_used), (np.cumsum(is_used, dtype=np.uint32) - np.uint32(1))[labels]


def number_ends(first: Any, second: Any, sides: Sequence[Any] | None) -> Numbered:
    """Numbers two columns of labels, and interleaves them. With `sides`, they are separate name spaces."""
    if sides is not None:
        (left, left_codes), (right, right_codes) = number(first), number(second)
        members = np.column_stack([left_codes, right_codes + np.uint32(len(left))]).ravel()
        return two_sides(left.tolist(), right.tolist(), sides), members
    if all(isinstance(column, np.ndarray) for column in (first, second)) and np.result_type(first, second).kind in "iu":
        return number(np.column_stack([first, second]).ravel())
    both: list[Any] = [None] * (2 * len(first))
    both[::2], both[1::2] = (
        column.tolist() if isinstance(column, np.ndarray) else column for column in (first, second)
    )
    return number(both)


def two_sides(left: Sequence[Any], right: Sequence[Any], sides: Sequence[Any]) -> NDArray[Any]:
    """The labels of both sides. If they share one, each becomes `(side, label)`."""
    if set(left).isdisjoint(right):
        return objects([*left, *right])
    return objects((side, label) for side, labels in zip(sides, (left, right), strict=True) for label in labels)
