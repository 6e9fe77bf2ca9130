"""The methods for capacities and separations, each alone, and the colorings in one pass."""

import numpy as np
import pytest

from mkcs_exact.algorithms.heuristics.ejection import Walk
from mkcs_exact.algorithms.heuristics.fitting import trimmed
from mkcs_exact.algorithms.heuristics.greedy import peel_stable_sets
from mkcs_exact.model.node import Node
from mkcs_exact.solver.methods.planning.apart import SeparationCores
from mkcs_exact.solver.methods.planning.seats import SeatBranching
from mkcs_exact.solver.run.last_resort import hasty_coloring
from mkcs_exact.solver.search.explore import explore
from mkcs_exact.solver.search.task import Settings, Task
from tests.solver.methods.driving import empty_incumbent, run_alone, subsets
from tests.with_plans import small_plan

EXTRAS = ("allowed", "required", "weight", "separation")


def cases(seeds, kinds):
    """Problems with their optima. No weight is 0, so the solver's units are the user's."""
    for seed in seeds:
        plan = small_plan(seed, [*kinds, *(kind for bit, kind in enumerate(EXTRAS) if seed >> bit & 1)])
        if "weight" in plan.stated:
            plan.stated["weight"] = [weight + 1 for weight in plan.stated["weight"]]
        if (problem := plan.problem()).is_planning:
            yield problem, plan.optimal_sets()[0] or 0


def test_seats_with_any_of_its_rules():
    for problem, optimum in cases(range(16), ["capacity"]):
        for rules in subsets(SeatBranching.RULES):
            run_alone(SeatBranching, problem, 20_000, optimum, switched_off=rules)


def test_cores_in_turns_too_short_for_one_question():
    for problem, optimum in cases(range(32), ["separation"]):
        method, incumbent = SeparationCores(problem, Settings(), {}), empty_incumbent(problem)
        nodes = [Node.root(problem)]
        while nodes := explore(method, nodes, Task(incumbent, 1, 1, lambda: False)):
            assert nodes[0].bound >= optimum
        assert incumbent.value == optimum


@pytest.mark.parametrize("insists", [False, True])
def test_the_walk_stays_proper_and_finds_small_optima(insists):
    misses = 0
    for problem, optimum in cases(range(32), ["capacity"]):
        walk = Walk(problem, np.full(problem.graph.n, -1), [0])
        for _ in range(20):
            walk.insist(100) if insists else walk.anneal(0.3, 20_000)
        assert problem.is_proper(walk.best())
        misses += problem.value(walk.best()) < optimum
    assert misses <= 3


def test_colorings_in_one_pass_are_proper_and_leave_no_vertex_that_fits():
    for seed in range(64):
        problem, rng = small_plan(seed).problem(), np.random.default_rng(seed)
        wishes = rng.integers(-1, problem.k, problem.graph.n)
        kept = trimmed(problem, wishes)
        assert problem.is_proper(kept) and ((kept == wishes) | (kept < 0)).all()
        for colors in (peel_stable_sets(problem, kept), hasty_coloring(problem)):
            assert problem.is_proper(colors)
            for vertex in np.flatnonzero(colors < 0):
                is_vertex = np.arange(problem.graph.n) == vertex
                assert not any(problem.is_proper(np.where(is_vertex, c, colors)) for c in range(problem.k))
