"""A relaxation of a whole graph, solved to an exact bound."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from functools import partial

import numpy as np

from mkcs_exact.algorithms.sdp import relaxations
from mkcs_exact.algorithms.sdp.cuts import violated_cuts
from mkcs_exact.algorithms.sdp.driver import rounds
from mkcs_exact.algorithms.sdp.effort import MAX_ITERATIONS, SMALL_ORDER, SMALL_TOLERANCE, TOLERANCE, Effort
from mkcs_exact.algorithms.sdp.exact import exact_bound
from mkcs_exact.algorithms.sdp.model import stack
from mkcs_exact.algorithms.sdp.program import Iterate, Program
from mkcs_exact.model.graph import Graph

CUTS_PER_VERTEX = 2


@dataclass(frozen=True, eq=False)
class Solved:
    """`bound` is at least the maximum of `program`, whether or not the solver `finished`."""

    program: Program
    bound: Fraction
    finished: bool
    iterate: Iterate


def build(relaxation: str, graph: Graph, k: int) -> Program:
    """The program of a relaxation without cuts, for 1 ≤ k ≤ n."""
    adjacency = graph.matrix()
    if relaxation in ("theta", "theta-prime"):
        return relaxations.theta(adjacency, k, nonnegative=relaxation == "theta-prime")
    if relaxation == "theta3":
        return relaxations.theta3(adjacency, graph.weights, [(np.arange(graph.n), k)])
    if relaxation in ("theta2", "theta1"):
        return relaxations.vector_lifting(adjacency, graph.weights, k, products=relaxation == "theta1")[0]
    partitions = {"max-k-cut": relaxations.max_k_cut, "equipartition": relaxations.equipartition}
    return partitions[relaxation](adjacency, k)


def solve_relaxation(relaxation: str, graph: Graph, k: int, effort: Effort) -> Solved:
    if relaxation == "theta1-bqp":
        return _solve_with_cuts(graph, k, effort)
    return solve_program(build(relaxation, graph, k), effort)


def solve_program(
    program: Program, effort: Effort, start: Iterate | None = None, last_word: bool = True
) -> Solved:
    """Without the `last_word`, cuts follow, which need the solution even of a bound that is too weak."""
    small = max(cone.size for cone in program.cones) <= SMALL_ORDER
    finished = False
    for standing in rounds(program, effort.solver, start, MAX_ITERATIONS, effort.stop):
        finished = standing.converged(program, SMALL_TOLERANCE if small else TOLERANCE)
        if effort.enough is not None:
            finished = finished or (last_word and standing.stays_above(effort.enough))
            if standing.dual.estimate < effort.enough:
                finished = finished or exact_bound(program, standing.dual) < effort.enough
        if finished:
            break
        if effort.interim is not None and standing.iterations and not effort.stop():
            effort.interim.offer(partial(exact_bound, program, standing.dual))
    return Solved(program, exact_bound(program, standing.dual), finished, standing.iterate)


def _solve_with_cuts(graph: Graph, k: int, effort: Effort) -> Solved:
    program, Z, X = relaxations.vector_lifting(graph.matrix(), graph.weights, k, products=True)
    solved = solve_program(program, effort, last_word=effort.cut_rounds == 0)
    bound, finished = solved.bound, solved.finished
    for rounds_left in reversed(range(effort.cut_rounds)):
        if effort.enough is not None and bound < effort.enough:
            break
        last = solved.iterate
        cuts = violated_cuts(Z, X, k, last.x, CUTS_PER_VERTEX * graph.n, effort.stop)
        if effort.stop():
            return Solved(program, bound, False, last)
        if not cuts:
            break
        constants, rows = stack(cuts, len(last.x))
        program = program.with_rows(constants, rows)
        start = Iterate(last.x, last.duals, np.concatenate([last.multipliers, np.zeros(len(constants))]))
        solved = solve_program(program, effort, start, last_word=rounds_left == 0)
        bound, finished = min(bound, solved.bound), solved.finished
    return Solved(program, bound, finished, solved.iterate)
