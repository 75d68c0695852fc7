"""Minimum cuts and densest subgraphs by cliques, beside the programs that specialise in them."""

import json
import re
import statistics
from argparse import Namespace
from bisect import bisect
from functools import partial

import lexbase
import numpy as np

from . import inputs
from .inputs import Edges
from .measure import Bench, heading, row
from .peers import CUTTERS, Call, ccas, programs

# Cuts are of this core, where the graph's deepest is twice as deep; elsewhere a leaf would be the answer.
CORE = 10
CLIQUE_SIZES = (3, 5, 7, 10, 15)


def core_of(edges: Edges) -> Edges:
    """The largest component of the core."""
    numbers = lexbase.core_numbers(edges)
    depth = np.array([numbers[vertex] for vertex in range(len(numbers))])
    core = edges[depth[edges].min(axis=1) >= (CORE if depth.max() >= 2 * CORE else 0)]
    return inputs.numbered(next(lexbase.network(core).components()).edges)


def cuts(bench: Bench, arguments: Namespace) -> None:
    """In milliseconds, without weights and with random ones from 1 to 100."""
    peers, table = programs(arguments), []
    heading(["graph", "edges", *(f"{name}{kind}" for kind in ("", ", weighted") for name in ("lexbase", *peers))])
    for name, whole in inputs.graphs(arguments.paths):
        edges, times = core_of(whole), list[float | None]()
        weighted = np.c_[edges, np.random.default_rng(0).integers(1, 101, len(edges))]
        for listed, flags in ((edges, []), (weighted, ["--weight", 3])):
            plain = inputs.write(bench.folder / "plain.txt", [listed])
            ours = partial(bench.once, bench.command("cut", plain, "--no-header", *flags, "--json"))
            theirs = {peer: CUTTERS[peer](Call(bench, program, listed, plain)) for peer, program in peers.items()}
            value = ours() and json.loads(bench.output())["value"]
            for peer, case in theirs.items():
                assert not case() or re.search(rf"cut={value}\b", bench.output()), f"{peer} differs on {name}"
            times += [seconds and 1000 * seconds for seconds in bench.medians({"": ours} | theirs).values()]
        row(name, len(edges), *times)
        table.append(times)
    if complete := [list(filter(None, times)) for times in table if all(times)]:
        row(f"geometric mean of {len(complete)}", "", *map(statistics.geometric_mean, zip(*complete, strict=True)))


def largest_clique(bench: Bench, call: Call) -> int:
    def has_none(size: int) -> bool:
        seconds = bench.once(bench.command("densest", call.plain, "--cliques", size, "--json"))
        return seconds is not None and not json.loads(bench.output())["cliques"]

    return 1 + bisect(range(2, max(lexbase.core_numbers(call.edges).values()) + 2), False, key=has_none)


def cliques(bench: Bench, arguments: Namespace) -> None:
    program = programs(arguments).get("ccas")
    heading(["graph", *(f"K = {size}" for size in CLIQUE_SIZES), "peak MB"])
    for name, edges in inputs.graphs(arguments.paths):
        call = Call(bench, program or "", edges, inputs.write(bench.folder / "plain.txt", [edges]))
        largest, cells, peak = largest_clique(bench, call) if program else 0, [], 0
        for size in CLIQUE_SIZES:
            command = bench.command("densest", call.plain, "--cliques", size, "--json")
            theirs = {"ccas": ccas(call, size, largest)} if size <= largest else {}
            times = bench.medians({"": partial(bench.once, command)} | theirs)
            cells.append(" / ".join("-" if seconds is None else f"{seconds:.3g}" for seconds in times.values()))
            peak = max(peak, (bench.with_memory(command)[1] or 0) if times[""] else 0)
        row(name, *cells, peak // 10**6 or None)
