"""How to call the peer programs, given a plain list and the same with a size line."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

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
        path = self.bench.folder / f"sized-{first_vertex}.txt"
        return write(path, [self.edges + first_vertex], f"{self.edges.max() + 1} {len(self.edges)}\n")

    def case(self, *arguments: object, stdin: Path | None = None) -> Case:
        return partial(self.bench.once, [self.program, *map(str, arguments)], stdin)


def ipc(call: Call) -> dict[str, Case]:
    """Hochbaum's incremental parametric cut, `incremental`."""
    return {"densest": call.case(stdin=call.sized(1))}


def danisch(call: Call) -> dict[str, Case]:
    """`exactDF` of Danisch, Chan and Sozio, on two threads, after 1,000 Frank-Wolfe iterations."""
    return {"decompose": call.case(2, 1000, call.plain, *(call.bench.folder / f"danisch-{at}" for at in range(4)))}


def harb(call: Call) -> dict[str, Case]:
    """The densest-subgraph driver of Harb, Yassin and Chekuri, for 100 iterations."""
    path, output = call.sized(0), call.bench.folder / "harb"
    return {job: call.case(path, name, output, 100) for job, name in (("greedy++", "greedypp"), ("fista", "fista"))}


PEERS = {"ipc": ipc, "danisch": danisch, "harb": harb}
