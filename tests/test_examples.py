"""Runs the manual's examples in order: `pycon` blocks as doctests, `sh` blocks against the next `text`."""

import doctest
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

import mkcs_exact

DOCS = Path(__file__).resolve().parents[1] / "docs"
EXAMPLE = re.compile(r"^```(sh|pycon)\n(.*?)^```\n(?:```text\n(.*?)^```\n)?", re.DOTALL | re.MULTILINE)
MKCS = f'mkcs() {{ {shlex.quote(sys.executable)} -m mkcs_exact "$@"; }}'


def check_shell(commands, expected):
    done = subprocess.run(["bash", "-ec", f"{MKCS}\n{commands}"], capture_output=True, text=True, timeout=600)
    assert done.returncode == 0, done.stderr
    assert "warning" not in done.stderr
    assert doctest.OutputChecker().check_output(expected or "...", done.stdout, doctest.ELLIPSIS), done.stdout


def check_python(session, names):
    test = doctest.DocTestParser().get_doctest(session, names, "example", None, 0)
    assert doctest.DocTestRunner(verbose=False).run(test, clear_globs=False).failed == 0
    names.update(test.globs)


@pytest.mark.parametrize(
    "page",
    ["usage.md", "python.md", "examples.md", "rules.md", "chromatic-number.md", "tables.md", "formats.md"],
)
def test_the_examples_give_what_the_page_says(monkeypatch, tmp_path, page):
    monkeypatch.chdir(tmp_path)
    examples = EXAMPLE.findall((DOCS / page).read_text(encoding="utf-8"))
    assert examples
    names = {}
    for language, code, expected in examples:
        if language == "sh":
            check_shell(code, expected)
        else:
            check_python(code, names)


def test_the_python_page_covers_every_public_name():
    page = (DOCS / "python.md").read_text(encoding="utf-8")
    assert [name for name in mkcs_exact.__all__ if f"`{name}`" not in page] == []
