"""CP-SAT as a method of its own, and as a way to finish small nodes. No certificate rests on it."""

from __future__ import annotations

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass
from typing import Any

from mkcs_exact.algorithms.ranks.ascent import binding_sets
from mkcs_exact.algorithms.ranks.edge_cover import edge_cover
from mkcs_exact.algorithms.sat.coloring import clause_count
from mkcs_exact.model.graph import Graph
from mkcs_exact.model.node import Arrays, Node, NodeState
from mkcs_exact.model.problem import EVERY_CONSTRAINT, Problem
from mkcs_exact.solver.methods.cpsat.model import NodeModel, Stopped, separation_size
from mkcs_exact.solver.methods.planning.apart import SeparationCores
from mkcs_exact.solver.search.method import Method, PieceView
from mkcs_exact.solver.search.task import SECOND, Settings, Task

# Vertices and edges, times the colors.
_MAX_MODEL_SIZE = 700_000
# Beyond this size, its runs take several times the work that they report, and seldom help.
_LARGE_VERTICES = 800
_IMPORT_WORK = 250_000
_POLL_SECONDS = 0.05
_WORK_PER_LITERAL = 3
_FIRST_RUN_WORK = SECOND // 4
_GROWTH_PER_ROUND = 3
# Presolve and probing cost more than they save in a shorter run.
_PRESOLVE_WORK = 10 * SECOND

# One thread runs one search, so the runs take turns. Each comes with the work in a deterministic second.
_Search = tuple[dict[str, Any], int]
_CORE_SEARCH: _Search = ({"optimize_with_core": True, "linearization_level": 0}, SECOND * 3 // 4)
_SEARCHES: tuple[_Search, ...] = (
    _CORE_SEARCH,
    ({}, 2 * SECOND),
    ({"linearization_level": 2}, SECOND * 5 // 2),
)


@dataclass(frozen=True, eq=False)
class Savings(NodeState):
    """A run cannot be resumed, so the node saves up the work of its turns until they pay for the next."""

    runs: int = 0
    work: int = 0


class CpSat(Method):
    name = "cpsat"
    handles = EVERY_CONSTRAINT
    _model: NodeModel | None = None

    @staticmethod
    def fits(problem: Problem, settings: Settings) -> bool:
        return not settings.certify and _model_size(problem) <= _MAX_MODEL_SIZE

    @staticmethod
    def setup_work(problem: Problem) -> float:
        return _IMPORT_WORK + _first_price(problem)

    @classmethod
    def trial_work(cls, problem: Problem) -> float:
        return cls.setup_work(problem)

    @classmethod
    def can_help(cls, view: PieceView) -> bool:
        is_outdone = view.problem.graph.n > _LARGE_VERTICES and view.is_led_by_another(cls.name)
        # Under a separation, its core search is the slower one of two.
        return not (is_outdone or view.work_of(SeparationCores.name))

    @staticmethod
    def restore(arrays: Arrays) -> NodeState:
        # Version 1 of the checkpoint has both numbers in one array.
        return Savings(*arrays["cpsat"].tolist()) if "cpsat" in arrays else Savings.from_arrays(arrays)

    @staticmethod
    def warm_up() -> None:
        edge_cover(Graph.from_edges(2, [(0, 1)]), lambda: False)

    def expand(self, node: Node, task: Task) -> list[Node]:
        state = node.state if isinstance(node.state, Savings) else Savings()
        runs, savings = state.runs, state.work
        price = _first_price(self.problem) * _GROWTH_PER_ROUND ** (runs // len(_SEARCHES))
        if savings + task.remaining < price:
            savings += task.remaining
            task.spend(task.remaining)
        else:
            work = self._run(node, task, runs, price)
            task.spend(max(0, work - savings))
            runs, savings = runs + (not task.stop()), max(0, savings - work)
        node.state = Savings(runs, savings)
        return [node] if node.bound >= task.target else []

    def _run(self, node: Node, task: Task, runs: int, work: int) -> int:
        if self._model is None or not self._model.describes(node):
            self._model = _build(self.problem, node, task.stop)
            if self._model is None:
                return 0
            task.spend(_add_cuts(self._model, self.problem.k - node.closed, task.stop))
        if node.undecided.all() and self.settings.heuristics:
            self._model.hint(task.incumbent.colors)
        search = _SEARCHES[runs % len(_SEARCHES)]
        return _solve(self._model, node, task, search, work, self.settings.seed + runs)


def _model_size(problem: Problem) -> int:
    return problem.graph.n * problem.k + clause_count(problem) + separation_size(problem)


def _first_price(problem: Problem) -> int:
    return _FIRST_RUN_WORK + 5 * _WORK_PER_LITERAL * _model_size(problem)


def settle(problem: Problem, node: Node, task: Task, work: int, seed: int) -> bool:
    """Try to finish the node with about `work`. True if its bound is now below the target."""
    if node.bound >= task.target and not task.certify:
        model = _build(problem, node, task.stop)
        if model is not None:
            task.spend(_solve(model, node, task, _CORE_SEARCH, work, seed))
    return node.bound < task.target


def _build(problem: Problem, node: Node, stop: Callable[[], bool]) -> NodeModel | None:
    model, k = NodeModel(problem, node, stop), problem.k
    cliques = edge_cover(model.graph, stop)
    if cliques is None:
        return None
    try:
        model.add_coloring(cliques)
        for clique in cliques:
            if len(clique) > k - node.closed:
                model.add_rank(clique, k - node.closed)
    except Stopped:
        return None
    return model


def _add_cuts(model: NodeModel, k: int, stop: Callable[[], bool]) -> int:
    """Add the cliques and odd cycles that bind the linear relaxation. Return the work."""
    if k == 0 or model.graph.edge_count == 0:
        return 0
    sets, work = binding_sets(model.graph, k, stop)
    for rank, members in sets.listed():
        model.add_rank(members, rank)
    return work


def _solve(model: NodeModel, node: Node, task: Task, search: _Search, work: int, seed: int) -> int:
    """Offer the colorings of one run and tighten the node. Return the work that it took."""
    from ortools.sat.python import cp_model

    class Offer(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self) -> None:
            task.offer(model.coloring(list(self.response_proto.solution)))

    target = task.target
    task.tighten(node, model.ceiling, None)
    if node.bound < target:
        return 0
    model.aim_at(target, node.bound)
    parameters, work_per_second = search
    solver = cp_model.CpSolver()
    settings = {
        "num_workers": 1,
        "catch_sigint_signal": False,
        "random_seed": seed % 2**31,
        "max_deterministic_time": work / work_per_second,
        "absolute_gap_limit": 0.0,
    }
    if work < _PRESOLVE_WORK:
        settings |= {"cp_model_presolve": False, "cp_model_probing_level": 0, "symmetry_level": 0}
    for name, value in (settings | parameters).items():
        setattr(solver.parameters, name, value)
    status = watch(solver, model.model, Offer(), task.stop)
    task.stats["cpsat_solves"] += 1
    if status == cp_model.MODEL_INVALID:
        raise AssertionError(f"CP-SAT refused the model: {solver.solution_info()}")
    if status == cp_model.INFEASIBLE:
        task.tighten(node, target - 1, None)
    else:
        # The bound is read as an integer. It holds for the colorings that reach the target.
        least_loss = max(0, solver.response_proto.inner_objective_lower_bound)
        task.tighten(node, max(target - 1, model.ceiling - least_loss), None)
    return int(solver.deterministic_time * work_per_second) + _WORK_PER_LITERAL * model.literal_count + 1_000


def watch(solver: Any, model: Any, callback: Any, stop: Callable[[], bool]) -> Any:
    """Solve in another thread, so that this one can stop the search."""
    with ThreadPoolExecutor(1) as pool:
        solving = pool.submit(solver.solve, model, callback)
        try:
            while not wait([solving], _POLL_SECONDS).done and not stop():
                pass
        finally:
            # A request that comes before the search has begun is lost, so it is repeated.
            while not solving.done():
                solver.stop_search()
                wait([solving], _POLL_SECONDS)
        return solving.result()
