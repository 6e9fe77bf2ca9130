"""The package's public names: they load on first use, and their examples hold."""

import doctest
import subprocess
import sys
from pathlib import Path

import jedi
import pytest

import mkcs_exact

DOCUMENTED = [name for name in mkcs_exact.__all__ if name != "__version__"]


def test_importing_the_package_loads_nothing():
    program = """
import sys
before = set(sys.modules)
import mkcs_exact
print(set(sys.modules) - before)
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


def test_an_editor_finds_each_public_name():
    script = jedi.Script("import mkcs_exact\nmkcs_exact.", project=jedi.Project(Path(__file__).parents[1]))
    kinds = {name.name: name.infer()[0].type for name in script.complete(2, 11) if name.name in DOCUMENTED}
    assert kinds == {name: "class" if name[0].isupper() else "function" for name in DOCUMENTED}
