import itertools

import networkx as nx
import numpy as np
import pytest

from mkcs_exact.algorithms.sat import solver as solver_module
from mkcs_exact.algorithms.sat.coloring import FullColoring
from mkcs_exact.algorithms.sat.solver import Solver
from mkcs_exact.model.graph import Graph
from mkcs_exact.model.problem import Problem
from mkcs_exact.proof.checker.propagation import refutes
from tests.oracle import from_networkx

PLENTY = 10**8


def never():
    return False


def flat(clauses):
    return np.array([literal for clause in clauses for literal in (*clause, 0)], dtype=np.int64)


def random_literals(rng, variables, count):
    """They may repeat and contradict each other."""
    return rng.integers(1, variables + 1, count) * rng.choice([-1, 1], count)


def meeting(table, clauses):
    """The rows of a table of truth values that meet the clauses."""
    for clause in clauses:
        literals = np.array(clause, dtype=np.int64)
        table = table[(table[:, np.abs(literals)] == (literals > 0)).any(axis=1)]
    return table


def built_in(graph, k):
    options = np.column_stack([np.arange(graph.n * k).reshape(graph.n, k), graph.n * k + np.arange(graph.n)])
    pairs = [pair for row in options for pair in itertools.combinations(row, 2)]
    pairs += [(options[u, color], options[v, color]) for u, v in graph.edges() for color in range(k)]
    return [[-first - 1, -second - 1] for first, second in pairs]


def pigeons(holes):
    places = np.arange(1, (holes + 1) * holes + 1).reshape(holes + 1, holes)
    apart = [[-a, -b] for hole in places.T.tolist() for a, b in itertools.combinations(hole, 2)]
    return places.size, places.tolist() + apart


@pytest.mark.parametrize(
    "graph, k", [(Graph.from_edges(0, []), 0), (Graph.from_edges(3, [(0, 1), (1, 2)]), 2)]
)
def test_answers_models_and_failed_assumptions_agree_with_all_assignments(graph, k):
    everything = meeting(2 * np.arange(2**12)[:, None] >> np.arange(13) & 1, built_in(graph, k))
    answers = set()
    for seed in range(60):
        rng, solver, models = np.random.default_rng(seed), Solver(graph, k), everything
        solver.new_variables(11 - solver.last_variable)
        solver.new_guards(1)
        for _ in range(8):
            clauses = [random_literals(rng, 12, rng.choice([1, 2, 3, 3, 3, 3, 4, 5])) for _ in range(5)]
            solver.add(flat(clauses))
            models, assumptions = meeting(models, clauses), random_literals(rng, 12, rng.integers(5))
            answers.add(answer := solver.solve(PLENTY, never, assumptions))
            fitting = meeting(models, assumptions[:, None])
            assert answer == bool(len(fitting))
            if answer:
                assert (fitting == solver.model()[:13]).all(axis=1).any()
            else:
                failed = solver.failed_assumptions()
                assert set(failed) <= set(assumptions) and not len(meeting(models, failed[:, None]))
    assert answers == {True, False}


@pytest.mark.parametrize("is_cramped", [False, True])
def test_lemmas_refute_after_deletions_and_lost_watches(monkeypatch, is_cramped):
    monkeypatch.setattr(solver_module, "_FIRST_TIDYING", 100)
    variables, clauses = pigeons(7)
    solver = Solver(with_proof=True)
    solver.new_variables(variables)
    solver.add(flat(clauses))
    while (answer := solver.solve(500, never)) is None:
        if is_cramped:
            in_use = solver._state.counters[solver_module.fields.WATCHES_END]
            solver._state = solver._state._replace(watches=solver._state.watches[:in_use])
    lemmas, expiries = solver.lemmas()
    assert answer is False and min(expiries) < len(expiries) == solver.lemma_count
    assert refutes(Graph.from_edges(0, []), 0, variables, clauses, lemmas, np.array(expiries))


@pytest.mark.parametrize("with_proof", [False, True])
def test_the_budget_and_the_stop_flag_are_heeded(with_proof):
    variables, clauses = pigeons(13)
    solver = Solver(with_proof=with_proof)
    solver.new_variables(variables)
    solver.add(flat(clauses))
    for budget in (1_000, 50_000):
        before = solver.work
        assert solver.solve(budget, never) is None
        assert budget <= solver.work - before < budget + 500
    assert solver.solve(np.inf, lambda: solver.work > 100_000) is None
    assert solver.work < 140_000


@pytest.mark.filterwarnings("error")
def test_a_first_run_takes_the_same_steps_as_python(monkeypatch):
    def refute():
        search = FullColoring(Problem(from_networkx(nx.mycielski_graph(5)), 4), np.arange(23), certify=True)
        assert search.run(PLENTY, never) is False
        return search.proof(), search.work

    monkeypatch.setattr(solver_module, "_FIRST_TIDYING", 30)
    compiled = refute()
    for name in ("absorb", "search", "stalenesses", "tidy"):
        monkeypatch.setattr(solver_module, name, getattr(solver_module, name).py_func)
    assert refute() == compiled
