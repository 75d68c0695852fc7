"""The GIL, Ctrl-C, progress and forking. The solves here would never end by themselves."""

import _thread
import multiprocessing
import sys
import threading

import lexbase
import networkx as nx
import pytest

ENDLESS = {"method": "frank-wolfe", "iterations": 2**60}
GRID = nx.grid_2d_graph(20, 20)


def test_another_thread_runs_while_solving_and_ctrl_c_interrupts():
    is_solving = threading.Event()
    threading.Thread(target=lambda: is_solving.wait() and _thread.interrupt_main(), daemon=True).start()
    with pytest.raises(KeyboardInterrupt):
        lexbase.decompose(GRID, progress=lambda *_: is_solving.set(), **ENDLESS)


def test_an_exception_from_the_progress_function_stops_the_solver():
    def stop(stage, done, total):
        raise LookupError(stage, done > 0, total)

    with pytest.raises(LookupError) as caught:
        lexbase.decompose(GRID, progress=stop, threads=1, **ENDLESS)
    assert caught.value.args == ("iterating", True, 2**60)


def top_density(graph):
    return lexbase.densest_subgraph(graph).density


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks safely")
@pytest.mark.filterwarnings("ignore:.*fork")
def test_a_forked_child_can_solve():
    expected = top_density(GRID)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(top_density, [GRID]).get(120) == expected
