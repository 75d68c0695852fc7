"""Densest subgraphs and dense decompositions of graphs that live in Spark tables.

Spark moves the data and recovers from failures; NumPy and the Rust solver work on each task's share.
It needs Spark 3.5 or later, and `pip install "lexbase[spark]"` on the driver and the executors.
"""

try:
    import pyarrow as _pyarrow  # noqa: F401
    import pyspark as _pyspark
except ImportError as error:
    raise ImportError('lexbase.spark needs PySpark and PyArrow: pip install "lexbase[spark]"') from error

from ._decompose import Decomposition, decompose
from ._densest import Densest, densest_subgraph
from ._job import Round
from ._session import check_version as _check_version

_check_version(_pyspark.__version__, ImportError)

__all__ = ["Decomposition", "Densest", "Round", "decompose", "densest_subgraph"]
