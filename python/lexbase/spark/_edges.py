"""From the caller's table to checked edges `u <= v` with whole weights `w`, by the rules for files."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

import pyarrow
from pyspark.sql import Column, DataFrame, types
from pyspark.sql import functions as F

from .._network import notify
from ._job import Job


@dataclass(frozen=True)
class Columns:
    source: str
    target: str
    weight: str | None
    multigraph: bool
    keep_loops: bool


@dataclass(frozen=True)
class Graph:
    edges: DataFrame
    count: int
    vertices: DataFrame
    """The column `id`: every vertex, also one whose only edges were dropped. It is not stored."""
    unit: Fraction
    """What a weight of 1 stands for."""


def ends(edges: DataFrame, *values: tuple[str, Column, Column]) -> DataFrame:
    """A row for each end of each edge: its `id`, and named values for the first and the second end."""
    sides = [
        F.struct(F.col(end).alias("id"), *(pair[side].alias(name) for name, *pair in values))
        for side, end in enumerate("uv")
    ]
    return edges.select(F.inline(F.array(*sides)))


def at_both_ends(edges: DataFrame, vertices: DataFrame, *names: str) -> DataFrame:
    """Joins columns of `vertices` on, as `name_u` and `name_v`. An edge with an end that is not there is dropped."""
    for end in "uv":
        edges = edges.join(
            vertices.select(F.col("id").alias(end), *(F.col(name).alias(f"{name}_{end}") for name in names)),
            end,
        )
    return edges


def prepare(table: DataFrame, columns: Columns, job: Job) -> Graph:
    lines = _select(table, columns)
    is_weighted = "text" in lines.columns
    lines = job.store(lines)
    places, kind = _check(lines, columns) or (0, "long")
    weight = (
        F.concat(_mantissa(), F.lit("E"), _exponent() + places).cast("decimal(38,0)").cast(kind)
        if is_weighted
        else F.lit(1).cast(kind)
    )
    way = F.when(F.col("s") < F.col("t"), 1).when(F.col("s") > F.col("t"), -1).otherwise(0)
    edges = lines.select(
        F.least("s", "t").alias("u"), F.greatest("s", "t").alias("v"), weight.alias("w"), way.alias("way")
    )
    if not columns.keep_loops:
        edges = edges.where("u != v")
    if columns.multigraph:
        edges = edges.drop("way")
    elif is_weighted:
        edges = _add_up(edges, kind)
    else:
        edges = edges.drop("way").distinct()
    edges = job.store(edges)
    return Graph(
        edges,
        edges.count(),
        lines.select(F.explode(F.array("s", "t")).alias("id")).distinct(),
        Fraction(1, 10**places),
    )


def _select(table: DataFrame, columns: Columns) -> DataFrame:
    """The columns `s`, `t` and, if there are weights, their `text`."""
    if not isinstance(table, DataFrame):
        raise TypeError(f"expected a Spark DataFrame, not a {type(table).__name__}")
    if not hasattr(table, "_jdf") or type(table).__module__.startswith("pyspark.sql.connect"):
        raise TypeError("lexbase.spark needs a classic Spark session; Spark Connect is not supported")
    fields = {field.name.lower(): field for field in table.schema.fields}
    weight = columns.weight if columns.weight != "weight" or "weight" in fields else None
    for name in (columns.source, columns.target, weight):
        if name is not None and name.lower() not in fields:
            raise ValueError(
                f"the table has no column {name!r}; choose from {table.columns} with source=, target= and weight="
            )

    def column(name: str) -> Column:
        return F.col("`" + name.replace("`", "``") + "`")

    kinds = [fields[name.lower()].dataType for name in (columns.source, columns.target)]
    is_integer = all(isinstance(kind, types.IntegralType) for kind in kinds)
    if not is_integer and not all(isinstance(kind, types.StringType) for kind in kinds):
        raise TypeError(
            "the ids must be both integers or both strings, "
            f"not {kinds[0].simpleString()} and {kinds[1].simpleString()}; cast them"
        )
    ids = [
        column(name).cast("long" if is_integer else "string").alias(end)
        for name, end in ((columns.source, "s"), (columns.target, "t"))
    ]
    if weight is None:
        return table.select(*ids)
    kind = fields[weight.lower()].dataType
    if not isinstance(kind, types.NumericType):
        raise TypeError(
            f"the weights in {weight!r} must be numbers, not {kind.simpleString()}; "
            "cast them, or ignore them with weight=None"
        )
    if not isinstance(kind, types.DoubleType | types.FloatType):
        return table.select(*ids, column(weight).cast("string").alias("text"))
    selected = table.select(*ids, column(weight).alias("text"))
    return selected.mapInArrow(
        _spell_floats,
        types.StructType([*selected.schema.fields[:2], types.StructField("text", types.StringType())]),
    )


def _spell_floats(batches: Iterator[pyarrow.RecordBatch]) -> Iterator[pyarrow.RecordBatch]:
    """Arrow prints the shortest decimal, as the one-machine solver takes it; Java does not always."""
    for batch in batches:
        yield batch.set_column(2, "text", batch["text"].cast(pyarrow.string()))


def _mantissa() -> Column:
    return F.substring_index(F.upper("text"), "E", 1)


def _exponent() -> Column:
    return F.coalesce(F.regexp_extract("text", r"[eE]\+?(-?\d+)", 1).try_cast("int"), F.lit(0))


def _check(lines: DataFrame, columns: Columns) -> tuple[int, str] | None:
    """Refuses nulls and bad weights. For weights, returns their decimal places and a type for their sums."""
    facts = [
        F.count_if(F.col("s").isNull() | F.col("t").isNull()).alias("nulls"),
        F.count_if(F.col("s") == F.col("t")).alias("loops"),
    ]
    if is_weighted := "text" in lines.columns:
        value = F.col("text").try_cast("double")
        is_bad = ~F.coalesce((value >= 0) & (value < float("inf")), F.lit(False))
        places = F.length(F.regexp_extract("text", r"\.(\d*[1-9])", 1)) - _exponent()
        facts += [
            F.count_if(is_bad).alias("bad"),
            F.first(F.when(is_bad, F.struct("s", "t", "text")), True).alias("example"),
        ]
        facts += [F.max(F.when(value > 0, places)).alias("places"), F.sum(value).alias("total")]
    found = lines.agg(*facts).collect()[0]
    if found.nulls:
        raise ValueError(
            f"{found.nulls:,} rows have a null in {columns.source!r} or {columns.target!r}; drop them with dropna()"
        )
    if found.loops and not columns.keep_loops:
        notify([f"dropped {found.loops:,} loops; keep_loops=True counts them"])
    if not is_weighted:
        return None
    if found.bad:
        source, target, text = found.example
        raise ValueError(
            f"{found.bad:,} weights are null, negative, NaN or infinite, "
            f"such as {text or 'null'} on the edge ({source!r}, {target!r}); "
            "correct them, or ignore weights with weight=None"
        )
    decimals = max(found.places or 0, 0)
    if decimals > 300 or (total := (found.total or 0) * 10.0**decimals) >= 1e36:
        raise ValueError(f"with {decimals} decimal places the weights add up to more than 36 digits; round them")
    return decimals, "long" if total < 2**61 else "decimal(38,0)"


def _add_up(edges: DataFrame, kind: str) -> DataFrame:
    """Repeats add up, unless the whole table mirrors each edge with an equal weight."""
    if edges.groupBy("u", "v", "w").agg(F.sum("way").alias("surplus")).where("surplus != 0").isEmpty():
        edges = edges.where("way >= 0")
    return edges.groupBy("u", "v").agg(F.sum("w").cast(kind).alias("w"))
