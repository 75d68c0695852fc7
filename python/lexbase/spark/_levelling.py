"""Levels the loads across the cluster, round by round, until they are optimal or close enough.

The state is an orientation: each edge's `x` is the portion on `u`. Each vertex has a `load`, a `piece`,
and its load as an exact `fraction` if the last round computed it in whole numbers.

For loads `d` near the orientation's own loads `b`, duality gives
`‖d - exact‖² ≤ ‖b - d‖² + 2·Σ misplacement`. If every load is an exact fraction and no edge lies on
its denser end, those are the certificate's conditions, and the loads are the dense decomposition.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

from pyspark.sql import Column, DataFrame, types
from pyspark.sql import functions as F

from . import _bands, _kernel
from ._edges import at_both_ends, ends
from ._job import Job

# Covers the rounding in sums of up to 2^32 non-negative doubles.
_ROUNDING = 1e-6
# The rounds in which the error bound must fall by a tenth for the work to go on.
_PATIENCE = 4


@dataclass(frozen=True)
class Levelled:
    edges: DataFrame
    """Stored, with `x`, and with `load_u` and `load_v`."""
    vertices: DataFrame
    """Stored."""
    exact: bool
    error_bound: float
    highest_load: float
    """No density is above this."""


def level(job: Job, edges: DataFrame, count: int, ids: DataFrame, epsilon: float | None) -> Levelled:
    """`ids` must hold the ends of all `edges`. Loads and `epsilon` are in the unit of `w`."""
    edges, vertices = _orient_by_degree(job, edges, ids)
    bounds: list[float] = []
    for turn in range(job.max_rounds + 1):
        joined = job.store(at_both_ends(edges, vertices, "load", "piece", "fraction"))
        job.release(edges)
        in_doubt = _bands.is_in_doubt(math.inf if count <= job.budget else max(4 * 0.6**turn, 0.25))
        found = joined.agg(F.sum(_bands.misplacement()), F.count_if(_is_unproven()), F.count_if(in_doubt)).collect()[0]
        bounds.append(math.sqrt(2 * (found[0] or 0)))
        is_stalled = len(bounds) > _PATIENCE and min(bounds[-_PATIENCE:]) > 0.9 * min(bounds[:-_PATIENCE]) > 0
        is_last = is_stalled or turn == job.max_rounds
        if not found[1] or is_last or (epsilon is not None and bounds[-1] <= epsilon):
            error_bound, highest_load = _bounds(joined, bounds[-1])
            if not found[1] or is_last or error_bound <= (epsilon or 0):
                return Levelled(joined, vertices, not found[1], error_bound if found[1] else 0.0, highest_load)
        tasks, sizes = _bands.assign(joined, in_doubt, found[2], job.budget, turn)
        before = vertices
        edges, vertices = _round(job, tasks, vertices)
        job.release(joined, before)
        job.report("level", sum(sizes), max(sizes, default=0), bounds[-1])
    raise AssertionError("the last turn returns")


def highest_load_outside(edges: DataFrame, has_u: Column, has_v: Column) -> float:
    """The highest load outside a set, if the edges that leave it lie wholly outside. It is rounded up.

    If that is below the top density inside the set, every densest subgraph lies inside.
    """
    turned = edges.withColumn("x", F.when(has_u, 0.0).when(has_v, 1.0).otherwise(F.col("x")))
    loads = ends(turned.where(~(has_u & has_v)), _held()).groupBy("id").agg(F.sum("held").alias("load"))
    return float(loads.agg(F.max("load")).collect()[0][0] or 0) * (1 + _ROUNDING)


def _is_unproven() -> Column:
    """Rounding keeps order, so only loads that are equal as doubles need their fractions compared."""
    is_tied = F.col("load_u") == F.col("load_v")
    is_wrong = F.when(is_tied, F.col("fraction_u") != F.col("fraction_v")).otherwise(_bands.misplacement() > 0)
    return F.col("fraction_u").isNull() | F.col("fraction_v").isNull() | (is_wrong & (F.col("w") > 0))


def _held() -> tuple[str, Column, Column]:
    weight = F.col("w").cast("double")
    return "held", weight * F.col("x"), weight * (1 - F.col("x"))


def _bounds(joined: DataFrame, misplaced: float) -> tuple[float, float]:
    """The error bound, and the highest load."""
    rows = ends(joined, _held(), ("load", F.col("load_u"), F.col("load_v")))
    sums = rows.groupBy("id").agg(
        F.sum("held").alias("held"), F.first("load").alias("load"), F.count("*").alias("terms")
    )
    drift = F.abs(F.col("held") - F.col("load")) + F.col("held") * (F.col("terms") + 4) * 2.0**-52
    squares, highest = sums.agg(F.sum(drift * drift), F.max("held")).collect()[0]
    return math.sqrt(misplaced**2 + (squares or 0)) * (1 + _ROUNDING), (highest or 0) * (1 + _ROUNDING)


def _as_vertices(fixed: DataFrame) -> DataFrame:
    """Vertices whose whole load is `fixed`."""
    load, fraction = (
        F.col("fixed").cast("double").alias("load"),
        F.col("fixed").cast("string").alias("fraction"),
    )
    return fixed.select("id", load, F.xxhash64("id").alias("piece"), fraction)


def _whole_share(is_fixed: Column) -> tuple[str, Column, Column]:
    """The weight of fixed edges, exactly, on the end that holds it."""
    zero = F.col("w") - F.col("w")
    return (
        "fixed",
        F.when(is_fixed & (F.col("x") >= 0.5), F.col("w")).otherwise(zero),
        F.when(is_fixed & (F.col("x") < 0.5), F.col("w")).otherwise(zero),
    )


def _orient_by_degree(job: Job, edges: DataFrame, ids: DataFrame) -> tuple[DataFrame, DataFrame]:
    weight = F.col("w").cast("double")
    degrees = ends(edges, ("degree", weight, weight)).groupBy("id").agg(F.sum("degree").alias("degree"))
    # Ties go either way by hash, or a mesh would pile up on its highest ids.
    first, second = (
        F.struct(F.col(f"degree_{end}").alias("degree"), F.xxhash64(end, other).alias("lot"))
        for end, other in ("uv", "vu")
    )
    oriented = job.store(
        at_both_ends(edges, degrees, "degree").select("u", "v", "w", (first <= second).cast("double").alias("x"))
    )
    shares = ends(oriented, _whole_share(F.lit(True))).unionByName(ids.withColumn("fixed", F.lit(0)))
    return oriented, job.store(_as_vertices(shares.groupBy("id").agg(F.sum("fixed").alias("fixed"))))


def _round(job: Job, edges: DataFrame, vertices: DataFrame) -> tuple[DataFrame, DataFrame]:
    """Levels every task's edges, and returns the new edges and vertices, stored."""
    task, weight_type = F.col("task"), edges.schema["w"].dataType
    rows = ends(edges, _whole_share(task.isNull()), _held(), ("task", task, task))
    sums = job.store(
        rows.groupBy("id").agg(
            F.sum("fixed").cast(weight_type).alias("fixed"),
            F.sum("held").alias("load"),
            F.collect_set("task").alias("in"),
        )
    )
    shared = sums.select(
        "id",
        "fixed",
        "load",
        F.size("in").alias("tasks"),
        F.xxhash64("id").alias("key"),
        F.explode("in").alias("task"),
    )
    live = edges.where(task.isNotNull()).select("u", "v", "w", "x", "task")
    more = [("load", types.DoubleType()), ("piece", types.LongType()), ("fraction", types.StringType())]
    schema = types.StructType(
        [types.StructField(*field) for field in [*((f.name, f.dataType) for f in live.schema.fields[:4]), *more]]
    )
    solved = job.store(live.groupBy("task").cogroup(shared.groupBy("task")).applyInArrow(_kernel.level, schema))

    parts = solved.where("v is null").groupBy(F.col("u").alias("id"))
    levelled = parts.agg(
        F.sum("load").alias("load"), F.min("piece").alias("piece"), F.first("fraction").alias("fraction")
    )
    # A vertex without edges is in no sum, and keeps its load of 0.
    alone = vertices.where("load = 0").join(sums, "id", "left_anti")
    new_vertices = job.store(levelled.unionByName(_as_vertices(sums.where(F.size("in") == 0))).unionByName(alone))
    kept = edges.where(task.isNull()).select("u", "v", "w", "x")
    new_edges = job.store(kept.unionByName(solved.where("v is not null").select("u", "v", "w", "x")))
    job.release(sums, solved)
    return new_edges, new_vertices
