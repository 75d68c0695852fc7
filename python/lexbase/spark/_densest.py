"""The densest subgraph on Spark: prune to a core, then solve it on the driver or level it in place."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np
import pyarrow
from pyspark.sql import DataFrame

from . import _kernel, _mail, _table
from ._graph import Graph, Shard, numbers_of, replies, to_blocks
from ._job import DEFAULT_BUDGET, Job, Progress, Round
from ._levelling import ROUNDING, level, top_density
from ._mail import Inbox, Letter, answer, of_kind
from ._numbering import prepare
from ._prefixes import Prefix, Ranking, prefixes
from ._rows import Array, Rows, concat

# Pruning goes on while a round keeps less than this part of the edges.
_WORTHWHILE = 0.95
# The driver collects about so many edges at a time, which is at most a sixth of Spark's default limit on a result.
_HELPING = 5_000_000


@dataclass(frozen=True)
class Densest:
    """The maximal densest subgraph, or the best set found. The table is stored on the cluster until `release`."""

    density: Fraction
    """The exact density of `vertices` after any rounding of weights, and so a lower bound on the top density."""
    vertices: DataFrame
    """The column `vertex`."""
    exact: bool
    upper_bound: float
    """No set is denser than this."""
    rounds: list[Round] = field(repr=False)
    release: Callable[[], None] = field(repr=False)
    """Frees the stored table, after which `vertices` cannot be read."""

    @property
    def lower_bound(self) -> Fraction:
        """The same as `density`."""
        return self.density


@dataclass(frozen=True)
class _Set:
    density: Fraction
    members: DataFrame
    """The letters `members`, to blocks."""
    highest: float | None = None
    """An upper bound, unless the set is proven to be the densest."""


def densest_subgraph(
    edges: DataFrame,
    *,
    edge_budget: int = DEFAULT_BUDGET,
    max_rounds: int = 30,
    progress: Progress = False,
    **reading: Any,
) -> Densest:
    """The maximal densest subgraph, with no more than `edge_budget` edges in any task or on the driver.

    It is exact if pruning brings the graph within the budget, or if levelling what is left ends in a
    proof. Otherwise it has proven bounds. Arguments are as for `decompose`.
    """
    with Job(edge_budget, max_rounds, progress) as job:
        graph = prepare(_table.read(edges, reading, job), job)
        if not graph.scale.total:
            found = _Set(Fraction(0), _members(graph, _is_present))
        elif (core := _prune(job, graph)).edge_count <= job.budget:
            found = _solve_on_driver(job, core, core.edge_count, None)
        else:
            found = _level(job, core)
        stored, scale = job.store(graph.table(_chosen, "", found.members)), graph.scale
        is_exact = found.highest is None and not scale.added
        upper_bound = scale.above(found.density if found.highest is None else found.highest)
        return Densest(found.density * scale.unit, stored, is_exact, upper_bound, job.rounds, job.hand_over(stored))


def _chosen(labels: pyarrow.Table, inbox: Inbox) -> pyarrow.Table:
    return labels.take(concat(inbox["members"].values())["number"]) if inbox["members"] else labels.slice(0, 0)


def _members(graph: Graph, is_member: Callable[[Rows], Array]) -> DataFrame:
    return _mail.visited(partial(_list_members, is_member), of_kind(graph.blocks, "vertices"))


def _list_members(is_member: Callable[[Rows], Array], block: int, inbox: Inbox) -> Iterator[Letter]:
    vertices = inbox["vertices"][block]
    yield Letter("members", block, {"number": np.flatnonzero(is_member(vertices) & _is_present(vertices))})


def _is_present(vertices: Rows) -> Array:
    return vertices["is_present"]


def _has_density(density: Fraction, vertices: Rows) -> Array:
    return vertices["fraction"] == str(density).encode()  # type: ignore[no-any-return]


def _prune(job: Job, graph: Graph) -> Graph:
    """Drops vertices whose degree is below the density of some set; no densest subgraph has one.

    If the rest is over the budget, it has its degrees.
    """
    bound = Fraction(0)
    while graph.edge_count > job.budget:
        bound = max(bound, *(prefix.density for prefix in prefixes(graph, Ranking("degree", 4))))
        kept = job.store(graph.visit(partial(_keep_strong, float(bound) * (1 - ROUNDING))), graph.shards, graph.blocks)
        before, graph = graph.edge_count, replace(graph, shards=kept, edge_count=sum(_mail.answers(kept)))
        job.report("prune", graph.edge_count)
        if graph.edge_count > job.budget:
            blocks = job.store(graph.in_blocks(_add_degrees, of_kind(kept, "degrees")))
            graph = graph.after(job, _take_degrees, blocks, of_kind(kept, "shard"))
            job.release(kept)
        if graph.edge_count > _WORTHWHILE * before:
            break
    return graph


def _keep_strong(least: float, number: int, shard: Shard) -> Iterator[Letter]:
    kept = shard.induced(shard.vertices["degree"] >= least)
    if count := len(kept.edges["w"]):
        yield Letter("shard", number, kept)
        yield from to_blocks("degrees", kept.vertices["id"], degree=kept.degrees())
        yield answer(count)


def _add_degrees(block: int, inbox: Inbox) -> Iterator[Letter]:
    parts = concat(inbox["degrees"].values())
    degree = np.bincount(parts["number"], parts["degree"])
    yield from replies(numbers_of(inbox["degrees"]), {"degree": degree})
    yield Letter("vertices", block, {"degree": degree, "is_present": np.bincount(parts["number"]) > 0})


def _take_degrees(number: int, inbox: Inbox) -> Iterator[Letter]:
    yield Letter("shard", number, inbox["shard"][number].replied(inbox))


def _solve_on_driver(job: Job, graph: Graph, count: int, prefix: Prefix | None) -> _Set:
    """The densest set within the `count` edges of a prefix, or of the whole graph."""
    sent = job.store(graph.visit(partial(_hand_in, prefix)))
    density, ids = _kernel.densest(concat(_mail.answers(sent, math.ceil(count / _HELPING))))
    job.release(sent)
    job.report("solve", count, count)
    return _Set(density, _mail.from_driver(graph.shards, to_blocks("members", ids)))


def _hand_in(prefix: Prefix | None, _: int, shard: Shard) -> Iterator[Letter]:
    yield answer((shard if prefix is None else shard.induced(prefix.has(shard.vertices))).by_id())


def _level(job: Job, core: Graph) -> _Set:
    """The best set by levelled load."""
    found = level(job, core, None)
    graph = found.graph
    if found.exact:
        top = top_density(graph)
        return _Set(top, _members(graph, partial(_has_density, top)))
    sets = prefixes(graph, Ranking("load", 11))
    best = max(reversed(sets), key=lambda prefix: prefix.density)
    by_load = _Set(best.density, _members(graph, best.has), found.highest_load)
    # The most loaded vertices that fit the budget often hold the true answer.
    fitting = [prefix for prefix in sets if 0 < prefix.edges <= job.budget]
    if not fitting:
        return by_load
    inner = _solve_on_driver(job, graph, fitting[-1].edges, fitting[-1])
    # If every load outside is below the top density inside, every densest subgraph lies inside.
    loads = graph.in_blocks(_highest, graph.visit(partial(_loads_outside, fitting[-1])))
    outer = max(_mail.answers(loads)) * (1 + ROUNDING)
    if outer < inner.density:
        return inner
    return replace(max(inner, by_load, key=lambda own: own.density), highest=min(outer, found.highest_load))


def _loads_outside(prefix: Prefix, _: int, shard: Shard) -> Iterator[Letter]:
    """The loads outside a set, if the edges that leave it lie wholly outside."""
    is_inside = prefix.has(shard.vertices)
    x = np.where(is_inside[shard.edges["u"]], 0, np.where(is_inside[shard.edges["v"]], 1, shard.edges["x"]))
    return to_blocks("held", shard.vertices["id"], held=shard.held(x) * ~is_inside)


def _highest(_: int, inbox: Inbox) -> Iterator[Letter]:
    parts = concat(inbox["held"].values())
    yield answer(float(np.bincount(parts["number"], parts["held"]).max()))
