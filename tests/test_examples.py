"""Runs the manual's examples in order: `pycon` blocks as doctests, `sh` blocks against the next `text`."""

import doctest
import inspect
import re
import shlex
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

import mkcs_exact
from mkcs_exact.cli.main import run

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
    [
        "usage.md",
        "python.md",
        "examples.md",
        "constraints.md",
        "chromatic-number.md",
        "tables.md",
        "formats.md",
        "studies.md",
    ],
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


@pytest.mark.parametrize("name", ["solve", "chromatic_number", "verify", "load"])
def test_the_python_page_gives_the_arguments_in_order(name):
    page = (DOCS / "python.md").read_text(encoding="utf-8")
    shown = re.search(rf"^    {name}\((.*?)\)$", page, re.DOTALL | re.MULTILINE)[1]
    assert re.findall(r"(?:^|,)\s*(\w+)", shown) == list(
        inspect.signature(getattr(mkcs_exact, name)).parameters
    )


@pytest.mark.parametrize("command", ["solve", "batch", "color", "verify", "compile"])
def test_the_manual_names_every_flag(capsys, command):
    assert run([command, "--help"]) == 0
    manual = "".join(page.read_text(encoding="utf-8") for page in DOCS.glob("*.md"))
    flags = re.compile(r"--[a-z][a-z-]*")
    assert set(flags.findall(capsys.readouterr().out)) <= set(flags.findall(manual))


def test_the_dependencies_and_the_version_are_stated_as_they_are():
    project = tomllib.loads((DOCS.parent / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    required = {re.match(r"[\w-]+", line)[0].replace("-", "") for line in project["dependencies"]}
    table = (DOCS / "installing.md").read_text(encoding="utf-8").split("## Dependencies")[1].split("##")[0]
    listed = {name.lower().replace("-", "") for name in re.findall(r"^\| ([\w-]+) \|", table, re.MULTILINE)}
    assert listed - {"package"} == required
    assert f"\nversion: {mkcs_exact.__version__}\n" in (DOCS.parent / "CITATION.cff").read_text(
        encoding="utf-8"
    )
