"""Set functions, each ready-made and as a plain Python function."""

import time
from argparse import Namespace
from collections.abc import Callable, Iterator
from typing import Any

import lexbase
import numpy as np

from .measure import Bench, call, heading, row

Plain = Callable[[Any], Any]


def cases(count: int) -> Iterator[tuple[str, Callable[[Any], Any], Plain | None]]:
    """Each name, how `lexbase.functions` makes it, and its value on an array of elements. All are submodular."""
    rng = np.random.default_rng(0)

    def members(chosen: Any) -> Any:
        return np.bincount(chosen, minlength=count) > 0

    ends, weights = rng.integers(count, size=(2, 4 * count)), rng.integers(1, 5, 4 * count)
    costs = rng.integers(-30, 30, count)
    yield (
        "cut + modular",
        lambda made: made.modular(costs.tolist()) + made.cut(np.c_[ends.T, weights]),
        lambda chosen: int(weights @ np.not_equal(*members(chosen)[ends]) + costs[chosen].sum()),
    )
    skills = rng.integers(2 * count, size=(count, 5))
    yield (
        "coverage",
        lambda made: made.coverage(dict(enumerate(skills.tolist()))),
        lambda chosen: int(np.count_nonzero(np.bincount(skills[chosen].ravel()))),
    )
    prices = 2 * count - 5 * np.arange(1, count + 1)
    yield (
        "Iwata",
        lambda made: made.concave_of_size(lambda size: size * (count - size), range(count)) + made.modular(prices),
        lambda chosen: len(chosen) * (count - len(chosen)) + int(prices[chosen].sum()),
    )
    sites, customers = rng.normal(size=(count, 3)), rng.normal(size=(100, 3))
    benefits = (1000 * np.exp(-((sites[:, None] - customers) ** 2).sum(axis=2))).astype(np.int16)
    yield (
        "facility location",
        lambda made: made.facility_location(benefits.T),
        lambda chosen: int(benefits[chosen].max(axis=0, initial=0).sum()),
    )
    if count > 3000:
        return
    features = rng.normal(size=(count, 20)) / 20**0.5
    yield (
        "log-det, 20 features",
        lambda made: made.log_det(np.eye(count) + features @ features.T),
        lambda chosen: np.linalg.slogdet(np.eye(20) + (own := features[chosen]).T @ own)[1],
    )
    kernel = np.exp(-((sites[:, None] - sites) ** 2).sum(axis=2)) + 0.1 * np.eye(count)
    yield "log-det, Gaussian kernel", lambda made: made.log_det(kernel), None


def solved(plain: Plain, count: int) -> tuple[Any, float, int]:
    """The base, the time and the number of calls."""
    calls, start = 0, time.perf_counter()

    def value(chosen: frozenset[int]) -> Any:
        nonlocal calls
        calls += 1
        return plain(np.fromiter(chosen, np.intp, len(chosen)))

    return lexbase.lex_optimal_base(value, range(count), "submodular"), time.perf_counter() - start, calls


def compare(bench: Bench, arguments: Namespace) -> None:
    """It also runs on a version of the package that has no ready-made functions, for its calls."""
    heading(["function", "layers", "ready-made, with making it", "plain", "calls"])
    made, count = getattr(lexbase, "functions", None), arguments.elements
    for name, make, plain in cases(count):
        found, seconds, calls = solved(plain, count) if plain and count <= 3000 else (None, None, None)
        times = {}
        if made is not None:
            ready = lexbase.lex_optimal_base(make(made))
            assert found is None or np.allclose(found.to_numpy(), ready.to_numpy(), rtol=0, atol=1e-7), name
            times = bench.medians({name: call(lambda make: lexbase.lex_optimal_base(make(made)).base, make)})
            found = ready
        row(name, found and len(found.layers), times.get(name), seconds, calls)
