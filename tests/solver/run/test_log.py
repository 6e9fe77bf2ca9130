"""A run explains itself, and its methods can be chosen by the names in the log."""

import logging
import re

import networkx as nx
import pytest

from mkcs_exact import InputError, chromatic_number, solve
from mkcs_exact.cli.main import run
from mkcs_exact.solver.methods import registry

GRAPH = nx.gnp_random_graph(60, 0.3, seed=1)


def workers_of(result):
    return {name.removeprefix("work_") for name in result.stats if name.startswith("work_")}


def test_the_log_has_each_gain_in_the_users_units_and_a_table(caplog):
    with caplog.at_level(logging.INFO, "mkcs_exact"):
        result = solve(GRAPH, 3, weight=dict.fromkeys(GRAPH, 0.5), workers=1)
    gains = re.findall(r"s  (coloring|bound) +value (\S+)  upper bound (\S+)  by (\w+)", caplog.text)
    assert gains[0][::3] == ("coloring", "greedy")
    assert float(gains[-1][1]) == float(gains[-1][2]) == result.value
    assert {gain[3] for gain in gains} <= workers_of(result) | {"greedy", "cliques"}
    assert "60 of 60 vertices are open" in caplog.text and "turn:" not in caplog.text
    assert {line.split()[0] for line in caplog.messages[-len(workers_of(result)) :]} == workers_of(result)


@pytest.mark.parametrize("question", [lambda: solve(GRAPH, 3), lambda: chromatic_number("queen6_6")])
def test_a_call_is_silent_but_at_debug_level_says_why_each_turn_is_given(caplog, capfd, question):
    question()
    assert not caplog.records and capfd.readouterr() == ("", "")
    with caplog.at_level(logging.DEBUG, "mkcs_exact"):
        question()
    assert re.search(r"turn: \w+ on .* share of [\d.]+%, mostly for (proof|trial|narrowing)", caplog.text)


def test_the_command_adds_to_its_log_and_prints_none_unasked(tmp_path, capsys):
    command, path = ["solve", "queen5_5", "-k", "3"], tmp_path / "run.log"
    assert [run([*command, "--log", str(path)]) for _ in range(2)] == [0, 0]
    assert path.read_text("utf-8").count("25 vertices, 160 edges") == 2
    assert run(command) == 0 and "presolve" not in capsys.readouterr().err
    assert run([*command, "--log", "-"]) == 0 and "presolve" in capsys.readouterr().err
    assert run([*command, "--log", str(tmp_path)]) == 2 and capsys.readouterr().err.count("\n") == 1


@pytest.mark.parametrize("name", ["theta3", "cpsat", "classes", "backtracking", "coverage", "cuts"])
def test_a_method_can_work_alone(name):
    result = solve(nx.mycielski_graph(4), 2, methods=[name], presolve=False, workers=1)
    assert (result.status, result.value, workers_of(result)) == ("optimal", 8, {name})


def test_methods_can_be_left_out():
    assert {"tabu", "classes"} <= workers_of(whole := solve(GRAPH, 3, workers=1))
    result = solve(GRAPH, 3, without_methods=["tabu", "backtracking"], workers=1)
    assert result.value == whole.value and not {"tabu", "backtracking"} & workers_of(result)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"methods": ["theta"]}, "'theta' is no method; the methods are .*theta3"),
        ({"methods": ["tabu"], "without_methods": ["tabu"]}, "no method is left"),
        ({"methods": 3}, "a list of names"),
        ({"methods": ["cpsat"], "certificate": "proof.gz"}, "cannot write a certificate"),
    ],
)
def test_a_bad_choice_of_methods_is_refused(monkeypatch, tmp_path, options, cause):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(InputError, match=cause):
        solve(GRAPH, 3, **options)


def test_a_retired_method_keeps_its_name_and_its_stored_bound(monkeypatch, tmp_path, caplog):
    from mkcs_exact import verify

    files = {"checkpoint": tmp_path / "run.ckpt", "certificate": tmp_path / "proof.gz"}
    first = solve(GRAPH, 3, methods=["ladder", "tabu"], target=40, workers=1, **files)
    monkeypatch.setattr(registry, "RETIRED", frozenset({"ladder"}))
    monkeypatch.setattr(
        registry, "METHODS", {m: s for m, s in registry.METHODS.items() if m.name != "ladder"}
    )
    monkeypatch.delitem(registry.BY_NAME, "ladder")
    second = solve(GRAPH, 3, methods=["ladder", "tabu"], time_limit=0.05, **files)
    assert "the method ladder is retired" in caplog.text
    assert first.value <= second.value <= second.upper_bound == first.upper_bound < 40
    assert verify(GRAPH, files["certificate"]).upper_bound == first.upper_bound
