"""Reading: one graph as files and frames, with each kind of id, without and with decimal weights."""

import os
from argparse import Namespace
from collections.abc import Callable
from functools import partial

import lexbase
import numpy as np
import polars as pl

from .measure import Bench, call, heading, row

FORMS = ("CSV", "Parquet", "Polars", "pandas")


def warm(case: Callable[[], float | None]) -> Callable[[], float | None]:
    """The second of two runs, so that no case pays for the memory that the one before it let go."""
    return lambda: case() and case()


def compare(bench: Bench, arguments: Namespace) -> None:
    """Each time is that of `densest`, over the command's on the CSV of small integers without weights."""
    drawn = (arguments.rows // 10 * np.random.default_rng(1).random((2, arguments.rows)) ** 2.5).astype(np.int64)
    small = pl.DataFrame({"source": drawn.min(0), "target": drawn.max(0)})
    small = small.filter(pl.col("source") != pl.col("target")).unique(maintain_order=True)
    ends = pl.col("source", "target")
    kinds = {
        "small integers": small,
        "64-bit ids": small.select(ends * 7_919_000_003 + 10**15),
        "text ids": small.select(pl.format("acct-{}", pl.col(end) * 7919 + 10**9).alias(end) for end in small.columns),
    }
    cents = pl.Series("weight", np.random.default_rng(0).integers(1, 100_000, len(small)) / 100).round(2)
    heading(["ids", "weights", "unit, s", *FORMS, "CSV, bytes an edge", "Parquet, bytes an edge"])
    unit, csv, parquet = (bench.folder / name for name in ("unit.csv", "table.csv", "table.parquet"))
    small.write_csv(unit)
    for weights, more in (("none", []), ("decimal", [cents])):
        for kind, plain in kinds.items():
            table = plain.with_columns(more)
            table.write_csv(csv)
            table.write_parquet(parquet)
            commands = [bench.command("densest", path, "--json") for path in (unit, csv, parquet)]
            cases: list[Callable[[], float | None]] = [partial(bench.once, command) for command in commands]
            cases += [call(lexbase.densest_subgraph, frame) for frame in (table, table.to_pandas())]
            os.sync()
            base, *times = bench.medians(dict(zip(("unit", *FORMS), map(warm, cases), strict=True))).values()
            peaks = [bench.with_memory(command)[1] for command in commands[1:]]
            ratios = [time and base and time / base for time in times]
            row(kind, weights, base, *ratios, *(peak and peak / len(table) for peak in peaks))
