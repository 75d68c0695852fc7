"""The densest subgraph on Spark: prune to a core, then solve it on the driver or level it in place."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction

import pyarrow
from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as F

from . import _kernel
from ._edges import Columns, at_both_ends, ends, prepare
from ._job import DEFAULT_BUDGET, Job, Progress, Round
from ._levelling import highest_load_outside, level

# Pruning goes on while a round keeps less than this part of the edges.
_WORTHWHILE = 0.95


@dataclass(frozen=True)
class Densest:
    """The maximal densest subgraph, or the best set found. The table is stored on the cluster until `release`."""

    density: Fraction
    """The exact density of `vertices`, and so a lower bound on the top density."""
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
class _Prefix:
    """The vertices whose rank is at least `rank`."""

    rank: int
    edges: int
    density: Fraction


def densest_subgraph(
    edges: DataFrame,
    *,
    source: str = "src",
    target: str = "dst",
    weight: str | None = "weight",
    multigraph: bool = False,
    keep_loops: bool = False,
    edge_budget: int = DEFAULT_BUDGET,
    max_rounds: int = 30,
    progress: Progress = False,
) -> Densest:
    """The maximal densest subgraph, with no more than `edge_budget` edges in any task or on the driver.

    It is exact if pruning brings the graph within the budget, or if levelling what is left ends in a
    proof. Otherwise it has proven bounds. Arguments are as for `decompose`.
    """
    with Job(edge_budget, max_rounds, progress) as job:
        graph = prepare(edges, Columns(source, target, weight, multigraph, keep_loops), job)
        job.unit = float(graph.unit)
        if graph.edges.where("w > 0").isEmpty():
            density, members, highest = Fraction(0), graph.vertices, None
        else:
            core, count = _prune(job, graph.edges, graph.count)
            density, members, highest = (
                (*_solve_on_driver(job, core, count), None) if count <= job.budget else _level(job, core, count)
            )
        stored = job.store(members.select(F.col("id").alias("vertex")))
        upper_bound = math.nextafter(float((density if highest is None else Fraction(highest)) * graph.unit), math.inf)
        return Densest(density * graph.unit, stored, highest is None, upper_bound, job.rounds, job.hand_over(stored))


def _rank(score: Column, steps_per_octave: int) -> Column:
    return F.floor(F.log2(F.greatest(score, F.lit(2.0**-20))) * steps_per_octave)


def _prefixes(edges: DataFrame, vertices: DataFrame, score: str, steps_per_octave: int) -> list[_Prefix]:
    """The sets of all vertices above some score, smallest first. `edges` has the score at both ends."""
    lower = _rank(F.least(f"{score}_u", f"{score}_v"), steps_per_octave)
    rows = edges.select(lower.alias("rank"), "w", F.lit(1).alias("edge"), F.lit(0).alias("vertex"))
    rows = rows.union(vertices.select(_rank(F.col(score), steps_per_octave), F.lit(0), F.lit(0), F.lit(1)))
    prefixes, weight, count, size = [], 0, 0, 0
    for row in sorted(rows.groupBy("rank").agg(F.sum("w"), F.sum("edge"), F.sum("vertex")).collect(), reverse=True):
        weight, count, size = weight + int(row[1]), count + row[2], size + row[3]
        prefixes.append(_Prefix(row[0], count, Fraction(weight, size)))
    return prefixes


def _prune(job: Job, edges: DataFrame, count: int) -> tuple[DataFrame, int]:
    """Drops vertices whose degree is below the density of some set; no densest subgraph has one."""
    bound, weight = Fraction(0), F.col("w").cast("double")
    while count > job.budget:
        degrees = job.store(ends(edges, ("degree", weight, weight)).groupBy("id").agg(F.sum("degree").alias("degree")))
        # The last bound prunes already, and the set for the next one is among what it keeps.
        strong = degrees.where(F.col("degree") >= float(bound) * (1 - 1e-6))
        joined = job.store(at_both_ends(edges, strong, "degree"))
        bound = max(bound, *(prefix.density for prefix in _prefixes(joined, strong, "degree", 16)))
        kept = job.store(
            joined.where(F.least("degree_u", "degree_v") >= float(bound) * (1 - 1e-6)).select("u", "v", "w")
        )
        job.release(edges, degrees, joined)
        edges, before, count = kept, count, kept.count()
        job.report("prune", count)
        if count > _WORTHWHILE * before:
            break
    return edges, count


def _solve_on_driver(job: Job, edges: DataFrame, count: int) -> tuple[Fraction, DataFrame]:
    density, members = _kernel.densest(edges.select("u", "v", "w").toArrow())
    job.report("solve", count, count)
    return density, edges.sparkSession.createDataFrame(pyarrow.table({"id": members}))


def _level(job: Job, edges: DataFrame, count: int) -> tuple[Fraction, DataFrame, float | None]:
    """The best set by levelled load, and an upper bound unless it is proven the densest."""
    found = level(job, edges, count, ends(edges).distinct(), None)
    if found.exact:
        highest = found.vertices.agg(F.max("load")).collect()[0][0]
        top = max(
            (row[0] for row in found.vertices.where(F.col("load") == highest).select("fraction").distinct().collect()),
            key=Fraction,
        )
        return Fraction(top), found.vertices.where(F.col("fraction") == top), None
    steps = 2048
    prefixes = _prefixes(found.edges, found.vertices, "load", steps)
    best = max(reversed(prefixes), key=lambda prefix: prefix.density)
    density, members = best.density, found.vertices.where(_rank(F.col("load"), steps) >= best.rank)
    # The most loaded vertices that fit the budget often hold the true answer.
    fitting = [prefix for prefix in prefixes if 0 < prefix.edges <= job.budget]
    if not fitting:
        return density, members, found.highest_load
    first, second = (_rank(F.col(f"load_{end}"), steps) >= fitting[-1].rank for end in "uv")
    inner, inner_members = _solve_on_driver(job, found.edges.where(first & second), fitting[-1].edges)
    outer = highest_load_outside(found.edges, first, second)
    if outer < inner:
        return inner, inner_members, None
    return *max((inner, inner_members), (density, members), key=lambda pair: pair[0]), min(outer, found.highest_load)
