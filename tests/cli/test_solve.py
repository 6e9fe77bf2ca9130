"""What `mkcs solve` does around the solver. test_process.py runs it with the solver."""

import importlib
import json
from types import SimpleNamespace

import pytest

from mkcs_exact import __version__
from mkcs_exact.cli import solve as solve_command
from mkcs_exact.cli.main import run
from mkcs_exact.model.options import Options
from mkcs_exact.model.progress import COMPILING, Progress
from tests.answers import greedy_result


@pytest.fixture(autouse=True)
def solver(monkeypatch, tmp_path):
    """Records each call. `endings` maps a k to its status, or to an exception."""
    record = SimpleNamespace(calls=[], endings={})

    def solve_instance(instance, constraints, options, progress=None, previous=None, start=None):
        k = constraints.k
        record.calls.append(SimpleNamespace(k=k, options=options, previous=previous))
        if progress:
            progress(Progress(0, 0, 0, 0, COMPILING))
        ending = record.endings.get(k, "time_limit")
        if not isinstance(ending, str):
            raise ending
        return greedy_result(instance, k, ending)

    monkeypatch.setattr(importlib.import_module("mkcs_exact.api.solving"), "solve_instance", solve_instance)
    monkeypatch.chdir(tmp_path)
    return record


def solve(arguments):
    return run(["solve", *arguments.split()])


def test_every_flag_reaches_the_options(solver):
    solve("petersen -k 2")
    solve(
        "petersen -k 2 --strategy sdp --workers 3 --seed 4 --no-heuristics --no-leaves --no-presolve"
        " --sdp-solver admm --certificate proof --checkpoint saved --checkpoint-every 5"
        " --scheduler cluster.json"
    )
    assert solver.calls[0].options == Options()
    assert solver.calls[1].options == Options(
        strategy="sdp",
        workers=3,
        seed=4,
        heuristics=False,
        leaves=False,
        presolve=False,
        sdp_solver="admm",
        certificate="proof",
        checkpoint="saved",
        checkpoint_every=5,
        scheduler="cluster.json",
    )


def test_stdout_and_the_file_hold_the_same_object(capsys, tmp_path):
    assert solve("petersen -k 2 --json -o answer.json") == 0
    out, err = capsys.readouterr()
    assert json.loads(out)["graph"] == {"vertices": 10, "edges": 15}
    assert (tmp_path / "answer.json").read_text() == out
    assert "compiling" in err


def test_a_number_of_colors_given_as_a_name_gets_a_warning(capsys, solver):
    assert solve("petersen --colors 5") == 0
    assert solver.calls[0].k == 1 and "give -k 5" in capsys.readouterr().err


def test_quiet(capsys):
    solve("petersen -k 2 --quiet")
    assert capsys.readouterr().err == ""


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("petersen", "-k or --colors"),
        ("petersen -k -1", "0 or more"),
        ("petersen -k 2.5", "whole number"),
        ("petersen -k 5..2", "upward"),
        ("petersen -k 1..999999999999", "at most"),
        ("petersen -k 2,,4", "whole number"),
        ("petersen -k 1..600,700..1200", "at most"),
        ("petersen -k 2 --gap 5", "from 0 to 1"),
        ("petersen -k 2 --gap nan", "from 0 to 1"),
        ("petersen -k 2 --gap 0.1 --optima 2", "--gap"),
        ("petersen -k 2 --fewest-changes", "--start"),
        ("petersen -k 2 --start lost.csv", "lost.csv"),
        ("petersen -k 2 --keep-columns", "needs -o"),
        ("petersen -k 2 --keep-columns -o a.csv", "--vertex-table"),
        ("petersen -k 2 --time-limit nan", "time limit"),
        ("petersen -k 2 --workers 0", "workers"),
        ("petersen -k 2 --strategy best", "invalid choice"),
        ("petersen -k 2..3 --certificate proof", "single k"),
        ("petersen -k 2..3 --checkpoint saved", "single k"),
        ("petersen -k 2 -o no/such/folder.json", "cannot write"),
        ("petersen -k 2 -o .", "folder"),
        ("petersen -k 2 -o -", "name of a file"),
        ("petersen -k 2 -o same --checkpoint ./same", "same file"),
        ("petersen -k 2 --plot a.bmp", ".png"),
        ("./missing.col -k 2", "missing.col"),
    ],
)
def test_bad_input_is_refused_in_one_line_before_the_solve(capsys, solver, tmp_path, arguments, cause):
    assert solve(arguments) == 2
    out, err = capsys.readouterr()
    assert (out, err.count("\n"), solver.calls, list(tmp_path.iterdir())) == ("", 1, [], [])
    assert cause in err


def test_a_range_passes_each_answer_on(capsys, solver):
    assert solve("petersen -k 1..3 --json") == 0
    assert [call.previous and call.previous.k for call in solver.calls] == [None, 1, 2]
    assert [result["k"] for result in json.loads(capsys.readouterr().out)["results"]] == [1, 2, 3]


def test_a_list_of_k_is_solved_upward_and_each_answer_says_what_was_run(capsys, solver):
    assert solve("petersen -k 6..8,2,4,7 --seed 3 --workers 1 --time-limit 60 --gap 1% --json") == 0
    assert [(call.k, call.options.gap) for call in solver.calls] == [(k, 0.01) for k in (2, 4, 6, 7, 8)]
    found = json.loads(capsys.readouterr().out)
    expected = {"version": __version__, "source": "petersen", "seed": 3, "workers": 1, "time_limit": 60}
    assert found["run"] == found["results"][-1]["run"] == expected | {"strategy": "auto"}


def test_a_range_of_colors(solver):
    assert solve("petersen --colors 1..11") == 0
    assert solver.calls[0].k == 11


def test_an_unknown_ending_gets_json_and_a_warning(capsys, tmp_path):
    assert solve("petersen -k 2 -q -o plan.kml") == 0
    assert "plan.kml will hold JSON" in capsys.readouterr().err
    assert json.loads((tmp_path / "plan.kml").read_text())["k"] == 2


def test_reading_and_each_k_share_the_time_limit(monkeypatch, solver):
    # Reading takes 4 s, and each solve says that it took 1.5 s.
    clock = iter([100, 104])
    monkeypatch.setattr(solve_command, "time", SimpleNamespace(monotonic=lambda: next(clock)))
    solve("petersen -k 1..3 --time-limit 6.25")
    assert [call.options.time_limit for call in solver.calls] == [0.75, 0.375, 0]


@pytest.mark.parametrize(("ending", "kept"), [("interrupted", [1, 2]), (KeyboardInterrupt, [1])])
def test_an_interrupted_range_keeps_its_answers(capsys, solver, ending, kept):
    solver.endings[2] = ending
    assert solve("petersen -k 1..4 --json") == 130
    assert [result["k"] for result in json.loads(capsys.readouterr().out)["results"]] == kept


@pytest.mark.parametrize(
    ("error", "code", "cause"), [(KeyboardInterrupt, 130, "interrupted"), (MemoryError, 2, "memory")]
)
def test_an_abrupt_end_gets_one_line(capsys, solver, error, code, cause):
    solver.endings[2] = error
    assert solve("petersen -k 2 --quiet") == code
    (line,) = capsys.readouterr().err.splitlines()
    assert cause in line
