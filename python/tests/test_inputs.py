"""Every kind of input gives the same graph, with the caller's own labels."""

import datetime
from decimal import Decimal
from fractions import Fraction

import igraph
import lexbase
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest
import rustworkx as rx
import scipy.sparse

# The paper's Figure 1.
FIGURE = [(0, 1), (0, 2), (0, 3), (1, 2), (1, 3), (2, 3), (3, 4), (4, 5), (5, 6), (4, 6), (6, 7)]
DENSITIES = dict(enumerate([Fraction(3, 2)] * 4 + [Fraction(4, 3)] * 3 + [Fraction(1)]))


def forms(weight):
    rows = [(u, v, weight) for u, v in FIGURE]
    graph, rust = nx.Graph(), rx.PyGraph()
    graph.add_weighted_edges_from(rows)
    rust.extend_from_weighted_edge_list(rows)
    matrix = nx.to_scipy_sparse_array(graph)
    return [
        rows,
        iter(rows),
        graph.edges(data=True),
        np.array(rows),
        graph,
        nx.MultiGraph(graph),
        nx.DiGraph([(v, u, {"weight": weight}) for u, v in FIGURE]),
        igraph.Graph(FIGURE, edge_attrs={"weight": [weight] * len(FIGURE)}),
        rust,
        matrix,
        scipy.sparse.coo_matrix(scipy.sparse.tril(matrix)),
        pd.DataFrame(rows, columns=["dst", "src", "Weight"]),
        pl.DataFrame(rows, schema=["a", "b", "weight"], orient="row"),
    ]


@pytest.mark.parametrize("weight", [1, 3, 0.1])
def test_weights_are_used_unless_turned_off(weight):
    scaled = {vertex: density * Fraction(str(weight)) for vertex, density in DENSITIES.items()}
    for graph in forms(weight):
        assert lexbase.decompose(graph).densities == scaled, type(graph)
    for graph in forms(weight):
        assert lexbase.decompose(graph, weight=None).densities == DENSITIES, type(graph)


def test_any_hashable_label_comes_back():
    labels = [("a", 1), frozenset({2}), "x", 2.5, datetime.date(2020, 1, 1), b"b", 10**30, object()]
    pairs = [(labels[u], labels[v]) for u, v in FIGURE]
    for graph in (pairs, nx.Graph(pairs), pd.DataFrame(pairs)):
        result = lexbase.densest_subgraph(graph)
        assert result.vertices == set(labels[:4]) and result.verify()


@pytest.mark.parametrize("offset", [1, -3, 10**15])
def test_integer_labels_need_not_be_small_or_dense(offset):
    found = lexbase.densest_subgraph(np.array(FIGURE) * 2 + offset).vertices
    assert found == {2 * vertex + offset for vertex in range(4)} and {type(label) for label in found} == {int}


def test_edges_are_taken_as_given():
    assert lexbase.densest_subgraph([("a", "b"), ("b", "a"), ("a", "a")]).density == Fraction(3, 2)
    assert lexbase.decompose(nx.empty_graph(3)).densities == {0: 0, 1: 0, 2: 0}
    assert lexbase.densest_subgraph([]).vertices == set()


def test_weights_of_every_numeric_type_are_exact():
    for weights in (
        [Decimal("0.1"), Fraction(1, 5)],
        np.array([0.1, 0.2], dtype=np.float32),
        pd.Series([0.1, 0.2]),
    ):
        assert lexbase.network([(0, 1), (1, 2)], weight=weights).weights == [Fraction(1, 10), Fraction(1, 5)]
    assert lexbase.network([(0, 1, 10**20 + 1), (1, 2, 0.5)]).weights == [10**20 + 1, Fraction(1, 2)]
    assert lexbase.network([(0, 1, 2**60 + 1), (1, 2, 0.5)]).weights == [2**60 + 1, Fraction(1, 2)]


def test_vertex_weights():
    graph = nx.path_graph("abc")
    nx.set_node_attributes(graph, {"a": 0.5, "b": 1.5, "c": 100}, "size")
    for weights in ("size", [0.5, 1.5, 100], pd.Series({"c": 100, "a": 0.5, "b": 1.5})):
        assert lexbase.densest_subgraph(graph, vertex_weights=weights).density == Fraction(1, 2)


def test_bipartite_sides_stay_apart():
    frame = pd.DataFrame({"user": [1, 1], "item": [1, 2]})
    assert lexbase.densest_subgraph(frame, bipartite=True).vertices == {("user", 1), ("item", 1), ("item", 2)}
    assert lexbase.densest_subgraph([("ann", 1)], bipartite=True).vertices == {"ann", 1}
    assert lexbase.network(scipy.sparse.csr_array([[1, 0]])).vertices == [
        ("row", 0),
        ("column", 0),
        ("column", 1),
    ]


def test_a_guess_at_the_columns_gives_a_notice():
    with pytest.warns(lexbase.Notice, match="ignored.*stars"):
        assert lexbase.network(pd.DataFrame({"user": ["a"], "item": ["b"], "stars": [5]})).weights is None


def test_files_follow_the_reading_rules(tmp_path):
    path = tmp_path / "g.csv"
    path.write_text("a,b,n\nx,y,2\ny,x,3\nz,z,1\n")
    with pytest.warns(lexbase.Notice) as notices:
        assert lexbase.densest_subgraph(path, weight="n").density == Fraction(5, 2)
    assert any("1 loop" in str(notice.message) for notice in notices)
    with pytest.raises(FileNotFoundError):
        lexbase.read(tmp_path / "missing.txt")


def test_tables_that_other_libraries_saved(tmp_path):
    frame = pd.DataFrame({"source": ["é", "b"], "target": ["b", "c, d"], "weight": [0.1, 2.0]}, index=[5, 3])
    frame.to_excel(tmp_path / "a.xlsx")
    frame.to_parquet(tmp_path / "b.parquet", compression="gzip")
    pl.DataFrame(frame.to_dict("list")).write_parquet(tmp_path / "c.parquet")
    frame.to_csv(tmp_path / "d.csv.zip")
    for write, name in (
        (nx.write_graphml, "e.graphml"),
        (nx.write_gexf, "f.gexf"),
        (nx.write_gml, "g.gml"),
        (nx.write_pajek, "h.net"),
    ):
        write(nx.from_pandas_edgelist(frame, edge_attr=True), tmp_path / name)
    for path in tmp_path.iterdir():
        network = lexbase.read(path)
        assert (network.edges, network.weights) == ([("é", "b"), ("b", "c, d")], [Fraction(1, 10), 2]), path


@pytest.mark.parametrize(
    ("graph", "options"),
    [
        (7, {}),
        ({"a": ["b"]}, {}),
        (["ab"], {}),
        ([(1, 2, 3, 4)], {}),
        ([([], 2)], {}),
        ([(1, 2, -1)], {}),
        ([(1, 2, float("nan"))], {}),
        ([(1, 2, "heavy")], {}),
        ([(1, 2, Fraction(1, 3))], {}),
        ([(1, None)], {}),
        (np.ones((4, 4)), {}),
        (np.array([[1.0, np.nan]]), {}),
        (pd.DataFrame({"a": [1, pd.NA], "b": [2, 3]}, dtype="Int64"), {}),
        (pl.DataFrame({"a": ["x", None], "b": ["y", "z"]}), {}),
        (pd.DataFrame({"a": [1]}), {}),
        (pd.DataFrame({"a": [1], "b": [2]}), {"weight": "c"}),
        (nx.path_graph(3), {"weight": "cost"}),
        (nx.path_graph(3), {"vertex_weights": "size"}),
        (FIGURE, {"weight": [1, 2]}),
        (FIGURE, {"vertex_weights": [0] * 8}),
        (FIGURE, {"method": "magic"}),
        (FIGURE, {"iterations": 5}),
        (FIGURE, {"method": "fista", "iterations": -1}),
        (FIGURE, {"method": "fista", "cliques": 3}),
        (FIGURE, {"p_mean": 0.5}),
        (FIGURE, {"threads": 0}),
        (FIGURE, {"colour": "red"}),
    ],
)
def test_bad_input_is_a_value_or_type_error(graph, options):
    with pytest.raises((ValueError, TypeError)):
        lexbase.densest_subgraph(graph, **options)
