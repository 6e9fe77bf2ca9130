"""The package's public names: they load on first use, and their examples hold."""

import doctest
import subprocess
import sys

import pytest

import mkcs_exact

DOCUMENTED = [name for name in mkcs_exact.__all__ if name != "__version__"]


def test_importing_the_package_loads_nothing_and_submodules_hide_no_function():
    program = """
import sys
before = set(sys.modules)
import mkcs_exact
print(set(sys.modules) - before)
import mkcs_exact.solve, mkcs_exact.verify
from mkcs_exact import *
print(callable(solve), callable(mkcs_exact.verify), set(mkcs_exact.__all__) <= set(dir(mkcs_exact)))
"""
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=True)
    assert done.stdout == "{'mkcs_exact'}\nTrue True True\n"


@pytest.mark.parametrize("name", DOCUMENTED)
def test_a_public_docstring_has_examples_that_hold(monkeypatch, tmp_path, name):
    monkeypatch.chdir(tmp_path)
    item = getattr(mkcs_exact, name)
    assert ">>>" in item.__doc__
    runner = doctest.DocTestRunner(verbose=False, optionflags=doctest.ELLIPSIS)
    for test in doctest.DocTestFinder().find(item, name, globs=vars(sys.modules[item.__module__])):
        assert runner.run(test).failed == 0
