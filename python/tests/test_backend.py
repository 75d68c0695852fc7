"""The NetworkX backend."""

import math
import os
import subprocess
import sys

import networkx as nx
import pytest
from lexbase import _native

COUNTER = """
import collections, lexbase._backend as backend
calls = collections.Counter()
def counted(name, function):
    return lambda *args, **kwargs: calls.update([name]) or function(*args, **kwargs)
for name in ("densest_subgraph", "core_number", "k_core", "stoer_wagner"):
    setattr(backend, name, counted(name, getattr(backend, name)))
def pytest_terminal_summary(terminalreporter):
    terminalreporter.write_line(f"ran {sorted(calls)}")
"""


def test_networkx_own_tests_pass_on_the_backend(tmp_path):
    (tmp_path / "counter.py").write_text(COUNTER)
    modules = ["approximation.tests.test_density", "tests.test_core", "connectivity.tests.test_stoer_wagner"]
    command = [
        sys.executable,
        "-m",
        "pytest",
        "-q",
        "-p",
        "counter",
        "--pyargs",
        *(f"networkx.algorithms.{name}" for name in modules),
    ]
    settings = {"NETWORKX_TEST_BACKEND": "lexbase", "NETWORKX_FALLBACK_TO_NX": "True"}
    done = subprocess.run(command, cwd=tmp_path, env=os.environ | settings, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout[-3000:]
    assert "ran ['core_number', 'densest_subgraph', 'k_core', 'stoer_wagner']" in done.stdout


def test_the_rust_solver_runs_with_the_given_method_and_iterations(monkeypatch):
    plans, iterate = [], _native.iterate
    monkeypatch.setattr(
        _native, "iterate", lambda network, plan, *rest: plans.append(plan) or iterate(network, plan, *rest)
    )
    nx.approximation.densest_subgraph(nx.karate_club_graph(), 7, method="greedy++", backend="lexbase")
    assert [(plan["method"], plan["iterations"]) for plan in plans] == [("greedy++", 7)]


def test_exact_ignores_weights_and_gives_plain_types():
    density, nodes = nx.approximation.densest_subgraph(nx.karate_club_graph(), method="exact", backend="lexbase")
    assert (density, len(nodes), type(density), type(nodes)) == (21 / 8, 16, float, set)


@pytest.mark.filterwarnings("ignore:Using cached graph")
def test_results_equal_those_of_networkx():
    for seed in range(20):
        directed = nx.gnp_random_graph(30, 0.2, seed=seed, directed=True)
        assert nx.core_number(directed, backend="lexbase") == nx.core_number(directed)
        assert nx.utils.graphs_equal(nx.k_core(directed, backend="lexbase"), nx.k_core(directed))
        graph = nx.connected_watts_strogatz_graph(20, 4, 0.3, seed=seed)
        nx.set_edge_attributes(
            graph,
            {edge: [0, 2, 0.5, math.inf][(sum(edge) + seed) % 4] for edge in list(graph.edges)[3:]},
            "cost",
        )
        value, (side, _) = nx.stoer_wagner(graph, "cost", backend="lexbase")
        assert value == nx.stoer_wagner(graph, "cost")[0] == nx.cut_size(graph, side, weight="cost")


def test_importing_networkx_loads_nothing_heavy():
    script = "import sys, networkx; print(sorted(m for m in sys.modules if m.startswith(('lexbase', 'numpy'))))"
    assert (
        subprocess.check_output([sys.executable, "-c", script], text=True).strip()
        == "['lexbase', 'lexbase._backend_info']"
    )
