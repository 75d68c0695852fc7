"""What one call keeps track of: its budget, its stored tables and its rounds."""

from __future__ import annotations

import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeAlias

from pyspark.sql import DataFrame

from .._result import upper
from .._run import whole

DEFAULT_BUDGET = 20_000_000


@dataclass(frozen=True)
class Round:
    """One round of work."""

    number: int
    stage: str
    """One of prune, level and solve."""
    edges: int
    """The edges that it kept, or handed to the Rust solver."""
    most_edges: int
    """The most of them that one task or the driver held at once."""
    seconds: float
    """The time since the call began."""
    error_bound: float | None = None
    """While levelling, the bound that held at the start of the round."""

    def __str__(self) -> str:
        bound = "" if self.error_bound is None else f", error at most {upper(self.error_bound)}"
        return f"round {self.number}: {self.stage}, {self.edges:,} edges{bound}, {self.seconds:.0f} s"


Progress: TypeAlias = bool | Callable[[Round], object]


class Job:
    """Releases what it stored when it ends, however it ends."""

    def __init__(self, edge_budget: int, max_rounds: int, progress: Progress) -> None:
        self.budget = whole("edge_budget", edge_budget, 10, 2**29)
        self.max_rounds = whole("max_rounds", max_rounds, 1)
        self.rounds: list[Round] = []
        self.unit = 1.0
        """What a weight of 1 stands for in reports."""
        self._progress, self._start = progress, time.monotonic()
        self._stored: dict[int, tuple[DataFrame, Any]] = {}

    def __enter__(self) -> Job:
        return self

    def __exit__(self, *failure: object) -> None:
        self.release(*(table for table, _ in list(self._stored.values())))

    def store(self, table: DataFrame) -> DataFrame:
        """Computes the table and cuts its lineage. With a checkpoint directory it outlives its executors."""
        session: Any = table.sparkSession
        is_reliable = session.sparkContext.getCheckpointDir() is not None
        saved: Any = table.checkpoint() if is_reliable else table.localCheckpoint()
        rows = saved._jdf.queryExecution().analyzed().rdd()
        # A checkpoint keeps the size estimate of its plan, whose digits multiply with each round of joins.
        fresh = DataFrame(session._jsparkSession.internalCreateDataFrame(rows, saved._jdf.schema(), False), session)
        self._stored[id(fresh)] = fresh, rows
        return fresh

    def release(self, *tables: DataFrame) -> None:
        for table in tables:
            if id(table) in self._stored:
                self.hand_over(table)()

    def hand_over(self, table: DataFrame) -> Callable[[], None]:
        """Lets a stored table outlive the job. Returns the function that releases it."""
        _, rows = self._stored.pop(id(table))
        context: Any = table.sparkSession.sparkContext

        def release() -> None:
            # `rows.unpersist` does the same, but logs a warning for every table.
            context._jsc.sc().unpersistRDD(rows.id(), False)
            if (file := rows.getCheckpointFile()).isDefined():
                path = context._jvm.org.apache.hadoop.fs.Path(file.get())
                path.getFileSystem(context._jsc.hadoopConfiguration()).delete(path, True)

        return release

    def report(self, stage: str, edges: int, most_edges: int = 0, error_bound: float | None = None) -> None:
        error_bound = None if error_bound is None else error_bound * self.unit
        self.rounds.append(
            Round(len(self.rounds) + 1, stage, edges, most_edges, time.monotonic() - self._start, error_bound)
        )
        if callable(self._progress):
            self._progress(self.rounds[-1])
        elif self._progress:
            print(f"lexbase: {self.rounds[-1]}", file=sys.stderr, flush=True)
