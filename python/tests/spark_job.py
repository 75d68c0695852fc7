"""A user's job, for `test_spark_versions.py`. It takes a master or a Spark Connect address, and prints the version."""

import random
import sys
from fractions import Fraction

import lexbase
import lexbase.spark
import networkx as nx
import pytest
from pyspark.sql import SparkSession

(address,) = sys.argv[1:]
builder = SparkSession.builder.remote(address) if address.startswith("sc:") else SparkSession.builder.master(address)
spark = builder.getOrCreate()
spark.conf.set("spark.sql.execution.arrow.useLargeVarTypes", "true")

graph, rng = nx.disjoint_union_all(nx.lollipop_graph(size, 3) for size in range(3, 14)), random.Random(0)
rows = [(f"é{u}", f"é{v}", 1 + rng.random() / 10) for u, v in graph.edges]
table, truth = spark.createDataFrame(rows, "payer string, payee string, weight double"), lexbase.decompose(rows)

layers = lexbase.spark.decompose(table, edge_budget=len(rows) // 2)
assert layers.exact and {row.vertex: Fraction(row.fraction) for row in layers.densities.collect()} == truth.densities
assert [row["size"] for row in layers.layers.collect()] == [len(layer.vertices) for layer in truth.layers]
top = lexbase.spark.densest_subgraph(table, edge_budget=len(rows) - 1)
assert top.exact and lexbase.Layer(top.density, {row.vertex for row in top.vertices.collect()}) == truth.layers[0]

layers.release()
top.release()
unread = lexbase.spark.densest_subgraph(table)
unread.release()
with pytest.raises(Exception, match=r"CHECKPOINT_RDD_BLOCK_ID_NOT_FOUND|Checkpoint block|No DataFrame with id"):
    unread.vertices.collect()
print(spark.version)
spark.stop()
