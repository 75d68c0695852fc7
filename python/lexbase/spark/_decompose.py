"""The dense decomposition on Spark."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from fractions import Fraction

import pyarrow
from pyspark.sql import DataFrame, types
from pyspark.sql import functions as F

from ._edges import Columns, prepare
from ._job import DEFAULT_BUDGET, Job, Progress, Round
from ._levelling import level


@dataclass(frozen=True)
class Decomposition:
    """Every vertex's density. The table is stored on the cluster until `release`."""

    densities: DataFrame
    """`vertex`, `density` and `fraction`, which is text such as "21/8", or null unless exact."""
    exact: bool
    """Whether the certificate's conditions were checked on every edge."""
    error_bound: float
    """The Euclidean distance from `density` to the exact densities is at most this."""
    rounds: list[Round] = field(repr=False)
    release: Callable[[], None] = field(repr=False)
    """Frees the stored table, after which `densities` cannot be read."""

    @property
    def layers(self) -> DataFrame:
        """`density`, `fraction` and `size` of each layer, densest first."""
        return self.densities.groupBy("density", "fraction").agg(F.count("*").alias("size")).orderBy(F.desc("density"))


def decompose(
    edges: DataFrame,
    *,
    source: str = "src",
    target: str = "dst",
    weight: str | None = "weight",
    multigraph: bool = False,
    keep_loops: bool = False,
    edge_budget: int = DEFAULT_BUDGET,
    epsilon: float | None = None,
    max_rounds: int = 30,
    progress: Progress = False,
) -> Decomposition:
    """Every vertex's density, with no more than `edge_budget` edges in any task or on the driver.

    Ids are integers or strings. A column `weight` is used if there is one. Loops and repeats follow
    the rules for files. It stops once the result is exact, the error bound is at most `epsilon` or
    has stopped falling, or after `max_rounds`. `progress` is True, or a function of each `Round`.
    """
    if epsilon is not None and not epsilon > 0:
        raise ValueError(f"epsilon must be above 0, not {epsilon}")
    with Job(edge_budget, max_rounds, progress) as job:
        graph = prepare(edges, Columns(source, target, weight, multigraph, keep_loops), job)
        job.unit = float(graph.unit)
        found = level(job, graph.edges, graph.count, graph.vertices, None if epsilon is None else epsilon / job.unit)
        fraction = F.col("fraction") if found.exact else F.lit(None).cast("string")
        table = found.vertices.select(
            F.col("id").alias("vertex"),
            (F.col("load") * job.unit).alias("density"),
            fraction.alias("fraction"),
        )
        if found.exact and graph.unit != 1:
            table = table.mapInArrow(
                _rescale(graph.unit),
                types.StructType([types.StructField(f.name, f.dataType) for f in table.schema.fields]),
            )
        stored = job.store(table)
        return Decomposition(stored, found.exact, found.error_bound * job.unit, job.rounds, job.hand_over(stored))


def _rescale(unit: Fraction) -> Callable[[Iterator[pyarrow.RecordBatch]], Iterator[pyarrow.RecordBatch]]:
    def rescale(batches: Iterator[pyarrow.RecordBatch]) -> Iterator[pyarrow.RecordBatch]:
        for batch in batches:
            coded = batch["fraction"].dictionary_encode()
            values = [Fraction(text) * unit for text in coded.dictionary.to_pylist()]
            columns = [pyarrow.array(list(map(kind, values))).take(coded.indices) for kind in (float, str)]
            yield pyarrow.record_batch([batch["vertex"], *columns], names=batch.schema.names)

    return rescale
