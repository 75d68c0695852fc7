"""From whatever the caller has to a `Network`."""

from __future__ import annotations

import os
from collections.abc import Hashable, Iterable, Mapping
from itertools import chain
from typing import Any

from . import _native
from ._inputs import Request, edges_of
from ._network import Network, notify, objects
from ._numbering import number
from ._run import QUIETLY
from ._weights import Weights, exact_weights


def network(
    graph: Any,
    *,
    weight: Any = "weight",
    vertex_weights: Any = None,
    source: Any = None,
    target: Any = None,
    bipartite: bool = False,
    **reading: Any,
) -> Network:
    """Converts a graph once, for several solvers.

    `graph` is a NetworkX, igraph or rustworkx graph, a pandas or Polars frame, a SciPy sparse matrix,
    an array or list of `(u, v)` or `(u, v, weight)`, or a path for `read`. Direction is ignored.
    Edges are taken as given: parallel edges all count, and a loop counts once.

    Weights are used if the input has them: a column or attribute named `weight`, a third column of
    an array or list, or a matrix's values. `weight` names another column or attribute, or gives the
    weights as a sequence; `weight=None` ignores them all.

    `vertex_weights` is a mapping from labels, a sequence in the order of `Network.vertices`, or the
    name of a vertex attribute. `source` and `target` name a frame's columns. With `bipartite`, the two
    columns are separate name spaces; if they share a label, each label becomes `(column, label)`.
    """
    if isinstance(graph, str | os.PathLike):
        return read(
            graph,
            weight=weight,
            vertex_weights=vertex_weights,
            source=source,
            target=target,
            bipartite=bipartite,
            **reading,
        )
    if reading:
        raise TypeError(f"unexpected argument {next(iter(reading))!r}; only a path takes reading options")
    is_name = weight is None or isinstance(weight, str | int)
    if isinstance(graph, Network):
        if not is_name or (weight, source, target, bipartite) != ("weight", None, None, False):
            raise ValueError(
                "a Network is converted already; give weight, source, target and bipartite when it is made"
            )
        return _with_vertex_weights(graph, vertex_weights)
    attribute = vertex_weights if isinstance(vertex_weights, str) else None
    edges = edges_of(graph, Request(weight if is_name else None, source, target, bipartite, attribute))
    weights = edges.weights if is_name else weight
    native = _native.Network(
        len(edges.labels), edges.members, None, None if weights is None else exact_weights(weights), None
    )
    return _with_vertex_weights(
        Network(native, edges.labels), vertex_weights if attribute is None else edges.vertex_weights
    )


def hypergraph(edges: Iterable[Iterable[Hashable]], *, weight: Any = None, vertex_weights: Any = None) -> Network:
    """A hypergraph from the members of each hyperedge, with an optional sequence of weights."""
    lists = [list(members) for members in edges]
    labels, members = number(list(chain.from_iterable(lists)))
    native = _native.Network(
        len(labels), members, list(map(len, lists)), None if weight is None else exact_weights(weight), None
    )
    return _with_vertex_weights(Network(native, labels), vertex_weights)


def read(
    path: str | os.PathLike[str],
    *,
    format: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    header: bool | None = None,
    source: str | int | None = None,
    target: str | int | None = None,
    weight: str | int | None = "weight",
    vertex_weights: Any = None,
    multigraph: bool = False,
    keep_loops: bool = False,
    bipartite: bool = False,
) -> Network:
    """Reads a file as the command does, with its flags as keywords. Labels are strings.

    Columns are names or numbers from 1. `weight=None` is `--unweighted`. `vertex_weights` is
    "declared", a path or a mapping. Each guess made and each rule applied gives a `Notice` warning.
    """
    is_from_file = isinstance(vertex_weights, str | os.PathLike)
    columns = {"source": source, "target": target, "weight": None if weight == "weight" else weight}
    options = {
        **{name: None if column is None else str(column) for name, column in columns.items()},
        "format": format,
        "encoding": encoding,
        "sheet": sheet,
        "header": header,
        "unweighted": weight is None,
        "vertex_weights": vertex_weights if is_from_file else None,
        "multigraph": multigraph,
        "keep_loops": keep_loops,
        "bipartite": bipartite,
    }
    native, labels, description, notices = _native.Network.read(path, options, QUIETLY)
    notify(notices)
    return _with_vertex_weights(Network(native, objects(labels), description), None if is_from_file else vertex_weights)


def weights_by_label(weights: Any, labels: list[Any]) -> Weights:
    """From a mapping or a pandas Series by label, or a sequence by position."""
    if isinstance(weights, Mapping) or hasattr(weights, "to_dict"):
        by_label = dict(weights.items())
        for label in labels:
            if label not in by_label:
                raise ValueError(f"{label!r} has no weight; give one for each")
        weights = [by_label[label] for label in labels]
    return exact_weights(weights)


def _with_vertex_weights(plain: Network, weights: Any) -> Network:
    if weights is None:
        return plain
    return Network(
        plain._native.with_vertex_weights(weights_by_label(weights, plain.vertices)),
        plain._labels,
        plain._description,
    )
