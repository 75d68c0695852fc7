"""Reading: one graph as files and frames, with each kind of id, without and with decimal weights."""

from argparse import Namespace
from collections.abc import Callable
from functools import partial

import lexbase
import numpy as np
import polars as pl

from .inputs import skewed
from .measure import Bench, call, heading, row

FORMS = ("CSV", "Parquet", "Polars", "pandas")


def compare(bench: Bench, arguments: Namespace) -> None:
    """Each time is that of `densest`, over the command's on the CSV of small integers with the same weights."""
    small = pl.DataFrame(np.concatenate(list(skewed(arguments.rows))), ["source", "target"], orient="row")
    small = small.unique(maintain_order=True)
    ends = pl.col("source", "target")
    kinds = {
        "small integers": small,
        "64-bit ids": small.select(ends * 7_919_000_003 + 10**15),
        "text ids": small.select(pl.format("acct-{}", pl.col(end) * 7919 + 10**9).alias(end) for end in small.columns),
    }
    cents = pl.Series("weight", np.random.default_rng(0).integers(1, 100_000, len(small)) / 100).round(2)
    heading(["ids", "weights", "unit, s", *FORMS, "CSV, bytes an edge", "Parquet, bytes an edge"])
    for weights, more in (("none", []), ("decimal", [cents])):
        unit, csv, parquet = (bench.folder / name for name in ("unit.csv", "table.csv", "table.parquet"))
        small.with_columns(more).write_csv(unit)
        for kind, plain in kinds.items():
            table = plain.with_columns(more)
            table.write_csv(csv)
            table.write_parquet(parquet)
            commands = [bench.command("densest", path, "--json") for path in (unit, csv, parquet)]
            cases: list[Callable[[], float | None]] = [partial(bench.once, command) for command in commands]
            cases += [call(lexbase.densest_subgraph, frame) for frame in (table, table.to_pandas())]
            base, *times = bench.medians(dict(zip(("unit", *FORMS), cases, strict=True))).values()
            peaks = [bench.with_memory(command)[1] for command in commands[1:]]
            ratios = [time and base and time / base for time in times]
            row(kind, weights, base, *ratios, *(peak and peak / len(table) for peak in peaks))
