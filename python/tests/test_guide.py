"""The examples in the docs agree with the package."""

import doctest
import re
from pathlib import Path

import lexbase
import matplotlib


def test_the_guide_runs():
    matplotlib.use("agg")
    text = (Path(__file__).parents[2] / "docs" / "python.md").read_text()
    names = {}
    for block in re.findall(r"```python\n(.*?)```", text, re.DOTALL):
        exec(block, names)
    assert len(names["result"].vertices) == 50


def test_the_package_docstring_runs():
    failed, tried = doctest.testmod(lexbase)
    assert tried and not failed
