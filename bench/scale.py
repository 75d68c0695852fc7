"""Generated graphs: hard shapes, and growth in time and memory."""

import json
from argparse import Namespace
from functools import partial

from . import inputs
from .measure import Bench, heading, row

COMMANDS = ["densest", "decompose", "loads", "cut", "pack --disjoint", "pack --cover"]


def shapes(bench: Bench, arguments: Namespace) -> None:
    heading(["shape", "edges", *COMMANDS, "verify layers", "verify loads"])
    for name, edges in inputs.shapes(arguments.edges):
        path, proof = inputs.write(bench.folder / "shape.txt", [edges]), bench.folder / "proof"
        flags = [path, "--no-header", *(["--weight", "3"] if edges.shape[1] == 3 else [])]
        times = [bench.once(bench.command(*words.split(), *flags)) for words in COMMANDS]
        for job in ("decompose", "loads"):
            times.append(
                bench.once(bench.command(job, *flags, "--certificate", proof))
                and bench.once(bench.command("verify", *flags, proof))
            )
        row(name, len(edges), *times)


def skewed(bench: Bench, arguments: Namespace) -> None:
    heading(["edges", "layers", "densest", "decompose", "peak bytes an edge", "with certificate", "verify"])
    for count in arguments.edges:
        path, proof = inputs.write(bench.folder / "skewed.txt", inputs.skewed(count)), bench.folder / "proof"
        times = bench.medians(
            {job: partial(bench.once, bench.command(job, path, "--json")) for job in ("densest", "decompose")}
        )
        result = json.loads(bench.output())
        memory = bench.with_memory(bench.command("decompose", path, "--json"))[1]
        proving = bench.once(bench.command("decompose", path, "--json", "--certificate", proof))
        checking = bench.once(bench.command("verify", path, proof, "--json"))
        proven = json.loads(bench.output())
        row(
            proven["edges"],
            len(proven["layers"]),
            *times.values(),
            memory and memory / result["edges"],
            proving,
            checking,
        )
