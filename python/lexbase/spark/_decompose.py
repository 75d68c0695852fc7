"""The dense decomposition on Spark."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction
from functools import partial
from typing import Any

import pyarrow
from pyspark.sql import DataFrame

from . import _table
from ._amounts import Scale
from ._job import DEFAULT_BUDGET, Job, Progress, Round
from ._levelling import Levelled, level
from ._mail import Inbox, of_kind
from ._numbering import prepare


@dataclass(frozen=True)
class Decomposition:
    """Every vertex's density. The table is stored on the cluster until `release`."""

    densities: DataFrame
    """`vertex`, `density` and `fraction`, which is text such as "21/8", or null unless exact."""
    exact: bool
    """Whether the certificate's conditions were checked on every edge, and no weight was rounded."""
    error_bound: float
    """The Euclidean distance from `density` to the exact densities is at most this."""
    rounds: list[Round] = field(repr=False)
    release: Callable[[], None] = field(repr=False)
    """Frees the stored table, after which `densities` cannot be read."""

    @property
    def layers(self) -> DataFrame:
        """`density`, `fraction` and `size` of each layer, densest first."""
        sizes = self.densities.groupBy("density", "fraction").count().withColumnRenamed("count", "size")
        return sizes.orderBy("density", ascending=False)


def decompose(
    edges: DataFrame,
    *,
    edge_budget: int = DEFAULT_BUDGET,
    epsilon: float | None = None,
    max_rounds: int = 30,
    progress: Progress = False,
    **reading: Any,
) -> Decomposition:
    """Every vertex's density, with no more than `edge_budget` edges in any task or on the driver.

    Ids are integers or strings. The table is read as a file is, with the keywords `source`, `target`, `weight`,
    `where`, `skip_incomplete`, `merge`, `multigraph`, `keep_loops` and `bipartite`.
    It stops once the result is exact, the error bound is at most `epsilon` or has stopped falling,
    or after `max_rounds`. `progress` is True, or a function of each `Round`.
    """
    if epsilon is not None and not epsilon > 0:
        raise ValueError(f"epsilon must be above 0, not {epsilon}")
    with Job(edge_budget, max_rounds, progress) as job:
        table = _table.read(edges, reading, job)
        graph = prepare(table, job)
        found = level(job, graph, epsilon) if table.rows else Levelled(graph, True, 0, 0)
        scale, vertices = graph.scale, of_kind(found.graph.blocks, "vertices")
        is_exact = found.exact and not scale.added
        # Rounding up lowers no density, and raises their sum by as much as it adds.
        error_bound = 0.0 if is_exact else scale.above(Fraction(found.error_bound) + scale.added / scale.unit)
        stored = job.store(
            graph.table(partial(_densities, scale, is_exact), ", density double, fraction string", vertices)
        )
        return Decomposition(stored, is_exact, error_bound, job.rounds, job.hand_over(stored))


def _densities(scale: Scale, is_exact: bool, labels: pyarrow.Table, inbox: Inbox) -> pyarrow.Table:
    (vertices,) = inbox["vertices"].values()
    if is_exact:
        coded = pyarrow.array(vertices["fraction"], pyarrow.large_binary()).dictionary_encode()
        values = [Fraction(text.decode()) * scale.unit for text in coded.dictionary.to_pylist()]
        densities, fractions = (pyarrow.array(list(map(kind, values))).take(coded.indices) for kind in (float, str))
    else:
        densities, fractions = pyarrow.array(scale.real(vertices["load"])), pyarrow.nulls(len(labels), pyarrow.string())
    return labels.append_column("density", densities).append_column("fraction", fractions)
