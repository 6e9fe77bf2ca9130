"""The methods that answer either way, given time."""

from __future__ import annotations

import contextlib

from mkcs_exact.algorithms.sat.coloring import FullColoring, formula_fits
from mkcs_exact.proof import steps
from mkcs_exact.solver.chromatic.bracket import Part
from mkcs_exact.solver.chromatic.method import Context, Turns, budgets
from mkcs_exact.solver.methods import registry
from mkcs_exact.solver.methods.coverage import Coverage
from mkcs_exact.solver.presolve.registry import Presolver
from mkcs_exact.solver.run.threads import Threads
from mkcs_exact.solver.search.manager import NodeManager
from mkcs_exact.solver.search.piece_table import PieceTable
from mkcs_exact.solver.search.spool import Spool
from mkcs_exact.solver.search.task import Settings
from mkcs_exact.support.jit import NotCompiled, attempt

_SETUP_WORK, _FOLD_WORK, _REST_WORK = 10_000, 100_000, 200_000
# The search for χ has its own clause learning and edge weighting, and CP-SAT's word is no proof.
_LEFT_OUT = ("clauses", "weighting", "cpsat")


def by_clauses(part: Part, context: Context) -> Turns:
    problem = part.problem
    if not formula_fits(problem):
        return
    yield _SETUP_WORK + 2 * problem.graph.edge_count
    everything = problem.graph.weights.nonzero()[0]
    search = FullColoring(problem, everything, certify=context.certify, clique=part.clique)
    paid = 2 * problem.graph.edge_count
    for budget in budgets():
        answer = search.run(budget, context.stop)
        if answer is not None:
            break
        yield max(0, search.work - paid)
        paid = search.work
    if answer:
        part.offer(search.colors())
    elif (step := search.proof() if context.certify else {}) is not None:
        part.refute(problem.k, [steps.tree(problem.graph.n - 1), step].copy)


def by_optimum(part: Part, context: Context) -> Turns:
    """Is α_k below n? This is the solver itself, with its presolve, its branchings and the paper's θ³."""
    problem, n = part.problem, part.problem.graph.n
    yield _SETUP_WORK + problem.graph.edge_count
    spool = context.cleanup.enter_context(contextlib.closing(Spool()))
    settings = Settings(int(context.random.integers(1 << 31)), True, False, "admm", context.certify)
    pieces = PieceTable(settings, spool, {})
    lineup = [method for method in registry.lineup("auto") if method.name not in _LEFT_OUT]
    with contextlib.closing(Threads(context.workers)) as workers:
        manager = NodeManager(lineup, workers, pieces, context.stop, lambda: None)
        manager.resting[Coverage] = None
        presolver = Presolver(pieces.get, lambda own: manager.settle(own, _FOLD_WORK), context.stop)
        # On a first run, coverage can settle a small part before presolve's kernels are there.
        reduced = attempt(presolver.reduce, problem)
        plan = pieces.get(problem) if isinstance(reduced, NotCompiled) else reduced
        plan.offer(part.start())

        def work() -> int:
            return sum(count for name, count in manager.stats.items() if name.startswith("work_"))

        paid, turns = 0, budgets()
        while plan.bounds()[0] < n == plan.bounds()[1]:
            pause_at = paid + next(turns)
            manager.search(plan, lambda: work() >= pause_at or plan.solved)  # noqa: B023 (called at once)
            # The methods that lack a kernel try again after a long rest.
            lacks_kernels = any(manager.resting.values())
            yield work() - paid + (_REST_WORK if lacks_kernels else 100)
            manager.resting.clear()
            if not lacks_kernels:
                manager.resting[Coverage] = None
            paid = work()
        if plan.bounds()[1] < n:
            proof = plan.proof if context.certify else tuple
            part.refute(problem.k, proof)
        else:
            part.offer(plan.colors())
