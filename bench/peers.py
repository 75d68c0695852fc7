"""How to call the peer programs, given a plain list and the same with a size line."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np

from .inputs import Edges, write
from .measure import Bench

Case = Callable[[], float | None]


@dataclass
class Call:
    bench: Bench
    program: str
    edges: Edges
    plain: Path

    def sized(self, first_vertex: int) -> Path:
        """The list with its size line, and each edge's lower end first, as IPC asks."""
        path = self.bench.folder / f"sized-{first_vertex}.txt"
        return write(path, [np.sort(self.edges, axis=1) + first_vertex], f"{self.edges.max() + 1} {len(self.edges)}\n")

    def case(self, *arguments: object, stdin: Path | None = None) -> Case:
        return partial(self.bench.once, [self.program, *map(str, arguments)], stdin)

    def best_of(self, settings: list[list[object]]) -> Case:
        """The case of the setting that is fastest in one trial, or a failure if none ends in time."""
        bench, best = self.bench, None
        for arguments in settings:
            if seconds := bench.once([self.program, *map(str, arguments)]):
                bench, best = replace(bench, timeout=seconds), arguments
        return (lambda: None) if best is None else self.case(*best)


def ipc(call: Call) -> dict[str, Case]:
    """Hochbaum's incremental parametric cut, in either version."""
    return {"densest": call.case(stdin=call.sized(1))}


def danisch(call: Call) -> dict[str, Case]:
    """`exactDF` of Danisch, Chan and Sozio, at its best number of threads and of first Frank-Wolfe iterations."""
    outputs = [call.bench.folder / f"danisch-{at}" for at in range(4)]
    settings = [(threads, iterations) for iterations in (30, 100, 300) for threads in (2, 1)]
    return {"decompose": call.best_of([[*setting, call.plain, *outputs] for setting in settings])}


def harb(call: Call) -> dict[str, Case]:
    """The densest-subgraph driver of Harb, Yassin and Chekuri, for 100 iterations."""
    path, output = call.sized(0), call.bench.folder / "harb"
    return {job: call.case(path, name, output, 100) for job, name in (("greedy++", "greedypp"), ("fista", "fista"))}


PEERS = {"ipc": ipc, "danisch": danisch, "harb": harb}
