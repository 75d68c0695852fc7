"""Densest subgraphs and dense decompositions of graphs that live in Spark tables.

Spark distributes the edges and recovers from failures; the Rust solver works on each task's share.
It needs `pip install "lexbase[spark]"` on the driver and the executors, and a classic session.
"""

try:
    import pyarrow  # noqa: F401
    import pyspark  # noqa: F401
except ImportError as error:
    raise ImportError('lexbase.spark needs PySpark and PyArrow: pip install "lexbase[spark]"') from error

from ._decompose import Decomposition, decompose
from ._densest import Densest, densest_subgraph
from ._job import Round

__all__ = ["Decomposition", "Densest", "Round", "decompose", "densest_subgraph"]
