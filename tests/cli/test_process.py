"""`mkcs` as a whole process."""

import json
import os
import re
import signal
import subprocess
import sys

import networkx as nx
import pytest

from mkcs_exact.cli.parser import COMMANDS
from mkcs_exact.support.version import __version__

MKCS = [sys.executable, "-m", "mkcs_exact"]


def mkcs(*arguments, **settings):
    return subprocess.run([*MKCS, *arguments], capture_output=True, text=True, timeout=600, **settings)


def test_no_commands_help_loads_a_heavy_library():
    program = f"""
import sys
from mkcs_exact.cli.main import run
assert [run([command, "--help"]) for command in {list(COMMANDS)}] == {[0] * len(COMMANDS)}
print(sorted({{"numpy", "networkx", "rich", "matplotlib"}} & set(sys.modules)))
"""
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=True)
    assert done.stdout.splitlines()[-1] == "[]"


def test_version():
    assert mkcs("--version").stdout == f"mkcs {__version__}\n"


def test_bash_completes_commands_and_options():
    script = mkcs("completion", "bash").stdout
    for words, expected in (("mkcs sol", "solve"), ("mkcs solve --time-l", "--time-limit")):
        typing = f"COMP_WORDS=({words}); COMP_CWORD={words.count(' ')}; _shtab_mkcs; echo ${{COMPREPLY[*]}}"
        done = subprocess.run(["bash"], input=f"{script}\n{typing}", capture_output=True, text=True)
        assert done.stdout.strip() == expected


def test_labels_survive_a_terminal_that_has_only_ascii(tmp_path):
    (tmp_path / "cities.txt").write_text("Zürich Bern\nBern Genève\n", encoding="utf-8")
    done = mkcs(
        "solve", "cities.txt", "-k", "2", cwd=tmp_path, env={**os.environ, "PYTHONIOENCODING": "ascii"}
    )
    assert done.returncode == 0
    assert "optimal: alpha_2 = 3" in done.stdout
    assert r"Z\xfcrich" in done.stdout


def test_a_closed_pipe_costs_neither_a_traceback_nor_the_file(tmp_path):
    reading, writing = os.pipe()
    os.close(reading)
    command = [*MKCS, "solve", "petersen", "-k", "2", "--quiet", "-o", tmp_path / "answer.json"]
    done = subprocess.run(command, stdout=writing, stderr=subprocess.PIPE, timeout=600)
    os.close(writing)
    assert (done.returncode, done.stderr) == (141, b"")
    assert json.loads((tmp_path / "answer.json").read_text())["value"] == 7


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_gets_the_best_answer_so_far(tmp_path, stop):
    graph = nx.gnp_random_graph(400, 0.1, seed=1)
    nx.write_edgelist(graph, tmp_path / "hard.edges", data=False)
    command = [
        *MKCS,
        "solve",
        tmp_path / "hard.edges",
        "-k",
        "3",
        "--json",
        "--workers",
        "1",
        "--time-limit",
        "600",
    ]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        next(line for line in process.stderr if re.search("best [1-9]", line))
        process.send_signal(stop)
        out, err = process.communicate()
    answer = json.loads(out)
    assert (process.returncode, answer["status"]) == (130, "interrupted")
    assert "Traceback" not in err
    coloring = {int(label): color for label, color in answer["coloring"].items()}
    assert len(coloring) == answer["value"] < answer["upper_bound"]
    assert all(coloring[u] != coloring[v] for u, v in graph.subgraph(coloring).edges)


@pytest.mark.parametrize("module", ["mkcs_exact.cli", "argparse", "numpy._core", "mkcs_exact.inputs.loading"])
def test_ctrl_c_during_any_import_costs_no_traceback(module):
    program = f"""
import signal, sys
sys.addaudithook(lambda event, what: event == "import" and what[0] == {module!r} and signal.raise_signal(2))
sys.argv[1:] = ["solve", "petersen", "-k", "2"]
from mkcs_exact.__main__ import main
main()
"""
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (130, "mkcs: interrupted\n")


def test_every_k_gets_a_coloring_even_if_starting_took_all_the_time():
    answers = json.loads(mkcs("solve", "queen9_9", "-k", "1..5", "--time-limit", "0.001", "--json").stdout)
    assert all(answer["value"] >= 5 * answer["k"] for answer in answers["results"])
