"""All optimal vertex sets, against brute force."""

import itertools
import json
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

from mkcs_exact import InputError, all_optima, verify
from mkcs_exact.cli.main import run
from mkcs_exact.solver.questions import optima
from tests.with_constraints import as_bits, optimal_sets, small_problem, stated

MOST = 25


def assert_lists_them(problem, weights=None, exact=None, **options):
    (instance, constraints), (_, sets) = stated(problem), optimal_sets(problem, exact)
    found = list(itertools.islice(all_optima(instance, problem.k, weights, **constraints, **options), MOST))
    listed = {as_bits(optimum.coloring) for optimum in found}
    assert listed <= sets and len(found) == len(listed) == min(MOST, len(sets))
    assert all(optimum.status == "optimal" and problem.is_proper(optimum._colors) for optimum in found)


@pytest.mark.parametrize("swaps", [True, False])
def test_each_optimum_comes_once(monkeypatch, swaps):
    if not swaps:
        monkeypatch.setattr(optima, "_swapped", lambda *_: None)
    for seed in range(40 * swaps, 40 + 60 * swaps):
        problem = small_problem(seed, lists=seed % 2, required=seed % 4 > 2)
        assert_lists_them(problem, workers=1, presolve=seed % 3 > 0, heuristics=seed % 5 > 0)


@pytest.mark.parametrize("values, scale", [((0, 0.1, 0.2, 0.3, 0.3), 10), ((3 * 10**13, 6 * 10**13), 1)])
def test_ties_are_those_of_the_exact_weights(values, scale):
    for seed in range(12):
        problem = small_problem(seed, lists=seed % 2, required=seed % 3 == 0)
        weights = np.random.default_rng(seed).choice(values, problem.graph.n).tolist()
        exact = np.array([int(Fraction(repr(weight)) * scale) for weight in weights])
        assert_lists_them(problem, weights, exact, workers=1)


@pytest.mark.filterwarnings("ignore:the weights are too fine")
def test_rounded_weights_give_the_true_list_or_none():
    graph = nx.Graph({0: [], 1: [2], 3: [4]})
    found = all_optima(graph, 1, {0: 1 / 3, 1: 1 / 7, 2: 1 / 9, 3: 2, 4: 2})
    assert sorted(sorted(each.removed) for each in found) == [[2, 3], [2, 4]]
    with pytest.raises(InputError, match="too fine"):
        list(all_optima(graph, 1, {0: 10**14, 1: 0.011, 2: 0.012, 3: 1, 4: 2}))


def test_it_is_lazy_but_checks_its_input_at_once():
    triangles = nx.disjoint_union_all([nx.complete_graph(3)] * 100)
    assert len({tuple(each.removed) for each in itertools.islice(all_optima(triangles, 2), 300)}) == 300
    with pytest.raises(InputError):
        all_optima(triangles, -1)
    with pytest.raises(TimeoutError):
        list(all_optima(triangles, 2, time_limit=0.1))


@pytest.mark.parametrize("most, listed, complete", [(10, 10, False), (11, 11, True)])
def test_the_command_says_whether_that_is_all(tmp_path, capsys, most, listed, complete):
    graph, answer = tmp_path / "graph.g6", tmp_path / "answer.json"
    graph.write_text("ORo?????ENDuFsW{QmF~~\n")
    assert run(["solve", str(graph), "-k", "4", "--optima", str(most), "-o", str(answer)]) == 0
    assert (
        f"{listed} listed, and {'that is all' if complete else 'there are more'}" in capsys.readouterr().out
    )
    written = json.loads(answer.read_text())
    assert (len(set(map(frozenset, written["optima"]))), written["optima_complete"]) == (listed, complete)
    assert verify(graph, answer)


@pytest.mark.parametrize("flags", ["-k 1..2 --optima 2", "-k 2 --optima 0", "-k 2 --optima 2 --target 3"])
def test_the_command_refuses_what_does_not_go_together(capsys, flags):
    assert run(["solve", "petersen", *flags.split()]) == 2
    assert "--optima" in capsys.readouterr().err
