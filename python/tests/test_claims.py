"""What "exact" and every bound promise at the edges, and runs that must end."""

import math
import pickle
import random
import subprocess
import sys
import threading
from fractions import Fraction

import lexbase
import networkx as nx
import numpy as np
import pytest

pytestmark = pytest.mark.filterwarnings("ignore::lexbase.Notice", "ignore:Using cached graph")

WIDE = [(0, 1, 1.0), (1, 2, 1e-60), (3, 4, 1e-70)]


def test_rounding_survives_a_pickle_and_shows_in_every_repr():
    given = lexbase.network(WIDE)
    for net in (given, pickle.loads(pickle.dumps(given))):
        assert net.weights == [1, Fraction(1, 10**60), Fraction(1, 10**70)]
        for solve in (lexbase.cut, lexbase.pack, lexbase.decompose, lexbase.densest_subgraph, lexbase.ideal_loads):
            result = pickle.loads(pickle.dumps(solve(net)))
            assert not result.exact
            assert "exact False" in repr(result)
            assert "weights rounded" in repr(result)


def test_a_component_is_rounded_only_if_its_own_weights_need_it():
    large, small = map(lexbase.cut, lexbase.network(WIDE).components())
    assert (large.exact, large.value, large.verify()) == (False, Fraction(1, 10**60), True)
    assert (small.exact, small.value) == (True, Fraction(1, 10**70))


def test_a_certificate_for_rounded_weights_says_so(tmp_path):
    result = lexbase.decompose(WIDE)
    result.write_certificate(tmp_path / "proof")
    with pytest.warns(lexbase.Notice, match="holds for the rounded weights"):
        assert result.verify()
    with pytest.warns(lexbase.Notice, match="holds for the rounded weights"):
        assert not lexbase.verify(WIDE, tmp_path / "proof").exact


def test_rounded_element_weights_make_a_base_inexact():
    assert not lexbase.lex_optimal_base(len, "ab", weights={"a": 1.0, "b": 1e-60}).exact


def test_cuts_of_gaussian_similarities_are_those_of_networkx():
    for seed in range(30):
        rng = random.Random(seed)
        points = [9 * rng.randrange(3) + 2 * rng.random() for _ in range(10)]
        graph = nx.Graph(
            (u, v, {"weight": math.exp(-((points[u] - points[v]) ** 2))}) for u in range(10) for v in range(u)
        )
        right, sides = nx.stoer_wagner(graph, backend="networkx")
        value, found = nx.stoer_wagner(graph, backend="lexbase")
        cut = lexbase.cut(graph)
        assert set(map(frozenset, sides)) == set(map(frozenset, found)) == set(cut.parts)
        assert math.isclose(value, right) and math.isclose(cut.lower_bound, right) and cut.verify()
        assert lexbase.pack(graph, epsilon=0.2).verify()


@pytest.mark.parametrize(
    "weight",
    [
        lambda rng: Fraction(1, rng.randrange(1, 9)),
        lambda rng: Fraction(1, rng.randrange(1, 10**9)),
        lambda rng: rng.choice([Fraction(1, 3), 0.25, 1]),
        lambda rng: np.int32(10**8 + rng.randrange(9)),
        lambda rng: 10**60 + rng.randrange(9),
        lambda rng: rng.choice([math.inf, 1e307, 3]),
    ],
)
def test_the_backend_cuts_any_kind_of_number_as_well_as_networkx(weight):
    for seed in range(10):
        graph, rng = nx.cycle_graph(40), random.Random(seed)
        nx.set_edge_attributes(graph, {edge: weight(rng) for edge in graph.edges}, "weight")
        lightest = sorted(value for *_, value in graph.edges(data="weight"))[:2]
        assert nx.stoer_wagner(graph, backend="lexbase")[0] == sum(lightest)


def test_the_backend_finds_a_set_at_least_as_dense_as_networkx():
    for seed in range(15):
        graph = nx.gnp_random_graph(25, 0.15, seed=seed)
        for method, iterations in [("fista", 1), ("fista", 3), ("greedy++", 1), ("greedy++", 2)]:
            theirs, (ours, nodes) = (
                nx.approximation.densest_subgraph(graph, iterations, method=method, backend=backend)
                for backend in ("networkx", "lexbase")
            )
            assert theirs[0] <= ours == graph.subgraph(nodes).number_of_edges() / len(nodes)


def test_loads_are_found_from_either_end_in_every_way():
    loads = lexbase.ideal_loads([(0, 1), (1, 2)]).loads
    assert loads.get((1, 0)) == loads[1, 0] == 1 and (1, 0) in loads
    assert loads.get((2, 0), "none") == "none" and (2, 0) not in loads and "text" not in loads


def test_an_epsilon_out_of_reach_stops_with_a_notice():
    with pytest.warns(lexbase.Notice, match="below what floating point can prove"):
        result = lexbase.decompose([("a", "b", 10**6)], method="fista", epsilon=0.01)
    assert result.stopped == "precision"
    assert float(repr(result).split("error bound ")[1].split(";")[0]) >= result.error_bound


def test_a_call_ends_while_another_thread_is_still_solving():
    started, done = threading.Event(), threading.Event()

    def until_done(*_):
        started.set()
        if done.is_set():
            raise InterruptedError

    def solve():
        with pytest.raises(InterruptedError):
            lexbase.decompose(nx.path_graph(5000), method="frank-wolfe", time_limit=60, threads=1, progress=until_done)
        outcomes.append("stopped by its hook")

    outcomes, other = [], threading.Thread(target=solve)
    other.start()
    assert started.wait(60)
    lexbase.densest_subgraph([(0, 1), (1, 2)], threads=1)
    done.set()
    other.join()
    assert outcomes == ["stopped by its hook"]


def test_verifying_reports_progress_and_can_be_interrupted():
    def interrupt(stage, *_):
        if stage == "checking connectivity":
            raise KeyboardInterrupt

    # Progress is shown only now and then, and a random regular graph takes the longest to check.
    rng, vertices = np.random.default_rng(0), np.arange(120_000)
    loads = lexbase.ideal_loads(np.concatenate([np.c_[vertices, rng.permutation(vertices)] for _ in range(3)]))
    with pytest.raises(KeyboardInterrupt):
        loads.verify(progress=interrupt)


@pytest.mark.skipif(sys.platform != "linux", reason="limits are read from /proc")
def test_work_beyond_the_address_limit_is_a_memory_error():
    script = """
import resource, lexbase, numpy as np
net = lexbase.network(np.stack([np.arange(10**6), np.arange(1, 10**6 + 1)], axis=1))
size = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (size + 10**7,) * 2)
try:
    lexbase.ideal_loads(net)
except MemoryError as error:
    print(error)
"""
    assert "ulimit" in subprocess.check_output([sys.executable, "-c", script], text=True)
