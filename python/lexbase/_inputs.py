"""The edges of each kind of graph object. No library is imported: an object of one implies it is loaded."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import chain
from operator import methodcaller
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._network import notify, objects
from ._numbering import number, number_ends, positions, two_sides

_END_NAMES = [("source", "target"), ("src", "dst"), ("from", "to"), ("origin", "destination"), ("u", "v")]


@dataclass
class Request:
    """What the caller said about the object."""

    weight: Any
    source: Any
    target: Any
    bipartite: bool
    vertex_attribute: str | None


@dataclass
class Edges:
    labels: NDArray[Any]
    members: NDArray[np.uint32]
    weights: Any = None
    vertex_weights: Any = None


def edges_of(graph: Any, request: Request) -> Edges:
    def is_a(module: str, *names: str) -> bool:
        return module in sys.modules and isinstance(graph, tuple(getattr(sys.modules[module], name) for name in names))

    is_frame = is_a("pandas", "DataFrame") or is_a("polars", "DataFrame")
    if not is_frame and (request.source is not None or request.target is not None):
        raise ValueError("source and target name the columns of a data frame or a file")
    for module, names, read in (
        ("networkx", ("Graph",), from_networkx),
        ("igraph", ("Graph",), _from_igraph),
        ("rustworkx", ("PyGraph", "PyDiGraph"), _from_rustworkx),
    ):
        if is_a(module, *names):
            return read(graph, request)
    if request.vertex_attribute is not None:
        raise ValueError("only a graph object has vertex attributes; give vertex_weights as a mapping")
    if is_frame:
        return _from_frame(graph, request)
    if request.weight not in (None, "weight"):
        raise ValueError(f"this input has no column or attribute {request.weight!r}; give the weights as a sequence")
    if "scipy.sparse" in sys.modules and sys.modules["scipy.sparse"].issparse(graph):
        return _from_sparse(graph, request)
    if isinstance(graph, np.ndarray):
        return _from_array(np.asarray(graph), request)
    if isinstance(graph, Iterable) and not isinstance(graph, bytes | Mapping):
        return _from_pairs(list(graph), request)
    raise TypeError(
        f"cannot take a {type(graph).__name__} as a graph; give a graph object, a frame, an array, pairs or a path"
    )


def _attribute(values: list[Any], name: Any) -> list[Any] | None:
    """Weights from an attribute that may be absent (None), which counts 1 if others have it."""
    missing = values.count(None)
    if missing == len(values):
        if values and name != "weight":
            raise ValueError(f"no edge has the attribute {name!r}")
        return None
    return [1 if value is None else value for value in values] if missing else values


def from_networkx(graph: Any, request: Request) -> Edges:
    labels = objects(graph)
    sizes = request.vertex_attribute and [size for _, size in graph.nodes(data=request.vertex_attribute)]
    if graph.is_multigraph():
        rows = list(graph.edges(data=True))
        members = positions(labels, chain.from_iterable(row[:2] for row in rows))
        data: Iterable[Any] = (row[2] for row in rows)
        return Edges(labels, members, _weights_in(data, request.weight), sizes)
    # Walking the adjacency dictionaries takes a tenth of the time of `graph.edges`. No object is kept
    # for each vertex, since so many would make the garbage collector scan the whole graph.
    adjacency = dict(graph.adjacency())
    neighbours = adjacency.values()
    ends = positions(labels, chain(adjacency, chain.from_iterable(neighbours)))
    first = np.repeat(ends[: len(adjacency)], np.fromiter(map(len, neighbours), dtype=np.intp))
    second = ends[len(adjacency) :]
    is_kept = slice(None) if graph.is_directed() else first <= second

    def attributes() -> Iterable[Any]:
        return chain.from_iterable(map(methodcaller("values"), neighbours))

    weights = None
    if request.weight is not None and (request.weight != "weight" or any(attributes())):
        weights = _weights_in(objects(attributes())[is_kept], request.weight)
    return Edges(labels, np.column_stack([first[is_kept], second[is_kept]]).ravel(), weights, sizes)


def _weights_in(data: Iterable[Mapping[Any, Any]], name: Any) -> list[Any] | None:
    return None if name is None else _attribute([attributes.get(name) for attributes in data], name)


def _from_igraph(graph: Any, request: Request) -> Edges:
    names = graph.vs["name"] if "name" in graph.vs.attributes() else range(graph.vcount())
    if len(set(names)) < len(names):
        raise ValueError("two vertices of the igraph graph have the same name; make them differ, or delete the names")
    if request.vertex_attribute not in (None, *graph.vs.attributes()):
        raise ValueError(f"no vertex has the attribute {request.vertex_attribute!r}")
    values = graph.es[request.weight] if request.weight in graph.es.attributes() else [None] * graph.ecount()
    weights = None if request.weight is None else _attribute(values, request.weight)
    members = np.fromiter(chain.from_iterable(graph.get_edgelist()), dtype=np.uint32)
    return Edges(objects(names), members, weights, request.vertex_attribute and graph.vs[request.vertex_attribute])


def _from_rustworkx(graph: Any, request: Request) -> Edges:
    """Vertices are node indices. An edge's payload is its weight, or a mapping that holds it."""

    def value(payload: Any, name: Any) -> Any:
        if isinstance(payload, Mapping):
            return payload.get(name)
        return payload if name == "weight" and hasattr(payload, "__float__") else None

    labels = np.asarray(graph.node_indices(), dtype=np.int64)
    members = np.searchsorted(labels, np.asarray(graph.edge_list(), dtype=np.int64).ravel()).astype(np.uint32)
    weights = (
        None
        if request.weight is None
        else _attribute([value(edge, request.weight) for edge in graph.edges()], request.weight)
    )
    return Edges(
        labels,
        members,
        weights,
        request.vertex_attribute and [value(node, request.vertex_attribute) for node in graph.nodes()],
    )


def _from_frame(frame: Any, request: Request) -> Edges:
    names = list(frame.columns)
    by_key = {str(name).lower(): name for name in reversed(names)}

    def column(name: Any, kinds: str) -> Any:
        if name not in names:
            raise ValueError(f"the frame has no column {name!r}; choose from {names}")
        # Other types go as lists, so that labels and decimals come back as they went in.
        values = frame[name].to_numpy() if str(frame[name].dtype).lower().startswith(("int", "uint", "float")) else None
        return values if values is not None and values.dtype.kind in kinds else frame[name].to_list()

    weight = by_key.get("weight") if request.weight == "weight" else request.weight
    known = next(([by_key[a], by_key[b]] for a, b in _END_NAMES if a in by_key and b in by_key), [])
    free = [
        name
        for name in dict.fromkeys([*known, *names])
        if name not in (request.source, request.target, weight, by_key.get("weight"))
    ]
    ends = [name if name is not None else free.pop(0) if free else None for name in (request.source, request.target)]
    if None in ends:
        raise ValueError(f"an edge needs two columns for its ends, but the frame has only {names}")
    if not known and free and request.source is None and request.target is None:
        notify([f"took the columns {ends} as the ends and ignored {free}; source=, target= and weight= choose others"])
    labels, members = number_ends(column(ends[0], "iu"), column(ends[1], "iu"), ends if request.bipartite else None)
    return Edges(labels, members, None if weight is None else column(weight, "iuf"))


def _from_sparse(matrix: Any, request: Request) -> Edges:
    """Each nonzero entry is an edge, but a symmetric matrix has each edge twice."""
    if matrix.ndim != 2:
        raise ValueError("a sparse array needs two dimensions to be a graph")
    matrix = matrix.tocsr(copy=True)
    matrix.sum_duplicates()
    matrix.eliminate_zeros()
    (rows, columns), entries = matrix.shape, matrix.tocoo()
    is_kept: Any = slice(None)
    if rows != columns or request.bipartite:
        labels, offset = two_sides(range(rows), range(columns), ("row", "column")), rows
    else:
        labels, offset = np.arange(rows), 0
        if (matrix != matrix.T).nnz == 0:
            is_kept = entries.row <= entries.col
    members = np.column_stack([entries.row[is_kept], entries.col[is_kept] + offset]).astype(np.uint32).ravel()
    is_weighted = request.weight is not None and (entries.data != 1).any()
    return Edges(labels, members, entries.data[is_kept] if is_weighted else None)


def _from_array(array: NDArray[Any], request: Request) -> Edges:
    if array.size == 0:
        return _from_pairs([], request)
    if array.ndim != 2 or array.shape[1] not in (2, 3):
        raise ValueError(
            f"an edge array has a row `u, v` or `u, v, weight` for each edge, not the shape {array.shape}; "
            "transpose it, or give an adjacency matrix as scipy.sparse.csr_array(matrix)"
        )
    ends = array[:, :2]
    if ends.dtype.kind == "f" and (np.abs(ends) < 2**53).all() and (ends == np.round(ends)).all():
        ends = ends.astype(np.int64)
    labels, members = (
        number_ends(ends[:, 0], ends[:, 1], ("left", "right")) if request.bipartite else number(ends.ravel())
    )
    return Edges(labels, members, array[:, 2] if array.shape[1] == 3 and request.weight is not None else None)


def _from_pairs(rows: list[Any], request: Request) -> Edges:
    """Each item is `(u, v)`, `(u, v, weight)` or `(u, v, attributes)`."""
    kinds = set(map(type, rows))
    if any(issubclass(kind, str | bytes | Mapping) or not hasattr(kind, "__len__") for kind in kinds):
        raise TypeError("each edge must be a pair (u, v) or a triple (u, v, weight)")
    if (widths := set(map(len, rows))) - {2} and widths != {3}:
        raise ValueError("edges must be all pairs or all triples (u, v, weight); for hyperedges use lexbase.hypergraph")
    first, second, *third = zip(*rows, strict=True) if rows else ((), ())
    labels, members = number_ends(first, second, ("left", "right") if request.bipartite else None)
    if not third or request.weight is None:
        return Edges(labels, members)
    return Edges(labels, members, _weights_in(third[0], "weight") if isinstance(third[0][0], Mapping) else third[0])
