"""The search by belief propagation, as a heuristic for lists that may allow a full coloring."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from mkcs_exact.algorithms.heuristics import beliefs
from mkcs_exact.algorithms.heuristics.beliefs import EXHAUSTED, SOLVED, STEPS, STEPS_PER_WORK, TRUE, Search
from mkcs_exact.algorithms.ranks.edge_cover import edge_cover
from mkcs_exact.algorithms.sat.coloring import clause_count, strike_forced_colors
from mkcs_exact.model.graph import Graph
from mkcs_exact.model.node import Node
from mkcs_exact.model.problem import Constraint, Problem
from mkcs_exact.solver.methods.clauses import may_color_all
from mkcs_exact.solver.search.method import Method, PieceView
from mkcs_exact.solver.search.task import Incumbent, Settings, Task

_MOST_CLAUSES, _MOST_VERTEX_COLORS = 3_000_000, 500_000
_SLICE_WORK = 30_000
# Restarts differ by this much noise in the priors. Each larger allowance comes half as often.
_NOISE, _LEAST_ALLOWANCE, _ALLOWANCE_STEP = 0.03, 3, 0.5


class BeliefSearch(Method):
    name = "beliefs"
    handles = Constraint.ALLOWED | Constraint.REQUIRED
    is_heuristic = replicates = True
    _search: Search | None = None
    _restarts, _outcome = 0, EXHAUSTED

    @staticmethod
    def fits(problem: Problem, settings: Settings) -> bool:
        if problem.allowed is None or not settings.heuristics or problem.allowed.size > _MOST_VERTEX_COLORS:
            return False
        return bool(problem.color_counts().all()) and clause_count(problem) <= _MOST_CLAUSES

    @staticmethod
    def setup_work(problem: Problem) -> float:
        return 10_000 + 2 * problem.graph.edge_count

    @classmethod
    def work_left(cls, view: PieceView) -> float:
        # What it finds ends the search.
        return view.work_of(cls.name)

    @classmethod
    def can_help(cls, view: PieceView) -> bool:
        return may_color_all(view)

    @staticmethod
    def warm_up() -> None:
        lists = np.array([[True, True, False]] * 2)
        problem = Problem(Graph.from_edges(2, [(0, 1)]), 3, lists)
        root = Node.root(problem)
        BeliefSearch(problem, Settings(), {}).expand(
            root, Task(Incumbent(problem, root.colors), 0, 10**5, bool)
        )

    def expand(self, node: Node, task: Task) -> list[Node]:
        if self._search is None:
            # The serial number keeps copies, and a resumed run, from repeating a search.
            self._random = np.random.default_rng([self.settings.seed, task.serial])
            self._search = self._encode(task.stop)
            task.spend(2 * self.graph.edge_count)
        if (search := self._search) is None:
            if not task.stop():
                task.give_up()
            return [node]
        if self._outcome == EXHAUSTED:
            self._restarts += 1
            allowance = _LEAST_ALLOWANCE + _ALLOWANCE_STEP * (self._restarts & -self._restarts).bit_length()
            beliefs.restart(search, self._random.lognormal(0, _NOISE, len(search.priors)), allowance)
        before = int(search.counts[STEPS])
        self._outcome = beliefs.advance(
            search, before + STEPS_PER_WORK * min(_SLICE_WORK, 1 + task.remaining)
        )
        task.spend(50 + (search.counts[STEPS] - before) / STEPS_PER_WORK)
        if self._outcome == SOLVED:
            task.offer(np.concatenate([[False], search.values == TRUE])[self._variables].argmax(axis=1))
        return [node]

    def _encode(self, stop: Callable[[], bool]) -> Search | None:
        """None if the forced colors leave a vertex without any, or no clique needs all its colors."""
        assert self.problem.allowed is not None
        lists = self.problem.allowed.copy()
        strike_forced_colors(self.graph, lists)
        if not lists.any(axis=1).all() or (cliques := edge_cover(self.graph, stop)) is None:
            return None
        self._variables = variables = np.where(lists, np.cumsum(lists).reshape(lists.shape), 0)
        members, sizes, exact = [variables[lists]], [lists.sum(axis=1)], [np.ones(len(lists), dtype=bool)]
        for clique in cliques:
            takers = lists[clique].sum(axis=0)
            # A clique with as many members as colors needs them all.
            is_tight = np.count_nonzero(takers) <= len(clique)
            columns = variables[clique].T[takers > 1 - is_tight]
            members.append(columns[columns > 0])
            sizes.append(np.count_nonzero(columns, axis=1))
            exact.append(np.full(len(columns), is_tight))
        if not any(flags.any() for flags in exact[1:]):
            return None
        starts = np.concatenate([[0], *sizes]).cumsum()
        return beliefs.new_search(starts, np.concatenate(members) - 1, np.concatenate(exact), self.graph.n)
