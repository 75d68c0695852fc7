"""How to call the peer programs, given a plain list and the same with a size line."""

from argparse import Namespace
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np

from .inputs import Edges, write
from .measure import Bench

Case = Callable[[], float | None]


def programs(arguments: Namespace) -> dict[str, str]:
    return dict(peer.split("=", 1) for peer in arguments.peer)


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


def ccas(call: Call, size: int, largest_clique: int) -> Case:
    """CCAS, until its bounds are within 1%."""
    return call.case(call.sized(0), size, 0, 0.01, largest_clique)


def viecut(call: Call) -> Case:
    """VieCut's exact `noi`, which chooses its own queue, on a METIS file."""
    arcs = np.r_[call.edges, np.c_[call.edges[:, 1::-1], call.edges[:, 2:]]]
    arcs = arcs[np.argsort(arcs[:, 0], kind="stable")]
    arcs[:, 1] += 1
    rows, path = np.split(arcs[:, 1:], np.flatnonzero(np.diff(arcs[:, 0])) + 1), call.bench.folder / "metis"
    head = f"{len(rows)} {len(call.edges)}{' 1' if arcs.shape[1] == 3 else ''}\n"
    path.write_text(head + "".join(" ".join(map(str, row.ravel().tolist())) + "\n" for row in rows))
    return call.case(path, "noi")


def lemon(call: Call) -> Case:
    """Any program that reads lines `u v weight`, runs LEMON's `NagamochiIbaraki` and prints `cut=VALUE`."""
    triples = np.c_[call.edges, np.ones(len(call.edges), int)][:, :3]
    return call.case(write(call.bench.folder / "triples.txt", [triples]))


PEERS = {"ipc": ipc, "danisch": danisch, "harb": harb}
CUTTERS = {"viecut": viecut, "lemon": lemon}
