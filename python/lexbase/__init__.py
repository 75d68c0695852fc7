"""The dense structure of a network, exactly and with a proof.

>>> import lexbase
>>> result = lexbase.densest_subgraph([("a", "b"), ("b", "c"), ("a", "c"), ("x", "y")])
>>> result.density, sorted(result.vertices)
(Fraction(1, 1), ['a', 'b', 'c'])

Every solver takes whatever `network` takes, and passes its extra keywords on to it.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ._convert import hypergraph, network, read
    from ._dense import Decomposition, Densest, Layer, core_numbers, decompose, densest_subgraph
    from ._directed import Directed
    from ._files import report, verify
    from ._functions import Base, Optimum, densest_set, find_violation, lex_optimal_base, minimize_submodular
    from ._groups import Group, Groups, groups
    from ._loads import IdealLoads, LoadLayer, ideal_loads
    from ._network import Network, Notice
    from ._trees import Cut, Packing, Tree, cut, pack

    __version__: str

__all__ = [
    "Base", "Cut", "Decomposition", "Densest", "Directed", "Group", "Groups", "IdealLoads", "Layer", "LoadLayer",
    "Network", "Notice", "Optimum", "Packing", "Tree", "core_numbers", "cut", "decompose", "densest_set",
    "densest_subgraph", "find_violation", "groups", "hypergraph", "ideal_loads", "lex_optimal_base",
    "minimize_submodular", "network", "pack", "read", "report", "verify",
]  # fmt: skip

if not TYPE_CHECKING:
    # NetworkX imports this package to find its backend, so nothing is loaded until it is used.
    def __getattr__(name: str) -> object:
        if name == "__version__":
            return import_module("._native", __name__).VERSION
        if name in ("functions", "spark"):
            return import_module(f".{name}", __name__)
        if name in __all__:
            for module in ("_network", "_convert", "_dense", "_loads", "_trees", "_groups", "_functions", "_files"):
                if value := vars(import_module(f".{module}", __name__)).get(name):
                    return globals().setdefault(name, value)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
