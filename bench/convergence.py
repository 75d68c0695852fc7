"""Plots each iterative method's true error and proven bound, against iterations and against time."""

from argparse import Namespace
from typing import Any

import lexbase
import numpy as np

from . import inputs
from .measure import Bench, call

METHODS: dict[str, dict[str, Any]] = {
    "Frank-Wolfe, 1/(k+1)": {"method": "frank-wolfe", "step": "average"},
    "Frank-Wolfe, 2/(k+2)": {"method": "frank-wolfe"},
    "Greedy++": {"method": "greedy++"},
    "FISTA": {"method": "fista"},
}
TREE_METHODS: dict[str, dict[str, Any]] = {
    "Greedy tree packing, 1/(k+1)": {"method": "greedy"},
    "Frank-Wolfe, 2/(k+2)": {"method": "frank-wolfe"},
}
COUNTS = [1, 3, 10, 30, 100, 300, 1000]


def plot(bench: Bench, arguments: Namespace) -> None:
    import matplotlib
    from matplotlib.figure import Figure

    graph = lexbase.read(arguments.path, weight=None)
    figure = Figure(figsize=(10, 7), layout="constrained")
    figure.suptitle(f"{inputs.short_name(arguments.path)}: true error (solid) and proven bound (dashed)")
    jobs: list[tuple[Any, dict[str, Any], str]] = [
        (lexbase.decompose, METHODS, "densities"),
        (lexbase.ideal_loads, TREE_METHODS, "ideal loads"),
    ]
    for (solve, methods, values), (by_count, by_time) in zip(jobs, figure.subplots(2, 2, sharey="row"), strict=True):
        truth = solve(graph).to_numpy()
        for colour, (name, options) in enumerate(methods.items()):
            times = [call(solve, graph, iterations=count, **options)() for count in COUNTS]
            results = [solve(graph, iterations=count, **options) for count in COUNTS]
            for axes, steps in ((by_count, COUNTS), (by_time, times)):
                axes.loglog(
                    steps,
                    [np.linalg.norm(result.to_numpy() - truth) for result in results],
                    f"C{colour}",
                    label=name,
                )
                axes.loglog(steps, [result.error_bound for result in results], f"C{colour}--", linewidth=0.8)
        by_time.axvline(
            bench.medians({"exact": call(solve, graph)})["exact"],
            color="black",
            label="the exact method ends",
        )
        by_count.set(xlabel="iterations", ylabel=f"distance to the exact {values}")
        by_time.set(xlabel="seconds")
        by_time.legend(fontsize="small")
    with matplotlib.rc_context({"svg.fonttype": "none"}):
        figure.savefig(arguments.output)
