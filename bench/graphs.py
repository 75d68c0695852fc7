"""The command on graph files, as whole processes."""

import re
import statistics
from argparse import Namespace
from functools import partial

from . import inputs
from .measure import Bench, heading, row
from .peers import PEERS, Call, programs

ROUNDS = ["decompose", "--iterations", "100", "--method"]
EXACT = ["densest", "decompose", "loads"]
JOBS = {**{job: [job] for job in EXACT}, "greedy++": [*ROUNDS, "greedy++"], "fista": [*ROUNDS, "fista"]}


def compare(bench: Bench, arguments: Namespace) -> None:
    """A table for each job, in milliseconds."""
    tables: dict[str, list[dict[str, float | None]]] = {job: [] for job in JOBS}
    sizes = []
    for name, edges in inputs.graphs(arguments.paths):
        plain = inputs.write(bench.folder / "plain.txt", [edges])
        peers = {peer: PEERS[peer](Call(bench, program, edges, plain)) for peer, program in programs(arguments).items()}
        sizes.append((name, len(edges)))
        for job, words in JOBS.items():
            command = bench.command(*words, plain, "--json")
            cases = {
                f"{count} thread{'s' * (count > 1)}": partial(bench.once, [*command, "--threads", str(count)])
                for count in (1, 2)
            }
            found = bench.medians(
                cases
                | {peer: jobs[job] for peer, jobs in peers.items() if job in jobs}
                | ({"reading": partial(reading, bench, command)} if job == "densest" else {})
            )
            memory = bench.with_memory(command)[1]
            tables[job].append(
                {title: seconds and 1000 * seconds for title, seconds in found.items()}
                | {"peak MB": memory and memory / 1e6}
            )
    for job, table in tables.items():
        print(f"\n{job}, milliseconds\n")
        heading(["graph", "edges", *table[0]])
        for size, cells in zip(sizes, table, strict=True):
            row(*size, *cells.values())
        whole = [cells for cells in table if all(value for title, value in cells.items() if title != "peak MB")]
        means = (
            statistics.geometric_mean(cells[title] or 1 for cells in whole) if whole else None for title in table[0]
        )
        row(f"geometric mean of {len(whole)}", "", *means)


def reading(bench: Bench, command: list[str]) -> float | None:
    """The time of a process that did nothing but read: all of it, less what the summary gives to the rest."""
    seconds = bench.once([word for word in command if word != "--json"])
    times = re.search(r"([\d.]+) s, of which reading ([\d.]+) s", bench.output())
    return seconds and times and seconds - float(times[1]) + float(times[2])


def hyper(bench: Bench, arguments: Namespace) -> None:
    paths = inputs.files(arguments.paths) or [inputs.write(bench.folder / "skewed.txt", inputs.skewed(500_000))]
    heading(["file", "read as", "densest", "decompose"])
    for path in paths:
        is_hyper = re.search(r"\.hgr|\.hif|\.json", path.name)
        flags = ["--format", "hyperedges"] if "hyperedges-" in path.name else [] if is_hyper else ["--cliques", "3"]
        found = bench.medians(
            {job: partial(bench.once, bench.command(job, path, "--json", "--unweighted", *flags)) for job in EXACT[:2]}
        )
        row(inputs.short_name(path), "triangles" if "--cliques" in flags else "hyperedges", *found.values())
