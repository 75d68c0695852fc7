"""The Python package, beside igraph and NetworkX, and on Spark."""

import json
import os
import sys
import time
import urllib.request
from argparse import Namespace
from functools import partial

import lexbase
import numpy as np

from . import inputs
from .measure import Bench, call, heading, row

# Loads a plain list and prints how long igraph's minimum cut alone takes.
IGRAPH = """
import sys, time, igraph
graph = igraph.Graph.Read_Edgelist(sys.argv[1], directed=False)
start = time.perf_counter()
print(graph.mincut().value, time.perf_counter() - start)
"""


def trees(bench: Bench, arguments: Namespace) -> None:
    """Packings of the whole graph, and cuts of its largest component."""
    heading(["graph", "pack --cover", "pack --disjoint", "pack", "cut", "igraph's mincut, without reading"])
    for name, edges in inputs.graphs(arguments.paths):
        plain = inputs.write(bench.folder / "plain.txt", [edges])
        largest = inputs.write(
            bench.folder / "largest.txt", [inputs.numbered(next(lexbase.network(edges).components()).edges)]
        )
        commands = [
            ["pack", plain, "--cover"],
            ["pack", plain, "--disjoint"],
            ["pack", plain],
            ["cut", largest, "--json"],
        ]
        times = bench.medians({str(words): partial(bench.once, bench.command(*words)) for words in commands})
        bench.once(bench.command(*commands[-1]))
        ours, theirs = json.loads(bench.output())["value"], None
        if bench.once([sys.executable, "-c", IGRAPH, str(largest)]):
            value, theirs = map(float, bench.output().split())
            assert value == float(ours), f"the cuts of {name} differ"
        row(name, *times.values(), theirs or f"over {bench.timeout:g}")


def python(bench: Bench, arguments: Namespace) -> None:
    import networkx as nx

    heading(
        [
            "graph",
            "NetworkX, 100 FISTA iterations",
            "exact, from nx.Graph",
            "exact, from an array",
            "the command",
        ]
    )
    for name, edges in inputs.graphs(arguments.paths):
        graph, plain = nx.Graph(edges.tolist()), inputs.write(bench.folder / "plain.txt", [edges])
        cases = {
            "networkx": call(nx.approximation.densest_subgraph, graph, 100, method="fista"),
            "graph": call(lambda given: lexbase.densest_subgraph(given).vertices, graph),
            "array": call(lambda given: lexbase.densest_subgraph(given).vertices, edges),
        }
        row(
            name,
            *bench.medians(
                {**cases, "command": partial(bench.once, bench.command("densest", plain, "--json"))}
            ).values(),
        )


def spark(bench: Bench, arguments: Namespace) -> None:
    """Two executors of one core each, with a budget of a tenth of the edges."""
    import pyarrow.parquet
    import pyspark
    from lexbase import spark as on_spark

    edges = np.concatenate(list(inputs.skewed(arguments.edges)))
    path = str(bench.folder / "edges.parquet")
    pyarrow.parquet.write_table(pyarrow.table({"src": edges[:, 0], "dst": edges[:, 1]}), path)
    truth = lexbase.decompose(np.stack(np.divmod(np.unique(edges[:, 0] << 32 | edges[:, 1]), 2**32), axis=1))
    os.environ.update(
        PYSPARK_PYTHON=sys.executable,
        SPARK_LOCAL_IP="127.0.0.1",
        SPARK_HOME=os.path.dirname(pyspark.__file__),
    )
    builder = pyspark.sql.SparkSession.builder.master("local-cluster[2,1,6144]")
    settings = {
        "executor.memory": "6g",
        "driver.memory": "2g",
        "driver.host": "127.0.0.1",
        "sql.shuffle.partitions": "16",
        "ui.showConsoleProgress": "false",
    }
    session = builder.config(map={f"spark.{key}": value for key, value in settings.items()}).getOrCreate()
    context = session.sparkContext

    def executors() -> list[dict[str, int]]:
        with urllib.request.urlopen(
            f"{context.uiWebUrl}/api/v1/applications/{context.applicationId}/executors"
        ) as reply:
            return json.load(reply)  # type: ignore[no-any-return]

    stored = [0]

    def watch(turn: on_spark.Round) -> None:
        print(turn, file=sys.stderr)
        stored.append(sum(executor["memoryUsed"] + executor["diskUsed"] for executor in executors()))

    heading(
        [
            "call",
            "rounds",
            "seconds",
            "exact",
            "stated error",
            "true error",
            "shuffled bytes an edge",
            "stored bytes an edge",
        ]
    )
    for solve in (on_spark.densest_subgraph, on_spark.decompose):
        start, shuffled, stored[:] = (
            time.perf_counter(),
            sum(executor["totalShuffleWrite"] for executor in executors()),
            [0],
        )
        result = solve(
            session.read.parquet(path),
            edge_budget=arguments.edges // 10,
            max_rounds=arguments.max_rounds,
            progress=watch,
        )
        seconds = time.perf_counter() - start
        shuffled = sum(executor["totalShuffleWrite"] for executor in executors()) - shuffled
        if isinstance(result, on_spark.Densest):
            errors = (
                result.upper_bound - float(result.density),
                float(truth.layers[0].density - result.density),
            )
        else:
            found = result.densities.orderBy("vertex").toArrow()["density"].to_numpy()
            errors = result.error_bound, float(np.linalg.norm(found - truth.to_numpy()))
        row(
            solve.__name__,
            len(result.rounds),
            seconds,
            str(result.exact),
            *errors,
            shuffled / len(edges),
            max(stored) / len(edges),
        )
        result.release()
    session.stop()
