"""Branch and cut on which vertices are colored, for graphs whose obstacles are cliques and small cores."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from mkcs_exact import proof
from mkcs_exact.graph import Floats, Graph
from mkcs_exact.methods.backtracking.method import Backtracking, PausedSearch
from mkcs_exact.methods.cuts.dominance import Dominance
from mkcs_exact.methods.cuts.program import RankProgram, Relaxed
from mkcs_exact.methods.cuts.pseudocosts import DROPPED, KEPT, Pseudocosts
from mkcs_exact.methods.cuts.state import Ascending, Branched, Cutting, restore
from mkcs_exact.node import NO_STATE, Node
from mkcs_exact.problem import Problem
from mkcs_exact.ranks.ascent import Ascent
from mkcs_exact.ranks.separation import Separator
from mkcs_exact.ranks.sets import RankBound, overfull_set, rank_bound
from mkcs_exact.search.method import Method, Standing
from mkcs_exact.search.portfolio import PROVER_SHARE
from mkcs_exact.search.task import Settings, Task

_MAX_EDGES = 2_000_000
_WHOLE = 1e-4
_ROUND_WORK = 400
# Cutting gives way to branching after this many rounds in a row that close so little of the gap.
_STALLED_ROUNDS = 3
_STALLED_SHARE = 0.01
# From this size on, the root begins with a first-order method, until its rounds gain so little.
_ASCENT_VERTICES = 3_000
_ASCENT_SHARE = 2e-4
RULES = ("cliques", "odd cycles", "cores", "reduced costs", "dominance")


class BranchAndCut(Method):
    name = "cuts"
    restore = staticmethod(restore)

    @staticmethod
    def supports(problem: Problem, settings: Settings) -> bool:
        return not problem.has_rules and problem.graph.edge_count <= _MAX_EDGES

    @staticmethod
    def setup_work(problem: Problem) -> float:
        return 15_000

    @classmethod
    def share(cls, standing: Standing, earned: float, proof_in_sight: bool) -> float:
        on_trial = standing.work_of(cls.name) < 30_000 + min(5 * standing.problem.graph.edge_count, 150_000)
        is_needed = not proof_in_sight and standing.prover is None
        return max(earned, PROVER_SHARE) if on_trial or is_needed else earned

    @staticmethod
    def warm_up() -> None:
        triangle = Graph.from_edges(3, [(0, 1), (1, 2), (0, 2)])
        separator = Separator(triangle, 2, seed=0, plain=True)
        Ascent.start(triangle).advance(separator, lambda: False)
        separator.cores(np.ones(3), lambda: False)

    @cached_property
    def _program(self) -> RankProgram:
        return RankProgram(self.graph)

    @cached_property
    def _separator(self) -> Separator:
        return Separator(self.graph, self.problem.k, self.settings.seed, plain=self.settings.certify)

    @cached_property
    def _dominance(self) -> Dominance:
        return Dominance(self.graph)

    @cached_property
    def _pseudocosts(self) -> Pseudocosts:
        return Pseudocosts(self.graph)

    def expand(self, node: Node, task: Task) -> list[Node]:
        if node.used or isinstance(node.state, PausedSearch):
            if Backtracking.supports(self.problem, self.settings):
                return Backtracking(self.problem, self.settings, self.pools).expand(node, task)
            # Nothing here can finish the node, but its bound stands.
            task.spend(task.remaining)
            return [node]
        restricted = node.required.any() or not node.undecided.all()
        if not restricted and self.graph.n >= _ASCENT_VERTICES and not isinstance(node.state, Cutting):
            return self._ascend(node, task)
        if (
            restricted
            and not task.certify
            and self.settings.uses("dominance")
            and not self._dominance.propagate(node)
        ):
            return []
        last, stalled = self._enter(node)
        while True:
            if overfull := overfull_set(self.graph, node, self._program.rows):
                task.tighten(node, overfull.value, overfull.proof)
                return []
            relaxed = self._program.solve()
            task.spend(relaxed.work + _ROUND_WORK)
            task.stats["rank_lps"] += 1
            if relaxed.finished and isinstance(node.state, Branched):
                self._pseudocosts.learn(node.state.branching, relaxed.objective)
                node.state = NO_STATE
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
                node.state = Cutting.of(self._program.rows, last, stalled)
                return [node]

    def _enter(self, node: Node) -> tuple[float, float]:
        """Set the program up for the node. Return its last objective and its count of stalled rounds."""
        state = node.state
        self._program.move_to(node)
        if not isinstance(state, Cutting):
            self._program.retire_idle_rows()
            return np.inf, 0
        self._program.ensure(state.rows)
        return state.rounds[0], state.rounds[1]

    def _ascend(self, root: Node, task: Task) -> list[Node]:
        """Rounds of the first-order method. When they stall, the simplex method gets their rows."""
        ascent, stalled = Ascent.start(self.graph), 0
        if isinstance(state := root.state, Ascending):
            ascent, stalled = Ascent(state.rows, state.duals, state.point), state.stalled
        while True:
            task.spend(ascent.advance(self._separator, task.stop))
            bound = rank_bound(self.graph, root, ascent.rows, ascent.duals * self.graph.weights.mean())
            least_gain = _ASCENT_SHARE * (self.graph.total_weight - root.bound)
            stalled = stalled + 1 if root.bound - bound.value <= least_gain else 0
            task.tighten(root, bound.value, bound.proof)
            if root.bound < task.target:
                return []
            if stalled > _STALLED_ROUNDS:
                root.state = Cutting.of(bound.sets, np.inf, 0)
                return [root]
            if task.should_pause():
                root.state = Ascending.of(ascent, stalled)
                return [root]

    def _cut(self, point: Floats, task: Task) -> bool:
        """Add violated rows of the cheapest kind that has any."""
        program, separator = self._program, self._separator
        uses, added = self.settings.uses, program.recall(point)
        if not added and uses("cliques"):
            added = program.add(separator.cliques(point, task.stop), point)
        if not added and uses("odd cycles"):
            added = program.add(separator.odd_cycles(point, task.stop), point)
        if not added and uses("cores"):
            cores = separator.cores(point, task.stop)
            if cores.colors is not None:
                task.offer(cores.colors)
            added = program.add(cores.sets, point)
        task.spend(separator.take_work())
        return added > 0

    def _branch(self, node: Node, relaxed: Relaxed, bound: RankBound, task: Task) -> list[Node]:
        if not task.certify and self.settings.uses("reduced costs"):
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
            child.state = Branched(Pseudocosts.note(vertex, side, point, relaxed.objective))
        task.branch(node, proof.keep(vertex), children)
        return children[::-1] if point[vertex] > 0.5 else children
