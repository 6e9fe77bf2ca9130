"""Clause learning on two questions: can the required vertices be colored, and can all of them?"""

from __future__ import annotations

import numpy as np

from mkcs_exact.algorithms.heuristics.greedy import color_in_order, peel_stable_sets
from mkcs_exact.algorithms.sat import formula
from mkcs_exact.algorithms.sat.coloring import FullColoring, formula_fits
from mkcs_exact.algorithms.sat.reduction import colored_last
from mkcs_exact.model.graph import Graph, Ints
from mkcs_exact.model.node import Node
from mkcs_exact.model.problem import Constraint, Problem
from mkcs_exact.solver.search.method import Method, PieceView
from mkcs_exact.solver.search.task import Settings, Task

_IMPORT_WORK = 5_000
# The part of the weight that a coloring may lack while a full one is still likely.
_NEAR_MISS = 0.03


class ClauseLearning(Method):
    """The solver's state is not in the node, so a resumed run starts it anew."""

    name = "clauses"
    handles = Constraint.ALLOWED | Constraint.REQUIRED
    _search: FullColoring | None = None
    _vertices: Ints | None = None
    _lacks_proof = False

    @staticmethod
    def fits(problem: Problem, settings: Settings) -> bool:
        return formula_fits(problem)

    @staticmethod
    def setup_work(problem: Problem) -> float:
        return _IMPORT_WORK + 2 * problem.graph.edge_count

    @classmethod
    def work_left(cls, view: PieceView) -> float:
        if _lacks_coloring(view):
            return view.work_of(cls.name)
        lacking = view.problem.graph.total_weight - view.value
        return view.work_of(cls.name) * (2 + lacking / view.unit)

    @classmethod
    def can_help(cls, view: PieceView) -> bool:
        return _lacks_coloring(view) or view.bound >= view.problem.graph.total_weight

    @staticmethod
    def warm_up() -> None:
        from mkcs_exact.algorithms.heuristics.peeling import peel_and_label
        from mkcs_exact.algorithms.ranks.edge_cover import edge_cover

        edge = Problem(Graph.from_edges(2, [(0, 1)]), 1)
        peel_and_label(edge.graph.start, edge.graph.adjacent, edge.color_counts())
        edge_cover(edge.graph, lambda: False)
        colored_last(edge.graph, 1)
        formula.warm_up()

    def expand(self, node: Node, task: Task) -> list[Node]:
        problem, weights = self.problem, self.graph.weights
        is_first = problem.required is not None and task.incumbent.value == 0
        vertices = np.flatnonzero(problem.required_mask if is_first else weights)
        if self._search is None or self._vertices is None or len(self._vertices) != len(vertices):
            hint = task.incumbent.colors if task.incumbent.value else None
            self._last = vertices[:0]
            if problem.allowed is None:
                self._last = vertices[colored_last(self.graph.subgraph(vertices), problem.k)]
            hard = np.setdiff1d(vertices, self._last)
            self._search = FullColoring(problem, hard, certify=task.certify, hint=hint)
            self._vertices, self._lacks_proof = vertices, False
        search, before = self._search, self._search.work
        answer = search.run(task.remaining, lambda: task.stop() or (is_first and task.incumbent.value > 0))
        task.spend(search.work - before)
        if answer:
            colors = search.colors()
            color_in_order(problem, self._last, colors)
            task.offer(peel_stable_sets(problem, colors))
        elif answer is False:
            optional = weights[search.vertices[~problem.required_mask[search.vertices]]]
            bound = self.graph.total_weight - int(optional.min()) if len(optional) else task.target - 1
            if bound < node.bound and not self._lacks_proof:
                step = search.proof() if task.certify else None
                self._lacks_proof = task.certify and step is None
                if not self._lacks_proof:
                    task.tighten(node, bound, lambda: [step or {}])
        if answer is False:
            task.give_up()
        return [node] if node.bound >= task.target else []


def may_color_all(view: PieceView) -> bool:
    """Whether a full coloring is still likely."""
    total = view.problem.graph.total_weight
    is_near = total - view.value <= _NEAR_MISS * total + view.unit
    return view.bound >= total and (is_near or view.problem.required_weight == total)


def _lacks_coloring(view: PieceView) -> bool:
    return view.value == 0 and view.problem.required is not None
