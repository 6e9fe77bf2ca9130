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
from mkcs_exact.cli.table_files import workbook_bytes
from mkcs_exact.inputs.named import manifest

DOCS = Path(__file__).resolve().parents[1] / "docs"
EXAMPLE = re.compile(r"^```(sh|pycon)\n(.*?)^```\n(?:```text\n(.*?)^```\n)?", re.DOTALL | re.MULTILINE)
MKCS = f'mkcs() {{ {shlex.quote(sys.executable)} -m mkcs_exact "$@"; }}'

# The README only names its files.
README_FILES = {
    "enrollment.xlsx": workbook_bytes({"all": [["student", "exam 1", "exam 2"], ["Ann", "Art", "Law"]]}),
    "bookings.csv": b"name,start,end\na,9:00,10:00\nb,9:30,11:00\n",
    "sites.csv": b"name,lat,lon\na,52.0,4.0\nb,52.001,4.0\n",
    "conflicts.csv": b"source,target\na,b\nb,c\n",
    "stations.csv": b"vertex,weight\na,2\nb,1\nc,3\n",
    "graphs/edge.col": b"p edge 2 1\ne 1 2\n",
}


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
        "plans.md",
        "constraints.md",
        "chromatic-number.md",
        "tables.md",
        "formats.md",
        "studies.md",
        "certificates.md",
        "export.md",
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


def test_the_examples_of_the_readme_run(monkeypatch, tmp_path):
    """A small graph stands in for each benchmark graph, which may have to be fetched and take long."""
    monkeypatch.chdir(tmp_path)
    for name, content in README_FILES.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_bytes(content)
    readme = (DOCS.parent / "README.md").read_text(encoding="utf-8")
    commands = re.findall(r"(?:^scripts/run|`mkcs) ([a-z]+ [^`\n]+)", readme, re.MULTILINE)
    sessions = [code for language, code, _ in EXAMPLE.findall(readme) if language == "pycon"]
    assert len(commands) > 5 and sessions
    for command in commands:
        assert run(["petersen" if manifest.find(word) else word for word in shlex.split(command)]) == 0, (
            command
        )
    for session in sessions:
        check_python(session, {})


def test_the_python_page_covers_every_public_name():
    page = (DOCS / "python.md").read_text(encoding="utf-8")
    assert [name for name in mkcs_exact.__all__ if f"`{name}`" not in page] == []


@pytest.mark.parametrize("name", ["solve", "explain", "chromatic_number", "verify", "load"])
def test_the_python_page_gives_the_arguments_in_order(name):
    page = (DOCS / "python.md").read_text(encoding="utf-8")
    shown = re.search(rf"^    {name}\((.*?)\)$", page, re.DOTALL | re.MULTILINE)[1]
    assert re.findall(r"(?:^|,)\s*(\w+)", shown) == list(
        inspect.signature(getattr(mkcs_exact, name)).parameters
    )


@pytest.mark.parametrize("command", ["solve", "explain", "batch", "color", "verify", "compile"])
def test_the_manual_names_every_flag(capsys, command):
    assert run([command, "--help"]) == 0
    manual = "".join(page.read_text(encoding="utf-8") for page in DOCS.glob("*.md"))
    flags = re.compile(r"--[a-z][a-z-]*")
    assert set(flags.findall(capsys.readouterr().out)) <= set(flags.findall(manual))


def test_the_dependencies_and_the_version_are_stated_as_they_are():
    project = tomllib.loads((DOCS.parent / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    required = {re.match(r"[\w-]+", line)[0].replace("-", "") for line in project["dependencies"]}
    table = (DOCS / "installing.md").read_text(encoding="utf-8").split("## Dependencies")[1]
    table = re.search(r"^\|.*?\n(?!\|)", table, re.DOTALL | re.MULTILINE)[0]
    listed = {name.lower().replace("-", "") for name in re.findall(r"^\| ([\w-]+) \|", table, re.MULTILINE)}
    assert listed - {"package"} == required
    assert f"\nversion: {mkcs_exact.__version__}\n" in (DOCS.parent / "CITATION.cff").read_text(
        encoding="utf-8"
    )
