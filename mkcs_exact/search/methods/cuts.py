"""Branch and cut on which vertices are colored, for graphs whose obstacles are cliques and small cores."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from mkcs_exact.bounds.rank_lp import RankProgram, Relaxed
from mkcs_exact.bounds.rank_separation import Separator
from mkcs_exact.bounds.rank_sets import RankBound, RankSets, overfull_set, rank_bound
from mkcs_exact.bounds.rank_sweeps import Ascent
from mkcs_exact.graph import Floats, Graph
from mkcs_exact.node import Node, Notes
from mkcs_exact.search.methods.backtrack import Backtracking
from mkcs_exact.search.methods.pseudocosts import DROPPED, KEPT, Pseudocosts
from mkcs_exact.search.task import Problem, Task
from mkcs_exact.sparse.dominance import Dominance

_MAX_EDGES = 2_000_000
_WHOLE = 1e-4
_ROUND_WORK = 400
# Cutting gives way to branching after this many rounds in a row that close so little of the gap.
_STALLED_ROUNDS = 3
_STALLED_SHARE = 0.01
# From this size on, the root begins with a first-order method, until its rounds gain so little.
_ASCENT_VERTICES = 3_000
_ASCENT_SHARE = 2e-4


class BranchAndCut:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.graph = problem.graph

    @staticmethod
    def suits(problem: Problem) -> bool:
        return problem.graph.edge_count <= _MAX_EDGES

    @cached_property
    def _program(self) -> RankProgram:
        return RankProgram(self.graph)

    @cached_property
    def _separator(self) -> Separator:
        return Separator(self.graph, self.problem.k, self.problem.seed, plain=self.problem.certify)

    @cached_property
    def _dominance(self) -> Dominance:
        return Dominance(self.graph)

    @cached_property
    def _pseudocosts(self) -> Pseudocosts:
        return Pseudocosts(self.graph)

    def expand(self, node: Node, task: Task) -> list[Node]:
        if node.used or Backtracking.has_begun(node):
            if Backtracking.suits(self.problem):
                return Backtracking(self.problem).expand(node, task)
            # Nothing here can finish the node, but its bound stands.
            task.spend(task.remaining)
            return [node]
        restricted = node.required.any() or not node.undecided.all()
        if not restricted and self.graph.n >= _ASCENT_VERTICES and "rounds" not in node.notes:
            return self._ascend(node, task)
        if restricted and not task.certify and not self._dominance.propagate(node):
            return []
        last, stalled = self._enter(node)
        while True:
            if overfull := overfull_set(self.graph, node, self._program.rows):
                task.tighten(node, overfull.value, overfull.proof)
                return []
            relaxed = self._program.solve()
            task.spend(relaxed.work + _ROUND_WORK)
            task.stats["rank_lps"] += 1
            if relaxed.finished and "branching" in node.notes:
                self._pseudocosts.learn(node.notes.pop("branching"), relaxed.objective)
            bound = rank_bound(self.graph, node, self._program.rows, relaxed.duals)
            task.tighten(node, bound.value, bound.proof)
            if node.bound < task.target:
                return []
            if relaxed.finished:
                gap = relaxed.objective - task.incumbent.value
                stalled = stalled + 1 if last - relaxed.objective < _STALLED_SHARE * gap else 0
                last = relaxed.objective
                whole = np.abs(relaxed.point - 0.5).min() > 0.5 - _WHOLE
                cut = (whole or stalled < _STALLED_ROUNDS) and self._cut(relaxed.point, task)
                if node.bound < task.target:
                    return []
                if not cut and not task.stop():
                    return self._branch(node, relaxed, bound, task)
            if task.should_pause():
                node.notes = _cutting_notes(self._program.rows, last, stalled)
                return [node]

    def _enter(self, node: Node) -> tuple[float, float]:
        """Set the program up for the node. Return its last objective and its count of stalled rounds."""
        notes = node.notes
        self._program.move_to(node)
        if "rounds" not in notes:
            self._program.retire_idle_rows()
            return np.inf, 0
        self._program.ensure(RankSets.from_notes(notes))
        return notes["rounds"][0], notes["rounds"][1]

    def _ascend(self, root: Node, task: Task) -> list[Node]:
        """Rounds of the first-order method. When they stall, the simplex method gets their rows."""
        ascent = Ascent.resume(self.graph, root.notes)
        stalled = int(root.notes.get("stalled", 0))
        while True:
            task.spend(ascent.advance(self._separator, task.stop))
            bound = rank_bound(self.graph, root, ascent.rows, ascent.duals * self.graph.weights.mean())
            least_gain = _ASCENT_SHARE * (self.graph.total_weight - root.bound)
            stalled = stalled + 1 if root.bound - bound.value <= least_gain else 0
            task.tighten(root, bound.value, bound.proof)
            if root.bound < task.target:
                return []
            if stalled > _STALLED_ROUNDS:
                root.notes = _cutting_notes(bound.sets, np.inf, 0)
                return [root]
            if task.should_pause():
                root.notes = {**ascent.notes(), "stalled": np.array(stalled)}
                return [root]

    def _cut(self, point: Floats, task: Task) -> bool:
        """Add violated rows of the cheapest kind that has any."""
        program, separator = self._program, self._separator
        added = program.recall(point) or program.add(separator.cliques(point, task.stop), point)
        added = added or program.add(separator.odd_cycles(point, task.stop), point)
        if not added:
            cores = separator.cores(point, task.stop)
            if cores.colors is not None:
                task.offer(cores.colors)
            added = program.add(cores.sets, point)
        task.spend(separator.take_work())
        return added > 0

    def _branch(self, node: Node, relaxed: Relaxed, bound: RankBound, task: Task) -> list[Node]:
        if not task.certify:
            slack = bound.total - bound.scale * task.target
            node.undecided = node.undecided & (node.required | (-bound.gains <= slack))
            node.required = node.required | (node.undecided & (bound.gains > slack))
        point = relaxed.point
        candidates = np.flatnonzero(node.undecided & ~node.required & (point < 1 - _WHOLE))
        if not len(candidates):
            # Only the colorability of the point is in doubt, or the last digits of its bound.
            return [Backtracking.begin(node)]
        vertex = int(candidates[np.argmax(self._pseudocosts.scores(point)[candidates])])
        children = [node.require(vertex), node.drop(vertex)]
        for child, side in zip(children, (KEPT, DROPPED), strict=True):
            child.notes = {"branching": Pseudocosts.note(vertex, side, point, relaxed.objective)}
        task.branch(node, {"step": "keep", "vertex": vertex}, children)
        return children[::-1] if point[vertex] > 0.5 else children


def _cutting_notes(rows: RankSets, objective: float, stalled: float) -> Notes:
    return {**rows.notes(), "rounds": np.array([objective, stalled])}


def warm_up() -> None:
    triangle = Graph.from_edges(3, [(0, 1), (1, 2), (0, 2)])
    separator = Separator(triangle, 2, seed=0, plain=True)
    Ascent.resume(triangle, {}).advance(separator, lambda: False)
    separator.cores(np.ones(3), lambda: False)
