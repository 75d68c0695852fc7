"""Set functions: the ready-made ones against their definitions, and what a user's own may do."""

import itertools
import math
import pickle
import random
import re
import threading
import time
from fractions import Fraction

import lexbase
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse
from lexbase import functions


def subsets(ground):
    return [frozenset(chosen) for size in range(len(ground) + 1) for chosen in itertools.combinations(ground, size)]


def enumerated(value, ground, kind):
    """The optimal base: the largest densest set, then the next, of the supermodular one of f and its dual."""
    everything = frozenset(ground)
    rising = value if kind != "submodular" else lambda chosen: -value(everything - chosen)
    base = {}
    while len(base) < len(ground):
        done = frozenset(base)
        density, _, layer = max(
            (Fraction(rising(done | more) - rising(done)) / len(more), len(more), list(more))
            for more in subsets(everything - done)[1:]
        )
        base |= dict.fromkeys(layer, density)
    return base


def ready_made(rng):
    """A function, and its definition."""
    names = rng.sample("abcdef", rng.randint(2, 4))
    graph = nx.Graph([(*pair, {"weight": rng.randint(1, 9)}) for pair in itertools.pairwise([*names, names[0]])])
    covers = {name: rng.sample(range(5), rng.randint(0, 3)) for name in names}
    costs = {name: Fraction(rng.randint(-9, 9), 3) + rng.choice([0, 0, 10**30]) for name in names}
    benefits = pd.DataFrame([[rng.randint(0, 9) for _ in names] for _ in range(3)], columns=names)
    return rng.choice(
        [
            (functions.edges(graph), lambda S: sum(w for *_, w in graph.subgraph(S).edges(data="weight"))),
            (functions.cut(graph), lambda S: nx.cut_size(graph, S, weight="weight")),
            (
                functions.coverage(covers, weight={item: item + 1 for item in range(5)}),
                lambda S: sum(item + 1 for item in {item for name in S for item in covers[name]}),
            ),
            (functions.modular(costs), lambda S: sum(costs[name] for name in S)),
            (functions.facility_location(benefits), lambda S: int(benefits[list(S)].max(axis=1).sum())),
            (functions.concave_of_size(lambda k: Fraction(k, k + 1), names), lambda S: Fraction(len(S), len(S) + 1)),
            (functions.custom(lambda S: len(S) ** 3, names, "supermodular"), lambda S: len(S) ** 3),
        ]
    )


def formula(rng, depth):
    if depth == 0:
        return ready_made(rng)
    f, value = formula(rng, depth - 1)
    ground, some = frozenset(f.ground), frozenset(rng.sample(f.ground, len(f.ground) // 3))
    factor = rng.choice([-2, Fraction(1, 3), 0.1, 0, np.int64(3)])
    g, other = formula(rng, depth - 1)
    sign = -1 if {f.kind, g.kind} == {"submodular", "supermodular"} else 1
    total = f + g if sign > 0 else f - g, lambda S: value(S & ground) + sign * other(S & set(g.ground))
    return rng.choice(
        [
            total,
            total,
            (factor * f, lambda S: Fraction(str(factor)) * value(S)),
            (f.dual(), lambda S: value(ground) - value(ground - S)),
            (f.contract(some), lambda S: value(S | some) - value(some)),
            (f.restrict(ground - some), value),
        ]
    )


@pytest.mark.parametrize("seed", range(60))
def test_formulas_agree_with_their_definitions_and_with_enumeration(seed):
    f, value = formula(random.Random(seed), 3)
    values = {chosen: value(chosen) for chosen in subsets(f.ground)}
    assert {chosen: f(chosen) for chosen in values} == values
    assert f.chain(f.ground) == [values[frozenset(f.ground[: at + 1])] for at in range(len(f.ground))]
    truth, kind = enumerated(values.get, f.ground, f.kind), "supermodular" if f.kind == "modular" else f.kind
    for found in (lexbase.lex_optimal_base(f), lexbase.lex_optimal_base(values.get, f.ground, kind)):
        assert found.exact and found.base == truth
    for method in ("greedy++", "frank-wolfe"):
        found = lexbase.lex_optimal_base(f, method=method, iterations=20)
        assert sum((found.base[name] - truth[name]) ** 2 for name in truth) <= Fraction(found.error_bound) ** 2
    least = lexbase.minimize_submodular(f if f.kind != "supermodular" else -f)
    assert least.value == min(value if f.kind != "supermodular" else -value for value in values.values())


def test_graphs_give_what_their_own_solvers_do():
    club, sizes = nx.karate_club_graph(), {vertex: 1 + vertex % 3 for vertex in range(34)}
    assert lexbase.lex_optimal_base(functions.graphic_rank(club)).densities == lexbase.ideal_loads(club).loads
    layers = lexbase.decompose(club, vertex_weights=sizes)
    for found in (
        lexbase.lex_optimal_base(functions.edges(club, vertex_weights=sizes)),
        lexbase.lex_optimal_base(functions.edges(club), weights=sizes),
    ):
        assert found.base == {vertex: density * sizes[vertex] for vertex, density in layers.densities.items()}
    assert lexbase.densest_set(functions.edges(club, weight=None)).value == Fraction(21, 8)


def test_matrices_come_dense_sparse_or_as_lists():
    rng = np.random.default_rng(0)
    benefits = rng.integers(0, 5, (6, 5)) / 10
    bases = [
        lexbase.lex_optimal_base(functions.facility_location(given)).base
        for given in (benefits, benefits.tolist(), scipy.sparse.csr_array(benefits), benefits.astype(np.float32))
    ]
    assert all(base == bases[0] for base in bases) and sum(bases[0].values()) == Fraction(
        round(10 * benefits.max(axis=1).sum()), 10
    )
    kernel = benefits.T @ benefits + np.eye(5)
    f = functions.log_det(kernel)
    assert all(f(S) == pytest.approx(np.linalg.slogdet(kernel[np.ix_([*S], [*S])])[1]) for S in subsets(range(5)))
    found = lexbase.lex_optimal_base(f)
    assert not found.exact and found.base == pytest.approx(enumerated(f, range(5), "submodular"))


def test_a_large_offset_leaves_the_rest_exact():
    def value(chosen):
        return 10**18 * (0 in chosen) + sum({u, v} <= chosen for u, v in [(0, 1), (1, 2), (0, 2), (2, 3)])

    found, half = lexbase.lex_optimal_base(value, range(4)), Fraction(3, 2)
    assert found.exact and found.base == enumerated(value, range(4), "supermodular") == {
        0: 10**18,
        1: half,
        2: half,
        3: 1,
    }


def test_values_of_any_size_and_type():
    huge = 10**5000 + Fraction(1, 3)
    assert lexbase.lex_optimal_base(lambda S: huge * (0 in S) + len(S) ** 2, range(3)).base == {0: huge + 1, 1: 4, 2: 4}
    assert lexbase.lex_optimal_base(functions.modular([huge, -0.1])).base == {0: huge, 1: Fraction(-1, 10)}
    assert lexbase.lex_optimal_base(lambda S: np.uint64(2**63 + len(S) ** 2), range(2)).exact
    assert not lexbase.lex_optimal_base(lambda S: 4.5 if len(S) == 2 else len(S), range(2)).exact
    assert not lexbase.lex_optimal_base(functions.concave_of_size(math.sqrt, "abc")).exact
    cost = {"a": -1e10, "b": -0.005, "c": 0.007}
    assert lexbase.minimize_submodular(lambda S: sum(cost[name] for name in S), cost).elements == {"a", "b"}


@pytest.mark.parametrize("method", ["exact", "greedy++", "frank-wolfe"])
@pytest.mark.parametrize(
    ("kind", "value"), [("supermodular", lambda S: min(len(S), 1)), ("submodular", lambda S: len(S) ** 2)]
)
def test_the_wrong_kind_is_an_error_with_two_sets_and_the_remedy(method, kind, value):
    with pytest.raises(ValueError, match=rf"not {kind}: for A = \{{'.*'\}} and B = .* = \d+; .*kind='su") as caught:
        lexbase.lex_optimal_base(value, "abc", kind, method=method)
    apart, together = map(int, re.findall(r"\) = (\d+)", str(caught.value)))
    assert apart > together if kind == "supermodular" else apart < together


def test_single_precision_is_no_violation():
    costs = np.random.default_rng(0).normal(size=50).astype(np.float32)
    least = lexbase.minimize_submodular(lambda S: costs[list(S)].sum(), range(50))
    assert least.elements == set(np.flatnonzero(costs < 0))


@pytest.mark.parametrize("with_empty", [False, True])
def test_chain_saves_the_calls(with_empty):
    graph = nx.gnm_random_graph(150, 500, seed=1)

    class Edges:
        calls = 0

        def __call__(self, chosen):
            self.calls += 1
            return graph.subgraph(chosen).number_of_edges()

        def chain(self, order):
            assert sorted(order) == list(graph)
            place = np.argsort(order)
            values = np.cumsum(np.bincount(place[np.array(graph.edges)].max(axis=1), minlength=len(order)))
            return [0, *values] if with_empty else values

    f = Edges()
    assert lexbase.lex_optimal_base(f, graph).base == lexbase.decompose(graph).densities and f.calls < 300
    f.chain = lambda _: [1]
    with pytest.raises(ValueError, match="chain gave 1 values for 150 elements"):
        lexbase.lex_optimal_base(f, graph)


def test_a_time_limit_gives_the_best_base_and_bounds():
    graph = nx.gnm_random_graph(40, 120, seed=1)
    truth, threads, shown = lexbase.decompose(graph).densities, set(), []

    def edges(chosen):
        threads.add(threading.get_ident())
        return graph.subgraph(chosen).number_of_edges()

    def slow(*progress):
        shown.append(progress)
        time.sleep(0.01)

    for f, ground in ((edges, graph), (functions.edges(graph), None)):
        found = pickle.loads(pickle.dumps(lexbase.lex_optimal_base(f, ground, time_limit=1e-9, progress=slow)))
        assert (found.exact, found.stopped, sum(found.base.values())) == (False, "time-limit", 120)
        assert math.dist(found.to_numpy(), list(truth.values())) <= found.error_bound and "error bound" in repr(found)
        assert found.lower_bound <= max(truth.values()) <= found.upper_bound
        best = lexbase.densest_set(f, ground, time_limit=1e-9)
        assert Fraction(edges(best.elements), len(best.elements)) == best.value <= max(truth.values()) <= best.bound
    cost = functions.modular(dict.fromkeys(graph, 3)) - functions.edges(graph)
    early = lexbase.minimize_submodular(cost, time_limit=1e-9)
    assert early.bound <= lexbase.minimize_submodular(cost).value <= early.value == cost(early.elements)
    assert shown[0] == ("finding layers", 0, 40) and threads == {threading.get_ident()}
    assert lexbase.lex_optimal_base(edges, graph, time_limit=1000).exact
    with pytest.raises(ZeroDivisionError):
        lexbase.lex_optimal_base(edges, graph, progress=lambda *_: 1 / 0)


def test_long_sums_and_many_contractions_do_not_nest():
    path = sum(functions.cut([(at, at + 1)]) for at in range(500)) + functions.modular({0: -5, 500: 5})
    assert lexbase.minimize_submodular(path).value == -4
    for at in range(300):
        path = path.contract([at])
    assert (len(path.ground), path([300]), path([301])) == (201, 0, 2)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda f: f + f.dual(), "neither"),
        (lambda f: f(["z"]), "'z' is not in"),
        (lambda f: f.contract(["z"]), "'z' is not in"),
        (lambda f: f * math.nan, "not a finite"),
        (lexbase.densest_set, r"f.dual\(\) are supermodular"),
        (lambda f: [f := -f for _ in range(200)], "operations deep"),
        (lambda _: functions.facility_location([[1, -1]]), "row 0 and column 1"),
        (lambda _: functions.facility_location([1, 2]), "rows and columns"),
        (lambda _: functions.log_det([[1, 2], [2, 1]]), "not positive definite"),
        (lambda _: functions.log_det([[1, 0]]), "must have 2 . 2 entries"),
        (lambda _: functions.concave_of_size([0, 1, 3], "ab"), "not concave at 1"),
        (lambda _: functions.concave_of_size([0], "ab"), "give 3 values"),
        (lambda _: functions.modular({"a": math.inf}), "not a finite"),
        (lambda _: functions.graphic_rank(lexbase.hypergraph([[1, 2, 3]])), "needs a graph"),
    ],
)
def test_mistakes_are_named(call, message):
    with pytest.raises(ValueError, match=message):
        call(functions.cut([("a", "b")]))
