"""Solvers against NetworkX, igraph and enumeration, and what their results can do."""

import itertools
import math
import pickle
import random
import subprocess
import sys
import sysconfig
from fractions import Fraction
from pathlib import Path

import igraph
import lexbase
import matplotlib
import networkx as nx
import numpy as np
import pandas as pd
import pytest

matplotlib.use("Agg")
KARATE = nx.Graph(nx.karate_club_graph().edges)
COMMAND = Path(sysconfig.get_path("scripts"), "lexbase")


def all_results():
    solvers = (lexbase.densest_subgraph, lexbase.decompose, lexbase.ideal_loads, lexbase.pack, lexbase.cut)
    return [
        *(solve(nx.les_miserables_graph()) for solve in solvers),
        lexbase.pack(KARATE, cover=True),
        lexbase.pack(KARATE, disjoint=True),
    ]


def test_karate():
    densest, loads = lexbase.densest_subgraph(KARATE), lexbase.ideal_loads(KARATE)
    assert (densest.density, len(densest.vertices), densest.exact) == (Fraction(21, 8), 16, True)
    assert lexbase.decompose(KARATE).layers[0] == lexbase.Layer(densest.density, densest.vertices)
    assert lexbase.densest_subgraph(KARATE, cliques=3).density == Fraction(8, 3)
    assert (loads.strength, loads.fractional_arboricity, loads.arboricity) == (1, Fraction(17, 6), 3)
    assert loads.loads[0, 11] == loads.loads[11, 0] == 1 and sum(loads.loads.values()) == 33
    assert {11} in loads.weakest_partition and loads.layers[0].edges == [(0, 11)]
    assert KARATE.subgraph(loads.strongest_part).number_of_edges() == 34
    assert lexbase.core_numbers(KARATE) == nx.core_number(KARATE)


@pytest.mark.parametrize("size", [2, 3, 4, 5, 6])
def test_cliques_that_are_counted_give_what_those_of_networkx_give(size):
    listed = [tuple(clique) for clique in nx.enumerate_all_cliques(KARATE) if len(clique) == size]
    found = lexbase.densest_subgraph(KARATE, cliques=size)
    copy = pickle.loads(pickle.dumps(found))
    assert found.density == Fraction(sum(map(found.vertices.issuperset, listed)), len(found.vertices))
    assert found.vertices == lexbase.decompose(KARATE, cliques=size).layers[0].vertices == copy.vertices
    assert found.verify() and len(found.network.edges) == len(listed) and repr(copy) == repr(found)


def test_more_cliques_than_memory_holds():
    found = lexbase.densest_subgraph(nx.lollipop_graph(80, 5), cliques=15)
    assert (found.density, found.vertices) == (Fraction(math.comb(80, 15), 80), frozenset(range(80)))
    assert len(found.to_pandas()) == 80 and "15-cliques" in repr(found)


def test_results_verify_pickle_print_and_convert(tmp_path):
    for result in all_results():
        copy = pickle.loads(pickle.dumps(result))
        assert result.verify() and copy.verify() and repr(copy) == repr(result) and "<table" in result._repr_html_()
        assert np.array_equal(copy.to_numpy(), result.to_numpy())
        result.write(tmp_path / "out.parquet")
        written, frame = pd.read_parquet(tmp_path / "out.parquet"), result.to_pandas()
        assert written.astype(str).equals(frame.astype(str))


def test_a_changed_result_fails_to_verify():
    result = lexbase.decompose(KARATE)
    result._found[1][0] += 1
    assert not result.verify()


def test_written_graphs_open_in_networkx(tmp_path):
    for name, read in (("g.graphml", nx.read_graphml), ("g.gexf", nx.read_gexf)):
        lexbase.decompose(KARATE).write(tmp_path / name)
        assert read(tmp_path / name).nodes["0"]["fraction"] == "21/8"
        lexbase.ideal_loads(KARATE).write(tmp_path / name)
        assert read(tmp_path / name).edges["0", "11"]["load"] == 1


def test_labels_stay_text_in_a_notebook_and_a_report(tmp_path):
    graph = [("<img src=x>", "b")]
    lexbase.report(graph, tmp_path / "page.html")
    assert "<img" not in lexbase.decompose(graph)._repr_html_() + (tmp_path / "page.html").read_text()


def test_the_installed_command_verifies_a_certificate_from_python(tmp_path):
    nx.write_edgelist(KARATE, tmp_path / "g.txt", data=False)
    lexbase.ideal_loads(KARATE).write_certificate(tmp_path / "proof")
    assert (
        "Verified"
        in subprocess.run(
            [COMMAND, "verify", "g.txt", "proof"], cwd=tmp_path, capture_output=True, text=True, check=True
        ).stdout
    )
    assert lexbase.verify(KARATE, tmp_path / "proof").arboricity == 3
    with pytest.raises(ValueError, match="same graph"):
        lexbase.verify(nx.path_graph(34), tmp_path / "proof")


@pytest.mark.parametrize("method", ["greedy", "greedy++", "frank-wolfe", "fista"])
def test_iterative_results_are_within_their_bounds_and_plot(method):
    result, truth = (
        lexbase.decompose(KARATE, method=method, iterations=40, trace=True),
        lexbase.decompose(KARATE),
    )
    assert not result.exact and np.linalg.norm(result.to_numpy() - truth.to_numpy()) <= result.error_bound
    assert (
        len(result.plot_convergence().lines[0].get_xdata()) == result.iterations
        and result.plot().get_ylabel() == "density"
    )
    densest = lexbase.densest_subgraph(KARATE, method=method, epsilon=0.01)
    assert densest.density <= Fraction(21, 8) <= densest.upper_bound


def test_greedy_tree_packing_approaches_the_ideal_loads():
    result = lexbase.ideal_loads(KARATE, method="greedy", epsilon=0.1)
    assert np.linalg.norm(result.to_numpy() - lexbase.ideal_loads(KARATE).to_numpy()) <= result.error_bound <= 0.1
    assert result.plot().get_ylabel() == "ideal load"


def test_parallel_edges_components_and_hypergraphs():
    assert lexbase.ideal_loads([(0, 1), (1, 0)]).loads == {
        (0, 1, 0): Fraction(1, 2),
        (1, 0, 1): Fraction(1, 2),
    }
    apart = lexbase.network([("x", "y", 5), (0, 1, 1), (1, 2, 1), (0, 2, 1)])
    with pytest.warns(lexbase.Notice, match="disconnected"):
        assert lexbase.pack(apart).value == 0
    assert [lexbase.cut(part).value for part in apart.components()] == [2, 5]
    result = pickle.loads(
        pickle.dumps(lexbase.densest_subgraph(lexbase.hypergraph(["abc", "ab", "cde"], weight=[3, 1, 0.5])))
    )
    assert (result.density, result.vertices, result.verify()) == (Fraction(4, 3), set("abc"), True)


def test_minimum_cuts_agree_with_igraph():
    for seed in range(30):
        random.seed(seed)
        graph = igraph.Graph.GRG(150, 0.2)
        graph.es["weight"] = [random.randint(1, 9) for _ in graph.es]
        assert lexbase.cut(graph).value == graph.mincut_value(capacity="weight")


def test_a_set_function_agrees_with_the_flow_solver():
    base = lexbase.lex_optimal_base(lambda nodes: KARATE.subgraph(nodes).number_of_edges(), KARATE, kind="supermodular")
    assert base.exact and base.base == lexbase.decompose(KARATE).densities == pickle.loads(pickle.dumps(base)).base
    assert len(base.to_pandas()) == 34 and base.layers == lexbase.decompose(KARATE).layers


def test_submodular_functions():
    skills = {"a": {1, 2, 3}, "b": {3}, "c": {3}, "d": {4, 5}}

    def covered(team):
        return len(set().union(*(skills[name] for name in team)))

    assert lexbase.lex_optimal_base(covered, skills, "submodular").base == {
        "a": 2,
        "b": Fraction(1, 2),
        "c": Fraction(1, 2),
        "d": 2,
    }
    assert lexbase.lex_optimal_base(covered, skills, "submodular", method="greedy++", iterations=200).error_bound < 0.2
    weighted = lexbase.lex_optimal_base(covered, skills, "submodular", weights={"a": 1, "b": 3, "c": 1, "d": 1})
    assert weighted.base["b"] == Fraction(3, 4)
    teams = [frozenset(team) for size in range(5) for team in itertools.combinations(skills, size)]
    assert lexbase.minimize_submodular(lambda team: covered(team) - len(team), skills).value == min(
        covered(team) - len(team) for team in teams
    )
    assert lexbase.find_violation(covered, skills, "submodular") is None
    first, second = lexbase.find_violation(covered, skills, "supermodular")
    assert covered(first) + covered(second) > covered(first | second) + covered(first & second)
    assert not lexbase.lex_optimal_base(lambda team: math.sqrt(len(team)), skills, "submodular").exact
    assert lexbase.densest_set(lambda team: len(team) ** 2, skills).value == 4


@pytest.mark.parametrize("method", ["exact", "greedy++"])
def test_a_function_that_fails_gives_its_own_exception(method):
    mistake = KeyError("mine")

    def fails(elements):
        if len(elements) == 2:
            raise mistake
        return 0

    with pytest.raises(KeyError) as caught:
        lexbase.lex_optimal_base(fails, range(4), method=method)
    assert caught.value is mistake
    with pytest.raises(ValueError, match="NaN"):
        lexbase.lex_optimal_base(lambda _: math.nan, range(4), method=method)
    with pytest.raises(TypeError):
        lexbase.lex_optimal_base(lambda _: "one", range(4), method=method)


def test_the_stubs_match_the_module():
    subprocess.run(
        [sys.executable, "-m", "mypy.stubtest", "lexbase._native"],
        check=True,
        cwd=sysconfig.get_path("scripts"),
    )
