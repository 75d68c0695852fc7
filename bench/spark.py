"""`lexbase.spark` on a local cluster: two executors of one core each, and a budget of a tenth of the edges."""

import json
import os
import sys
import threading
import time
import urllib.request
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import lexbase
import numpy as np
import pyarrow.parquet

from . import inputs
from .measure import Bench, heading, row

SETTINGS = {
    "spark.executor.memory": "6g",
    "spark.driver.memory": "2g",
    "spark.driver.host": "127.0.0.1",
    "spark.sql.shuffle.partitions": "16",
    "spark.ui.showConsoleProgress": "false",
}


def start() -> Any:
    import pyspark

    home = os.path.dirname(pyspark.__file__)
    os.environ.update(PYSPARK_PYTHON=sys.executable, SPARK_LOCAL_IP="127.0.0.1", SPARK_HOME=home)
    return pyspark.sql.SparkSession.builder.master("local-cluster[2,1,6144]").config(map=dict(SETTINGS)).getOrCreate()


def shuffled(context: Any) -> int:
    with urllib.request.urlopen(f"{context.uiWebUrl}/api/v1/applications/{context.applicationId}/executors") as reply:
        return sum(executor["totalShuffleWrite"] for executor in json.load(reply))


@contextmanager
def watching_storage(context: Any) -> Iterator[list[int]]:
    """The bytes in memory and on disk, every second."""
    seen, is_done = [0], threading.Event()

    def watch() -> None:
        while not is_done.wait(1):
            seen.append(sum(rdd.memSize() + rdd.diskSize() for rdd in context._jsc.sc().getRDDStorageInfo()))

    threading.Thread(target=watch, daemon=True).start()
    try:
        yield seen
    finally:
        is_done.set()


def compare(bench: Bench, arguments: Namespace) -> None:
    from lexbase import spark

    edges, path = np.concatenate(list(inputs.skewed(arguments.edges))), str(bench.folder / "edges.parquet")
    pyarrow.parquet.write_table(pyarrow.table({"src": edges[:, 0], "dst": edges[:, 1]}), path)
    truth, session = lexbase.decompose(edges, multigraph=False), start()
    context, limits = session.sparkContext, {"edge_budget": arguments.edges // 10, "max_rounds": arguments.max_rounds}
    errors = ["exact", "stated error", "true error"]
    heading(["call", "rounds", "seconds", *errors, "shuffled bytes an edge", "stored bytes an edge"])
    for solve in (spark.densest_subgraph, spark.decompose):
        before, began = shuffled(context), time.perf_counter()
        with watching_storage(context) as stored:
            result = solve(session.read.parquet(path), progress=True, **limits)
        seconds, sizes = time.perf_counter() - began, (shuffled(context) - before, max(stored))
        if isinstance(result, spark.Densest):
            stated, true = result.upper_bound - float(result.density), float(truth.layers[0].density - result.density)
        else:
            found = result.densities.orderBy("vertex").toArrow()["density"].to_numpy()
            stated, true = result.error_bound, float(np.linalg.norm(found - truth.to_numpy()))
        row(
            solve.__name__,
            len(result.rounds),
            seconds,
            str(result.exact),
            stated,
            true,
            *(size / len(edges) for size in sizes),
        )
        result.release()
    session.stop()
