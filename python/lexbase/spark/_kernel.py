"""The work of one task, on Arrow tables: the exact solver on a share of the edges."""

from __future__ import annotations

from fractions import Fraction
from typing import Any

import numpy as np
import pyarrow
from numpy.typing import NDArray
from pyarrow import compute

from .. import _native
from .._weights import Weights

# Spark gives each task one core.
_ONE_THREAD = (1, None)
# A vertex that `k` tasks share weighs `_WHOLE // k` in each.
_WHOLE = 720_720


def _exact(*columns: Any) -> Weights:
    """Whole weights, end to end."""
    joined = pyarrow.chunked_array([chunk for column in columns for chunk in column.chunks], columns[0].type)
    if pyarrow.types.is_integer(joined.type):
        return joined.to_numpy().astype(np.uint64)  # type: ignore[no-any-return]
    return joined.cast(pyarrow.string()).to_pylist()  # type: ignore[no-any-return]


def _floats(column: Any) -> NDArray[np.float64]:
    return column.cast(pyarrow.float64(), safe=False).to_numpy()  # type: ignore[no-any-return]


def _numbered(edges: pyarrow.Table, ids: Any) -> NDArray[np.uint32]:
    return np.column_stack([compute.index_in(edges[end], ids).to_numpy() for end in "uv"]).astype(np.uint32)


def densest(edges: pyarrow.Table) -> tuple[Fraction, Any]:
    """The density and the members of the maximal densest subgraph, on all cores of the driver."""
    ids = pyarrow.chunked_array([*edges["u"].chunks, *edges["v"].chunks], edges["u"].type).unique()
    network = _native.Network(len(ids), _numbered(edges, ids).ravel(), None, _exact(edges["w"]), None)
    density, members, _ = _native.densest(network, (0, None))
    return Fraction(density), ids.take(members)


def level(edges: pyarrow.Table, vertices: pyarrow.Table) -> pyarrow.Table:
    """Splits the task's edges anew so as to level the loads, with all other edges held fixed.

    A vertex with edges in `k` tasks is given weight `1/k` in each, so that it feels a change `k` times
    over; the tasks' changes together then never overshoot. If no vertex is shared, the task is exact.

    Returns the edges with their new `x`, then the vertices (as `u`) with their part of the new load.
    """
    ids, count = vertices["id"].combine_chunks(), len(vertices)
    ends = _numbered(edges, ids)
    loops = np.repeat(np.arange(count, dtype=np.uint32), 2)
    members, tasks = np.concatenate([ends.ravel(), loops]), vertices["tasks"].to_numpy()
    if (tasks == 1).all():
        network = _native.Network(count, members, None, _exact(edges["w"], vertices["fixed"]), None)
        (texts, layer_of, _), portions = _native.orient(network, _ONE_THREAD)
        loads = np.array([float(Fraction(text)) for text in texts])[layer_of]
        fractions = pyarrow.array(texts).take(layer_of)
    else:
        weights, shares = _floats(edges["w"]), edges["x"].to_numpy()
        held = np.bincount(ends.ravel(), np.column_stack([weights * shares, weights * (1 - shares)]).ravel(), count)
        outside = np.where(tasks == 1, _floats(vertices["fixed"]), vertices["load"].to_numpy() / tasks - held)
        sizes = np.maximum(_WHOLE // tasks, 1)
        # Raising all densities alike makes every base positive and changes no share.
        lift = np.ceil(max(0.0, (-outside * _WHOLE / sizes).max()))
        amounts = np.concatenate([weights, np.maximum(outside + lift * sizes / _WHOLE, 0)])
        scale = 2.0 ** np.floor(np.log2(2.0**50 / max(amounts.max(), 1)))
        network = _native.Network(
            count, members, None, np.rint(amounts * scale).astype(np.uint64), sizes.astype(np.uint64)
        )
        (texts, layer_of, _), portions = _native.orient(network, _ONE_THREAD)
        densities = np.array([float(Fraction(text) * _WHOLE / Fraction(scale) - Fraction(lift)) for text in texts])
        loads, fractions = densities[layer_of] * (sizes / _WHOLE), pyarrow.nulls(count, pyarrow.string())
    portions = portions[: len(edges)]

    # A piece is a set that split edges tie together. It is named by the key of one of its members.
    piece_of = _native.components(
        _native.Network(count, ends[(portions > 0) & (portions < 1)].ravel(), None, None, None)
    )
    pieces = np.full(count, np.iinfo(np.int64).max)
    np.minimum.at(pieces, piece_of, vertices["key"].to_numpy())
    parts = [
        edges.select(["u", "v", "w"]).append_column("x", pyarrow.array(portions)),
        pyarrow.table({"u": ids, "load": loads, "piece": pieces[piece_of], "fraction": fractions}),
    ]
    return pyarrow.concat_tables(parts, promote_options="default")
